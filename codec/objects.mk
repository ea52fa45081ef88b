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
	codec/core/error.o \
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

# These run only between kavc_simd_begin() and kavc_simd_end().
kavc-vector-objs := $(if $(kavc-isa),$(kavc-vector-units:=_$(kavc-isa).o))

# Of the given sources, those that are built for this architecture.
kavc-for-isa = $(filter-out %_avx2.c %_neon.c %_tmpl.c,$(1)) \
	$(filter %_$(kavc-isa).c,$(1))

# What a vector unit's compiler is given, and what it is not.
kavc-avx2-flags := -msse -msse2 -mavx -mavx2 -mbmi -mbmi2 -mlzcnt -mmovbe \
	-mpopcnt
kavc-neon-dropped-flags := -mgeneral-regs-only
