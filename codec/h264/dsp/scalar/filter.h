/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Deblocking in plain C. @step leads from the edge into the block. */
#ifndef KAVC_H264_DSP_SCALAR_FILTER_H
#define KAVC_H264_DSP_SCALAR_FILTER_H

static __always_inline bool kavc_edge_is_smooth(const u8 *q, ptrdiff_t step,
						struct kavc_edge_limits limits)
{
	return kavc_abs(q[-step] - q[0]) < limits.alpha &&
	       kavc_abs(q[-2 * step] - q[-step]) < limits.beta &&
	       kavc_abs(q[step] - q[0]) < limits.beta;
}

/* One side of 8.7.2.4; @other0 and @other1 lie across the edge. */
static __always_inline void kavc_filter_side(u8 *side, ptrdiff_t step,
					     int other0, int other1, bool deep)
{
	int s0 = side[0], s1 = side[step];

	if (deep) {
		int s2 = side[2 * step], sum = s1 + s0 + other0;

		side[0] = (s2 + 2 * sum + other1 + 4) >> 3;
		side[step] = (s2 + sum + 2) >> 2;
		side[2 * step] = (2 * side[3 * step] + 3 * s2 + sum + 4) >> 3;
	} else {
		side[0] = (2 * s1 + s0 + other1 + 2) >> 2;
	}
}

static __always_inline void kavc_filter_line(u8 *q, ptrdiff_t step, int bs,
					     struct kavc_edge_limits limits,
					     bool strong, bool luma)
{
	int p1 = q[-2 * step], p0 = q[-step], q0 = q[0], q1 = q[step];
	int tc0, tc, delta, middle = (p0 + q0 + 1) >> 1;
	bool flat_p, flat_q;

	if (!bs || !kavc_edge_is_smooth(q, step, limits))
		return;
	flat_p = luma && kavc_abs(q[-3 * step] - p0) < limits.beta;
	flat_q = luma && kavc_abs(q[2 * step] - q0) < limits.beta;

	if (strong) {
		bool close = kavc_abs(p0 - q0) < (limits.alpha >> 2) + 2;

		kavc_filter_side(q - step, -step, q0, q1, flat_p && close);
		kavc_filter_side(q, step, p0, p1, flat_q && close);
		return;
	}

	tc0 = limits.tc0 >> 8 * bs & 0xff;
	tc = tc0 + (luma ? flat_p + flat_q : 1);
	delta = kavc_clip((4 * (q0 - p0) + p1 - q1 + 4) >> 3, -tc, tc);
	q[-step] = kavc_clip_pixel(p0 + delta);
	q[0] = kavc_clip_pixel(q0 - delta);
	if (flat_p)
		q[-2 * step] += kavc_clip(((q[-3 * step] + middle) >> 1) - p1,
					  -tc0, tc0);
	if (flat_q)
		q[step] += kavc_clip(((q[2 * step] + middle) >> 1) - q1, -tc0,
				     tc0);
}

static __always_inline void kavc_filter_luma(u8 *q0, ptrdiff_t stride,
					     const u8 *bs,
					     struct kavc_edge_limits limits,
					     bool vertical, bool strong,
					     bool per_line)
{
	int i;

	for (i = 0; i < 16; i++, q0 += vertical ? stride : 1)
		kavc_filter_line(q0, vertical ? 1 : stride,
				 bs[per_line ? i : i / 4], limits, strong,
				 true);
}

static __always_inline void kavc_filter_luma_columns(
	u8 *luma, ptrdiff_t stride, const union kavc_strengths *strengths,
	struct kavc_edge_limits limits)
{
	int edge;

	for (edge = 1; edge < 4; edge++)
		if (strengths->edge[0][edge])
			kavc_filter_luma(luma + 4 * edge, stride,
					 strengths->bs[0][edge], limits, true,
					 false, false);
}

static __always_inline void kavc_filter_chroma(
	u8 *q0, ptrdiff_t stride, const u8 *bs, struct kavc_edge_limits cb,
	struct kavc_edge_limits cr, bool vertical, bool strong, bool per_line)
{
	ptrdiff_t step = vertical ? 2 : stride;
	int i;

	for (i = 0; i < 8; i++, q0 += vertical ? stride : 2) {
		int strength = bs[per_line ? i : i / 2];

		kavc_filter_line(q0, step, strength, cb, strong, false);
		kavc_filter_line(q0 + 1, step, strength, cr, strong, false);
	}
}

/* Whether list @p_list of one block predicts unlike @q_list of the other. */
static __always_inline bool kavc_motion_differs(const struct kavc_mb *p,
						int p_block, int p_list,
						const struct kavc_mb *q,
						int q_block, int q_list)
{
	union kavc_mv a = (p_list ? kavc_list1_mvs(p) : p->mv[0])[p_block];
	union kavc_mv b = (q_list ? kavc_list1_mvs(q) : q->mv[0])[q_block];

	return p->ref_pic[p_list]
			 [kavc_quadrant_of(p_block & 3, p_block >> 2)] !=
		       q->ref_pic[q_list][kavc_quadrant_of(q_block & 3,
							   q_block >> 2)] ||
	       kavc_abs(a.x - b.x) >= 4 ||
	       kavc_abs(a.y - b.y) >= (q->flags & KAVC_MB_FIELD ? 2 : 4);
}

static inline bool kavc_blocks_differ(const struct kavc_mb *p, int p_block,
				      const struct kavc_mb *q, int q_block)
{
	if (!((p->flags | q->flags) & KAVC_MB_LIST1))
		return kavc_motion_differs(p, p_block, 0, q, q_block, 0);
	return (kavc_motion_differs(p, p_block, 0, q, q_block, 0) ||
		kavc_motion_differs(p, p_block, 1, q, q_block, 1)) &&
	       (kavc_motion_differs(p, p_block, 0, q, q_block, 1) ||
		kavc_motion_differs(p, p_block, 1, q, q_block, 0));
}

static __always_inline void
kavc_inter_strengths(union kavc_strengths *strengths, const struct kavc_mb *mb,
		     const struct kavc_mb *left, const struct kavc_mb *top)
{
	u32 left_coded = kavc_coded_left_edges(mb, left);
	u32 top_coded = kavc_coded_top_edges(mb, top);
	bool whole = mb->shape == KAVC_SHAPE_WHOLE;
	int block;

	for (block = 0; block < 16; block++) {
		int x = block & 3, y = block >> 2;
		u8 *vertical = &strengths->bs[0][x][y];
		u8 *horizontal = &strengths->bs[1][y][x];

		if (left_coded >> block & 1)
			*vertical = 2;
		else if (!x)
			*vertical = kavc_blocks_differ(left, block + 3, mb,
						       block);
		else
			*vertical = !whole && kavc_blocks_differ(mb, block - 1,
								 mb, block);

		if (top_coded >> block & 1)
			*horizontal = 2;
		else if (!y)
			*horizontal = kavc_blocks_differ(top, block + 12, mb,
							 block);
		else
			*horizontal = !whole &&
				      kavc_blocks_differ(mb, block - 4, mb,
							 block);
	}
}

#endif
