/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * half_sample.h with AVX2. A run's even and odd samples are kept in separate
 * vectors, so that a neighbour is a plain load away.
 */
#ifndef KAVC_H264_DSP_AVX2_HALF_SAMPLE_H
#define KAVC_H264_DSP_AVX2_HALF_SAMPLE_H

static __always_inline __m256i kavc_half_taps(__m256i outer, __m256i middle,
					      __m256i inner)
{
	outer = _mm256_maddubs_epi16(outer, kavc_byte_pairs(1, -5));
	middle = _mm256_maddubs_epi16(middle, kavc_byte_pairs(20, 20));
	inner = _mm256_maddubs_epi16(inner, kavc_byte_pairs(-5, 1));
	return _mm256_add_epi16(_mm256_add_epi16(outer, inner), middle);
}

/* For every second sample from @at. */
static __always_inline __m256i kavc_half_taps_across(const u8 *at)
{
	return kavc_half_taps(kavc_vload32(at - 2), kavc_vload32(at),
			      kavc_vload32(at + 2));
}

/* Rounds, clips and interleaves. */
static __always_inline void kavc_store_half_run(u8 *to, __m256i even,
						__m256i odd, int shift)
{
	const __m256i weave = _mm256_broadcastsi128_si256(
		_mm_setr_epi8(0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7,
			      15));
	__m256i packed = _mm256_packus_epi16(kavc_round_shift(even, shift),
					     kavc_round_shift(odd, shift));

	kavc_vstore32(to, _mm256_shuffle_epi8(packed, weave));
}

/* The vertical sums of a run, to @even and @odd and, rounded, to @below. */
static __always_inline void kavc_half_taps_down(const u8 *at, ptrdiff_t stride,
						s16 *even, s16 *odd, u8 *below)
{
	__m256i a = kavc_vload32(at - 2 * stride),
		b = kavc_vload32(at - stride);
	__m256i c = kavc_vload32(at), d = kavc_vload32(at + stride);
	__m256i e = kavc_vload32(at + 2 * stride);
	__m256i f = kavc_vload32(at + 3 * stride);
	__m256i low = kavc_half_taps(_mm256_unpacklo_epi8(a, b),
				     _mm256_unpacklo_epi8(c, d),
				     _mm256_unpacklo_epi8(e, f));
	__m256i high = kavc_half_taps(_mm256_unpackhi_epi8(a, b),
				      _mm256_unpackhi_epi8(c, d),
				      _mm256_unpackhi_epi8(e, f));
	const __m256i split = _mm256_broadcastsi128_si256(
		_mm_setr_epi8(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14,
			      15));

	if (below)
		kavc_vstore32(below,
			      _mm256_packus_epi16(kavc_round_shift(low, 5),
						  kavc_round_shift(high, 5)));
	low = _mm256_shuffle_epi8(low, split);
	high = _mm256_shuffle_epi8(high, split);
	kavc_vstore32(even, _mm256_unpacklo_epi64(low, high));
	kavc_vstore32(odd, _mm256_unpackhi_epi64(low, high));
}

/*
 * (outer - 5 * near + 20 * inner) >> 4 in 16 bits. The one sum that can
 * saturate does so only where the sample is clipped anyway.
 */
static __always_inline __m256i kavc_half_centre(__m256i outer, __m256i near,
						__m256i inner)
{
	__m256i sum = _mm256_srai_epi16(_mm256_sub_epi16(outer, near), 2);

	sum = _mm256_adds_epi16(sum, _mm256_sub_epi16(inner, near));
	return _mm256_add_epi16(_mm256_srai_epi16(sum, 2), inner);
}

static inline void kavc_half_sample_line(u8 *whole, ptrdiff_t stride,
					 ptrdiff_t plane_size, int count,
					 s16 *scratch)
{
	s16 *even = scratch + 16, *odd = even + count / 2 + 32;
	u8 *right = whole + KAVC_PLANE_RIGHT * plane_size;
	u8 *below = whole + KAVC_PLANE_BELOW * plane_size;
	u8 *centre = whole + KAVC_PLANE_CENTRE * plane_size;
	int x;

	kavc_half_taps_down(whole - 2, stride, even - 1, odd - 1, NULL);
	for (x = 0; x < count; x += KAVC_HALF_SAMPLE_RUN) {
		kavc_claim_line(right + stride + x);
		kavc_claim_line(below + stride + x);
		kavc_claim_line(centre + stride + x);
		kavc_half_taps_down(whole + x, stride, even + x / 2,
				    odd + x / 2, below + x);
		kavc_store_half_run(right + x, kavc_half_taps_across(whole + x),
				    kavc_half_taps_across(whole + x + 1), 5);
	}
	kavc_half_taps_down(whole + count, stride, even + count / 2,
			    odd + count / 2, NULL);

	for (x = 0; x < count;
	     x += KAVC_HALF_SAMPLE_RUN, even += 16, odd += 16) {
		/* Sample n of the run, and so on to n + 6, for n = -2. */
		__m256i v0 = kavc_vload32(even - 1), v1 = kavc_vload32(odd - 1);
		__m256i v2 = kavc_vload32(even), v3 = kavc_vload32(odd);
		__m256i v4 = kavc_vload32(even + 1), v5 = kavc_vload32(odd + 1);
		__m256i v6 = kavc_vload32(even + 2);

		kavc_store_half_run(centre + x,
				    kavc_half_centre(_mm256_add_epi16(v0, v5),
						     _mm256_add_epi16(v1, v4),
						     _mm256_add_epi16(v2, v3)),
				    kavc_half_centre(_mm256_add_epi16(v1, v6),
						     _mm256_add_epi16(v2, v5),
						     _mm256_add_epi16(v3, v4)),
				    6);
	}
}

#endif
