# SPDX-License-Identifier: GPL-2.0 OR MIT
# The encoder's objects, with those parts of the core that only it uses.

kavc-codec-objs += \
	codec/core/batch.o \
	codec/core/encoder.o \
	codec/core/encoder_params.o \
	codec/core/estimator.o \
	codec/core/importance.o \
	codec/core/lookahead.o \
	codec/core/motion_search.o \
	codec/core/picture_kinds.o \
	codec/core/qp_scale.o \
	codec/core/rate_model.o \
	codec/core/rate_outlook.o \
	codec/core/rate_plan.o \
	codec/core/rate_review.o \
	codec/core/source.o \
	codec/core/survey_scalar.o \
	codec/h264/dsp/quantiser.o \
	codec/h264/enc/byte_stream.o \
	codec/h264/enc/cabac_scalar.o \
	codec/h264/enc/cavlc_scalar.o \
	codec/h264/enc/effort.o \
	codec/h264/enc/encoder.o \
	codec/h264/enc/frame.o \
	codec/h264/enc/frame_scalar.o \
	codec/h264/enc/headers.o \
	codec/h264/enc/macroblock_scalar.o \
	codec/h264/enc/pipeline.o \
	codec/h264/enc/prices.o \
	codec/h264/enc/qp_tables.o \
	codec/h264/enc/references.o \
	codec/h264/enc/sequence.o \
	codec/h264/enc/slices.o

kavc-vector-units += \
	codec/core/survey \
	codec/h264/enc/cabac \
	codec/h264/enc/cavlc \
	codec/h264/enc/frame \
	codec/h264/enc/macroblock
