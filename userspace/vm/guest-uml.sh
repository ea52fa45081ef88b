# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154,SC2034 # Variables are shared with run.
# Guests in User-Mode Linux: built from source, one CPU, native speed.

# uml_select MINUTES CONFIG...: MINUTES is the build time on one core.
uml_select() {
	uml_minutes=$1
	uml_config=$(cd "$vm" && grep -h '^CONFIG_' "${@:2}")
	guest_name=$kernel-$(digest <<<"$uml_config$source_name")
	guest_packages=(bc bison flex libc6-dev)
	guest_make_args=(ARCH=um)
}

uml_latest_version() {
	kernel_source_version
}

uml_prepare() {
	local source cores

	source=$(kernel_source)
	cores=$(nproc)
	say "building the $kernel guest (about" \
		"$(((uml_minutes + cores - 1) / cores)) minutes, once) in $PWD"
	echo "$uml_config" >wanted.config
	quietly build.log make -C "$source" ARCH=um O="$PWD/build" \
		KCONFIG_ALLCONFIG="$PWD/wanted.config" allnoconfig
	if grep -vxFf build/.config wanted.config >&2; then
		die "this kernel does not take the options above"
	fi
	quietly build.log make -C build ARCH=um -j"$cores"

	mkdir modules
	cp build/drivers/media/{common/videobuf2,v4l2-core}/*.ko modules
	printf '%s\n' videobuf2-{common,memops,vmalloc,v4l2} v4l2-mem2mem \
		>modules/order
}
