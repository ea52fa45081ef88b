/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Half-sample prediction with AVX2. */
#ifndef KAVC_DCT_AVX2_HALF_PEL_H
#define KAVC_DCT_AVX2_HALF_PEL_H

static __always_inline void kavc_put_line(u8 *to, __m128i line, int bytes,
					  bool blend)
{
	if (blend)
		line = _mm_avg_epu8(line, kavc_vload(to, bytes));
	kavc_vstore(to, line, bytes);
}

/* @lost has a 1 in each byte if halves are rounded down. */
static __always_inline __m128i kavc_mean_of_two(const u8 *at, ptrdiff_t other,
						__m128i lost, int bytes)
{
	__m128i a = kavc_vload(at, bytes), b = kavc_vload(at + other, bytes);

	return _mm_sub_epi8(_mm_avg_epu8(a, b), (a ^ b) & lost);
}

static __always_inline __m256i kavc_sum_across(const u8 *at, int step,
					       int bytes)
{
	return _mm256_add_epi16(_mm256_cvtepu8_epi16(kavc_vload(at, bytes)),
				_mm256_cvtepu8_epi16(
					kavc_vload(at + step, bytes)));
}

static __always_inline void kavc_predict_centre(u8 *to, ptrdiff_t stride,
						struct kavc_half_pel source,
						int step, int bytes, int height,
						bool blend)
{
	__m256i half = _mm256_set1_epi16(2 - source.rounding_type);
	__m256i above = kavc_sum_across(source.from, step, bytes);
	const u8 *from = source.from + source.stride;

	for (; height;
	     height -= 2, to += 2 * stride, from += 2 * source.stride) {
		__m256i middle =
			_mm256_add_epi16(kavc_sum_across(from, step, bytes),
					 half);
		__m256i below = kavc_sum_across(from + source.stride, step,
						bytes);
		__m256i both = kavc_pack_rows(
			_mm256_srli_epi16(_mm256_add_epi16(above, middle), 2),
			_mm256_srli_epi16(_mm256_add_epi16(middle, below), 2));

		kavc_put_line(to, kavc_low_lane(both), bytes, blend);
		kavc_put_line(to + stride, kavc_high_lane(both), bytes, blend);
		above = below;
	}
}

static __always_inline void
kavc_predict_half_pel(u8 *to, ptrdiff_t stride, struct kavc_half_pel source,
		      enum kavc_half_pel_shape shape, int height, bool blend)
{
	int bytes = kavc_shape_bytes(shape), step = kavc_shape_step(shape);
	/* A sample's mean with itself is cheaper than a wrong branch. */
	ptrdiff_t other = (-(source.fraction & 1) & step) +
			  (-(source.fraction >> 1) & source.stride);
	__m128i lost = _mm_set1_epi8(source.rounding_type);
	const u8 *from = source.from;

	if (source.fraction == 3) {
		kavc_predict_centre(to, stride, source, step, bytes, height,
				    blend);
		return;
	}
	for (; height;
	     height -= 2, to += 2 * stride, from += 2 * source.stride) {
		kavc_put_line(to, kavc_mean_of_two(from, other, lost, bytes),
			      bytes, blend);
		kavc_put_line(to + stride,
			      kavc_mean_of_two(from + source.stride, other,
					       lost, bytes),
			      bytes, blend);
	}
}

/* Two lines of what @other adds to @own, in eighths. */
static __always_inline __m256i kavc_weigh_overlap(__m256i other, __m256i own,
						  const u8 *weights)
{
	return _mm256_mullo_epi16(_mm256_sub_epi16(other, own),
				  kavc_vload_wide(weights));
}

static __always_inline void kavc_blend_overlap(u8 *to, ptrdiff_t stride,
					       const struct kavc_overlap *parts)
{
	int i;

#pragma GCC unroll 4
	for (i = 0; i < 64; i += 16, to += 2 * stride) {
		__m256i own = kavc_vload_wide(parts->own + i);
		__m256i side =
			_mm256_blend_epi16(kavc_vload_wide(parts->left + i),
					   kavc_vload_wide(parts->right + i),
					   0xf0);
		__m256i sum = _mm256_add_epi16(
			kavc_weigh_overlap(kavc_vload_wide(parts->vertical + i),
					   own, kavc_overlap_vertical + i),
			kavc_weigh_overlap(side, own,
					   kavc_overlap_horizontal + i));

		sum = _mm256_add_epi16(own, kavc_round_shift(sum, 3));
		kavc_vstore_lanes(to, to + stride,
				  _mm256_packus_epi16(sum, sum), 8);
	}
}

#endif
