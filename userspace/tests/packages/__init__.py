# SPDX-License-Identifier: GPL-2.0
"""Tests of the packages and the other ways to install."""
