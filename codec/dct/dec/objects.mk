# SPDX-License-Identifier: GPL-2.0 OR MIT

ifneq ($(kavc-video-formats),)
kavc-codec-objs += \
	codec/dct/dec/decoder.o \
	codec/dct/dec/input.o \
	codec/dct/dec/lookup.o \
	codec/dct/dec/pictures.o \
	codec/dct/dec/residual_scalar.o \
	codec/dct/dec/task.o

kavc-vector-units += codec/dct/dec/residual
endif
