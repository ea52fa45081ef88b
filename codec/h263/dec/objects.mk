# SPDX-License-Identifier: GPL-2.0 OR MIT

kavc-codec-objs += \
	codec/h263/dec/decoder.o \
	codec/h263/dec/header.o \
	codec/h263/dec/picture_scalar.o

kavc-vector-units += codec/h263/dec/picture
