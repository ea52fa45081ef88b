/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* compare.h with AVX2. */
#ifndef KAVC_CORE_COMPARE_AVX2_H
#define KAVC_CORE_COMPARE_AVX2_H

static __always_inline int kavc_sum_dwords(__m256i values)
{
	__m128i sum = _mm_add_epi32(kavc_low_lane(values),
				    kavc_high_lane(values));

	sum = _mm_add_epi32(sum, _mm_shuffle_epi32(sum, 0x4e));
	return _mm_cvtsi128_si32(_mm_add_epi32(sum, _mm_srli_epi64(sum, 32)));
}

/* @width bytes, repeated to fill the vector. */
static __always_inline __m256i kavc_vload_repeated(const u8 *from, int width)
{
	if (width == 16)
		return kavc_vload_twice(from);
	if (width == 8)
		return _mm256_set1_epi64x(kavc_load64(from));
	return _mm256_set1_epi32(kavc_load32(from));
}

/* The same with two lines of 4 or 8 bytes taking turns. */
static __always_inline __m256i kavc_vload_alternating(const u8 *from,
						      ptrdiff_t apart,
						      int width)
{
	__m256i first = kavc_vload_repeated(from, width);
	__m256i second = kavc_vload_repeated(from + apart, width);

	return width == 8 ? _mm256_blend_epi32(first, second, 0xcc) :
			    _mm256_blend_epi32(first, second, 0xaa);
}

/*
 * Two lines of 16 bytes, or four of 8 or 4; those of 4 fill both lanes alike.
 */
static __always_inline __m256i kavc_vload_lines(const u8 *from,
						ptrdiff_t stride, int width)
{
	__m256i upper, lower;

	if (width == 16)
		return kavc_vload_lanes(from, from + stride, 16);
	upper = kavc_vload_alternating(from, stride, width);
	lower = kavc_vload_alternating(from + 2 * stride, stride, width);
	return width == 8 ? _mm256_blend_epi32(upper, lower, 0xf0) :
			    _mm256_blend_epi32(upper, lower, 0xcc);
}

static __always_inline __m256i kavc_source_lines(const u8 *source, int width)
{
	return width == 16 ? kavc_vload32(source) :
			     kavc_vload_lines(source, KAVC_BLOCK_STRIDE, width);
}

/* The lines from offset @at. */
static __always_inline __m256i kavc_predict_lines(struct kavc_prediction from,
						  ptrdiff_t at, int width)
{
	__m256i lines = kavc_vload_lines(from.first + at, from.stride, width);

	if (!from.mean)
		return lines;
	return _mm256_avg_epu8(lines, kavc_vload_lines(from.second + at,
						       from.stride, width));
}

static __always_inline __m256i kavc_add_sad(__m256i sums, __m256i want,
					    struct kavc_prediction from,
					    ptrdiff_t at, int width)
{
	__m256i have = kavc_predict_lines(from, at, width);

	return _mm256_add_epi32(sums, _mm256_sad_epu8(have, want));
}

static __always_inline __m128i kavc_add_lanes(__m256i sums, int width)
{
	return width == 4 ?
		       kavc_low_lane(sums) :
		       _mm_add_epi32(kavc_low_lane(sums), kavc_high_lane(sums));
}

static __always_inline int kavc_sad(const u8 *source,
				    struct kavc_prediction from, int width,
				    int height)
{
	__m256i sums = _mm256_setzero_si256();
	__m128i sum;
	int y;

	for (y = 0; y < height; y += width == 16 ? 2 : 4)
		sums = kavc_add_sad(
			sums,
			kavc_source_lines(source + y * KAVC_BLOCK_STRIDE,
					  width),
			from, y * from.stride, width);
	sum = kavc_add_lanes(sums, width);
	return _mm_cvtsi128_si32(
		_mm_add_epi32(sum, _mm_shuffle_epi32(sum, 0x4e)));
}

static __always_inline void kavc_sad4(int *sads, const u8 *source,
				      const struct kavc_prediction *from,
				      int width, int height)
{
	const u8 *end = source + height * KAVC_BLOCK_STRIDE;
	__m256i a = _mm256_setzero_si256(), b = a, c = a, d = a;
	int lines = width == 16 ? 2 : 4;
	ptrdiff_t at = 0;
	__m128i sums;

	do {
		__m256i want = kavc_source_lines(source, width);

		a = kavc_add_sad(a, want, from[0], at, width);
		b = kavc_add_sad(b, want, from[1], at, width);
		c = kavc_add_sad(c, want, from[2], at, width);
		d = kavc_add_sad(d, want, from[3], at, width);
		at += lines * from->stride;
		source += lines * KAVC_BLOCK_STRIDE;
	} while (source < end);
	/* Each sum fits the low 16 of its 64 bits. */
	sums = kavc_add_lanes(_mm256_hadd_epi32(_mm256_packus_epi32(a, b),
						_mm256_packus_epi32(c, d)),
			      width);
	sads[0] = _mm_cvtsi128_si32(sums);
	sads[1] = _mm_extract_epi32(sums, 1);
	sads[2] = _mm_extract_epi32(sums, 2);
	sads[3] = _mm_extract_epi32(sums, 3);
}

/* One line of up to four 4x4 blocks, in both lanes. */
static __always_inline __m256i kavc_satd_line(const u8 *from, ptrdiff_t stride,
					      int width, bool stacked)
{
	return stacked ? kavc_vload_alternating(from, 4 * stride, width) :
			 kavc_vload_repeated(from, width);
}

/* The first horizontal stage: sums in the low lane, differences in the high. */
static __always_inline __m256i kavc_satd_pairs(const u8 *source,
					       struct kavc_prediction from,
					       int y, int width, bool stacked)
{
	const __m256i signs = _mm256_blend_epi32(kavc_byte_pairs(1, 1),
						 kavc_byte_pairs(1, -1), 0xf0);
	ptrdiff_t at = y * from.stride;
	__m256i want = kavc_satd_line(source + y * KAVC_BLOCK_STRIDE,
				      KAVC_BLOCK_STRIDE, width, stacked);
	__m256i have = kavc_satd_line(from.first + at, from.stride, width,
				      stacked);

	if (from.mean)
		have = _mm256_avg_epu8(have, kavc_satd_line(from.second + at,
							    from.stride, width,
							    stacked));
	return _mm256_sub_epi16(_mm256_maddubs_epi16(want, signs),
				_mm256_maddubs_epi16(have, signs));
}

/* The last stage, in the even words: |a + b| + |a - b| = 2 max(|a|, |b|). */
static __always_inline __m256i kavc_satd_fold(__m256i pairs)
{
	pairs = _mm256_abs_epi16(pairs);
	return _mm256_max_epi16(pairs, _mm256_srli_epi32(pairs, 16));
}

/* All stages but the first on four lines. An even word gets at most 8160. */
static __always_inline __m256i kavc_satd_finish(__m256i a, __m256i b, __m256i c,
						__m256i d)
{
	__m256i sum0 = _mm256_add_epi16(a, b), diff0 = _mm256_sub_epi16(a, b);
	__m256i sum1 = _mm256_add_epi16(c, d), diff1 = _mm256_sub_epi16(c, d);

	a = kavc_satd_fold(_mm256_add_epi16(sum0, sum1));
	b = kavc_satd_fold(_mm256_sub_epi16(sum0, sum1));
	c = kavc_satd_fold(_mm256_add_epi16(diff0, diff1));
	d = kavc_satd_fold(_mm256_sub_epi16(diff0, diff1));
	return _mm256_add_epi16(_mm256_add_epi16(a, b), _mm256_add_epi16(c, d));
}

static __always_inline int kavc_satd(const u8 *source,
				     struct kavc_prediction from, int width,
				     int height)
{
	bool stacked = width < 16 && height > 4;
	unsigned int repeats = 16 / (stacked ? 2 * width : width);
	__m256i sums = _mm256_setzero_si256();
	int y;

	for (y = 0; y < height; y += stacked ? 8 : 4) {
		__m256i a = kavc_satd_pairs(source, from, y, width, stacked);
		__m256i b = kavc_satd_pairs(source, from, y + 1, width,
					    stacked);
		__m256i c = kavc_satd_pairs(source, from, y + 2, width,
					    stacked);
		__m256i d = kavc_satd_pairs(source, from, y + 3, width,
					    stacked);

		sums = _mm256_add_epi16(sums, kavc_satd_finish(a, b, c, d));
	}
	return kavc_sum_dwords(_mm256_and_si256(sums, kavc_word_pairs(-1, 0))) /
	       repeats;
}

static __always_inline int kavc_ssd(const u8 *source,
				    struct kavc_prediction from, int width,
				    int height)
{
	const __m256i subtract = kavc_byte_pairs(1, -1);
	__m256i sums = _mm256_setzero_si256();
	int y;

#pragma GCC unroll 4
	for (y = 0; y < height; y += width == 16 ? 2 : 4) {
		__m256i want = kavc_source_lines(source + y * KAVC_BLOCK_STRIDE,
						 width);
		__m256i have = kavc_predict_lines(from, y * from.stride, width);
		__m256i low = _mm256_unpacklo_epi8(want, have);
		__m256i high = _mm256_unpackhi_epi8(want, have);

		low = _mm256_maddubs_epi16(low, subtract);
		high = _mm256_maddubs_epi16(high, subtract);
		low = _mm256_madd_epi16(low, low);
		high = _mm256_madd_epi16(high, high);
		sums = _mm256_add_epi32(sums, _mm256_add_epi32(low, high));
	}
	return kavc_sum_dwords(sums) >> (width == 4);
}

static __always_inline void kavc_store_prediction(u8 *dst, ptrdiff_t dst_stride,
						  struct kavc_prediction from,
						  int width, int height)
{
	int y;

	/* Whole vectors, since a load that spans two fresh stores stalls. */
	if (width == 16 && __builtin_constant_p(dst_stride) &&
	    dst_stride == 16) {
#pragma GCC unroll 8
		for (y = 0; y < height; y += 2)
			kavc_vstore32(dst + 16 * y,
				      kavc_predict_lines(from, y * from.stride,
							 16));
		return;
	}
#pragma GCC unroll 8
	for (y = 0; y < height; y++) {
		ptrdiff_t at = y * from.stride;
		__m128i line = kavc_vload(from.first + at, width);

		if (from.mean)
			line = _mm_avg_epu8(line, kavc_vload(from.second + at,
							     width));
		kavc_vstore(dst + y * dst_stride, line, width);
	}
}

#endif
