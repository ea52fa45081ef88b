# SPDX-License-Identifier: GPL-2.0 OR MIT
# The core's objects, for Kbuild and for the userspace build alike. The
# including file sets kavc-root to the top of the tree, and kavc-isa to avx2,
# neon or nothing.
#
# A *_tmpl.c file is not built alone: a *_scalar.c, an *_avx2.c and a *_neon.c
# include it.

kavc-codec-objs := \
	codec/core/convert.o \
	codec/core/convert_scalar.o \
	codec/core/decoder.o \
	codec/core/error.o \
	codec/core/formats.o \
	codec/core/isa.o \
	codec/core/packed.o \
	codec/core/packed_scalar.o \
	codec/core/scheduler.o \
	codec/h264/common/cabac_tables.o \
	codec/h264/common/cavlc_tables.o \
	codec/h264/common/deblock_scalar.o \
	codec/h264/common/levels.o \
	codec/h264/common/neighbours.o \
	codec/h264/common/tables.o

kavc-vector-units := \
	codec/core/convert \
	codec/core/packed \
	codec/h264/common/deblock

include $(kavc-root)/codec/h264/dec/objects.mk
include $(kavc-root)/codec/h264/enc/objects.mk

# H.264 is always built; WITHOUT names those of the others that are not.
kavc-optional-formats := h263 mpeg4 mpeg2 jpeg
kavc-formats := $(filter-out $(WITHOUT),$(kavc-optional-formats))
$(foreach name,$(filter-out $(kavc-optional-formats),$(WITHOUT)), \
	$(error WITHOUT takes some of "$(kavc-optional-formats)", not $(name)))

# For codec/core/formats.c alone.
kavc-format-flags := $(addprefix -DKAVC_WITH_, \
	$(shell echo $(kavc-formats) | tr a-z A-Z))

# MPEG-4 is built on H.263, and all of them on dct.
kavc-video-formats := $(filter-out jpeg,$(kavc-formats))
kavc-folders := $(sort $(kavc-formats) $(if $(kavc-formats),dct) \
	$(if $(filter mpeg4,$(kavc-formats)),h263))
include $(wildcard $(kavc-folders:%=$(kavc-root)/codec/%/*/objects.mk))

# These run only between kavc_simd_begin() and kavc_simd_end().
kavc-vector-objs := $(if $(kavc-isa),$(kavc-vector-units:=_$(kavc-isa).o))

# Of the given sources, those that are built for this architecture.
kavc-for-isa = $(filter-out %_avx2.c %_neon.c %_tmpl.c,$(1)) \
	$(filter %_$(kavc-isa).c,$(1))

# What a vector unit's compiler is given, and what it is not.
kavc-avx2-flags := -msse -msse2 -mavx -mavx2 -mbmi -mbmi2 -mlzcnt -mmovbe \
	-mpopcnt
kavc-neon-dropped-flags := -mgeneral-regs-only
