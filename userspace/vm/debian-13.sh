# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154,SC2034 # Variables are shared with run.
# A Debian 13 system in the cache: newer clients, and the compiler and the
# package sources that Debian's newest kernel needs.

readonly debian_13_packages=(ffmpeg gcc gstreamer1.0-plugins-{bad,base,good}
	gstreamer1.0-tools kmod libc6-dev libdw1t64 libelf1t64 libv4l-dev make mpv
	procps python3 strace v4l-utils xz-utils zlib1g-dev)
debian_13_dir=$cache/debian-13-$(digest <<<"${debian_13_packages[*]}")
readonly debian_13_dir

debian_mirror() {
	update_package_lists
	# shellcheck disable=SC2016 # The variable is apt's.
	private_apt apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' |
		sed -n 1p | grep . || die "apt has no Debian mirror among its sources"
}

debian_13_bootstrap() {
	local mirror

	mirror=$(debian_mirror)
	say "fetching Debian 13 (3 minutes and 1.5 GB, once) into $PWD"
	# The mirror is reached as this machine reaches it.
	apt-config dump | grep -iE '^Acquire::(https?::|Check-)' >apt.conf || true
	# By way of an archive, so that the files are the caller's.
	quietly bootstrap.log mmdebstrap --variant=apt --aptopt="$PWD/apt.conf" \
		--include="${debian_13_packages[*]}" \
		--dpkgopt='path-exclude=/usr/share/doc/*' \
		--dpkgopt='path-exclude=/usr/share/locale/*' \
		--dpkgopt='path-exclude=/usr/share/man/*' \
		trixie root.tar "deb $mirror trixie main" \
		"deb $mirror trixie-backports main"
	mkdir root
	tar -x --no-same-owner --exclude='./dev/*' -f root.tar -C root
	rm root.tar
}

debian_13_prepare() {
	is_cached "$debian_13_dir" && return
	"$vm/need-packages" busybox-static debian-archive-keyring mmdebstrap uidmap
	fill_cache "$debian_13_dir" debian_13_bootstrap
}
