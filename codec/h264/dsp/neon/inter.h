/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Inter prediction with NEON. A vector is one line, and a block four bytes wide
 * is filtered as if it had eight.
 */
#ifndef KAVC_H264_DSP_NEON_INTER_H
#define KAVC_H264_DSP_NEON_INTER_H

#include "codec/h264/dsp/neon/six_taps.h"

/* The samples that a position is the mean of: G, b, h and j of Figure 8-4. */
#define KAVC_FROM_WHOLE 1
#define KAVC_FROM_ACROSS 2
#define KAVC_FROM_DOWN 4
#define KAVC_FROM_CENTRE 8

/* A block on its way through the luma filters. */
struct kavc_luma_block {
	u8 *dst;
	ptrdiff_t dst_stride;
	const u8 *src;
	ptrdiff_t stride;
	int width;
	int height;
	bool average;
	/* The sample on the right, or below, is the nearer one. */
	bool far_x;
	bool far_y;
};

/* The six lines around the current one, and their horizontal sums. */
struct kavc_luma_window {
	uint8x16_t samples[6];
	int16x8_t low[6];
	int16x8_t high[6];
};

static __always_inline void kavc_put_line(u8 *dst, uint8x16_t line, int width,
					  bool average)
{
	if (average)
		line = vrhaddq_u8(line, kavc_vload(dst, width));
	kavc_vstore(dst, line, width);
}

/* Takes in the line that is @y below the current one. */
static __always_inline void kavc_slide_window(struct kavc_luma_window *window,
					      const struct kavc_luma_block *b,
					      int y, unsigned int sources)
{
	const u8 *line = b->src + y * b->stride;
	int width = kavc_max(b->width, 8);
	int i;

#pragma GCC unroll 5
	for (i = 0; i < 5; i++) {
		window->samples[i] = window->samples[i + 1];
		window->low[i] = window->low[i + 1];
		window->high[i] = window->high[i + 1];
	}
	if (sources & KAVC_FROM_DOWN)
		window->samples[5] = kavc_vload(line + b->far_x, width);
	if (sources & KAVC_FROM_CENTRE) {
		struct kavc_wide sums = kavc_taps_at(line, 1, width);

		window->low[5] = sums.low;
		window->high[5] = sums.high;
	}
}

static __always_inline uint8x16_t kavc_luma_source(
	const struct kavc_luma_window *window, const struct kavc_luma_block *b,
	unsigned int source, unsigned int sources)
{
	const u8 *line = b->src + (b->far_y ? b->stride : 0);
	struct kavc_wide sums;

	if (source == KAVC_FROM_WHOLE)
		return kavc_vload(line + b->far_x, b->width);
	if (source == KAVC_FROM_CENTRE) {
		sums.low = kavc_taps_again(window->low);
		sums.high = kavc_taps_again(window->high);
		return kavc_round_pack6(sums, b->width);
	}
	if (source == KAVC_FROM_DOWN)
		sums = kavc_six_taps(window->samples);
	else if (!(sources & KAVC_FROM_CENTRE))
		sums = kavc_taps_at(line, 1, kavc_max(b->width, 8));
	else if (b->far_y)
		sums = (struct kavc_wide){ window->low[3], window->high[3] };
	else
		sums = (struct kavc_wide){ window->low[2], window->high[2] };
	return kavc_round_pack5(sums, b->width);
}

static __always_inline void kavc_luma_line(struct kavc_luma_window *window,
					   struct kavc_luma_block *b,
					   unsigned int sources)
{
	unsigned int first = sources & -sources, second = sources - first;
	uint8x16_t line;

	kavc_slide_window(window, b, 3, sources);
	line = kavc_luma_source(window, b, first, sources);
	if (second)
		line = vrhaddq_u8(line,
				  kavc_luma_source(window, b, second, sources));
	kavc_put_line(b->dst, line, b->width, b->average);
	b->src += b->stride;
	b->dst += b->dst_stride;
}

/* @sources is a constant: one or two of KAVC_FROM_*. */
static __always_inline void kavc_luma_from(struct kavc_luma_block b,
					   unsigned int sources)
{
	struct kavc_luma_window window = {};

	kavc_slide_window(&window, &b, -2, sources);
	kavc_slide_window(&window, &b, -1, sources);
	kavc_slide_window(&window, &b, 0, sources);
	kavc_slide_window(&window, &b, 1, sources);
	kavc_slide_window(&window, &b, 2, sources);
	do {
		kavc_luma_line(&window, &b, sources);
		kavc_luma_line(&window, &b, sources);
	} while (b.height -= 2);
}

static __always_inline void kavc_inter_luma(u8 *dst, ptrdiff_t dst_stride,
					    const u8 *src, ptrdiff_t stride,
					    int width, int height, int frac_x,
					    int frac_y, bool average)
{
	const struct kavc_luma_block b = {
		dst,	dst_stride, src,	 stride,      width,
		height, average,    frac_x == 3, frac_y == 3,
	};

	if (!(frac_x | frac_y))
		kavc_luma_from(b, KAVC_FROM_WHOLE);
	else if (!frac_y && frac_x == 2)
		kavc_luma_from(b, KAVC_FROM_ACROSS);
	else if (!frac_y)
		kavc_luma_from(b, KAVC_FROM_ACROSS | KAVC_FROM_WHOLE);
	else if (!frac_x && frac_y == 2)
		kavc_luma_from(b, KAVC_FROM_DOWN);
	else if (!frac_x)
		kavc_luma_from(b, KAVC_FROM_DOWN | KAVC_FROM_WHOLE);
	else if (frac_x & frac_y & 1)
		kavc_luma_from(b, KAVC_FROM_ACROSS | KAVC_FROM_DOWN);
	else if (frac_x & 1)
		kavc_luma_from(b, KAVC_FROM_CENTRE | KAVC_FROM_DOWN);
	else if (frac_y & 1)
		kavc_luma_from(b, KAVC_FROM_CENTRE | KAVC_FROM_ACROSS);
	else
		kavc_luma_from(b, KAVC_FROM_CENTRE);
}

/* Each byte of a line, and that of the next pair. */
struct kavc_chroma_line {
	uint8x16_t here;
	uint8x16_t next;
};

static __always_inline struct kavc_chroma_line kavc_chroma_line(const u8 *src,
								int width)
{
	return (struct kavc_chroma_line){
		kavc_vload(src, kavc_max(width, 8)),
		kavc_vload(src + 2, kavc_max(width, 8)),
	};
}

static __always_inline struct kavc_wide kavc_add_product(struct kavc_wide sum,
							 uint8x16_t samples,
							 uint8x16_t weight)
{
	return (struct kavc_wide){
		(int16x8_t)vmlal_u8((uint16x8_t)sum.low, vget_low_u8(samples),
				    vget_low_u8(weight)),
		(int16x8_t)vmlal_high_u8((uint16x8_t)sum.high, samples, weight),
	};
}

static __always_inline uint8x16_t kavc_chroma_mix(struct kavc_chroma_line upper,
						  struct kavc_chroma_line lower,
						  const uint8x16_t *weights,
						  int width)
{
	struct kavc_wide sum = {
		(int16x8_t)vmull_u8(vget_low_u8(upper.here),
				    vget_low_u8(weights[0])),
		(int16x8_t)vmull_high_u8(upper.here, weights[0]),
	};

	sum = kavc_add_product(sum, upper.next, weights[1]);
	sum = kavc_add_product(sum, lower.here, weights[2]);
	sum = kavc_add_product(sum, lower.next, weights[3]);
	return kavc_round_pack6(sum, width);
}

static __always_inline void kavc_inter_chroma(u8 *dst, ptrdiff_t dst_stride,
					      const u8 *src, ptrdiff_t stride,
					      int width, int height, int frac_x,
					      int frac_y, bool average)
{
	const uint8x16_t weights[4] = {
		vdupq_n_u8((8 - frac_x) * (8 - frac_y)),
		vdupq_n_u8(frac_x * (8 - frac_y)),
		vdupq_n_u8((8 - frac_x) * frac_y),
		vdupq_n_u8(frac_x * frac_y),
	};
	struct kavc_chroma_line even, odd;

	if (!(frac_x | frac_y)) {
		kavc_inter_luma(dst, dst_stride, src, stride, width, height, 0,
				0, average);
		return;
	}

	even = kavc_chroma_line(src, width);
	do {
		odd = kavc_chroma_line(src + stride, width);
		kavc_put_line(dst, kavc_chroma_mix(even, odd, weights, width),
			      width, average);
		src += 2 * stride;
		even = kavc_chroma_line(src, width);
		kavc_put_line(dst + dst_stride,
			      kavc_chroma_mix(odd, even, weights, width), width,
			      average);
		dst += 2 * dst_stride;
	} while (height -= 2);
}

/* The two values at @pair, for the even bytes and for the odd ones. */
static __always_inline int16x8_t kavc_repeat_pair(const s16 *pair)
{
	return (int16x8_t)vdupq_n_u32(kavc_load32(pair));
}

/* Rounds away log2_denom bits, adds the offset and clips. */
static __always_inline uint8x16_t kavc_finish_weighing(struct kavc_wide sums,
						       int16x8_t shift,
						       int16x8_t offset,
						       int width)
{
	sums.low = vqaddq_s16(vrshlq_s16(sums.low, shift), offset);
	sums.high = vqaddq_s16(vrshlq_s16(sums.high, shift), offset);
	return kavc_pack(sums, width);
}

static __always_inline void kavc_weight_one(u8 *dst, ptrdiff_t dst_stride,
					    int width, int height,
					    const struct kavc_weights *weights)
{
	int16x8_t weight = kavc_repeat_pair(weights->weight[0]);
	int16x8_t offset = kavc_repeat_pair(weights->offset);
	int16x8_t shift = vdupq_n_s16(-weights->log2_denom);

	do {
		struct kavc_wide line = kavc_widen(kavc_vload(dst, width));

		line.low *= weight;
		line.high *= weight;
		kavc_vstore(dst,
			    kavc_finish_weighing(line, shift, offset, width),
			    width);
		dst += dst_stride;
	} while (--height);
}

/*
 * Each product fits 16 bits, and so does half their sum. The bit lost in
 * halving matters only if no shift follows, and then it is rounded up.
 */
static __always_inline void kavc_weight_two(u8 *dst, ptrdiff_t dst_stride,
					    const u8 *src, ptrdiff_t stride,
					    int width, int height,
					    const struct kavc_weights *weights)
{
	int16x8_t first = kavc_repeat_pair(weights->weight[0]);
	int16x8_t second = kavc_repeat_pair(weights->weight[1]);
	int16x8_t offset = kavc_repeat_pair(weights->offset);
	int16x8_t shift = vdupq_n_s16(-weights->log2_denom);
	int16x8_t up = vdupq_n_s16(!weights->log2_denom);

	do {
		struct kavc_wide a = kavc_widen(kavc_vload(dst, width));
		struct kavc_wide b = kavc_widen(kavc_vload(src, width));

		a.low = vhaddq_s16(a.low * first + up, b.low * second);
		a.high = vhaddq_s16(a.high * first + up, b.high * second);
		kavc_vstore(dst, kavc_finish_weighing(a, shift, offset, width),
			    width);
		src += stride;
		dst += dst_stride;
	} while (--height);
}

static __always_inline void kavc_blend_line(u8 *dst, const u8 *src, int width,
					    int weight)
{
	uint8x16_t first = kavc_vload(dst, width);
	struct kavc_wide step = kavc_wide_difference(kavc_vload(src, width),
						     first);
	struct kavc_wide sum = {
		vmlaq_n_s16((int16x8_t)vshll_n_u8(vget_low_u8(first), 6),
			    step.low, weight),
		vmlaq_n_s16((int16x8_t)vshll_high_n_u8(first, 6), step.high,
			    weight),
	};

	kavc_vstore(dst, kavc_round_pack6(sum, width), width);
}

static __always_inline void kavc_blend(u8 *dst, ptrdiff_t dst_stride,
				       const u8 *src, ptrdiff_t stride,
				       int width, int height, int weight)
{
	do {
		kavc_blend_line(dst, src, width, weight);
		kavc_blend_line(dst + dst_stride, src + stride, width, weight);
		src += 2 * stride;
		dst += 2 * dst_stride;
	} while (height -= 2);
}

#endif
