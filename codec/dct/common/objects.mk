# SPDX-License-Identifier: GPL-2.0 OR MIT

kavc-codec-objs += \
	codec/dct/common/scan.o \
	codec/dct/common/vlc.o

kavc-codec-objs += $(if $(kavc-video-formats),codec/dct/common/motion.o)
