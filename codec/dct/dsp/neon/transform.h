/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The 8x8 DCT with NEON: one block after the other. */
#ifndef KAVC_DCT_NEON_TRANSFORM_H
#define KAVC_DCT_NEON_TRANSFORM_H

#define KAVC_WORDS int16x8_t
#define KAVC_SUMS uint32x4_t

static __always_inline uint32x4_t kavc_dot(int16x8_t a, int a_weight,
					   int16x8_t b, int b_weight, int half)
{
	if (half)
		return (uint32x4_t)vmlal_high_n_s16(vmull_high_n_s16(a,
								     a_weight),
						    b, b_weight);
	return (uint32x4_t)vmlal_n_s16(vmull_n_s16(vget_low_s16(a), a_weight),
				       vget_low_s16(b), b_weight);
}

/* To the intrinsics a shift must be a literal. */
static __always_inline int16x8_t kavc_narrow(uint32x4_t low, uint32x4_t high,
					     int shift)
{
	int32x4_t a = (int32x4_t)low, b = (int32x4_t)high;

	if (shift == 11)
		return vqshrn_high_n_s32(vqshrn_n_s32(a, 11), b, 11);
	if (shift == 12)
		return vqshrn_high_n_s32(vqshrn_n_s32(a, 12), b, 12);
	return vuzp2q_s16((int16x8_t)a, (int16x8_t)b) >> (shift - 16);
}

#include "codec/dct/dsp/butterflies.h"

/* Leaves the samples in @block, line by line. */
static noinline __maybe_unused void kavc_idct_block(s16 *block)
{
	int16x8_t lines[8], any = vdupq_n_s16(0);
	int i;

#pragma GCC unroll 8
	for (i = 0; i < 8; i++) {
		lines[i] = kavc_vload_words(block + 8 * i);
		any |= lines[i];
	}
	if (!vmaxvq_u32((uint32x4_t)any))
		return;
	kavc_idct_pass(lines, KAVC_IDCT_FIRST_SHIFT);
	kavc_transpose8(lines, 2);
	kavc_idct_pass(lines, KAVC_IDCT_SECOND_SHIFT);
#pragma GCC unroll 8
	for (i = 0; i < 8; i++)
		kavc_vstore_words(block + 8 * i, lines[i]);
}

/* Finds the samples in @block, line by line. */
static noinline __maybe_unused void kavc_fdct_block(s16 *block)
{
	int16x8_t lines[8];
	int i;

#pragma GCC unroll 8
	for (i = 0; i < 8; i++)
		lines[i] = kavc_vload_words(block + 8 * i);
	kavc_fdct_pass(lines, KAVC_FDCT_FIRST_SHIFT);
	kavc_transpose8(lines, 2);
	kavc_fdct_pass(lines, KAVC_FDCT_SECOND_SHIFT);
#pragma GCC unroll 8
	for (i = 0; i < 8; i++)
		kavc_vstore_words(block + 8 * i, lines[i]);
}

static __always_inline uint8x16_t kavc_load_pair_line(const u8 *from,
						      enum kavc_pairing pairing)
{
	uint8x16_t line = kavc_vload(from, 16);

	return pairing == KAVC_INTERLEAVED ? kavc_split_pairs(line) : line;
}

static __always_inline void kavc_idct_pair(u8 *to, ptrdiff_t stride, s16 *pair,
					   enum kavc_pairing pairing, bool add)
{
	const uint8x16_t merge = { 0, 8,  1, 9,	 2, 10, 3, 11,
				   4, 12, 5, 13, 6, 14, 7, 15 };
	s16 *second = pair + KAVC_COEFFICIENTS;
	int i;

	kavc_idct_block(pair);
	kavc_idct_block(second);
#pragma GCC unroll 8
	for (i = 0; i < 8; i++, to += stride) {
		struct kavc_wide line = { kavc_vload_words(pair + 8 * i),
					  kavc_vload_words(second + 8 * i) };
		uint8x16_t samples;

		kavc_vstore_words(pair + 8 * i, vdupq_n_s16(0));
		kavc_vstore_words(second + 8 * i, vdupq_n_s16(0));
		if (add)
			line = kavc_add_samples(line,
						kavc_load_pair_line(to,
								    pairing));
		samples = kavc_pack(line, 16);
		if (pairing == KAVC_INTERLEAVED)
			samples = vqtbl1q_u8(samples, merge);
		kavc_vstore(to, samples, 16);
	}
}

static __always_inline void kavc_fdct_pair(
	s16 *pair, const u8 *from, ptrdiff_t stride, const u8 *prediction,
	ptrdiff_t prediction_stride, enum kavc_pairing pairing, bool subtract)
{
	s16 *second = pair + KAVC_COEFFICIENTS;
	int i;

#pragma GCC unroll 8
	for (i = 0; i < 8; i++) {
		uint8x16_t samples = kavc_load_pair_line(from + i * stride,
							 pairing);
		struct kavc_wide line = kavc_widen(samples);

		if (subtract)
			line = kavc_wide_difference(
				samples,
				kavc_load_pair_line(
					prediction + i * prediction_stride,
					pairing));
		kavc_vstore_words(pair + 8 * i, line.low);
		kavc_vstore_words(second + 8 * i, line.high);
	}
	kavc_fdct_block(pair);
	kavc_fdct_block(second);
}

#endif
