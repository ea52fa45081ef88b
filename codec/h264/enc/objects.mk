# SPDX-License-Identifier: GPL-2.0 OR MIT

kavc-codec-objs += codec/h264/common/cavlc_tables.o codec/h264/common/levels.o
