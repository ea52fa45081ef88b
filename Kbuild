# SPDX-License-Identifier: GPL-2.0
# kavc.ko: the driver and the codec core.

kavc-root := $(src)
include $(kavc-root)/driver/flags.mk

obj-m := kavc.o

kavc-y := $(addprefix driver/, \
	colour.o controls.o cpu.o decoder.o decoder_controls.o encoder.o \
	encoder_controls.o encoder_params.o format.o ioctl.o job.o module.o \
	platform.o queue.o session.o state.o)
kavc-y += $(kavc-core-objs)

$(call kavc-use-avx2,$(kavc-codec-avx2-objs))
