# SPDX-License-Identifier: GPL-2.0 OR MIT
# MPEG-4 needs the macroblock loop even where H.263 is left out.

kavc-codec-objs += codec/h263/enc/macroblock_scalar.o \
	$(if $(filter h263,$(kavc-formats)),codec/h263/enc/encoder.o)

kavc-vector-units += codec/h263/enc/macroblock
