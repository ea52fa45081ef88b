/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The inverse transforms with AVX2. */
#ifndef KAVC_H264_DSP_AVX2_TRANSFORM_H
#define KAVC_H264_DSP_AVX2_TRANSFORM_H

/* Four lines of sixteen values. */
struct kavc_four_lines {
	__m256i a, b, c, d;
};

static __always_inline struct kavc_four_lines
kavc_idct4_pass(struct kavc_four_lines in)
{
	__m256i even0 = _mm256_add_epi16(in.a, in.c);
	__m256i even1 = _mm256_sub_epi16(in.a, in.c);
	__m256i odd0 = _mm256_add_epi16(in.b, _mm256_srai_epi16(in.d, 1));
	__m256i odd1 = _mm256_sub_epi16(_mm256_srai_epi16(in.b, 1), in.d);

	return (struct kavc_four_lines){
		_mm256_add_epi16(even0, odd0),
		_mm256_add_epi16(even1, odd1),
		_mm256_sub_epi16(even1, odd1),
		_mm256_sub_epi16(even0, odd0),
	};
}

/* Transposes each of the four 4x4 blocks that stand side by side. */
static __always_inline struct kavc_four_lines
kavc_transpose_blocks(struct kavc_four_lines in)
{
	__m256i ab0 = _mm256_unpacklo_epi16(in.a, in.b);
	__m256i ab1 = _mm256_unpackhi_epi16(in.a, in.b);
	__m256i cd0 = _mm256_unpacklo_epi16(in.c, in.d);
	__m256i cd1 = _mm256_unpackhi_epi16(in.c, in.d);
	__m256i upper0 = _mm256_unpacklo_epi32(ab0, cd0);
	__m256i lower0 = _mm256_unpackhi_epi32(ab0, cd0);
	__m256i upper1 = _mm256_unpacklo_epi32(ab1, cd1);
	__m256i lower1 = _mm256_unpackhi_epi32(ab1, cd1);

	return (struct kavc_four_lines){
		_mm256_unpacklo_epi64(upper0, upper1),
		_mm256_unpackhi_epi64(upper0, upper1),
		_mm256_unpacklo_epi64(lower0, lower1),
		_mm256_unpackhi_epi64(lower0, lower1),
	};
}

static __always_inline struct kavc_four_lines
kavc_round_residual(struct kavc_four_lines in)
{
	return (struct kavc_four_lines){
		kavc_round_shift(in.a, 6),
		kavc_round_shift(in.b, 6),
		kavc_round_shift(in.c, 6),
		kavc_round_shift(in.d, 6),
	};
}

static __always_inline void kavc_clear_coefs(s16 *coefs, int count)
{
	int i;

#pragma GCC unroll 4
	for (i = 0; i < count; i += 16)
		kavc_vstore32(coefs + i, _mm256_setzero_si256());
}

/* A quadrant's residual: lines 0 to 3 in the low lanes, 4 to 7 in the high. */
static __always_inline struct kavc_four_lines kavc_idct4_quadrant(s16 *coefs)
{
	__m256i left01 = kavc_vload_lanes(coefs, coefs + 32, 16);
	__m256i left23 = kavc_vload_lanes(coefs + 8, coefs + 40, 16);
	__m256i right01 = kavc_vload_lanes(coefs + 16, coefs + 48, 16);
	__m256i right23 = kavc_vload_lanes(coefs + 24, coefs + 56, 16);
	struct kavc_four_lines columns = {
		_mm256_unpacklo_epi64(left01, right01),
		_mm256_unpackhi_epi64(left01, right01),
		_mm256_unpacklo_epi64(left23, right23),
		_mm256_unpackhi_epi64(left23, right23),
	};

	kavc_clear_coefs(coefs, 64);
	return kavc_round_residual(kavc_idct4_pass(
		kavc_transpose_blocks(kavc_idct4_pass(columns))));
}

/* Adds to eight samples of the lines 0 and 1, and of the lines 4 and 5. */
static __always_inline void kavc_add_line_pairs(u8 *dst, ptrdiff_t stride,
						__m256i first, __m256i second)
{
	const __m256i zero = _mm256_setzero_si256();
	u8 *lower = dst + 4 * stride;
	__m256i a = kavc_vload_lanes(dst, lower, 8);
	__m256i b = kavc_vload_lanes(dst + stride, lower + stride, 8);
	__m256i sum =
		_mm256_packus_epi16(_mm256_add_epi16(_mm256_unpacklo_epi8(a,
									  zero),
						     first),
				    _mm256_add_epi16(_mm256_unpacklo_epi8(b,
									  zero),
						     second));

	kavc_vstore_lanes(dst, lower, sum, 8);
	kavc_vstore_lanes(dst + stride, lower + stride,
			  _mm256_unpackhi_epi64(sum, sum), 8);
}

static __always_inline void kavc_add_quadrant(u8 *dst, ptrdiff_t stride,
					      struct kavc_four_lines residual)
{
	kavc_add_line_pairs(dst, stride, residual.a, residual.b);
	kavc_add_line_pairs(dst + 2 * stride, stride, residual.c, residual.d);
}

static __always_inline void kavc_idct4_add_quadrant(u8 *dst, ptrdiff_t stride,
						    s16 *coefs)
{
	kavc_add_quadrant(dst, stride, kavc_idct4_quadrant(coefs));
}

/* From lines (0, 1) and (2, 3) of one block, to lines (0, 1) and (3, 2). */
static __always_inline void kavc_idct4_half_pass(__m128i *first,
						 __m128i *second)
{
	__m128i halved0 = _mm_blend_epi32(*first, _mm_srai_epi16(*first, 1),
					  12);
	__m128i halved1 = _mm_blend_epi32(*second, _mm_srai_epi16(*second, 1),
					  12);
	__m128i sums = _mm_add_epi16(*first, halved1);
	__m128i differences = _mm_sub_epi16(halved0, *second);
	__m128i even = _mm_unpacklo_epi64(sums, differences);
	__m128i odd = _mm_unpackhi_epi64(sums, differences);

	*first = _mm_add_epi16(even, odd);
	*second = _mm_sub_epi16(even, odd);
}

static __always_inline __m128i kavc_add_two_lines(const u8 *first,
						  const u8 *second,
						  __m128i residual)
{
	__m128i samples = _mm_insert_epi32(kavc_vload(first, 4),
					   kavc_load32(second), 1);

	return _mm_add_epi16(_mm_cvtepu8_epi16(samples),
			     _mm_mulhrs_epi16(residual, _mm_set1_epi16(512)));
}

static __always_inline void kavc_idct4_add(u8 *dst, ptrdiff_t stride,
					   s16 *coefs)
{
	__m128i first = kavc_vload(coefs, 16),
		second = kavc_vload(coefs + 8, 16);
	__m128i left, right, sum;

	kavc_clear_coefs(coefs, 16);
	kavc_idct4_half_pass(&first, &second);
	left = _mm_unpacklo_epi16(first, _mm_unpackhi_epi64(first, first));
	right = _mm_unpacklo_epi16(_mm_unpackhi_epi64(second, second), second);
	first = _mm_unpacklo_epi32(left, right);
	second = _mm_unpackhi_epi32(left, right);
	kavc_idct4_half_pass(&first, &second);

	sum = _mm_packus_epi16(kavc_add_two_lines(dst, dst + stride, first),
			       kavc_add_two_lines(dst + 3 * stride,
						  dst + 2 * stride, second));
	kavc_store32(dst, _mm_cvtsi128_si32(sum));
	kavc_store32(dst + stride, _mm_extract_epi32(sum, 1));
	kavc_store32(dst + 3 * stride, _mm_extract_epi32(sum, 2));
	kavc_store32(dst + 2 * stride, _mm_extract_epi32(sum, 3));
}

static __always_inline __m128i kavc_one_and_a_half(__m128i value)
{
	return _mm_add_epi16(value, _mm_srai_epi16(value, 1));
}

static __always_inline void kavc_idct8_pass(__m128i *v)
{
	__m128i e0 = _mm_add_epi16(v[0], v[4]), e2 = _mm_sub_epi16(v[0], v[4]);
	__m128i e4 = _mm_sub_epi16(_mm_srai_epi16(v[2], 1), v[6]);
	__m128i e6 = _mm_add_epi16(_mm_srai_epi16(v[6], 1), v[2]);
	__m128i e1 = _mm_sub_epi16(_mm_sub_epi16(v[5], v[3]),
				   kavc_one_and_a_half(v[7]));
	__m128i e3 = _mm_sub_epi16(_mm_add_epi16(v[1], v[7]),
				   kavc_one_and_a_half(v[3]));
	__m128i e5 = _mm_add_epi16(_mm_sub_epi16(v[7], v[1]),
				   kavc_one_and_a_half(v[5]));
	__m128i e7 = _mm_add_epi16(_mm_add_epi16(v[3], v[5]),
				   kavc_one_and_a_half(v[1]));
	__m128i f0 = _mm_add_epi16(e0, e6), f2 = _mm_add_epi16(e2, e4);
	__m128i f4 = _mm_sub_epi16(e2, e4), f6 = _mm_sub_epi16(e0, e6);
	__m128i f1 = _mm_add_epi16(e1, _mm_srai_epi16(e7, 2));
	__m128i f3 = _mm_add_epi16(e3, _mm_srai_epi16(e5, 2));
	__m128i f5 = _mm_sub_epi16(_mm_srai_epi16(e3, 2), e5);
	__m128i f7 = _mm_sub_epi16(e7, _mm_srai_epi16(e1, 2));

	v[0] = _mm_add_epi16(f0, f7);
	v[1] = _mm_add_epi16(f2, f5);
	v[2] = _mm_add_epi16(f4, f3);
	v[3] = _mm_add_epi16(f6, f1);
	v[4] = _mm_sub_epi16(f6, f1);
	v[5] = _mm_sub_epi16(f4, f3);
	v[6] = _mm_sub_epi16(f2, f5);
	v[7] = _mm_sub_epi16(f0, f7);
}

static __always_inline struct kavc_four_lines kavc_join_lines(const __m128i *v)
{
	return (struct kavc_four_lines){
		kavc_join_lanes(v[0], v[4]),
		kavc_join_lanes(v[1], v[5]),
		kavc_join_lanes(v[2], v[6]),
		kavc_join_lanes(v[3], v[7]),
	};
}

/* Swaps the two off-diagonal 4x4 blocks, which completes a transposition. */
static __always_inline void kavc_split_line(__m128i *v, __m256i line)
{
	line = _mm256_permute4x64_epi64(line, 0xd8);
	v[0] = kavc_low_lane(line);
	v[4] = kavc_high_lane(line);
}

static __always_inline void kavc_idct8_add(u8 *dst, ptrdiff_t stride,
					   s16 *coefs)
{
	__m128i v[8] = {
		kavc_vload(coefs, 16),	    kavc_vload(coefs + 8, 16),
		kavc_vload(coefs + 16, 16), kavc_vload(coefs + 24, 16),
		kavc_vload(coefs + 32, 16), kavc_vload(coefs + 40, 16),
		kavc_vload(coefs + 48, 16), kavc_vload(coefs + 56, 16),
	};
	struct kavc_four_lines lines;

	kavc_clear_coefs(coefs, 64);
	kavc_idct8_pass(v);
	lines = kavc_transpose_blocks(kavc_join_lines(v));
	kavc_split_line(v, lines.a);
	kavc_split_line(v + 1, lines.b);
	kavc_split_line(v + 2, lines.c);
	kavc_split_line(v + 3, lines.d);
	kavc_idct8_pass(v);
	kavc_add_quadrant(dst, stride, kavc_round_residual(kavc_join_lines(v)));
}

/* Adds to the CbCr pairs of the lines 0 and 4. */
static __always_inline void kavc_add_chroma_lines(u8 *dst, ptrdiff_t stride,
						  __m256i cb, __m256i cr)
{
	const __m256i zero = _mm256_setzero_si256();
	__m256i pairs = kavc_vload_lanes(dst, dst + 4 * stride, 16);
	__m256i left = _mm256_add_epi16(_mm256_unpacklo_epi8(pairs, zero),
					_mm256_unpacklo_epi16(cb, cr));
	__m256i right = _mm256_add_epi16(_mm256_unpackhi_epi8(pairs, zero),
					 _mm256_unpackhi_epi16(cb, cr));

	kavc_vstore_lanes(dst, dst + 4 * stride,
			  _mm256_packus_epi16(left, right), 16);
}

static __always_inline void kavc_idct4_add_chroma(u8 *dst, ptrdiff_t stride,
						  s16 *coefs)
{
	struct kavc_four_lines cb = kavc_idct4_quadrant(coefs);
	struct kavc_four_lines cr = kavc_idct4_quadrant(coefs + 64);

	kavc_add_chroma_lines(dst, stride, cb.a, cr.a);
	kavc_add_chroma_lines(dst + stride, stride, cb.b, cr.b);
	kavc_add_chroma_lines(dst + 2 * stride, stride, cb.c, cr.c);
	kavc_add_chroma_lines(dst + 3 * stride, stride, cb.d, cr.d);
}

static __always_inline void kavc_dc_add_chroma(u8 *dst, ptrdiff_t stride,
					       s16 *coefs)
{
	const __m256i spread =
		_mm256_setr_epi64x(0x0100010001000100, 0x0302030203020302,
				   0x0504050405040504, 0x0706070607060706);
	__m256i dc = _mm256_broadcastsi128_si256(
		_mm_setr_epi16(coefs[0], coefs[64], coefs[16], coefs[80],
			       coefs[32], coefs[96], coefs[48], coefs[112]));
	__m256i up, down;
	int i;

#pragma GCC unroll 8
	for (i = 0; i < 8; i++)
		coefs[16 * i] = 0;
	dc = kavc_round_shift(dc, 6);
	down = _mm256_sub_epi16(_mm256_setzero_si256(), dc);
	up = _mm256_shuffle_epi8(_mm256_packus_epi16(dc, dc), spread);
	down = _mm256_shuffle_epi8(_mm256_packus_epi16(down, down), spread);

#pragma GCC unroll 4
	for (i = 0; i < 4; i++, dst += stride) {
		__m256i pairs = kavc_vload_lanes(dst, dst + 4 * stride, 16);

		pairs = _mm256_subs_epu8(_mm256_adds_epu8(pairs, up), down);
		kavc_vstore_lanes(dst, dst + 4 * stride, pairs, 16);
	}
}

#endif
