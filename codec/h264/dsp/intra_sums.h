/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What intra prediction takes from the edges: samples, means and gradients. */
#ifndef KAVC_H264_DSP_INTRA_SUMS_H
#define KAVC_H264_DSP_INTRA_SUMS_H

#include "codec/h264/dsp/types.h"

/* A sample is (origin + x * across + y * down) >> 5; all fit 16 bits. */
struct kavc_intra_plane {
	int origin;
	int across;
	int down;
};

/* Four samples to the left of @at, the lowest first. */
static __always_inline u32 kavc_left_samples(const u8 *at, ptrdiff_t stride)
{
	return at[3 * stride - 1] | at[2 * stride - 1] << 8 |
	       at[stride - 1] << 16 | (u32)at[-1] << 24;
}

static __always_inline int kavc_sum_samples(const u8 *first, ptrdiff_t step,
					    int count)
{
	int sum = 0;
	int i;

#pragma GCC unroll 16
	for (i = 0; i < count; i++)
		sum += first[i * step];
	return sum;
}

/* The mean of those edges, of 1 << @log2_size samples each, that are there. */
static __always_inline int kavc_edge_mean(int left_sum, int top_sum,
					  unsigned int edges, int log2_size)
{
	bool left = edges & KAVC_EDGE_LEFT, top = edges & KAVC_EDGE_TOP;
	int shift = log2_size + (left && top);

	if (!left && !top)
		return 128;
	return ((left ? left_sum : 0) + (top ? top_sum : 0) +
		(1 << (shift - 1))) >>
	       shift;
}

static __always_inline int kavc_intra16_dc(const u8 *at, ptrdiff_t stride,
					   unsigned int edges)
{
	int left = 0, top = 0;

	if (edges & KAVC_EDGE_LEFT)
		left = kavc_sum_samples(at - 1, stride, 16);
	if (edges & KAVC_EDGE_TOP)
		top = kavc_sum_samples(at - stride, 1, 16);
	return kavc_edge_mean(left, top, edges, 4);
}

/* The values of one plane's four blocks, in the low bytes of four words. */
static __always_inline u64 kavc_chroma_dc(const u8 *at, ptrdiff_t stride,
					  unsigned int edges)
{
	unsigned int top = edges & KAVC_EDGE_TOP;
	unsigned int upper = edges & KAVC_EDGE_LEFT;
	unsigned int lower = edges & KAVC_EDGE_LOWER_LEFT ? KAVC_EDGE_LEFT : 0;
	int left0 = upper ? kavc_sum_samples(at - 2, stride, 4) : 0;
	int left1 = lower ? kavc_sum_samples(at - 2 + 4 * stride, stride, 4) :
			    0;
	int top0 = top ? kavc_sum_samples(at - stride, 2, 4) : 0;
	int top1 = top ? kavc_sum_samples(at - stride + 8, 2, 4) : 0;

	return (u64)kavc_edge_mean(left0, top0, upper | top, 2) |
	       (u64)kavc_edge_mean(left0, top1, top ? top : upper, 2) << 16 |
	       (u64)kavc_edge_mean(left1, top0, lower ? lower : top, 2) << 32 |
	       (u64)kavc_edge_mean(left1, top1, lower | top, 2) << 48;
}

/* For 16 luma samples with @step 1, or 8 chroma samples with @step 2. */
static __always_inline struct kavc_intra_plane
kavc_intra_plane(const u8 *at, ptrdiff_t stride, int step)
{
	int half = 8 / step, gain = step == 1 ? 5 : 34;
	const u8 *top = at - stride + (half - 1) * step;
	const u8 *left = at - step + (half - 1) * stride;
	struct kavc_intra_plane plane = { 0 };
	int i;

#pragma GCC unroll 8
	for (i = 1; i <= half; i++) {
		plane.across += i * (top[i * step] - top[-i * step]);
		plane.down += i * (left[i * stride] - left[-i * stride]);
	}
	plane.across = (gain * plane.across + 32) >> 6;
	plane.down = (gain * plane.down + 32) >> 6;
	plane.origin = 16 * (top[half * step] + left[half * stride] + 1) -
		       (half - 1) * (plane.across + plane.down);
	return plane;
}

#endif
