# SPDX-License-Identifier: GPL-2.0
# What kavc.ko and the KUnit module share. kavc-root is the top of the tree.

kavc-isa := $(if $(CONFIG_X86_64),avx2)$(if $(CONFIG_ARM64),neon)
ifndef KBUILD_EXTMOD
WITHOUT := $(if $(CONFIG_VIDEO_KAVC_H263),,h263) \
	$(if $(CONFIG_VIDEO_KAVC_MPEG4),,mpeg4) \
	$(if $(CONFIG_VIDEO_KAVC_MPEG2),,mpeg2) \
	$(if $(CONFIG_VIDEO_KAVC_JPEG),,jpeg)
endif
include $(kavc-root)/codec/objects.mk

CFLAGS_codec/core/formats.o += $(kavc-format-flags)

kavc-core-objs := $(kavc-codec-objs) $(kavc-vector-objs)

# KASAN pads every object on the stack.
kavc-frame-limit := $(if $(CONFIG_KASAN),4096,1024)

ccflags-y += -I$(kavc-root) -Wframe-larger-than=$(kavc-frame-limit)

# The kernel's flags leave out the compiler's own headers, and with them the
# intrinsics. arm_neon.h must also be kept from the C library's stdint.h.
kavc-vector-flags := -isystem $(shell $(CC) -print-file-name=include) \
	$(kavc-$(kavc-isa)-flags) $(if $(CONFIG_ARM64),-ffreestanding)

# Lets the given objects use vector registers.
kavc-use-vectors = $(foreach object,$(1), \
	$(eval CFLAGS_$(object) += $(kavc-vector-flags)) \
	$(eval CFLAGS_REMOVE_$(object) += $(kavc-$(kavc-isa)-dropped-flags)))
