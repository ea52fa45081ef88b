/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* intra_search.h with AVX2: a vector holds one line of every mode but DC. */
#ifndef KAVC_H264_DSP_AVX2_INTRA_SEARCH_H
#define KAVC_H264_DSP_AVX2_INTRA_SEARCH_H

/*
 * For each line, four samples of each mode. From 16 up they are from three_tap;
 * below, from samples in the first four modes and from two_tap in the others.
 */
/* clang-format off */
static const u8 kavc_intra4_line_picks[4][32] = {
	{  6,  7,  8,  9,  4,  4,  4,  4, 23, 24, 25, 26, 21, 22, 23, 24,
	   5,  6,  7,  8,  4, 21, 22, 23,  6,  7,  8,  9,  3, 19,  2, 18 },
	{  6,  7,  8,  9,  3,  3,  3,  3, 24, 25, 26, 27, 20, 21, 22, 23,
	  21, 22, 23, 24,  3, 20,  4, 21, 23, 24, 25, 26,  2, 18,  1, 17 },
	{  6,  7,  8,  9,  2,  2,  2,  2, 25, 26, 27, 28, 19, 20, 21, 22,
	  20,  5,  6,  7,  2, 19,  3, 20,  7,  8,  9, 10,  1, 17,  0,  0 },
	{  6,  7,  8,  9,  1,  1,  1,  1, 26, 27, 28, 29, 18, 19, 20, 21,
	  19, 21, 22, 23,  1, 18,  2, 19, 24, 25, 26, 27,  0,  0,  0,  0 },
};

/* clang-format on */

/* One line's differences after the first horizontal stage of SATD. */
struct kavc_intra4_line {
	__m256i sums;
	__m256i differences;
	/* For DC: the sum in the low lane, the difference in the high. */
	__m256i dc;
};

static __always_inline struct kavc_intra4_line
kavc_intra4_line(const u8 *source, const struct kavc_intra_edge *edge, int y)
{
	const __m256i add = kavc_byte_pairs(1, 1);
	const __m256i subtract = kavc_byte_pairs(1, -1);
	__m256i picks = kavc_vload32(kavc_intra4_line_picks[y]);
	__m256i have = _mm256_or_si256(
		_mm256_shuffle_epi8(kavc_vload_lanes(edge->samples,
						     edge->two_tap, 16),
				    _mm256_add_epi8(picks,
						    _mm256_set1_epi8(0x70))),
		_mm256_shuffle_epi8(kavc_vload_twice(edge->three_tap),
				    _mm256_sub_epi8(picks,
						    _mm256_set1_epi8(16))));
	__m256i want = kavc_vload_repeated(source + y * KAVC_BLOCK_STRIDE, 4);
	__m256i sums = _mm256_maddubs_epi16(want, add);
	__m256i differences = _mm256_maddubs_epi16(want, subtract);
	__m256i dc = _mm256_set1_epi16(2 * edge->samples[15]);

	return (struct kavc_intra4_line){
		_mm256_sub_epi16(sums, _mm256_maddubs_epi16(have, add)),
		_mm256_sub_epi16(differences,
				 _mm256_maddubs_epi16(have, subtract)),
		_mm256_blend_epi32(_mm256_sub_epi16(sums, dc), differences,
				   0xf0),
	};
}

static __always_inline struct kavc_intra_choice
kavc_intra4_search(const u8 *source, const struct kavc_intra_edge *edge,
		   unsigned int edges, int predicted_mode, int penalty)
{
	const __m128i modes = _mm_setr_epi16(0, 1, 3, 4, 5, 6, 7, 8);
	const __m128i needs =
		_mm_setr_epi16(kavc_intra_needs(0), kavc_intra_needs(1),
			       kavc_intra_needs(3), kavc_intra_needs(4),
			       kavc_intra_needs(5), kavc_intra_needs(6),
			       kavc_intra_needs(7), kavc_intra_needs(8));
	struct kavc_intra4_line a = kavc_intra4_line(source, edge, 0);
	struct kavc_intra4_line b = kavc_intra4_line(source, edge, 1);
	struct kavc_intra4_line c = kavc_intra4_line(source, edge, 2);
	struct kavc_intra4_line d = kavc_intra4_line(source, edge, 3);
	__m256i dc = kavc_satd_finish(a.dc, b.dc, c.dc, d.dc);
	__m256i satds = _mm256_and_si256(
		_mm256_add_epi16(kavc_satd_finish(a.sums, b.sums, c.sums,
						  d.sums),
				 kavc_satd_finish(a.differences, b.differences,
						  c.differences,
						  d.differences)),
		kavc_word_pairs(-1, 0));
	__m128i costs = _mm_packus_epi32(kavc_low_lane(satds),
					 kavc_high_lane(satds));
	__m128i likely = _mm_cmpeq_epi16(modes, _mm_set1_epi16(predicted_mode));
	__m128i barred =
		_mm_cmpgt_epi16(_mm_andnot_si128(_mm_set1_epi16(edges), needs),
				_mm_setzero_si128());
	int best, index, dc_cost;

	costs = _mm_add_epi16(costs, _mm_andnot_si128(likely,
						      _mm_set1_epi16(penalty)));
	best = _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_or_si128(costs, barred)));
	index = best >> 16;
	best &= U16_MAX;

	dc_cost = _mm_extract_epi16(_mm_add_epi16(kavc_low_lane(dc),
						  kavc_high_lane(dc)),
				    0);
	dc_cost += predicted_mode == KAVC_INTRA_DC ? 0 : penalty;
	return (struct kavc_intra_choice){
		dc_cost < best ? KAVC_INTRA_DC :
				 index + (index >= KAVC_INTRA_DC),
		kavc_min(dc_cost, best),
	};
}

#endif
