# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154,SC2034 # Variables are shared with the users.
# One boot of a guest that is already built, for run and for kavc-run.
#
# The caller sets vm, the folder of init; kernel, the guest's name; kind, timeout,
# kept_log, parameters and command. It calls make_scratch, and puts there
# kavc.ko, root/modules, and the script "command".

memory_mb=3072
readonly kernel_complaint='WARNING:|BUG:|Oops|KASAN:|UBSAN:|INFO: |'\
'Call [Tt]race|Kernel panic|general protection|suspected memory leak|'\
'driver bug|Out of memory|UML ran out of memory'

# Prints its arguments as words for sh.
quote() {
	local word

	for word; do
		printf "'%s' " "${word//\'/\'\\\'\'}"
	done
}

# shellcheck disable=SC2317 # It is a trap.
clean_up() {
	if [[ ${guest_pid-} ]]; then
		kill "$guest_pid" 2>/dev/null || true
		wait
	fi
	rm -rf "$scratch"
}

make_scratch() {
	work_dir=$(pwd -P)
	scratch=$(readlink -f "$(mktemp -d --tmpdir kavc.XXXXXX)")
	trap clean_up EXIT
	mkdir "$scratch/root"
}

# seed_gstreamer_registry FILE [PREFIX...]: probing every plugin takes a minute
# under emulation. Given the host's results, which FILE keeps, GStreamer probes
# only the V4L2 plugin, whose nodes have changed.
seed_gstreamer_registry() {
	GST_REGISTRY=$1 "${@:2}" gst-inspect-1.0 --exists fakesink 2>/dev/null ||
		return 0
	cp "$1" "$scratch/gst-registry.bin" 2>/dev/null || true
}

# Prints the last lines of the script "command".
launch_command() {
	echo "export $(quote TMPDIR=/dev/shm "KAVC_MODULE=$scratch/kavc.ko" \
		"GST_REGISTRY=$scratch/gst-registry.bin")"
	echo "cd $(quote "$work_dir") && exec $(quote "${command[@]}")"
}

# list_shares [DIR...]: these are writable too.
list_shares() {
	local dir

	for dir in "$work_dir" "$@"; do
		[[ $dir != / ]] || { echo "rw /" && return; }
	done
	echo "ro /"
	echo "rw /tmp"
	for dir in "$work_dir" "$scratch" "$@"; do
		[[ $dir/ == /tmp/* ]] || echo "rw $dir"
	done
}

# make_initramfs BUSYBOX [SYSTEM FOLDERS]: FOLDERS are taken from under SYSTEM.
make_initramfs() {
	local root=$scratch/root

	mkdir "$root"/{bin,proc}
	cp "$1" "$root/bin"
	install "$vm/init" "$root"
	printf '%s\n' "${shares[@]}" >"$root/shares"
	printf %s "${3:+$3$'\n'}" >"$root/system-folders"
	printf 'scratch=%s\nsystem=%s\nset -- %s\n' "$(quote "$scratch")" \
		"$(quote "$(readlink -m "${2:-/}")")" \
		"$(quote "${parameters[@]}")" >"$root/settings"
	(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$scratch/initramfs"
}

# The guest's memory is a file, which must be executable and should be in RAM.
uml_memory_dir() {
	if [[ -w /dev/shm ]] && ! findmnt -no OPTIONS /dev/shm | grep -q noexec &&
		(($(df --output=avail -m /dev/shm | tail -n 1) > memory_mb)); then
		echo /dev/shm
	else
		echo "$scratch"
	fi
}

# Each ascending run of vmalloc's pages takes one of the host's mappings, of which
# there are 65530 by default. The CPU's list of free pages gives them back in
# reverse, so it is kept to a thousandth of the memory.
uml_command() {
	guest_command=(env TMPDIR="$(uml_memory_dir)" "$uml_kernel"
		"mem=${memory_mb}M" "initrd=$scratch/initramfs" "uml_dir=$scratch"
		con=null "con0=null,fd:1" quiet kasan_multi_shot host_fs=hostfs
		sysctl.vm.percpu_pagelist_high_fraction=1000)
}

# Boots the guest and relays the command's output until the guest is gone.
boot() {
	touch "$scratch"/{stdout,stderr}
	"${kind}_command"
	# The guest must not outlive this script, however that ends.
	setpriv --pdeathsig TERM timeout --kill-after 5 "$timeout" \
		"${guest_command[@]}" </dev/null >"$scratch/console" 2>&1 &
	guest_pid=$!
	tail -c +1 -f -s 0.05 --pid "$guest_pid" "$scratch/stdout" &
	tail -c +1 -f -s 0.05 --pid "$guest_pid" "$scratch/stderr" >&2 &
	guest_status=0
	wait "$guest_pid" || guest_status=$?
	guest_pid=
	wait
	tr -d '\r' <"$scratch/console" >"$scratch/log"
	[[ ! $kept_log ]] || cp "$scratch/log" "$kept_log"
}

# timeout(1) gives 124, or 137 if the guest had to be killed.
timed_out() {
	((timeout && (guest_status == 124 || guest_status == 137)))
}

# User-Mode Linux may warn as a signal ends it, so running out of time comes
# first among the causes.
check_guest() {
	local cause="the kernel log of the $kernel guest is not clean"

	if ! grep -aE -m 1 -B 5 -A 150 "$kernel_complaint" "$scratch/log" >&2; then
		[[ ! -s $scratch/status ]] || return 0
		tail -n 30 "$scratch/log" >&2
		cause="the $kernel guest stopped before its work was done"
	fi
	! timed_out || cause="the guest ran for more than $timeout s"
	die "$cause"
}
