# SPDX-License-Identifier: GPL-2.0
"""Tests of the arm64 build, under qemu-user and in the arm64 guest."""
