# SPDX-License-Identifier: GPL-2.0 OR MIT
# The encoder that the three video formats share.

kavc-codec-objs += $(if $(kavc-video-formats), \
	codec/dct/enc/codes.o \
	codec/dct/enc/encoder.o \
	codec/dct/enc/rows.o \
	codec/dct/enc/tuning.o)
