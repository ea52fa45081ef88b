/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The 8x8 DCT with AVX2: a line of each block in each lane. */
#ifndef KAVC_DCT_AVX2_TRANSFORM_H
#define KAVC_DCT_AVX2_TRANSFORM_H

#define KAVC_WORDS __v16hi
#define KAVC_SUMS __v8su

static __always_inline __v8su kavc_dot(__v16hi a, int a_weight, __v16hi b,
				       int b_weight, int half)
{
	__m256i pairs = half ? _mm256_unpackhi_epi16((__m256i)a, (__m256i)b) :
			       _mm256_unpacklo_epi16((__m256i)a, (__m256i)b);

	return (__v8su)_mm256_madd_epi16(pairs,
					 kavc_word_pairs(a_weight, b_weight));
}

static __always_inline __v16hi kavc_narrow(__v8su low, __v8su high, int shift)
{
	return (__v16hi)
		_mm256_packs_epi32(_mm256_srai_epi32((__m256i)low, shift),
				   _mm256_srai_epi32((__m256i)high, shift));
}

#include "codec/dct/dsp/butterflies.h"

static __always_inline void kavc_transpose_pair(__v16hi *lines)
{
	__m256i a[8], b[8];
	int i;

#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		__m256i even = (__m256i)lines[2 * i];
		__m256i odd = (__m256i)lines[2 * i + 1];

		a[i] = _mm256_unpacklo_epi16(even, odd);
		a[i + 4] = _mm256_unpackhi_epi16(even, odd);
	}
#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		int to = 4 * (i / 2) + i % 2;

		b[to] = _mm256_unpacklo_epi32(a[2 * i], a[2 * i + 1]);
		b[to + 2] = _mm256_unpackhi_epi32(a[2 * i], a[2 * i + 1]);
	}
#pragma GCC unroll 4
	for (i = 0; i < 8; i += 2) {
		lines[i] = (__v16hi)_mm256_unpacklo_epi64(b[i], b[i + 1]);
		lines[i + 1] = (__v16hi)_mm256_unpackhi_epi64(b[i], b[i + 1]);
	}
}

static __always_inline __v16hi kavc_load_pair_line(const u8 *from,
						   enum kavc_pairing pairing)
{
	const __m256i split = _mm256_setr_epi16(-256, -254, -252, -250, -248,
						-246, -244, -242, -255, -253,
						-251, -249, -247, -245, -243,
						-241);

	if (pairing == KAVC_SIDE_BY_SIDE)
		return (__v16hi)kavc_vload_wide(from);
	/* Each word is 0xff00 and an index, which takes a byte and a zero. */
	return (__v16hi)_mm256_shuffle_epi8(kavc_vload_twice(from), split);
}

static __always_inline void kavc_store_pair_lines(u8 *to, ptrdiff_t stride,
						  __v16hi first, __v16hi second,
						  enum kavc_pairing pairing)
{
	const __m256i merge = _mm256_setr_epi8(0, 8, 1, 9, 2, 10, 3, 11, 4, 12,
					       5, 13, 6, 14, 7, 15, 0, 8, 1, 9,
					       2, 10, 3, 11, 4, 12, 5, 13, 6,
					       14, 7, 15);
	__m256i both = kavc_pack_rows((__m256i)first, (__m256i)second);

	if (pairing == KAVC_INTERLEAVED)
		both = _mm256_shuffle_epi8(both, merge);
	kavc_vstore_lanes(to, to + stride, both, 16);
}

static __always_inline void kavc_idct_pair(u8 *to, ptrdiff_t stride, s16 *pair,
					   enum kavc_pairing pairing, bool add)
{
	__v16hi lines[8];
	int i;

#pragma GCC unroll 8
	for (i = 0; i < 8; i++)
		lines[i] = (__v16hi)kavc_vload_lanes(pair + 8 * i,
						     pair + KAVC_COEFFICIENTS +
							     8 * i,
						     16);
#pragma GCC unroll 8
	for (i = 0; i < 8; i++)
		kavc_vstore32(pair + 16 * i, _mm256_setzero_si256());
	kavc_idct_pass(lines, KAVC_IDCT_FIRST_SHIFT);
	kavc_transpose_pair(lines);
	kavc_idct_pass(lines, KAVC_IDCT_SECOND_SHIFT);
#pragma GCC unroll 4
	for (i = 0; i < 8; i += 2, to += 2 * stride) {
		if (add) {
			lines[i] += kavc_load_pair_line(to, pairing);
			lines[i + 1] += kavc_load_pair_line(to + stride,
							    pairing);
		}
		kavc_store_pair_lines(to, stride, lines[i], lines[i + 1],
				      pairing);
	}
}

static __always_inline void kavc_fdct_pair(
	s16 *pair, const u8 *from, ptrdiff_t stride, const u8 *prediction,
	ptrdiff_t prediction_stride, enum kavc_pairing pairing, bool subtract)
{
	__v16hi lines[8];
	int i;

#pragma GCC unroll 8
	for (i = 0; i < 8; i++) {
		lines[i] = kavc_load_pair_line(from + i * stride, pairing);
		if (subtract)
			lines[i] -= kavc_load_pair_line(
				prediction + i * prediction_stride, pairing);
	}
	kavc_fdct_pass(lines, KAVC_FDCT_FIRST_SHIFT);
	kavc_transpose_pair(lines);
	kavc_fdct_pass(lines, KAVC_FDCT_SECOND_SHIFT);
	/* Whole registers, so that wide loads of a block can follow at once. */
#pragma GCC unroll 4
	for (i = 0; i < 8; i += 2) {
		__m256i even = (__m256i)lines[i], odd = (__m256i)lines[i + 1];

		kavc_vstore32(pair + 8 * i,
			      _mm256_permute2x128_si256(even, odd, 0x20));
		kavc_vstore32(pair + KAVC_COEFFICIENTS + 8 * i,
			      _mm256_permute2x128_si256(even, odd, 0x31));
	}
}

#endif
