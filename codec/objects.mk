# SPDX-License-Identifier: GPL-2.0 OR MIT
# The core's objects, for Kbuild and for the userspace build alike. The
# including file sets kavc-root to the top of the tree.
#
# A *_tmpl.c file is not built alone: a *_scalar.c and an *_avx2.c include it.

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

kavc-codec-avx2-objs := \
	codec/core/convert_avx2.o \
	codec/core/packed_avx2.o \
	codec/h264/common/deblock_avx2.o

include $(kavc-root)/codec/h264/dec/objects.mk
include $(kavc-root)/codec/h264/enc/objects.mk

# Every *_avx2.o gets these, and runs only between kavc_simd_begin() and _end().
kavc-avx2-flags := -msse -msse2 -mavx -mavx2 -mbmi -mbmi2 -mlzcnt -mmovbe \
	-mpopcnt
