/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Inter prediction with AVX2. Every routine makes two lines at a time, one in
 * each lane. A "half" is eight samples of both as 16-bit values.
 */
#ifndef KAVC_H264_DSP_AVX2_INTER_H
#define KAVC_H264_DSP_AVX2_INTER_H

static __always_inline __m256i kavc_two_lines(const u8 *src, ptrdiff_t stride,
					      int width)
{
	return kavc_vload_lanes(src, src + stride, width);
}

static __always_inline void kavc_put_lines(u8 *dst, ptrdiff_t stride,
					   __m256i lines, int width,
					   bool average)
{
	if (average)
		lines = _mm256_avg_epu8(lines,
					kavc_two_lines(dst, stride, width));
	kavc_vstore_lanes(dst, dst + stride, lines, width);
}

/* Rounds the sums of one filter pass. A narrow block has no right half. */
static __always_inline __m256i kavc_pack_halves(__m256i left, __m256i right,
						int shift, int width)
{
	left = kavc_round_shift(left, shift);
	return _mm256_packus_epi16(left, width == 16 ? kavc_round_shift(right,
									shift) :
						       left);
}

/* The taps (1, -5, 20, 20, -5, 1) on three vectors of byte pairs. */
static __always_inline __m256i kavc_six_taps(__m256i first, __m256i second,
					     __m256i third)
{
	return _mm256_add_epi16(
		_mm256_add_epi16(_mm256_maddubs_epi16(first,
						      kavc_byte_pairs(1, -5)),
				 _mm256_maddubs_epi16(second,
						      kavc_byte_pairs(20, 20))),
		_mm256_maddubs_epi16(third, kavc_byte_pairs(-5, 1)));
}

/* The horizontal sums for eight samples at @low and eight at @high. */
static __always_inline __m256i kavc_taps_across(const u8 *low, const u8 *high)
{
	const __m256i first = _mm256_broadcastsi128_si256(
		_mm_setr_epi8(0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8));
	const __m256i second = _mm256_add_epi8(first, _mm256_set1_epi8(2));
	const __m256i third = _mm256_add_epi8(first, _mm256_set1_epi8(4));
	__m256i samples = kavc_vload_lanes(low - 2, high - 2, 16);

	return kavc_six_taps(_mm256_shuffle_epi8(samples, first),
			     _mm256_shuffle_epi8(samples, second),
			     _mm256_shuffle_epi8(samples, third));
}

static __always_inline __m256i kavc_lines_across(const u8 *src,
						 ptrdiff_t stride, int width)
{
	__m256i left = kavc_taps_across(src, src + stride);
	__m256i right = left;

	if (width == 16)
		right = kavc_taps_across(src + 8, src + stride + 8);
	return kavc_pack_halves(left, right, 5, width);
}

/* The vertical filter's window: pairs of samples from adjacent lines. */
struct kavc_column_taps {
	__m256i left[2];
	__m256i right[2];
};

static __always_inline void kavc_pair_lines(__m256i *left, __m256i *right,
					    const u8 *src, ptrdiff_t stride,
					    int width)
{
	__m256i upper = kavc_two_lines(src, stride, kavc_max(width, 8));
	__m256i lower = kavc_two_lines(src + stride, stride,
				       kavc_max(width, 8));

	*left = _mm256_unpacklo_epi8(upper, lower);
	*right = _mm256_unpackhi_epi8(upper, lower);
}

static __always_inline struct kavc_column_taps kavc_start_down(const u8 *src,
							       ptrdiff_t stride,
							       int width)
{
	__m256i left0, right0, left1, right1;

	kavc_pair_lines(&left0, &right0, src - 2 * stride, stride, width);
	kavc_pair_lines(&left1, &right1, src, stride, width);
	return (struct kavc_column_taps){ { left0, left1 },
					  { right0, right1 } };
}

/* Each call goes two lines further down than the last. */
static __always_inline __m256i kavc_lines_down(struct kavc_column_taps *taps,
					       const u8 *src, ptrdiff_t stride,
					       int width)
{
	__m256i left, right, lines;

	kavc_pair_lines(&left, &right, src + 2 * stride, stride, width);
	lines = kavc_pack_halves(kavc_six_taps(taps->left[0], taps->left[1],
					       left),
				 kavc_six_taps(taps->right[0], taps->right[1],
					       right),
				 5, width);
	*taps = (struct kavc_column_taps){ { taps->left[1], left },
					   { taps->right[1], right } };
	return lines;
}

/*
 * The second pass, over sums of the first: (a - 5 * b + 20 * c) / 16 by steps
 * that fit 16 bits. The one that saturates does so only where the result clips.
 */
static __always_inline __m256i kavc_taps_again(__m256i t0, __m256i t1,
					       __m256i t2, __m256i t3,
					       __m256i t4, __m256i t5)
{
	__m256i a = _mm256_add_epi16(t0, t5), b = _mm256_add_epi16(t1, t4);
	__m256i c = _mm256_add_epi16(t2, t3);
	__m256i sum = _mm256_srai_epi16(_mm256_sub_epi16(a, b), 2);

	sum = _mm256_adds_epi16(_mm256_sub_epi16(sum, b), c);
	return _mm256_add_epi16(_mm256_srai_epi16(sum, 2), c);
}

static __always_inline __m256i kavc_middle_lanes(__m256i first, __m256i second)
{
	return _mm256_permute2x128_si256(first, second, 0x21);
}

/* What the centre sample is averaged with. */
enum kavc_centre_mix {
	KAVC_MIX_NOTHING,
	KAVC_MIX_ACROSS,
	KAVC_MIX_DOWN,
};

/* The positions f, i, j, k and q of Figure 8-4. @far picks k and q. */
static __always_inline void kavc_luma_centre(u8 *dst, ptrdiff_t dst_stride,
					     const u8 *src, ptrdiff_t stride,
					     int width, int height,
					     enum kavc_centre_mix mix, bool far,
					     bool average)
{
	/* A vector is one line of a wide block, or two of a narrow one. */
	bool wide = width == 16;
	ptrdiff_t other = wide ? 8 : stride;
	struct kavc_column_taps taps = { 0 };
	const u8 *top = src - 2 * stride;
	__m256i t0 = kavc_taps_across(top, top + (wide ? 8 : 0));
	__m256i t1 = kavc_taps_across(top + stride, top + stride + other);
	__m256i t3 = kavc_taps_across(src + stride, src + stride + other);
	__m256i t2, t4;

	if (mix == KAVC_MIX_DOWN)
		taps = kavc_start_down(src + far, stride, width);
	if (wide) {
		t2 = kavc_taps_across(src, src + 8);
		t4 = kavc_taps_across(src + 2 * stride, src + 2 * stride + 8);
	} else {
		t0 = kavc_middle_lanes(t0, t1);
		t2 = kavc_middle_lanes(t1, t3);
		t4 = t3;
	}

	do {
		const u8 *last = src + 3 * stride;
		__m256i t5 = kavc_taps_across(last, last + other), t6 = t5;
		__m256i lines, second, near0 = far ? t3 : t2, near1;

		if (!wide)
			t4 = kavc_middle_lanes(t3, t5);
		near1 = far ? t4 : t3;
		lines = kavc_taps_again(t0, t1, t2, t3, t4, t5);
		second = lines;
		if (wide) {
			t6 = kavc_taps_across(last + stride, last + stride + 8);
			second = kavc_taps_again(t1, t2, t3, t4, t5, t6);
		}
		lines = kavc_pack_halves(lines, second, 6, width);
		if (mix == KAVC_MIX_ACROSS)
			lines = _mm256_avg_epu8(lines,
						kavc_pack_halves(near0, near1,
								 5, width));
		if (wide)
			lines = _mm256_permute4x64_epi64(lines, 0xd8);
		if (mix == KAVC_MIX_DOWN)
			lines = _mm256_avg_epu8(lines,
						kavc_lines_down(&taps,
								src + far,
								stride, width));
		kavc_put_lines(dst, dst_stride, lines, width, average);

		t0 = t2;
		t1 = t3;
		t2 = t4;
		t3 = t5;
		t4 = t6;
		src += 2 * stride;
		dst += 2 * dst_stride;
	} while (height -= 2);
}

/* The mean of the sources that are given, which are one or two. */
static __always_inline void kavc_luma_edge(u8 *dst, ptrdiff_t dst_stride,
					   const u8 *src, ptrdiff_t stride,
					   int width, int height, bool across,
					   bool down, bool whole,
					   ptrdiff_t far_x, ptrdiff_t far_y,
					   bool average)
{
	struct kavc_column_taps taps = { 0 };

	if (down)
		taps = kavc_start_down(src + far_x, stride, width);
	do {
		__m256i lines;

		if (down)
			lines = kavc_lines_down(&taps, src + far_x, stride,
						width);
		else
			lines = kavc_lines_across(src, stride, width);
		if (down && across)
			lines = _mm256_avg_epu8(lines,
						kavc_lines_across(src + far_y,
								  stride,
								  width));
		if (whole)
			lines = _mm256_avg_epu8(lines,
						kavc_two_lines(src + far_x +
								       far_y,
							       stride, width));
		kavc_put_lines(dst, dst_stride, lines, width, average);
		src += 2 * stride;
		dst += 2 * dst_stride;
	} while (height -= 2);
}

static __always_inline void kavc_copy_block(u8 *dst, ptrdiff_t dst_stride,
					    const u8 *src, ptrdiff_t stride,
					    int width, int height, bool average)
{
	do {
		__m128i upper = kavc_vload(src, width);
		__m128i lower = kavc_vload(src + stride, width);

		if (average) {
			upper = _mm_avg_epu8(upper, kavc_vload(dst, width));
			lower = _mm_avg_epu8(lower, kavc_vload(dst + dst_stride,
							       width));
		}
		kavc_vstore(dst, upper, width);
		kavc_vstore(dst + dst_stride, lower, width);
		src += 2 * stride;
		dst += 2 * dst_stride;
	} while (height -= 2);
}

static __always_inline void kavc_inter_luma(u8 *dst, ptrdiff_t dst_stride,
					    const u8 *src, ptrdiff_t stride,
					    int width, int height, int frac_x,
					    int frac_y, bool average)
{
	ptrdiff_t far_x = frac_x == 3, far_y = frac_y == 3 ? stride : 0;

	if (!(frac_x | frac_y)) {
		kavc_copy_block(dst, dst_stride, src, stride, width, height,
				average);
	} else if (!frac_y) {
		if (frac_x & 1)
			kavc_luma_edge(dst, dst_stride, src, stride, width,
				       height, true, false, true, far_x, 0,
				       average);
		else
			kavc_luma_edge(dst, dst_stride, src, stride, width,
				       height, true, false, false, 0, 0,
				       average);
	} else if (!frac_x) {
		if (frac_y & 1)
			kavc_luma_edge(dst, dst_stride, src, stride, width,
				       height, false, true, true, 0, far_y,
				       average);
		else
			kavc_luma_edge(dst, dst_stride, src, stride, width,
				       height, false, true, false, 0, 0,
				       average);
	} else if (frac_x & frac_y & 1) {
		kavc_luma_edge(dst, dst_stride, src, stride, width, height,
			       true, true, false, far_x, far_y, average);
	} else if (frac_x & 1) {
		kavc_luma_centre(dst, dst_stride, src, stride, width, height,
				 KAVC_MIX_DOWN, far_x, average);
	} else if (frac_y & 1) {
		kavc_luma_centre(dst, dst_stride, src, stride, width, height,
				 KAVC_MIX_ACROSS, frac_y == 3, average);
	} else {
		kavc_luma_centre(dst, dst_stride, src, stride, width, height,
				 KAVC_MIX_NOTHING, false, average);
	}
}

/* Each of eight bytes at @low and at @high beside that of the next pair. */
static __always_inline __m256i kavc_chroma_pairs(const u8 *low, const u8 *high)
{
	const __m256i order = _mm256_broadcastsi128_si256(
		_mm_setr_epi8(0, 2, 1, 3, 2, 4, 3, 5, 4, 6, 5, 7, 6, 8, 7, 9));

	return _mm256_shuffle_epi8(kavc_vload_lanes(low, high, 16), order);
}

static __always_inline void kavc_inter_chroma(u8 *dst, ptrdiff_t dst_stride,
					      const u8 *src, ptrdiff_t stride,
					      int width, int height, int frac_x,
					      int frac_y, bool average)
{
	bool wide = width == 16;
	int across = 8 - frac_x + (frac_x << 8);
	__m256i upper = _mm256_set1_epi16(across * (8 - frac_y));
	__m256i lower = _mm256_set1_epi16(across * frac_y);
	__m256i first;

	if (!(frac_x | frac_y)) {
		kavc_copy_block(dst, dst_stride, src, stride, width, height,
				average);
		return;
	}

	first = kavc_chroma_pairs(src, src + (wide ? 8 : 0));
	do {
		const u8 *next = src + stride;
		__m256i second = kavc_chroma_pairs(next,
						   next + (wide ? 8 : stride));
		__m256i lines, below;

		if (!wide)
			first = kavc_middle_lanes(first, second);
		lines = _mm256_add_epi16(_mm256_maddubs_epi16(first, upper),
					 _mm256_maddubs_epi16(second, lower));
		src += 2 * stride;
		first = wide ? kavc_chroma_pairs(src, src + 8) : second;
		below = _mm256_add_epi16(_mm256_maddubs_epi16(second, upper),
					 _mm256_maddubs_epi16(first, lower));
		lines = kavc_pack_halves(lines, below, 6, width);
		if (wide)
			lines = _mm256_permute4x64_epi64(lines, 0xd8);
		kavc_put_lines(dst, dst_stride, lines, width, average);
		dst += 2 * dst_stride;
	} while (height -= 2);
}

static __always_inline __m256i kavc_weigh_half(__m256i samples, __m256i weight,
					       __m256i half, __m128i shift,
					       __m256i offset)
{
	samples = _mm256_add_epi16(_mm256_mullo_epi16(samples, weight), half);
	return _mm256_adds_epi16(_mm256_sra_epi16(samples, shift), offset);
}

static __always_inline void kavc_weight_one(u8 *dst, ptrdiff_t dst_stride,
					    int width, int height,
					    const struct kavc_weights *weights)
{
	const __m256i zero = _mm256_setzero_si256();
	__m256i weight = _mm256_set1_epi32(kavc_load32(weights->weight[0]));
	__m256i offset = _mm256_set1_epi32(kavc_load32(weights->offset));
	__m256i half = _mm256_set1_epi16(1 << weights->log2_denom >> 1);
	__m128i shift = _mm_cvtsi32_si128(weights->log2_denom);

	do {
		__m256i lines = kavc_two_lines(dst, dst_stride, width);
		__m256i left =
			kavc_weigh_half(_mm256_unpacklo_epi8(lines, zero),
					weight, half, shift, offset);
		__m256i right =
			kavc_weigh_half(_mm256_unpackhi_epi8(lines, zero),
					weight, half, shift, offset);

		lines = _mm256_packus_epi16(left, width == 16 ? right : left);
		kavc_put_lines(dst, dst_stride, lines, width, false);
		dst += 2 * dst_stride;
	} while (height -= 2);
}

/* In 32 bits, since a weight may be 128 and the sum need not fit 16. */
static __always_inline __m256i kavc_weigh_pairs(__m256i pairs, __m256i weight,
						__m256i half, __m128i shift,
						__m256i offset)
{
	const __m256i zero = _mm256_setzero_si256();
	__m256i low = _mm256_madd_epi16(_mm256_unpacklo_epi8(pairs, zero),
					weight);
	__m256i high = _mm256_madd_epi16(_mm256_unpackhi_epi8(pairs, zero),
					 weight);

	low = _mm256_sra_epi32(_mm256_add_epi32(low, half), shift);
	high = _mm256_sra_epi32(_mm256_add_epi32(high, half), shift);
	return _mm256_adds_epi16(_mm256_packs_epi32(low, high), offset);
}

static __always_inline void kavc_weight_two(u8 *dst, ptrdiff_t dst_stride,
					    const u8 *src, ptrdiff_t stride,
					    int width, int height,
					    const struct kavc_weights *weights)
{
	__m256i weight = _mm256_unpacklo_epi16(_mm256_set1_epi32(kavc_load32(
						       weights->weight[0])),
					       _mm256_set1_epi32(kavc_load32(
						       weights->weight[1])));
	__m256i offset = _mm256_set1_epi32(kavc_load32(weights->offset));
	__m256i half = _mm256_set1_epi32(1 << weights->log2_denom);
	__m128i shift = _mm_cvtsi32_si128(weights->log2_denom + 1);

	do {
		__m256i a = kavc_two_lines(dst, dst_stride, width);
		__m256i b = kavc_two_lines(src, stride, width);
		__m256i left = kavc_weigh_pairs(_mm256_unpacklo_epi8(a, b),
						weight, half, shift, offset);
		__m256i right = kavc_weigh_pairs(_mm256_unpackhi_epi8(a, b),
						 weight, half, shift, offset);

		a = _mm256_packus_epi16(left, width == 16 ? right : left);
		kavc_put_lines(dst, dst_stride, a, width, false);
		src += 2 * stride;
		dst += 2 * dst_stride;
	} while (height -= 2);
}

static __always_inline void kavc_blend(u8 *dst, ptrdiff_t dst_stride,
				       const u8 *src, ptrdiff_t stride,
				       int width, int height, int weight)
{
	__m256i both = kavc_byte_pairs(64 - weight, weight);

	do {
		__m256i a = kavc_two_lines(dst, dst_stride, width);
		__m256i b = kavc_two_lines(src, stride, width);

		a = kavc_pack_halves(
			_mm256_maddubs_epi16(_mm256_unpacklo_epi8(a, b), both),
			_mm256_maddubs_epi16(_mm256_unpackhi_epi8(a, b), both),
			6, width);
		kavc_put_lines(dst, dst_stride, a, width, false);
		src += 2 * stride;
		dst += 2 * dst_stride;
	} while (height -= 2);
}

#endif
