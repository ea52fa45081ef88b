/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Deblocking with NEON. A vector holds one sample, as a byte, from each of the
 * sixteen lines across an edge; vertical edges are transposed to that form.
 */
#ifndef KAVC_H264_DSP_NEON_FILTER_H
#define KAVC_H264_DSP_NEON_FILTER_H

#include "codec/h264/dsp/neon/strengths.h"

struct kavc_line_limits {
	/* Zero where bS is, so that no line passes. */
	uint8x16_t alpha;
	uint8x16_t beta;
	uint8x16_t tc0;
};

/* @even and @odd are the limits of Cb and Cr, or those of luma twice. */
static __always_inline struct kavc_line_limits
kavc_spread_limits(const u8 *bs, struct kavc_edge_limits even,
		   struct kavc_edge_limits odd, bool per_line, bool luma)
{
	const uint8x16_t fourfold = { 0, 0, 0, 0, 1, 1, 1, 1,
				      2, 2, 2, 2, 3, 3, 3, 3 };
	uint8x16_t strength, active;

	if (!per_line)
		strength = vqtbl1q_u8(kavc_vload(bs, 4), fourfold);
	else if (luma)
		strength = kavc_vload(bs, 16);
	else
		strength = vzip1q_u8(kavc_vload(bs, 8), kavc_vload(bs, 8));
	active = vtstq_u8(strength, strength);

	if (luma)
		return (struct kavc_line_limits){
			vdupq_n_u8(even.alpha) & active,
			vdupq_n_u8(even.beta),
			vqtbl1q_u8((uint8x16_t)vdupq_n_u32(even.tc0), strength),
		};
	return (struct kavc_line_limits){
		kavc_byte_pairs(even.alpha, odd.alpha) & active,
		kavc_byte_pairs(even.beta, odd.beta),
		vqtbl1q_u8((uint8x16_t)vdupq_n_u64(even.tc0 | (u64)odd.tc0
								      << 32),
			   strength + kavc_byte_pairs(0, 4)),
	};
}

static __always_inline uint8x16_t kavc_within(uint8x16_t a, uint8x16_t b,
					      uint8x16_t limit)
{
	return vcltq_u8(vabdq_u8(a, b), limit);
}

/* filterSamplesFlag. Here and below, @q[0] is q0 and @q[-1] is p0. */
static __always_inline uint8x16_t
kavc_lines_to_filter(const uint8x16_t *q, const struct kavc_line_limits *limits)
{
	uint8x16_t step = vmaxq_u8(vabdq_u8(q[-2], q[-1]),
				   vabdq_u8(q[1], q[0]));

	return kavc_within(q[-1], q[0], limits->alpha) &
	       vcltq_u8(step, limits->beta);
}

static __always_inline uint8x16_t kavc_second_sample(uint8x16_t second,
						     uint8x16_t third,
						     uint8x16_t middle,
						     uint8x16_t tc0)
{
	return vmaxq_u8(vminq_u8(vhaddq_u8(third, middle),
				 vqaddq_u8(second, tc0)),
			vqsubq_u8(second, tc0));
}

/*
 * (q0 - p0 + ((p1 - q1) >> 2) + 1) >> 1, which is the delta of 8.7.2.3. Where
 * the first difference saturates, the result is still beyond any tC.
 */
static __always_inline int8x16_t kavc_edge_delta(const uint8x16_t *q)
{
	int8x16_t inner = vqsubq_s8((int8x16_t)(q[0] ^ 0x80),
				    (int8x16_t)(q[-1] ^ 0x80));

	return vrhaddq_s8(inner, (int8x16_t)vhsubq_u8(q[-2], q[1]) >> 1);
}

/* 8.7.2.3. A mask is minus one, so subtracting it adds one. */
static __always_inline void kavc_filter_normal(
	uint8x16_t *q, const struct kavc_line_limits *limits, bool luma)
{
	uint8x16_t wanted = kavc_lines_to_filter(q, limits);
	uint8x16_t tc0 = limits->tc0 & wanted, tc = tc0 - wanted;
	int8x16_t delta = kavc_edge_delta(q);

	if (luma) {
		uint8x16_t flat_p = kavc_within(q[-3], q[-1], limits->beta);
		uint8x16_t flat_q = kavc_within(q[2], q[0], limits->beta);
		uint8x16_t middle = vrhaddq_u8(q[-1], q[0]);

		tc = (tc0 - flat_p - flat_q) & wanted;
		q[-2] = kavc_second_sample(q[-2], q[-3], middle, tc0 & flat_p);
		q[1] = kavc_second_sample(q[1], q[2], middle, tc0 & flat_q);
	}
	delta = vmaxq_s8(vminq_s8(delta, (int8x16_t)tc), -(int8x16_t)tc);
	q[-1] = vsqaddq_u8(q[-1], delta);
	q[0] = vsqaddq_u8(q[0], -delta);
}

/* One side of 8.7.2.4; @other0 and @other1 lie across the edge. */
static __always_inline void kavc_filter_side(
	uint8x16_t *side, int step, uint8x16_t other0, uint8x16_t other1,
	uint8x16_t wanted, uint8x16_t close, uint8x16_t beta, bool luma)
{
	uint8x16_t s0 = side[0], s1 = side[step];

	side[0] = vbslq_u8(wanted, vrhaddq_u8(vhaddq_u8(s0, other1), s1), s0);
	if (luma) {
		uint8x16_t s2 = side[2 * step];
		uint8x16_t deep = close & kavc_within(s2, s0, beta);
		struct kavc_wide three =
			kavc_add_samples(kavc_wide_sum(s0, other0), s1);
		struct kavc_wide four = kavc_add_samples(three, s2);
		struct kavc_wide inner =
			kavc_add_samples(kavc_wide_add(four, three), other1);
		struct kavc_wide outer = kavc_wide_sum(side[3 * step], s2);

		outer = kavc_wide_add(kavc_wide_add(outer, outer), four);
		side[0] = vbslq_u8(deep, kavc_round_pack3(inner, 16), side[0]);
		side[step] = vbslq_u8(deep, kavc_round_pack2(four, 16), s1);
		side[2 * step] = vbslq_u8(deep, kavc_round_pack3(outer, 16),
					  s2);
	}
}

static __always_inline void
kavc_filter_lines(uint8x16_t *q, const struct kavc_line_limits *limits,
		  bool strong, bool luma)
{
	uint8x16_t p0 = q[-1], p1 = q[-2], wanted, close;

	if (!strong) {
		kavc_filter_normal(q, limits, luma);
		return;
	}
	wanted = kavc_lines_to_filter(q, limits);
	close = wanted & kavc_within(p0, q[0], (limits->alpha >> 2) + 2);
	kavc_filter_side(q - 1, -1, q[0], q[1], wanted, close, limits->beta,
			 luma);
	kavc_filter_side(q, 1, p0, p1, wanted, close, limits->beta, luma);
}

/* Eight bytes of 2 * @count lines, as @count columns of bytes or of pairs. */
static __always_inline void kavc_load_columns(uint8x16_t *columns, const u8 *at,
					      ptrdiff_t stride, int count)
{
	int16x8_t v[8] = {};
	int i;

#pragma GCC unroll 8
	for (i = 0; i < count; i++, at += stride)
		v[i] = (int16x8_t)kavc_vload_halves(at, at + count * stride);
	if (count == 8)
		kavc_transpose8(v, 1);
	else
		kavc_transpose4(v, 2);
#pragma GCC unroll 8
	for (i = 0; i < count; i++)
		columns[i] = (uint8x16_t)v[i];
}

/* Four or eight columns of luma. */
static __always_inline void kavc_store_columns(u8 *at, ptrdiff_t stride,
					       const uint8x16_t *columns,
					       int count)
{
	int16x8_t v[8] = {};
	int i;

#pragma GCC unroll 8
	for (i = 0; i < count; i++)
		v[i] = (int16x8_t)columns[i];
	if (count == 8)
		kavc_transpose8(v, 1);
	else
		kavc_transpose4(v, 1);
#pragma GCC unroll 8
	for (i = 0; i < count; i++, at += stride) {
		if (count == 8)
			kavc_vstore_halves(at, at + 8 * stride,
					   (uint8x16_t)v[i]);
		else
			kavc_vstore_quarters(at, 4 * stride, (uint8x16_t)v[i]);
	}
}

/* A horizontal edge. It writes only the lines that may change. */
static __always_inline void
kavc_filter_rows(u8 *q0, ptrdiff_t stride,
		 const struct kavc_line_limits *limits, bool strong, bool luma)
{
	int depth = luma ? 2 + strong : 1;
	uint8x16_t lines[8] = {}, *q = lines + 4;
	int i;

#pragma GCC unroll 8
	for (i = -depth - 1; i <= depth; i++)
		q[i] = kavc_vload(q0 + i * stride, 16);
	kavc_filter_lines(q, limits, strong, luma);
#pragma GCC unroll 6
	for (i = -depth; i < depth; i++)
		kavc_vstore(q0 + i * stride, q[i], 16);
}

static __always_inline void kavc_filter_luma(u8 *q0, ptrdiff_t stride,
					     const u8 *bs,
					     struct kavc_edge_limits limits,
					     bool vertical, bool strong,
					     bool per_line)
{
	struct kavc_line_limits spread = kavc_spread_limits(bs, limits, limits,
							    per_line, true);
	uint8x16_t columns[8] = {};
	int depth = strong ? 4 : 2;

	if (!vertical) {
		kavc_filter_rows(q0, stride, &spread, strong, true);
		return;
	}
	kavc_load_columns(columns, q0 - 4, stride, 8);
	kavc_filter_lines(columns + 4, &spread, strong, true);
	kavc_store_columns(q0 - depth, stride, columns + 4 - depth, 2 * depth);
}

static __always_inline void kavc_filter_column(uint8x16_t *q, const u8 *bs,
					       struct kavc_edge_limits limits)
{
	struct kavc_line_limits spread = kavc_spread_limits(bs, limits, limits,
							    false, true);

	kavc_filter_normal(q, &spread, true);
}

static __always_inline void kavc_filter_luma_columns(
	u8 *luma, ptrdiff_t stride, const union kavc_strengths *strengths,
	struct kavc_edge_limits limits)
{
	uint8x16_t columns[16] = {};

	if (!(strengths->edge[0][1] | strengths->edge[0][3])) {
		kavc_filter_luma(luma + 8, stride, strengths->bs[0][2], limits,
				 true, false, false);
		return;
	}
	kavc_load_columns(columns, luma, stride, 8);
	kavc_load_columns(columns + 8, luma + 8, stride, 8);
	kavc_filter_column(columns + 4, strengths->bs[0][1], limits);
	kavc_filter_column(columns + 8, strengths->bs[0][2], limits);
	kavc_filter_column(columns + 12, strengths->bs[0][3], limits);
	kavc_store_columns(luma + 2, stride, columns + 2, 8);
	kavc_store_columns(luma + 10, stride, columns + 10, 4);
}

static __always_inline void kavc_filter_chroma(
	u8 *q0, ptrdiff_t stride, const u8 *bs, struct kavc_edge_limits cb,
	struct kavc_edge_limits cr, bool vertical, bool strong, bool per_line)
{
	struct kavc_line_limits spread = kavc_spread_limits(bs, cb, cr,
							    per_line, false);
	uint8x16_t columns[4] = {};
	uint16x8_t before, after;

	if (!vertical) {
		kavc_filter_rows(q0, stride, &spread, strong, false);
		return;
	}
	kavc_load_columns(columns, q0 - 4, stride, 4);
	kavc_filter_lines(columns + 2, &spread, strong, false);
	before = (uint16x8_t)columns[1];
	after = (uint16x8_t)columns[2];
	kavc_vstore_quarters(q0 - 2, stride,
			     (uint8x16_t)vzip1q_u16(before, after));
	kavc_vstore_quarters(q0 - 2 + 4 * stride, stride,
			     (uint8x16_t)vzip2q_u16(before, after));
}

#endif
