# SPDX-License-Identifier: GPL-2.0 OR MIT

kavc-codec-objs += codec/jpeg/common/syntax.o
