# SPDX-License-Identifier: GPL-2.0 OR MIT

kavc-codec-objs += \
	codec/jpeg/enc/band_scalar.o \
	codec/jpeg/enc/encoder.o \
	codec/jpeg/enc/huffman.o \
	codec/jpeg/enc/packet.o

kavc-vector-units += codec/jpeg/enc/band
