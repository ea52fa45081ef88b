# SPDX-License-Identifier: GPL-2.0 OR MIT

kavc-codec-objs += \
	codec/jpeg/dec/decoder.o \
	codec/jpeg/dec/headers.o \
	codec/jpeg/dec/input.o \
	codec/jpeg/dec/output.o \
	codec/jpeg/dec/output_scalar.o \
	codec/jpeg/dec/pass.o \
	codec/jpeg/dec/pass_scalar.o \
	codec/jpeg/dec/picture.o

kavc-vector-units += \
	codec/jpeg/dec/output \
	codec/jpeg/dec/pass
