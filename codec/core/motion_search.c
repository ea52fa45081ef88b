// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What a search takes a vector's bits to be: its signed Exp-Golomb lengths. */
#include "codec/core/motion_search.h"

#define ZERO KAVC_VECTOR_TABLE_REACH

const u8 kavc_vector_bits_table[2 * KAVC_VECTOR_TABLE_REACH + 1] = {
	[ZERO - 256] = 19,
	[ZERO - 255 ... ZERO - 128] = 17,
	[ZERO - 127 ... ZERO - 64] = 15,
	[ZERO - 63 ... ZERO - 32] = 13,
	[ZERO - 31 ... ZERO - 16] = 11,
	[ZERO - 15 ... ZERO - 8] = 9,
	[ZERO - 7 ... ZERO - 4] = 7,
	[ZERO - 3 ... ZERO - 2] = 5,
	[ZERO - 1] = 3,
	[ZERO] = 1,
	[ZERO + 1] = 3,
	[ZERO + 2 ... ZERO + 3] = 5,
	[ZERO + 4 ... ZERO + 7] = 7,
	[ZERO + 8 ... ZERO + 15] = 9,
	[ZERO + 16 ... ZERO + 31] = 11,
	[ZERO + 32 ... ZERO + 63] = 13,
	[ZERO + 64 ... ZERO + 127] = 15,
	[ZERO + 128 ... ZERO + 255] = 17,
	[ZERO + 256] = 19,
};
