# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154,SC2034 # Variables are shared with run.
# A small arm64 system in the cache: busybox, and the libraries of the tool.

readonly arm64_packages=(busybox-static libc6 libjpeg62-turbo libv4l-0
	libv4l-dev libv4l2rds0 libv4lconvert0 zlib1g zlib1g-dev)
arm64_dir=$cache/arm64-system-$(digest <<<"${arm64_packages[*]}")
readonly arm64_dir

# From here on, apt offers arm64's packages beside the machine's own.
use_arm64_packages() {
	local own

	own=$(dpkg --print-architecture)
	[[ $own != arm64 ]] || return 0
	apt_dir=$cache/apt-arm64
	apt_options=(-o "APT::Architectures=$own,arm64")
}

arm64_unpack() {
	local applet

	say "fetching busybox and libraries for arm64 (1 minute, once)"
	use_arm64_packages
	unpack_packages files "${arm64_packages[@]/%/:arm64}"
	mkdir -p root/{etc,var/lib/dpkg,usr/{bin,lib,lib64,libexec,sbin}}
	ln -s usr/{bin,lib,lib64,sbin} root
	tar -c -C files . | tar -x --keep-directory-symlink -C root
	rm -r files
	for applet in $(busybox --list); do
		[[ -e root/bin/$applet ]] || ln -s busybox "root/bin/$applet"
	done
}

arm64_prepare() {
	local tools=(busybox-static gcc libc6-dev libv4l-dev make zlib1g-dev)

	[[ $(dpkg --print-architecture 2>/dev/null) == arm64 ]] ||
		tools+=(gcc-aarch64-linux-gnu libc6-dev-arm64-cross)
	"$vm/need-packages" "${tools[@]}"
	fill_cache "$arm64_dir" arm64_unpack
}
