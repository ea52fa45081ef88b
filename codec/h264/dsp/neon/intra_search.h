/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * intra_search.h with NEON. A vector holds one sample of every mode but DC, so
 * the transforms need no shuffles.
 */
#ifndef KAVC_H264_DSP_NEON_INTRA_SEARCH_H
#define KAVC_H264_DSP_NEON_INTRA_SEARCH_H

/*
 * For each sample in raster order, where the eight modes take it from: below 16
 * from samples, below 32 from two_tap, and otherwise from three_tap.
 */
/* clang-format off */
static const u8 kavc_intra4_sample_picks[8][16] = {
	{  6,  4, 39, 37, 21, 20, 22, 19,  7,  4, 40, 38, 22, 37, 23, 35 },
	{  8,  4, 41, 39, 23, 38, 24, 18,  9,  4, 42, 40, 24, 39, 25, 34 },
	{  6,  3, 40, 36, 37, 19, 39, 18,  7,  3, 41, 37, 38, 36, 40, 34 },
	{  8,  3, 42, 38, 39, 20, 41, 17,  9,  3, 43, 39, 40, 37, 42, 33 },
	{  6,  2, 41, 35, 36, 18, 23, 17,  7,  2, 42, 36, 21, 35, 24, 33 },
	{  8,  2, 43, 37, 22, 19, 25, 16,  9,  2, 44, 38, 23, 36, 26, 16 },
	{  6,  1, 42, 34, 35, 17, 40, 16,  7,  1, 43, 35, 37, 34, 41, 16 },
	{  8,  1, 44, 36, 38, 18, 42, 16,  9,  1, 45, 37, 39, 35, 43, 16 },
};

/* clang-format on */

static __always_inline uint16x8_t
kavc_intra4_satds(const u8 *source, const struct kavc_intra_edge *edge)
{
	const uint8x16x3_t rows = { { kavc_vload(edge->samples, 16),
				      kavc_vload(edge->two_tap, 16),
				      kavc_vload(edge->three_tap, 16) } };
	const uint8x16_t first_two = vcombine_u8(vdup_n_u8(0), vdup_n_u8(1));
	int16x8_t v[16] = {}, sums = {};
	int i;

#pragma GCC unroll 8
	for (i = 0; i < 8; i++) {
		uint8x16_t line = kavc_source_line(source, i / 2, 4);
		uint8x16_t want = vqtbl1q_u8(line,
					     i & 1 ? first_two + 2 : first_two);
		uint8x16_t picks = kavc_vload(kavc_intra4_sample_picks[i], 16);
		struct kavc_wide errors =
			kavc_wide_difference(want, vqtbl3q_u8(rows, picks));

		v[2 * i] = errors.low;
		v[2 * i + 1] = errors.high;
	}
#pragma GCC unroll 4
	for (i = 0; i < 4; i++)
		kavc_hadamard(v + i, 4);
#pragma GCC unroll 4
	for (i = 0; i < 16; i += 4)
		sums += kavc_hadamard_sum(v + i);
	return (uint16x8_t)sums;
}

static __always_inline struct kavc_intra_choice
kavc_intra4_search(const u8 *source, const struct kavc_intra_edge *edge,
		   unsigned int edges, int predicted_mode, int penalty)
{
	const uint16x8_t modes = { 0, 1, 3, 4, 5, 6, 7, 8 };
	const uint16x8_t needs = { kavc_intra_needs(0), kavc_intra_needs(1),
				   kavc_intra_needs(3), kavc_intra_needs(4),
				   kavc_intra_needs(5), kavc_intra_needs(6),
				   kavc_intra_needs(7), kavc_intra_needs(8) };
	const u32 flat = edge->samples[15] * 0x01010101U;
	uint16x8_t likely = vceqq_u16(modes, vdupq_n_u16(predicted_mode));
	uint16x8_t barred = vtstq_u16(needs, vdupq_n_u16(~edges));
	uint16x8_t costs = barred | (kavc_intra4_satds(source, edge) +
				     (vdupq_n_u16(penalty) & ~likely));
	/* With its cost above it, the lower of two equal modes is the less. */
	u32 best = vminvq_u32(vminq_u32((uint32x4_t)vzip1q_u16(modes, costs),
					(uint32x4_t)vzip2q_u16(modes, costs)));
	int dc = kavc_satd(source, kavc_samples_at((const u8 *)&flat, 0), 4, 4);

	dc += predicted_mode == KAVC_INTRA_DC ? 0 : penalty;
	if (dc < best >> 16)
		return (struct kavc_intra_choice){ KAVC_INTRA_DC, dc };
	return (struct kavc_intra_choice){ best & U16_MAX, best >> 16 };
}

#endif
