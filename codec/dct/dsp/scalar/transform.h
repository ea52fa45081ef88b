/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The 8x8 DCT in plain C: one lane, whose second half goes unused. */
#ifndef KAVC_DCT_SCALAR_TRANSFORM_H
#define KAVC_DCT_SCALAR_TRANSFORM_H

#define KAVC_WORDS int
#define KAVC_SUMS u32

static __always_inline u32 kavc_dot(int a, int a_weight, int b, int b_weight,
				    int half)
{
	return a * a_weight + b * b_weight;
}

static __always_inline int kavc_narrow(u32 low, u32 high, int shift)
{
	return kavc_clip((s32)low >> shift, S16_MIN, S16_MAX);
}

#include "codec/dct/dsp/butterflies.h"

/* The samples lie @step bytes apart. */
static noinline __maybe_unused void kavc_idct_block(u8 *to, ptrdiff_t stride,
						    int step, s16 *block,
						    bool add)
{
	int line[8], used = 0, i, k;

	for (i = 0; i < 8; i++) {
		int any = 0;

#pragma GCC unroll 8
		for (k = 0; k < 8; k++) {
			line[k] = block[8 * k + i];
			any |= line[k];
		}
		if (!any)
			continue;
		used = 1;
		kavc_idct_pass(line, KAVC_IDCT_FIRST_SHIFT);
#pragma GCC unroll 8
		for (k = 0; k < 8; k++)
			block[8 * k + i] = line[k];
	}
	if (add && !used)
		return;
	for (i = 0; i < 8; i++, to += step) {
#pragma GCC unroll 8
		for (k = 0; k < 8; k++)
			line[k] = block[8 * i + k];
		kavc_fill(block + 8 * i, 0, 8 * sizeof(*block));
		kavc_idct_pass(line, KAVC_IDCT_SECOND_SHIFT);
#pragma GCC unroll 8
		for (k = 0; k < 8; k++)
			to[k * stride] = kavc_clip_pixel(
				line[k] + (add ? to[k * stride] : 0));
	}
}

/* @prediction may be NULL. */
static noinline __maybe_unused void kavc_fdct_block(s16 *block, const u8 *from,
						    ptrdiff_t stride,
						    const u8 *prediction,
						    ptrdiff_t prediction_stride,
						    int step)
{
	int line[8], i, k;

	for (i = 0; i < 8; i++) {
#pragma GCC unroll 8
		for (k = 0; k < 8; k++)
			line[k] = from[k * stride + i * step];
		for (k = 0; prediction && k < 8; k++)
			line[k] -= prediction[k * prediction_stride + i * step];
		kavc_fdct_pass(line, KAVC_FDCT_FIRST_SHIFT);
#pragma GCC unroll 8
		for (k = 0; k < 8; k++)
			block[8 * i + k] = line[k];
	}
	for (i = 0; i < 8; i++) {
#pragma GCC unroll 8
		for (k = 0; k < 8; k++)
			line[k] = block[8 * k + i];
		kavc_fdct_pass(line, KAVC_FDCT_SECOND_SHIFT);
#pragma GCC unroll 8
		for (k = 0; k < 8; k++)
			block[8 * k + i] = line[k];
	}
}

static __always_inline int kavc_sample_step(enum kavc_pairing pairing)
{
	return pairing == KAVC_INTERLEAVED ? 2 : 1;
}

static __always_inline int kavc_second_block(enum kavc_pairing pairing)
{
	return pairing == KAVC_INTERLEAVED ? 1 : 8;
}

static __always_inline void kavc_idct_pair(u8 *to, ptrdiff_t stride, s16 *pair,
					   enum kavc_pairing pairing, bool add)
{
	int step = kavc_sample_step(pairing);

	kavc_idct_block(to, stride, step, pair, add);
	kavc_idct_block(to + kavc_second_block(pairing), stride, step,
			pair + KAVC_COEFFICIENTS, add);
}

static __always_inline void kavc_fdct_pair(
	s16 *pair, const u8 *from, ptrdiff_t stride, const u8 *prediction,
	ptrdiff_t prediction_stride, enum kavc_pairing pairing, bool subtract)
{
	int step = kavc_sample_step(pairing),
	    second = kavc_second_block(pairing);

	kavc_fdct_block(pair, from, stride, subtract ? prediction : NULL,
			prediction_stride, step);
	kavc_fdct_block(pair + KAVC_COEFFICIENTS, from + second, stride,
			subtract ? prediction + second : NULL,
			prediction_stride, step);
}

#endif
