# SPDX-License-Identifier: GPL-2.0
# What kavc.ko and the KUnit module share. kavc-root is the top of the tree.

include $(kavc-root)/codec/objects.mk

kavc-core-objs := $(kavc-codec-objs)
kavc-core-objs += $(if $(CONFIG_X86_64),$(kavc-codec-avx2-objs))

# KASAN pads every object on the stack.
kavc-frame-limit := $(if $(CONFIG_KASAN),4096,1024)

ccflags-y += -I$(kavc-root) -Wframe-larger-than=$(kavc-frame-limit)

# Lets the given objects use AVX2. The kernel's flags leave out the compiler's
# own headers, and with them the intrinsics.
kavc-intrinsics := -isystem $(shell $(CC) -print-file-name=include)
kavc-use-avx2 = $(foreach object,$(1), \
	$(eval CFLAGS_$(object) += $(kavc-avx2-flags) $(kavc-intrinsics)))
