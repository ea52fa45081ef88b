/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * From the packed layouts, 4:2:2 and RGB, to NV12. A "square" is two pixels of
 * two lines, whose mean gives one chroma pair. The routines for one square
 * define the result; every instruction set gives the same bytes.
 */
#ifndef KAVC_CORE_PACKED_H
#define KAVC_CORE_PACKED_H

#include "codec/core/convert.h"

#define KAVC_WEIGHT_BITS 15
/* Chroma is weighed from the sum of four pixels. Then 128, and a half. */
#define KAVC_CHROMA_SHIFT (KAVC_WEIGHT_BITS + 2)
#define KAVC_CHROMA_BIAS (257 << (KAVC_CHROMA_SHIFT - 1))

/* What each byte of a pixel adds to Y, Cb and Cr. An ignored one adds 0. */
struct kavc_rgb_weights {
	s16 y[4];
	s16 cb[4];
	s16 cr[4];
	/* Black, and a half for rounding. */
	s32 luma_bias;
	/* The first of the three bytes that count. */
	int first;
};

/* Two lines of the source, and where their samples go. */
struct kavc_line_pair {
	const u8 *from[2];
	u8 *luma[2];
	u8 *chroma;
};

void kavc_weigh_rgb(struct kavc_rgb_weights *weights, enum kavc_layout layout,
		    const struct kavc_colour *colour);

/* As kavc_convert_lines(), with an even @end. Only RGB needs @weights. */
KAVC_DECLARE_ISA(void, kavc_unpack_lines, const struct kavc_picture *to,
		 const struct kavc_picture *from,
		 const struct kavc_rgb_weights *weights, u32 first, u32 end);

/* Luma is byte @luma_at of a pixel, and chroma the other. */
static __always_inline void
kavc_unpack_422_square(const struct kavc_line_pair *lines, int x, int luma_at)
{
	int i;

#pragma GCC unroll 2
	for (i = 0; i < 2; i++) {
		const u8 *top = lines->from[0] + 2 * (x + i);
		const u8 *bottom = lines->from[1] + 2 * (x + i);

		lines->luma[0][x + i] = top[luma_at];
		lines->luma[1][x + i] = bottom[luma_at];
		lines->chroma[x + i] = (top[!luma_at] + bottom[!luma_at] + 1) >>
				       1;
	}
}

static __always_inline int kavc_weigh(const s16 *weights, const int *values)
{
	return weights[0] * values[0] + weights[1] * values[1] +
	       weights[2] * values[2];
}

/* In the full range, pure blue and pure red round to 256. */
static __always_inline u8 kavc_chroma_of(const s16 *weights, const int *sums)
{
	int weighed = kavc_weigh(weights, sums) + KAVC_CHROMA_BIAS;

	return kavc_min(weighed >> KAVC_CHROMA_SHIFT, 255);
}

static __always_inline void
kavc_unpack_rgb_square(const struct kavc_line_pair *lines, int x,
		       const struct kavc_rgb_weights *weights, int pixel_bytes)
{
	int first = pixel_bytes == 4 ? weights->first : 0;
	int sums[3] = { 0, 0, 0 }, i;

#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		int row = i >> 1, column = x + (i & 1);
		const u8 *at = lines->from[row] + pixel_bytes * column + first;
		const int pixel[3] = { at[0], at[1], at[2] };
		int luma = kavc_weigh(weights->y + first, pixel);

		lines->luma[row][column] = (luma + weights->luma_bias) >>
					   KAVC_WEIGHT_BITS;
		sums[0] += pixel[0];
		sums[1] += pixel[1];
		sums[2] += pixel[2];
	}
	lines->chroma[x] = kavc_chroma_of(weights->cb + first, sums);
	lines->chroma[x + 1] = kavc_chroma_of(weights->cr + first, sums);
}

#endif
