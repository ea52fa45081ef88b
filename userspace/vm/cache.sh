# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # Variables are shared with the users.
# The cache of kernels outside the checkout, and the downloads that fill it.

vm=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
top=$(readlink -f "$vm/../..")
cache=${XDG_CACHE_HOME:-$HOME/.cache}/kavc
readonly vm top cache

# shellcheck source=userspace/vm/messages.sh
. "$vm/messages.sh"

# The system whose packages and compiler are used: a prefix for commands, the
# folder of its package lists, and further options for apt.
system=()
apt_dir=${KAVC_APT_DIR:-$cache/apt}
apt_options=()

# depmod and modprobe are not on an ordinary user's path.
PATH=$PATH:/usr/sbin:/sbin
# Options and variables of a calling make are not meant for the kernel's.
unset MAKEFLAGS MAKELEVEL MFLAGS

# For a module under WERROR=1. Debugging information is a third of the time.
readonly strict_make_args=(W=1 KCFLAGS="-Werror -g0")

# quietly LOG COMMAND...: shows COMMAND's output only if it fails.
quietly() {
	local log=$1

	shift
	"$@" </dev/null >"$log" 2>&1 && return
	tail -n 40 "$log" >&2
	die "'$*' failed; see $log"
}

digest() {
	sha256sum | cut -c 1-12
}

is_cached() {
	[[ -e $1/.done ]]
}

# fill_cache DIR FUNCTION [ARG...]: runs FUNCTION in DIR, once and for all.
# What an interrupted run left behind is thrown away.
fill_cache() {
	local dir=$1

	shift
	is_cached "$dir" && return
	mkdir -p "$cache"
	(
		if ! flock -n 9; then
			say "waiting for another process to finish $dir"
			flock 9
		fi
		is_cached "$dir" && exit
		rm -rf "$dir"
		mkdir "$dir"
		cd "$dir" || exit
		"$@"
		touch .done
	) 9>"$dir.lock"
}

# cached_version PREFIX: the newest VERSION for which PREFIX_VERSION is cached.
# Staying with it spares a rebuild each time that Debian updates a kernel.
cached_version() {
	local dir

	for dir in "$cache/$1"_*/; do
		if is_cached "$dir"; then
			dir=${dir%/}
			echo "${dir##*_}"
		fi
	done | sort -V | tail -n 1
}

# Runs apt-get or apt-cache on package lists of our own, which any user can
# bring up to date: a mirror drops a kernel soon after the next one is out.
private_apt() {
	"${system[@]}" "$1" -o Dir::State::Lists="$apt_dir/lists" \
		-o Dir::Cache="$apt_dir" -o APT::Sandbox::User=root \
		-o Acquire::Retries=3 "${apt_options[@]}" "${@:2}"
}

update_package_lists() {
	command -v apt-get >/dev/null ||
		die "the guests are made from Debian's packages, which takes apt-get"
	mkdir -p "$apt_dir/lists/partial"
	(
		flock 9
		[[ $(find "$apt_dir" -name updated -mmin -60) ]] && exit
		# A source that fails to update need not be one that we use.
		private_apt apt-get update >"$apt_dir/updated" 2>&1 || true
	) 9>"$apt_dir.lock"
}

# package_field PACKAGE[=VERSION|/SUITE] FIELD
package_field() {
	local value

	update_package_lists
	value=$(private_apt apt-cache show --no-all-versions "$1" 2>/dev/null |
		sed -n "s/^$2: //p")
	[[ $value ]] || die "apt does not offer $1; see $apt_dir/updated"
	echo "$value"
}

# unpack_packages DIR PACKAGE[=VERSION]...: without installing them.
unpack_packages() {
	local dir=$1 deb

	shift
	update_package_lists
	quietly "$PWD/download.log" private_apt apt-get download "$@"
	for deb in *.deb; do
		dpkg -x "$deb" "$dir"
		rm "$deb"
	done
}

# unpack_source SERIES VERSION [TAR_ARG...]: into the current directory.
unpack_source() {
	unpack_packages package "linux-source-$1=$2"
	tar -x --no-same-owner --strip-components=1 -I 'xz -T0' \
		-f "package/usr/src/linux-source-$1.tar.xz" "${@:3}"
	rm -r package
}

readonly system_path=/usr/bin:/usr/sbin

# Prints the folders that those of a system in the cache take the place of. The
# ones in which people keep their own files, such as /usr/local, stay.
system_folders() {
	local dir

	for dir in /etc /var/lib/dpkg /usr/{include,libexec,share} \
		{,/usr}/{lib,lib64,sbin,bin}; do
		[[ -L $dir || ! -d $dir ]] || echo "$dir"
	done
}

readonly source_series=6.12 source_patch=$vm/uml-xstate.patch
source_name=source-$source_series-$(digest <"$source_patch")
readonly source_name

fetch_kernel_source() {
	say "fetching the source of Linux $1 (1 minute, once)"
	# A third of the tree is one GPU's register headers.
	unpack_source "$source_series" "$1" --exclude='*/drm/amd/include'
	quietly patch.log patch -p1 -i "$source_patch"
}

# Prints the version of the source that User-Mode Linux is built from.
kernel_source_version() {
	cached_version "$source_name" | grep . ||
		package_field "linux-source-$source_series" Version
}

# Prints the path of that source, after fetching it if need be.
kernel_source() {
	local version dir

	version=$(kernel_source_version)
	dir=$cache/${source_name}_$version
	is_cached "$dir" || "$vm/need-packages" patch xz-utils
	fill_cache "$dir" fetch_kernel_source "$version"
	echo "$dir"
}

# fetch_mem2mem SERIES VERSION: the mirror may have only a later one by now.
fetch_mem2mem() {
	local version

	version=$(package_field "linux-source-$1=$2" Version 2>/dev/null) ||
		version=$(package_field "linux-source-$1" Version)
	say "fetching v4l2-mem2mem.c from the source of Linux $version (once)"
	unpack_source "$1" "$version" --strip-components=4 --occurrence \
		"linux-source-$1/drivers/media/v4l2-core/v4l2-mem2mem.c"
}

# mem2mem_source SERIES VERSION: prints the path of that kernel's file.
mem2mem_source() {
	fill_cache "$cache/mem2mem_$2" fetch_mem2mem "$@"
	echo "$cache/mem2mem_$2/v4l2-mem2mem.c"
}
