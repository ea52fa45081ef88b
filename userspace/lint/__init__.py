# SPDX-License-Identifier: GPL-2.0
"""The checks of `make lint` that are the project's own."""
