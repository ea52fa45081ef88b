# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# How the scripts speak.

say() {
	echo "kavc: $*" >&2
}

die() {
	say "$@"
	exit 1
}

wrong_usage() {
	say "$* (try --help)"
	exit 2
}
