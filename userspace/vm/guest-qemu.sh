# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154,SC2034 # Variables are shared with run.
# Guests in QEMU: Debian's kernels as they come, two CPUs, emulated.

# qemu_select PACKAGE: the meta-package that leads to the kernel's headers.
qemu_select() {
	qemu_headers=$1
	guest_name=$kernel
	guest_packages=(kmod libelf1 xz-utils)
	if [[ $kernel == arm64 ]]; then
		guest_packages+=(qemu-system-arm)
		guest_make_args=(ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu-)
		# This processor has nothing beyond the first version of arm64.
		qemu_machine=(qemu-system-aarch64 -M virt -cpu cortex-a72)
		qemu_console=ttyAMA0
		# Its host may be a small board.
		memory_mb=$(awk -v most="$memory_mb" '$1 == "MemTotal:" {
			half = int($2 / 2048); print half < most ? half : most }' /proc/meminfo)
	else
		guest_packages+=(qemu-system-x86)
		guest_make_args=()
		qemu_machine=(qemu-system-x86_64 -cpu max)
		qemu_console=ttyS0
	fi
}

qemu_latest_version() {
	package_field "$qemu_headers" Version
}

# parts_of PACKAGE: its dependencies among the packages of the same kernel.
parts_of() {
	package_field "$1" Depends | tr -s ', ' '\n' |
		sed -nE '/^linux-(base|binary|headers|kbuild|modules)-[0-9]/p'
}

# qemu_collect_modules RELEASE DIR MODULE...: copies them and what they need,
# and lists all in loading order.
qemu_collect_modules() {
	local release=$1 dir=$2 path name

	mkdir "$dir"
	modprobe -d image -S "$release" -C /dev/null -a --show-depends "${@:3}" |
		awk '$1 == "insmod" && !seen[$2]++ { print $2 }' |
		while read -r path; do
			name=$(basename "${path%.ko*}")
			xz -dcf "$path" >"$dir/$name.ko"
			echo "$name"
		done >"$dir/order"
}

qemu_prepare() {
	local headers release parts media=(videobuf2-vmalloc videobuf2-v4l2)

	headers=$(parts_of "$qemu_headers")
	release=${headers#linux-headers-}
	say "fetching Linux $release for the $kernel guest (1 minute, once)"

	mapfile -t parts < <(parts_of "$headers")
	unpack_packages headers "$headers" "${parts[@]}"
	sed -i "s|/usr/src/|$PWD/headers&|" \
		"headers/usr/src/$headers/Makefile"
	ln -s "headers/usr/src/$headers" build

	# Later kernels come in several packages, and keep vmlinuz with the modules.
	mapfile -t parts < <(parts_of "linux-image-$release")
	unpack_packages image "linux-image-$release" "${parts[@]}"
	[[ -e image/lib ]] || ln -s usr/lib image/lib
	mv "$(find image -type f -name 'vmlinuz*')" vmlinuz
	depmod -b image "$release"
	! grep -qw v4l2_m2m_init build/Module.symvers || media+=(v4l2-mem2mem)
	qemu_collect_modules "$release" modules virtio_pci 9pnet_virtio 9p \
		"${media[@]}"
	qemu_collect_modules "$release" vivid vivid
	rm -r image
}

qemu_command() {
	local i share

	guest_command=("${qemu_machine[@]}" -nodefaults -no-user-config -no-reboot
		-accel "tcg,thread=multi" -smp 2 -m "$memory_mb"
		-nic none -display none -serial stdio
		-kernel "$guest_dir/vmlinuz" -initrd "$scratch/initramfs"
		-append "console=$qemu_console quiet panic=-1 no_timer_check host_fs=9p")
	for i in "${!shares[@]}"; do
		share=local,security_model=none,multidevs=remap,mount_tag=share$i
		[[ ${shares[i]} == ro* ]] && share+=,readonly=on
		share+=,path=$(sed 's/^r. //; s/,/,,/g' <<<"${shares[i]}")
		guest_command+=(-virtfs "$share")
	done
}
