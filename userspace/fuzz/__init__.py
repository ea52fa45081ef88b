# SPDX-License-Identifier: GPL-2.0
"""`make fuzz`; Documentation/testing.rst gives the method."""
