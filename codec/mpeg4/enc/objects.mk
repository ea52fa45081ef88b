# SPDX-License-Identifier: GPL-2.0 OR MIT

kavc-codec-objs += \
	codec/mpeg4/enc/encoder.o \
	codec/mpeg4/enc/headers.o \
	codec/mpeg4/enc/macroblock.o
