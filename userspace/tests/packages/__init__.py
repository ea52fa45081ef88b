# SPDX-License-Identifier: GPL-2.0
"""Tests of the driver, in the guests of userspace/vm/run."""
