# SPDX-License-Identifier: GPL-2.0 OR MIT

kavc-codec-objs += \
	codec/h264/dec/bytestream.o \
	codec/h264/dec/cabac.o \
	codec/h264/dec/cavlc.o \
	codec/h264/dec/conceal.o \
	codec/h264/dec/decoder.o \
	codec/h264/dec/frame.o \
	codec/h264/dec/input.o \
	codec/h264/dec/marking.o \
	codec/h264/dec/output.o \
	codec/h264/dec/parse_cabac_mbaff_scalar.o \
	codec/h264/dec/parse_cabac_scalar.o \
	codec/h264/dec/parse_cavlc_mbaff_scalar.o \
	codec/h264/dec/parse_cavlc_scalar.o \
	codec/h264/dec/picture.o \
	codec/h264/dec/poc.o \
	codec/h264/dec/pps.o \
	codec/h264/dec/reconstruct_scalar.o \
	codec/h264/dec/recovery.o \
	codec/h264/dec/ref_lists.o \
	codec/h264/dec/scaling.o \
	codec/h264/dec/sei.o \
	codec/h264/dec/sequence.o \
	codec/h264/dec/slice.o \
	codec/h264/dec/slice_groups.o \
	codec/h264/dec/slice_header.o \
	codec/h264/dec/slice_setup.o \
	codec/h264/dec/sps.o \
	codec/h264/dec/units.o \
	codec/h264/dec/vui.o

kavc-vector-units += \
	codec/h264/dec/parse_cabac \
	codec/h264/dec/parse_cabac_mbaff \
	codec/h264/dec/parse_cavlc \
	codec/h264/dec/parse_cavlc_mbaff \
	codec/h264/dec/reconstruct
