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

/* Eight lines of two 8x8 blocks, one in each lane. */
static __always_inline void kavc_fdct8_pass(__m256i *v)
{
	__m256i sum[4], diff[4], more[4];
	__m256i even0, even1, even2, even3, odd0, odd1, odd2, odd3;
	int i;

#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		sum[i] = _mm256_add_epi16(v[i], v[7 - i]);
		diff[i] = _mm256_sub_epi16(v[i], v[7 - i]);
		more[i] = _mm256_add_epi16(diff[i],
					   _mm256_srai_epi16(diff[i], 1));
	}
	even0 = _mm256_add_epi16(sum[0], sum[3]);
	even1 = _mm256_add_epi16(sum[1], sum[2]);
	even2 = _mm256_sub_epi16(sum[0], sum[3]);
	even3 = _mm256_sub_epi16(sum[1], sum[2]);
	odd0 = _mm256_add_epi16(_mm256_add_epi16(diff[1], diff[2]), more[0]);
	odd1 = _mm256_sub_epi16(_mm256_sub_epi16(diff[0], diff[3]), more[2]);
	odd2 = _mm256_sub_epi16(_mm256_add_epi16(diff[0], diff[3]), more[1]);
	odd3 = _mm256_add_epi16(_mm256_sub_epi16(diff[1], diff[2]), more[3]);

	v[0] = _mm256_add_epi16(even0, even1);
	v[1] = _mm256_add_epi16(odd0, _mm256_srai_epi16(odd3, 2));
	v[2] = _mm256_add_epi16(even2, _mm256_srai_epi16(even3, 1));
	v[3] = _mm256_add_epi16(odd1, _mm256_srai_epi16(odd2, 2));
	v[4] = _mm256_sub_epi16(even0, even1);
	v[5] = _mm256_sub_epi16(odd2, _mm256_srai_epi16(odd1, 2));
	v[6] = _mm256_sub_epi16(_mm256_srai_epi16(even2, 1), even3);
	v[7] = _mm256_sub_epi16(_mm256_srai_epi16(odd0, 2), odd3);
}

static __always_inline void kavc_transpose8(__m256i *v)
{
	__m256i t[8];
	int i;

#pragma GCC unroll 4
	for (i = 0; i < 8; i += 2) {
		t[i] = _mm256_unpacklo_epi16(v[i], v[i + 1]);
		t[i + 1] = _mm256_unpackhi_epi16(v[i], v[i + 1]);
	}
#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		int from = 2 * (i & 2) + (i & 1);

		v[2 * i] = _mm256_unpacklo_epi32(t[from], t[from + 2]);
		v[2 * i + 1] = _mm256_unpackhi_epi32(t[from], t[from + 2]);
	}
#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		t[2 * i] = _mm256_unpacklo_epi64(v[i], v[i + 4]);
		t[2 * i + 1] = _mm256_unpackhi_epi64(v[i], v[i + 4]);
	}
#pragma GCC unroll 8
	for (i = 0; i < 8; i++)
		v[i] = t[i];
}

/* @width is 8, or 16 for two blocks. */
static __always_inline void kavc_fdct8_row(s16 *coefs, const u8 *source,
					   const u8 *prediction,
					   ptrdiff_t stride, int width)
{
	__m256i v[8];
	int i;

#pragma GCC unroll 8
	for (i = 0; i < 8; i++) {
		__m128i want = kavc_vload(source + i * KAVC_BLOCK_STRIDE,
					  width);
		__m128i have = kavc_vload(prediction + i * stride, width);

		v[i] = _mm256_sub_epi16(_mm256_cvtepu8_epi16(want),
					_mm256_cvtepu8_epi16(have));
		v[i] = _mm256_add_epi16(v[i], v[i]);
	}
	kavc_fdct8_pass(v);
	kavc_transpose8(v);
	kavc_fdct8_pass(v);
#pragma GCC unroll 4
	for (i = 0; i < 8; i += 2) {
		kavc_vstore32(coefs + 8 * i,
			      _mm256_permute2x128_si256(v[i], v[i + 1], 0x20));
		if (width == 16)
			kavc_vstore32(coefs + 64 + 8 * i,
				      _mm256_permute2x128_si256(v[i], v[i + 1],
								0x31));
	}
}

static inline void kavc_fdct8(s16 *coefs, const u8 *source,
			      const u8 *prediction, ptrdiff_t stride)
{
	kavc_fdct8_row(coefs, source, prediction, stride, 8);
}

static inline void kavc_fdct8_luma(s16 *coefs, const u8 *source,
				   const u8 *prediction)
{
	int at;

	for (at = 0; at < 256; at += 128)
		kavc_fdct8_row(coefs + at, source + at, prediction + at,
			       KAVC_BLOCK_STRIDE, 16);
}

static __always_inline bool kavc_significant_block8(
	const s16 *coefs, const struct kavc_quantiser *quantiser)
{
	__m256i any = _mm256_setzero_si256();
	int i;

#pragma GCC unroll 4
	for (i = 0; i < 64; i += 16) {
		__m256i sizes = kavc_load_magnitudes(coefs + i, false);
		__m256i limits = kavc_vload32(quantiser->threshold + i);

		any = _mm256_or_si256(any, _mm256_subs_epu16(sizes, limits));
	}
	return !_mm256_testz_si256(any, any);
}

/* The sixteen levels from place @at. */
static __always_inline __m256i
kavc_scale_levels(__m256i level, const struct kavc_quantiser *quantiser, int at,
		  int count)
{
	__m256i whole = _mm256_mullo_epi16(level,
					   kavc_vload32(quantiser->scale + at));
	__m256i fraction = kavc_vload32(quantiser->fraction + at);

	if (count == 16)
		return whole;
	return _mm256_add_epi16(whole, _mm256_mulhrs_epi16(level, fraction));
}

/* Sums of 32 and of 16 bits, and a byte for each level that is not zero. */
struct kavc_level_sums {
	__m256i gains;
	__m256i prices;
	__m128i nonzero;
};

static __always_inline void
kavc_quantise_run(struct kavc_level_sums *sums, s16 *levels, const s16 *coefs,
		  int at, int count, const struct kavc_quantiser *quantiser,
		  const struct kavc_level_prices *prices, bool ac_only)
{
	const struct kavc_norms *norms = kavc_norms_of(count);
	__m256i sizes = kavc_load_magnitudes(coefs + at, ac_only);
	/* A coefficient is at most 64 * 255, so four times one fits. */
	__m256i twice = count == 64 ? sizes : _mm256_add_epi16(sizes, sizes);
	__m256i level, exact, coded, nonzero, price;

	level = _mm256_mulhi_epu16(_mm256_add_epi16(twice, twice),
				   kavc_vload32(quantiser->factor + at));
	level = _mm256_add_epi16(level, kavc_vload32(quantiser->rounding + at));
	level = _mm256_srl_epi16(level, _mm_cvtsi32_si128(quantiser->shift));
	kavc_vstore32(levels + at,
		      _mm256_sign_epi16(level, kavc_vload32(coefs + at)));

	exact = _mm256_mulhrs_epi16(twice,
				    kavc_vload32(norms->forward + (at & 31)));
	coded = kavc_scale_levels(level, quantiser, at, count);
	coded = _mm256_add_epi16(coded,
				 _mm256_mulhrs_epi16(coded,
						     kavc_vload32(
							     norms->inverse +
							     (at & 31))));
	exact = _mm256_sub_epi16(_mm256_add_epi16(exact, exact), coded);
	sums->gains = _mm256_add_epi32(sums->gains,
				       _mm256_madd_epi16(coded, exact));

	nonzero = _mm256_cmpgt_epi16(level, _mm256_setzero_si256());
	price = _mm256_shuffle_epi8(kavc_vload_twice(prices->size),
				    _mm256_min_epi16(level,
						     _mm256_set1_epi16(15)));
	price = _mm256_add_epi16(price, kavc_vload32(prices->place + at));
	sums->prices = _mm256_add_epi16(sums->prices,
					_mm256_and_si256(price, nonzero));
	sums->nonzero = _mm_packs_epi16(kavc_low_lane(nonzero),
					kavc_high_lane(nonzero));
}

/*
 * @places has a bit for each of an 8x8 block's. Each byte of the result picks
 * its own by two shuffles: the column, and then the line in that.
 */
static __always_inline u32 kavc_scan_half8(u64 places, const u8 *scan)
{
	__m256i order = kavc_vload32(scan);
	__m256i columns = _mm256_and_si256(_mm256_srli_epi16(order, 3),
					   _mm256_set1_epi8(7));
	__m256i bits =
		_mm256_shuffle_epi8(_mm256_set1_epi64x(0x8040201008040201),
				    order);

	columns = _mm256_shuffle_epi8(_mm256_set1_epi64x(places), columns);
	return _mm256_movemask_epi8(
		_mm256_cmpeq_epi8(_mm256_and_si256(columns, bits), bits));
}

static __always_inline struct kavc_quantised
kavc_quantise(s16 *levels, const s16 *coefs, int count,
	      const struct kavc_quantiser *quantiser,
	      const struct kavc_level_prices *prices, bool ac_only)
{
	struct kavc_level_sums sums = {};
	const u8 *scan = kavc_scan_of(count);
	u64 places = 0, mask;
	__m256i both;
	__m128i total;
	int at;

#pragma GCC unroll 4
	for (at = 0; at < count; at += 16) {
		kavc_quantise_run(&sums, levels, coefs, at, count, quantiser,
				  prices, ac_only);
		places |= (u64)_mm_movemask_epi8(sums.nonzero) << at;
	}
	if (count == 64)
		mask = kavc_scan_half8(places, scan) |
		       (u64)kavc_scan_half8(places, scan + 32) << 32;
	else
		mask = _mm_movemask_epi8(
			_mm_shuffle_epi8(sums.nonzero, kavc_vload(scan, 16)));

	both = _mm256_hadd_epi32(sums.gains,
				 _mm256_madd_epi16(sums.prices,
						   _mm256_set1_epi16(1)));
	total = _mm_add_epi32(kavc_low_lane(both), kavc_high_lane(both));
	total = _mm_add_epi32(total, _mm_srli_epi64(total, 32));
	return (struct kavc_quantised){
		.mask = mask,
		.gain = _mm_cvtsi128_si32(total),
		.price = _mm_extract_epi32(total, 2) +
			 prices->end[kavc_mask_length(mask)],
	};
}

static __always_inline u32
kavc_dequantise(s16 *coefs, const s16 *levels, int count,
		const struct kavc_quantiser *quantiser)
{
	__m256i sizes = _mm256_setzero_si256();
	int at;

#pragma GCC unroll 4
	for (at = 0; at < count; at += 16) {
		__m256i level = kavc_vload32(levels + at);

		kavc_vstore32(coefs + at,
			      kavc_scale_levels(level, quantiser, at, count));
		sizes = _mm256_add_epi16(sizes, _mm256_abs_epi16(level));
	}
	return kavc_sum_dwords(_mm256_madd_epi16(sizes, _mm256_set1_epi16(1)));
}

#endif
