# SPDX-License-Identifier: GPL-2.0
"""`make bench`; Documentation/performance.rst gives the method."""
