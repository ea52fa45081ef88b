/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Intra prediction with NEON. The nine modes run without a branch. */
#ifndef KAVC_H264_DSP_NEON_INTRA_H
#define KAVC_H264_DSP_NEON_INTRA_H

#include "codec/h264/dsp/intra_tables.h"

/* (before + 2 * middle + after + 2) >> 2, without leaving bytes. */
static __always_inline uint8x16_t kavc_three_tap(uint8x16_t before,
						 uint8x16_t middle,
						 uint8x16_t after)
{
	return vrhaddq_u8(vhaddq_u8(before, after), middle);
}

static __always_inline uint8x16_t kavc_join_bytes(u64 low, u64 high)
{
	return (uint8x16_t)(uint64x2_t){ low, high };
}

/* Sixteen entries of each row of @edge from @at, given the samples around. */
static __always_inline void kavc_store_edge(struct kavc_intra_edge *edge,
					    int at, uint8x16_t previous,
					    uint8x16_t samples, uint8x16_t next)
{
	uint8x16_t before = vextq_u8(previous, samples, 15);
	uint8x16_t after = vextq_u8(samples, next, 1);

	kavc_vstore(edge->samples + at, samples, 16);
	kavc_vstore(edge->two_tap + at, vrhaddq_u8(samples, after), 16);
	kavc_vstore(edge->three_tap + at,
		    kavc_three_tap(before, samples, after), 16);
}

static __always_inline void kavc_intra4_load(struct kavc_intra_edge *edge,
					     const u8 *at, ptrdiff_t stride,
					     unsigned int edges)
{
	const uint8x16_t order = { 0, 0, 1, 2, 3,  12, 4,  5,
				   6, 7, 8, 9, 10, 11, 11, 11 };
	const uint8x16_t zero = vdupq_n_u8(0);
	u32 left = edges & KAVC_EDGE_LEFT ? kavc_left_samples(at, stride) : 0;
	u32 top = edges & KAVC_EDGE_TOP ? kavc_load32(at - stride) : 0;
	u32 corner = edges & KAVC_EDGE_TOP_LEFT ? at[-stride - 1] : 0;
	u32 right = edges & KAVC_EDGE_TOP_RIGHT ? kavc_load32(at - stride + 4) :
						  (top >> 24) * 0x01010101;
	uint8x16_t all = kavc_join_bytes(left | (u64)top << 32,
					 right | (u64)corner << 32);
	uint32x4_t sums = vpaddlq_u16(vpaddlq_u8(all));
	uint8x16_t samples = vqtbl1q_u8(all, order);

	samples[15] = kavc_edge_mean(sums[0], sums[1], edges, 2);
	kavc_store_edge(edge, 0, zero, samples, zero);
	kavc_store_edge(edge, 16, zero, zero, zero);
}

/* Sixteen samples of a prediction. */
static __always_inline uint8x16_t kavc_intra_pick(
	const struct kavc_intra_edge *edge, const u8 *windows, const u8 *picks)
{
	const uint8x16x2_t table = { {
		kavc_vload((const u8 *)edge + windows[0], 16),
		kavc_vload((const u8 *)edge + windows[1], 16),
	} };

	return vqtbl2q_u8(table, kavc_vload(picks, 16));
}

static __always_inline void kavc_intra4_predict(
	u8 *dst, ptrdiff_t stride, const struct kavc_intra_edge *edge, int mode)
{
	kavc_vstore_quarters(dst, stride,
			     kavc_intra_pick(edge, kavc_intra4_windows[mode],
					     kavc_intra4_picks[mode]));
}

/* 8.3.2.2.1 for the first ten samples of an edge, which end with the corner. */
static __always_inline uint8x16_t kavc_smooth_left(u64 left, u8 corner, u8 top)
{
	const uint8x16_t before = { 0, 0, 0, 1, 2, 3, 4, 5, 6, 7 };
	const uint8x16_t own = { 0, 0, 1, 2, 3, 4, 5, 6, 7, 8 };
	const uint8x16_t after = { 1, 1, 2, 3, 4, 5, 6, 7, 8, 9 };
	uint8x16_t raw = kavc_join_bytes(left, corner | top << 8);

	return kavc_three_tap(vqtbl1q_u8(raw, before), vqtbl1q_u8(raw, own),
			      vqtbl1q_u8(raw, after));
}

static __always_inline uint8x16_t kavc_smooth_top(u8 corner, u64 top, u64 right)
{
	uint8x16_t raw = kavc_join_bytes(top, right);

	return kavc_three_tap(vextq_u8(vdupq_n_u8(corner), raw, 15), raw,
			      vextq_u8(raw, vdupq_laneq_u8(raw, 15), 1));
}

static __always_inline void kavc_intra8_load(struct kavc_intra_edge *edge,
					     const u8 *at, ptrdiff_t stride,
					     unsigned int edges)
{
	bool cornered = edges & KAVC_EDGE_TOP_LEFT;
	u8 corner = cornered ? at[-stride - 1] : 0;
	u64 left = 0, top = 0, right;
	uint8x16_t side, above, low, high;

	if (edges & KAVC_EDGE_LEFT)
		left = kavc_left_samples(at + 4 * stride, stride) |
		       (u64)kavc_left_samples(at, stride) << 32;
	if (edges & KAVC_EDGE_TOP)
		top = kavc_load64(at - stride);
	right = edges & KAVC_EDGE_TOP_RIGHT ? kavc_load64(at - stride + 8) :
					      (top >> 56) * 0x0101010101010101;
	/* Without the corner, each edge takes its own first sample for it. */
	side = kavc_smooth_left(left, cornered ? corner : left >> 56, top);
	above = kavc_smooth_top(cornered ? corner : top, top, right);

	low = vextq_u8(vextq_u8(side, side, 10), above, 6);
	high = vextq_u8(above, vdupq_laneq_u8(above, 15), 6);
	high[11] =
		kavc_edge_mean(vaddlv_u8(vget_low_u8(vextq_u8(side, side, 1))),
			       vaddlv_u8(vget_low_u8(above)), edges, 3);
	kavc_store_edge(edge, 0, low, low, high);
	kavc_store_edge(edge, 16, low, high, high);
}

static __always_inline void kavc_intra8_predict(
	u8 *dst, ptrdiff_t stride, const struct kavc_intra_edge *edge, int mode)
{
	uint8x16_t lines[4] = {};
	int i;

#pragma GCC unroll 4
	for (i = 0; i < 4; i++)
		lines[i] = kavc_intra_pick(edge, kavc_intra8_windows[mode],
					   kavc_intra8_picks[mode] + 16 * i);
#pragma GCC unroll 4
	for (i = 0; i < 4; i++, dst += 2 * stride)
		kavc_vstore_halves(dst, dst + stride, lines[i]);
}

static __always_inline void kavc_fill_lines(u8 *dst, ptrdiff_t stride,
					    uint8x16_t line, int count)
{
#pragma GCC unroll 8
	for (; count; count--, dst += stride)
		kavc_vstore(dst, line, 16);
}

/* Here and below, @step is 1 for luma, and 2 for CbCr pairs. */
static __always_inline void kavc_repeat_left(u8 *dst, ptrdiff_t dst_stride,
					     const u8 *at, ptrdiff_t stride,
					     int step)
{
	int lines = 16 / step;

#pragma GCC unroll 8
	for (; lines; lines--, dst += dst_stride, at += stride)
		kavc_vstore(dst,
			    step == 1 ? vdupq_n_u8(at[-1]) :
					(uint8x16_t)vdupq_n_u16(
						kavc_load16(at - 2)),
			    16);
}

static __always_inline void kavc_plane_fill(u8 *dst, ptrdiff_t dst_stride,
					    const u8 *at, ptrdiff_t stride,
					    int step)
{
	const int16x8_t x = (int16x8_t){ 0, 1, 2, 3, 4, 5, 6, 7 } >> (step - 1);
	struct kavc_intra_plane even = kavc_intra_plane(at, stride, step);
	struct kavc_intra_plane odd =
		step == 1 ? even : kavc_intra_plane(at + 1, stride, step);
	int16x8_t across = kavc_word_pairs(even.across, odd.across);
	int16x8_t down = kavc_word_pairs(even.down, odd.down);
	int16x8_t left = kavc_word_pairs(even.origin, odd.origin) + x * across;
	int16x8_t right = vmlaq_n_s16(left, across, 8 / step);
	int lines = 16 / step;

#pragma GCC unroll 4
	for (; lines; lines--, dst += dst_stride) {
		kavc_vstore(dst,
			    vqshrun_high_n_s16(vqshrun_n_s16(left, 5), right,
					       5),
			    16);
		left += down;
		right += down;
	}
}

static inline void kavc_intra16_predict(u8 *dst, ptrdiff_t dst_stride,
					const u8 *at, ptrdiff_t stride,
					int mode, unsigned int edges)
{
	if (mode == KAVC_INTRA16_HORIZONTAL)
		kavc_repeat_left(dst, dst_stride, at, stride, 1);
	else if (mode == KAVC_INTRA16_PLANE)
		kavc_plane_fill(dst, dst_stride, at, stride, 1);
	else if (mode == KAVC_INTRA16_VERTICAL)
		kavc_fill_lines(dst, dst_stride, kavc_vload(at - stride, 16),
				16);
	else
		kavc_fill_lines(dst, dst_stride,
				vdupq_n_u8(kavc_intra16_dc(at, stride, edges)),
				16);
}

static __always_inline void kavc_chroma_dc_fill(u8 *dst, ptrdiff_t dst_stride,
						const u8 *at, ptrdiff_t stride,
						unsigned int edges)
{
	uint16x8_t pairs = (uint16x8_t)vdupq_n_u64(
		kavc_chroma_dc(at, stride, edges) |
		kavc_chroma_dc(at + 1, stride, edges) << 8);
	uint32x4_t twice = (uint32x4_t)vzip1q_u16(pairs, pairs);

	kavc_fill_lines(dst, dst_stride, (uint8x16_t)vzip1q_u32(twice, twice),
			4);
	kavc_fill_lines(dst + 4 * dst_stride, dst_stride,
			(uint8x16_t)vzip2q_u32(twice, twice), 4);
}

static inline void kavc_chroma_predict(u8 *dst, ptrdiff_t dst_stride,
				       const u8 *at, ptrdiff_t stride, int mode,
				       unsigned int edges)
{
	if (mode == KAVC_CHROMA_DC)
		kavc_chroma_dc_fill(dst, dst_stride, at, stride, edges);
	else if (mode == KAVC_CHROMA_HORIZONTAL)
		kavc_repeat_left(dst, dst_stride, at, stride, 2);
	else if (mode == KAVC_CHROMA_PLANE)
		kavc_plane_fill(dst, dst_stride, at, stride, 2);
	else
		kavc_fill_lines(dst, dst_stride, kavc_vload(at - stride, 16),
				8);
}

#endif
