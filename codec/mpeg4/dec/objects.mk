# SPDX-License-Identifier: GPL-2.0 OR MIT

kavc-codec-objs += \
	codec/mpeg4/dec/decoder.o \
	codec/mpeg4/dec/headers.o \
	codec/mpeg4/dec/packet.o \
	codec/mpeg4/dec/picture_scalar.o

kavc-vector-units += codec/mpeg4/dec/picture
