# SPDX-License-Identifier: GPL-2.0
# kavc.ko: the driver and the codec core.

kavc-root := $(src)
include $(kavc-root)/driver/flags.mk

obj-m := kavc.o

kavc-y := $(addprefix driver/, \
	budget.o buffers.o colour.o controls.o cpu.o decoder.o \
	decoder_controls.o decoder_format.o encoder.o encoder_controls.o \
	encoder_format.o encoder_params.o events.o format.o import.o ioctl.o \
	job.o limits.o module.o padding.o planes.o platform.o queue.o quirks.o \
	refusal.o session.o state.o status.o strict.o)
kavc-y += $(kavc-core-objs)

$(call kavc-use-vectors,$(kavc-vector-objs))
