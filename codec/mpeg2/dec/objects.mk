# SPDX-License-Identifier: GPL-2.0 OR MIT

kavc-codec-objs += \
	codec/mpeg2/dec/decoder.o \
	codec/mpeg2/dec/headers.o \
	codec/mpeg2/dec/slice_scalar.o

kavc-vector-units += codec/mpeg2/dec/slice
