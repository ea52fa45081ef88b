/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The 8-point transforms, for each instruction set's transform.h. That first
 * defines KAVC_WORDS, some 16-bit lanes; KAVC_SUMS, unsigned 32-bit lanes for
 * one half of those; kavc_dot(), which weighs two words into a sum; and
 * kavc_narrow(), which shifts both halves down into words, and saturates.
 */
#ifndef KAVC_DCT_BUTTERFLIES_H
#define KAVC_DCT_BUTTERFLIES_H

/* 2^14 * sqrt(2) * cos(k * pi / 16), so a pass gains 2^14 * sqrt(8). */
#define KAVC_COS1 22725
#define KAVC_COS2 21407
#define KAVC_COS3 19266
#define KAVC_COS4 16384
#define KAVC_COS5 12873
#define KAVC_COS6 8867
#define KAVC_COS7 4520

/* Between the passes, 16 bits hold what gives samples up to 511. */
#define KAVC_IDCT_FIRST_SHIFT 11
#define KAVC_IDCT_SECOND_SHIFT 20
/* Between the passes, 16 bits hold the sum of four values. */
#define KAVC_FDCT_FIRST_SHIFT 12
#define KAVC_FDCT_SECOND_SHIFT (19 - KAVC_FDCT_FRACTION)

/* The odd half's matrix is symmetric, so it serves both directions. */
static __always_inline KAVC_SUMS kavc_odd_sum(KAVC_WORDS a, KAVC_WORDS b,
					      KAVC_WORDS c, KAVC_WORDS d,
					      int row, int half)
{
	if (row == 0)
		return kavc_dot(a, KAVC_COS1, b, KAVC_COS3, half) +
		       kavc_dot(c, KAVC_COS5, d, KAVC_COS7, half);
	if (row == 1)
		return kavc_dot(a, KAVC_COS3, b, -KAVC_COS7, half) +
		       kavc_dot(c, -KAVC_COS1, d, -KAVC_COS5, half);
	if (row == 2)
		return kavc_dot(a, KAVC_COS5, b, -KAVC_COS1, half) +
		       kavc_dot(c, KAVC_COS7, d, KAVC_COS3, half);
	return kavc_dot(a, KAVC_COS7, b, -KAVC_COS5, half) +
	       kavc_dot(c, KAVC_COS3, d, -KAVC_COS1, half);
}

/* Outputs @row and 7 - @row, ready to be shifted down by @shift. */
static __always_inline void kavc_idct_sums(KAVC_SUMS *near, KAVC_SUMS *far,
					   const KAVC_WORDS *in, int row,
					   int shift, int half)
{
	bool outer = row == 0 || row == 3;
	KAVC_SUMS odd = kavc_odd_sum(in[1], in[3], in[5], in[7], row, half);
	KAVC_SUMS even = kavc_dot(in[0], KAVC_COS4, in[4],
				  outer ? KAVC_COS4 : -KAVC_COS4, half) +
			 (1U << (shift - 1));
	KAVC_SUMS turn =
		outer ? kavc_dot(in[2], KAVC_COS2, in[6], KAVC_COS6, half) :
			kavc_dot(in[2], KAVC_COS6, in[6], -KAVC_COS2, half);

	even = row < 2 ? even + turn : even - turn;
	*near = even + odd;
	*far = even - odd;
}

/* The forward transform's additions, which come before any product. */
static __always_inline void kavc_fdct_fold(KAVC_WORDS *folded,
					   const KAVC_WORDS *in)
{
	KAVC_WORDS a = in[0] + in[7], b = in[1] + in[6];
	KAVC_WORDS c = in[2] + in[5], d = in[3] + in[4];

	folded[0] = a + d;
	folded[4] = b + c;
	folded[2] = a - d;
	folded[6] = b - c;
	folded[1] = in[0] - in[7];
	folded[3] = in[1] - in[6];
	folded[5] = in[2] - in[5];
	folded[7] = in[3] - in[4];
}

/* Output @row, ready to be shifted down by @shift. */
static __always_inline KAVC_SUMS kavc_fdct_sum(const KAVC_WORDS *in, int row,
					       int shift, int half)
{
	KAVC_SUMS sum;

	if (row & 1)
		sum = kavc_odd_sum(in[1], in[3], in[5], in[7], row / 2, half);
	else if (row == 2)
		sum = kavc_dot(in[2], KAVC_COS2, in[6], KAVC_COS6, half);
	else if (row == 6)
		sum = kavc_dot(in[2], KAVC_COS6, in[6], -KAVC_COS2, half);
	else
		sum = kavc_dot(in[0], KAVC_COS4, in[4],
			       row ? -KAVC_COS4 : KAVC_COS4, half);
	return sum + (1U << (shift - 1));
}

/* A transform in each lane. */
static __always_inline void kavc_idct_pass(KAVC_WORDS *lines, int shift)
{
	KAVC_WORDS out[8];
	int row;

#pragma GCC unroll 4
	for (row = 0; row < 4; row++) {
		KAVC_SUMS near[2], far[2];

		kavc_idct_sums(near, far, lines, row, shift, 0);
		kavc_idct_sums(near + 1, far + 1, lines, row, shift, 1);
		out[row] = kavc_narrow(near[0], near[1], shift);
		out[7 - row] = kavc_narrow(far[0], far[1], shift);
	}
#pragma GCC unroll 8
	for (row = 0; row < 8; row++)
		lines[row] = out[row];
}

static __always_inline void kavc_fdct_pass(KAVC_WORDS *lines, int shift)
{
	KAVC_WORDS folded[8];
	int row;

	kavc_fdct_fold(folded, lines);
#pragma GCC unroll 8
	for (row = 0; row < 8; row++)
		lines[row] = kavc_narrow(kavc_fdct_sum(folded, row, shift, 0),
					 kavc_fdct_sum(folded, row, shift, 1),
					 shift);
}

#endif
