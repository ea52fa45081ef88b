# SPDX-License-Identifier: GPL-2.0
# kavc.ko: the driver and the codec core.

# In a kernel tree, $(src) is not always a path from the working directory.
kavc-root := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
include $(kavc-root)/driver/flags.mk

ifdef KBUILD_EXTMOD
obj-m := kavc.o
# DKMS puts this here for a kernel that lacks it.
obj-m += $(if $(wildcard $(kavc-root)/v4l2-mem2mem.c),v4l2-mem2mem.o)
else
obj-$(CONFIG_VIDEO_KAVC) += kavc.o
endif

kavc-y := $(addprefix driver/, \
	budget.o buffers.o coding.o colour.o controls.o cpu.o decoder.o \
	decoder_controls.o decoder_format.o encoder.o encoder_controls.o \
	encoder_format.o events.o format.o h263_controls.o h264_controls.o \
	import.o ioctl.o job.o jpeg_controls.o limits.o module.o offer.o \
	padding.o planes.o platform.o queue.o quirks.o refusal.o session.o \
	state.o status.o strict.o video_controls.o)
kavc-y += $(kavc-core-objs)

$(call kavc-use-vectors,$(kavc-vector-objs))
