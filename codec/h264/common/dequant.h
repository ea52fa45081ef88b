/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Scaling, and the inverse DC transforms (8.5.9 to 8.5.12). A hostile level
 * wraps to 16 bits; it never forms an address.
 */
#ifndef KAVC_H264_DEQUANT_H
#define KAVC_H264_DEQUANT_H

#include "codec/h264/common/mb.h"

/*
 * @scale is LevelScale(qp % 6, i, j), and @shift is qp / 6 for an 8x8 block and
 * two more for a 4x4 one.
 */
static __always_inline s16 kavc_dequant(int level, u32 scale, int shift)
{
	return (level * (scale << shift) + 32) >> 6;
}

static __always_inline void kavc_hadamard4(int *v, int step)
{
	int sum0 = v[0] + v[step], diff0 = v[0] - v[step];
	int sum1 = v[2 * step] + v[3 * step], diff1 = v[2 * step] - v[3 * step];

	v[0] = sum0 + sum1;
	v[step] = sum0 - sum1;
	v[2 * step] = diff0 - diff1;
	v[3 * step] = diff0 + diff1;
}

/*
 * Turns the Intra 16x16 DC @levels, stored like any block, into the first
 * coefficient of each of the sixteen blocks at @coefs.
 */
static inline void kavc_dequant_luma_dc(s16 *coefs, const s16 *levels,
					u32 scale, int qp)
{
	int dc[16];
	int i;

	for (i = 0; i < 16; i++)
		dc[i] = levels[i];
	for (i = 0; i < 4; i++)
		kavc_hadamard4(dc + i, 4);
	for (i = 0; i < 4; i++)
		kavc_hadamard4(dc + 4 * i, 1);
#pragma GCC unroll 16
	for (i = 0; i < 16; i++)
		coefs[16 * kavc_nested_block(i)] =
			kavc_dequant(dc[(i & 3) * 4 + (i >> 2)], scale, qp / 6);
}

/* The same for the four DC @levels of a chroma plane, in raster order. */
static __always_inline void kavc_dequant_chroma_dc(s16 *coefs,
						   const s16 *levels, u32 scale,
						   int qp)
{
	int sum0 = levels[0] + levels[1], diff0 = levels[0] - levels[1];
	int sum1 = levels[2] + levels[3], diff1 = levels[2] - levels[3];

	scale <<= qp / 6;
	coefs[0] = ((sum0 + sum1) * scale) >> 5;
	coefs[16] = ((diff0 + diff1) * scale) >> 5;
	coefs[32] = ((sum0 - sum1) * scale) >> 5;
	coefs[48] = ((diff0 - diff1) * scale) >> 5;
}

#endif
