/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* forward.h with AVX2: four blocks at a time, or one block in a vector. */
#ifndef KAVC_H264_DSP_AVX2_FORWARD_H
#define KAVC_H264_DSP_AVX2_FORWARD_H

#include "codec/h264/dsp/transform.h"

static __always_inline struct kavc_four_lines
kavc_fdct4_pass(struct kavc_four_lines in)
{
	__m256i sum0 = _mm256_add_epi16(in.a, in.d);
	__m256i sum1 = _mm256_add_epi16(in.b, in.c);
	__m256i diff0 = _mm256_sub_epi16(in.a, in.d);
	__m256i diff1 = _mm256_sub_epi16(in.b, in.c);

	return (struct kavc_four_lines){
		_mm256_add_epi16(sum0, sum1),
		_mm256_add_epi16(_mm256_add_epi16(diff0, diff0), diff1),
		_mm256_sub_epi16(sum0, sum1),
		_mm256_sub_epi16(diff0, _mm256_add_epi16(diff1, diff1)),
	};
}

/* With @pairs, CbCr pairs become eight of Cb and then eight of Cr. */
static __always_inline __m256i kavc_residual_line(const u8 *source,
						  const u8 *prediction, int y,
						  bool pairs)
{
	const __m256i split = _mm256_setr_epi16(0x8000, 0x8002, 0x8004, 0x8006,
						0x8008, 0x800a, 0x800c, 0x800e,
						0x8001, 0x8003, 0x8005, 0x8007,
						0x8009, 0x800b, 0x800d, 0x800f);

	source += y * KAVC_BLOCK_STRIDE;
	prediction += y * KAVC_BLOCK_STRIDE;
	if (!pairs)
		return _mm256_sub_epi16(kavc_vload_wide(source),
					kavc_vload_wide(prediction));
	return _mm256_sub_epi16(_mm256_shuffle_epi8(kavc_vload_twice(source),
						    split),
				_mm256_shuffle_epi8(kavc_vload_twice(
							    prediction),
						    split));
}

/* The blocks from line @y become blocks 0, 1, 4 and 5 at @coefs. */
static __always_inline void kavc_fdct4_row(s16 *coefs, const u8 *source,
					   const u8 *prediction, int y,
					   bool pairs)
{
	struct kavc_four_lines row = {
		kavc_residual_line(source, prediction, y, pairs),
		kavc_residual_line(source, prediction, y + 1, pairs),
		kavc_residual_line(source, prediction, y + 2, pairs),
		kavc_residual_line(source, prediction, y + 3, pairs),
	};
	__m256i first, second;

	row = kavc_fdct4_pass(kavc_transpose_blocks(kavc_fdct4_pass(row)));

	first = _mm256_unpacklo_epi64(row.a, row.b);
	second = _mm256_unpacklo_epi64(row.c, row.d);
	kavc_vstore32(coefs, _mm256_permute2x128_si256(first, second, 0x20));
	kavc_vstore32(coefs + 64,
		      _mm256_permute2x128_si256(first, second, 0x31));
	first = _mm256_unpackhi_epi64(row.a, row.b);
	second = _mm256_unpackhi_epi64(row.c, row.d);
	kavc_vstore32(coefs + 16,
		      _mm256_permute2x128_si256(first, second, 0x20));
	kavc_vstore32(coefs + 80,
		      _mm256_permute2x128_si256(first, second, 0x31));
}

static __always_inline __m256i kavc_residual_line4(const u8 *source,
						   const u8 *prediction,
						   ptrdiff_t stride, int y)
{
	__m128i both =
		_mm_unpacklo_epi8(kavc_vload(source + y * KAVC_BLOCK_STRIDE, 4),
				  kavc_vload(prediction + y * stride, 4));

	return _mm256_maddubs_epi16(_mm256_castsi128_si256(both),
				    kavc_byte_pairs(1, -1));
}

static __always_inline void kavc_fdct4(s16 *coefs, const u8 *source,
				       const u8 *prediction, ptrdiff_t stride)
{
	struct kavc_four_lines row = {
		kavc_residual_line4(source, prediction, stride, 0),
		kavc_residual_line4(source, prediction, stride, 1),
		kavc_residual_line4(source, prediction, stride, 2),
		kavc_residual_line4(source, prediction, stride, 3),
	};

	row = kavc_fdct4_pass(kavc_transpose_blocks(kavc_fdct4_pass(row)));
	kavc_vstore32(coefs,
		      _mm256_permute2x128_si256(_mm256_unpacklo_epi64(row.a,
								      row.b),
						_mm256_unpacklo_epi64(row.c,
								      row.d),
						0x20));
}

static inline void kavc_fdct4_luma(s16 *coefs, const u8 *source,
				   const u8 *prediction)
{
	int y;

	for (y = 0; y < 16; y += 4)
		kavc_fdct4_row(coefs + 16 * kavc_nested_block(y), source,
			       prediction, y, false);
}

static inline void kavc_fdct4_chroma(s16 *coefs, const u8 *source,
				     const u8 *prediction)
{
	kavc_fdct4_row(coefs, source, prediction, 0, true);
	kavc_fdct4_row(coefs + 32, source, prediction, 4, true);
}

static __always_inline __m256i kavc_load_magnitudes(const s16 *coefs,
						    bool ac_only)
{
	__m256i magnitudes = _mm256_abs_epi16(kavc_vload32(coefs));

	if (!ac_only)
		return magnitudes;
	return _mm256_andnot_si256(_mm256_setr_epi64x(0xffff, 0, 0, 0),
				   magnitudes);
}

/* Nonzero bytes for those coefficients of two blocks that are above @limits. */
static __always_inline __m256i kavc_pack_excess(const s16 *coefs,
						__m256i limits, bool ac_only)
{
	__m256i first = kavc_load_magnitudes(coefs, ac_only);
	__m256i second = kavc_load_magnitudes(coefs + 16, ac_only);

	return _mm256_packs_epi16(_mm256_subs_epu16(first, limits),
				  _mm256_subs_epu16(second, limits));
}

/* @blocks is a multiple of four. */
static __always_inline u32
kavc_significant_blocks(const s16 *coefs, int blocks,
			const struct kavc_quantiser *quantiser, bool ac_only)
{
	__m256i limits = kavc_vload32(quantiser->threshold);
	u32 significant = 0;
	int block;

#pragma GCC unroll 4
	for (block = 0; block < blocks; block += 4, coefs += 64) {
		/* Each lane has 32 bits for its half of each block. */
		__m256i excess =
			_mm256_packs_epi16(kavc_pack_excess(coefs, limits,
							    ac_only),
					   kavc_pack_excess(coefs + 32, limits,
							    ac_only));
		u32 halves = _mm256_movemask_ps(_mm256_castsi256_ps(
			_mm256_cmpgt_epi32(excess, _mm256_setzero_si256())));

		significant |= ((halves | halves >> 4) & 15) << block;
	}
	return significant;
}

static __always_inline int kavc_quantise(struct kavc_levels *levels,
					 const s16 *coefs,
					 const struct kavc_quantiser *quantiser,
					 bool ac_only)
{
	__m256i sizes = kavc_load_magnitudes(coefs, ac_only);
	/* Those are at most 36 * 255, so four times one fits. */
	__m256i product = _mm256_mulhi_epu16(_mm256_slli_epi16(sizes, 2),
					     kavc_vload32(quantiser->factor));
	__m256i level =
		_mm256_srl_epi16(_mm256_add_epi16(product,
						  kavc_vload32(
							  quantiser->rounding)),
				 _mm_cvtsi32_si128(quantiser->shift));
	__m256i scaled = _mm256_mullo_epi16(level,
					    kavc_vload32(quantiser->scale));
	__m256i exact =
		_mm256_mulhrs_epi16(_mm256_add_epi16(sizes, sizes),
				    kavc_vload32(kavc_h264_forward_norms));
	__m256i coded =
		_mm256_mulhrs_epi16(scaled,
				    kavc_vload32(kavc_h264_inverse_norms));
	__m256i gains =
		_mm256_madd_epi16(coded,
				  _mm256_sub_epi16(_mm256_add_epi16(exact,
								    exact),
						   coded));
	__m256i both =
		_mm256_hadd_epi32(gains,
				  _mm256_madd_epi16(level,
						    _mm256_set1_epi16(1)));
	__m128i sums = _mm_add_epi32(kavc_low_lane(both), kavc_high_lane(both));
	__m128i scanned =
		_mm_shuffle_epi8(_mm_packs_epi16(kavc_low_lane(level),
						 kavc_high_lane(level)),
				 kavc_vload(kavc_h264_scan4[0], 16));
	u32 mask =
		_mm_movemask_epi8(_mm_cmpgt_epi8(scanned, _mm_setzero_si128()));

	kavc_vstore32(levels->level,
		      _mm256_sign_epi16(level, kavc_vload32(coefs)));
	sums = _mm_add_epi32(sums, _mm_srli_epi64(sums, 32));
	levels->mask = mask;
	levels->total = __builtin_popcount(mask);
	levels->magnitude = _mm_extract_epi32(sums, 2);
	return _mm_cvtsi128_si32(sums);
}

static __always_inline void
kavc_dequantise(s16 *coefs, const struct kavc_levels *levels,
		const struct kavc_quantiser *quantiser)
{
	kavc_vstore32(coefs,
		      _mm256_mullo_epi16(kavc_vload32(levels->level),
					 kavc_vload32(quantiser->scale)));
}

#endif
