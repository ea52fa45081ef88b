# SPDX-License-Identifier: GPL-2.0 OR MIT

kavc-codec-objs += \
	codec/mpeg2/enc/encoder.o \
	codec/mpeg2/enc/headers.o \
	codec/mpeg2/enc/macroblock_scalar.o \
	codec/mpeg2/enc/slice.o

kavc-vector-units += codec/mpeg2/enc/macroblock
