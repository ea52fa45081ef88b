// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Which edges of a macroblock are filtered, how hard, and in what order (8.7). */
#include "codec/h264/common/deblock.h"
#include "codec/h264/common/tables.h"
#include "codec/h264/dsp/filter.h"

#define ALL_FOUR 0x01010101U

/* A macroblock's samples. A field macroblock of a pair has twice the stride. */
struct place {
	u8 *luma;
	/* NULL in a monochrome picture. */
	u8 *chroma;
	ptrdiff_t stride;
};

static __always_inline struct kavc_edge_limits
limits_of(const struct kavc_mb *p, const struct kavc_mb *q, int plane)
{
	int qp = (p->qp[plane] + q->qp[plane] + 1) >> 1;
	int index_a = qp + q->slice.filter_offset_a + KAVC_FILTER_INDEX_BIAS;
	int index_b = qp + q->slice.filter_offset_b + KAVC_FILTER_INDEX_BIAS;

	return (struct kavc_edge_limits){
		.tc0 = kavc_load32(kavc_h264_tc0[index_a]),
		.alpha = kavc_h264_alpha[index_a],
		.beta = kavc_h264_beta[index_b],
	};
}

static __always_inline void filter_outer_edge(struct place at, const u8 *bs,
					      const struct kavc_mb *p,
					      const struct kavc_mb *q,
					      bool vertical, bool strong)
{
	kavc_filter_luma(at.luma, at.stride, bs, limits_of(p, q, 0), vertical,
			 strong, false);
	if (at.chroma)
		kavc_filter_chroma(at.chroma, at.stride, bs, limits_of(p, q, 1),
				   limits_of(p, q, 2), vertical, strong, false);
}

static noinline void filter_left(const struct place *at, const u8 *bs,
				 const struct kavc_mb *left,
				 const struct kavc_mb *mb)
{
	if (bs[0] == 4)
		filter_outer_edge(*at, bs, left, mb, true, true);
	else
		filter_outer_edge(*at, bs, left, mb, true, false);
}

static noinline void filter_top(const struct place *at, const u8 *bs,
				const struct kavc_mb *top,
				const struct kavc_mb *mb)
{
	if (bs[0] == 4)
		filter_outer_edge(*at, bs, top, mb, false, true);
	else
		filter_outer_edge(*at, bs, top, mb, false, false);
}

static noinline void filter_inner_columns(const struct place *at,
					  const union kavc_strengths *strengths,
					  const struct kavc_mb *mb)
{
	kavc_filter_luma_columns(at->luma, at->stride, strengths,
				 limits_of(mb, mb, 0));
	if (at->chroma && strengths->edge[0][2])
		kavc_filter_chroma(at->chroma + 8, at->stride,
				   strengths->bs[0][2], limits_of(mb, mb, 1),
				   limits_of(mb, mb, 2), true, false, false);
}

static noinline void filter_inner_rows(const struct place *at,
				       const union kavc_strengths *strengths,
				       const struct kavc_mb *mb)
{
	struct kavc_edge_limits limits = limits_of(mb, mb, 0);
	ptrdiff_t stride = at->stride;
	int step = strengths->edge[1][1] | strengths->edge[1][3] ? 1 : 2;
	int edge;

	for (edge = step; edge < 4; edge += step)
		kavc_filter_luma(at->luma + 4 * edge * stride, stride,
				 strengths->bs[1][edge], limits, false, false,
				 false);
	if (at->chroma && strengths->edge[1][2])
		kavc_filter_chroma(at->chroma + 4 * stride, stride,
				   strengths->bs[1][2], limits_of(mb, mb, 1),
				   limits_of(mb, mb, 2), false, false, false);
}

/* A neighbour whose edge is left alone is passed as @mb itself. */
static __always_inline void find_strengths(union kavc_strengths *strengths,
					   const struct kavc_mb *mb,
					   const struct kavc_mb *left,
					   const struct kavc_mb *top)
{
	u32 odd = mb->flags & KAVC_MB_TRANSFORM8 ? 0 : ~0U;
	u32 intra_top = (mb->flags | top->flags) & KAVC_MB_FIELD ? 3 : 4;
	int i;

	if (mb->flags & KAVC_MB_INTRA)
		kavc_fill(strengths, 3, sizeof(*strengths));
	else
		kavc_inter_strengths(strengths, mb, left, top);
	for (i = 0; i < 2; i++) {
		strengths->edge[i][1] &= odd;
		strengths->edge[i][3] &= odd;
	}
	if ((mb->flags | left->flags) & KAVC_MB_INTRA)
		strengths->edge[0][0] = 4 * ALL_FOUR;
	if ((mb->flags | top->flags) & KAVC_MB_INTRA)
		strengths->edge[1][0] = intra_top * ALL_FOUR;
	if (left == mb)
		strengths->edge[0][0] = 0;
	if (top == mb)
		strengths->edge[1][0] = 0;
}

static __always_inline u32
inner_strengths(const union kavc_strengths *strengths, int direction)
{
	return strengths->edge[direction][1] | strengths->edge[direction][2] |
	       strengths->edge[direction][3];
}

/* The macroblock @distance records back, if @mb is filtered against it. */
static __always_inline const struct kavc_mb *
neighbour_of(const struct kavc_mb *mb, bool inside, int distance)
{
	if (!inside || (mb->slice.filter_mode == KAVC_FILTER_WITHIN_SLICE &&
			mb[-distance].slice.id != mb->slice.id))
		return mb;
	return mb - distance;
}

/* Between a frame and a field macroblock, motion always counts as unlike. */
static u8 mixed_strength(const struct kavc_mb *p, int p_block,
			 const struct kavc_mb *q, int q_block, u8 intra)
{
	if ((p->flags | q->flags) & KAVC_MB_INTRA)
		return intra;
	return 1 + ((p->coded >> p_block | q->coded >> q_block) & 1);
}

/* The lines of the left edge of @mb that lie beside one macroblock. */
static noinline void filter_mixed_left(const struct place *at,
				       const struct kavc_mb *pair, int member,
				       const struct kavc_mb *mb, bool bottom)
{
	const struct kavc_mb *left = pair + member;
	bool field = mb->flags & KAVC_MB_FIELD;
	bool strong = (mb->flags | left->flags) & KAVC_MB_INTRA;
	u8 luma[16] = { 0 }, chroma[8] = { 0 };
	int i;

	/* Each pair of those lines lies beside the same blocks. */
	for (i = 0; i < 4; i++) {
		int row = field ? 2 * member + i / 2 : i;
		int left_row = field ? i : 2 * bottom + i / 2;
		int line = field ? 8 * member + 2 * i : 4 * i + member;
		u8 bs = mixed_strength(left, 4 * left_row + 3, mb, 4 * row, 4);

		luma[line] = bs;
		luma[line + (field ? 1 : 2)] = bs;
		chroma[field ? 4 * member + i : 2 * i + member] = bs;
	}

	if (strong)
		kavc_filter_luma(at->luma, at->stride, luma,
				 limits_of(left, mb, 0), true, true, true);
	else
		kavc_filter_luma(at->luma, at->stride, luma,
				 limits_of(left, mb, 0), true, false, true);
	if (at->chroma && strong)
		kavc_filter_chroma(at->chroma, at->stride, chroma,
				   limits_of(left, mb, 1),
				   limits_of(left, mb, 2), true, true, true);
	else if (at->chroma)
		kavc_filter_chroma(at->chroma, at->stride, chroma,
				   limits_of(left, mb, 1),
				   limits_of(left, mb, 2), true, false, true);
}

static void filter_mixed_top(const struct place *at, const struct kavc_mb *top,
			     const struct kavc_mb *mb)
{
	u8 bs[4];
	int x;

	for (x = 0; x < 4; x++)
		bs[x] = mixed_strength(top, 12 + x, mb, x, 3);
	filter_top(at, bs, top, mb);
}

static __always_inline struct place move_down(struct place at, int luma_lines,
					      int chroma_lines, int step)
{
	at.luma += luma_lines * at.stride;
	if (at.chroma)
		at.chroma += chroma_lines * at.stride;
	at.stride *= step;
	return at;
}

/* One macroblock of a pair; @left and @top are the pairs, or @pair itself. */
static __always_inline void filter_pair_member(union kavc_strengths *strengths,
					       struct place at,
					       const struct kavc_mb *pair,
					       const struct kavc_mb *left,
					       const struct kavc_mb *top,
					       bool bottom)
{
	const struct kavc_mb *mb = pair + bottom, *above;
	bool field = mb->flags & KAVC_MB_FIELD;
	bool mixed_left = (mb->flags ^ left->flags) & KAVC_MB_FIELD;
	bool mixed_top = (mb->flags ^ top->flags) & KAVC_MB_FIELD;

	if (field) {
		at = move_down(at, bottom, bottom, 2);
		above = top + (bottom || mixed_top);
	} else {
		at = move_down(at, 16 * bottom, 8 * bottom, 1);
		above = bottom ? pair : top + (top != pair);
		mixed_top &= !bottom;
	}
	find_strengths(strengths, mb, mixed_left ? mb : left + bottom,
		       mixed_top ? mb : above);

	if (mixed_left) {
		filter_mixed_left(&at, left, 0, mb, bottom);
		filter_mixed_left(&at, left, 1, mb, bottom);
	} else if (strengths->edge[0][0]) {
		filter_left(&at, strengths->bs[0][0], left + bottom, mb);
	}
	if (inner_strengths(strengths, 0))
		filter_inner_columns(&at, strengths, mb);

	if (mixed_top && !field) {
		struct place even = move_down(at, 0, 0, 2);
		struct place odd = move_down(at, 1, 1, 2);

		filter_mixed_top(&even, top, mb);
		filter_mixed_top(&odd, top + 1, mb);
	} else if (mixed_top) {
		filter_mixed_top(&at, above, mb);
	} else if (strengths->edge[1][0]) {
		filter_top(&at, strengths->bs[1][0], above, mb);
	}
	if (inner_strengths(strengths, 1))
		filter_inner_rows(&at, strengths, mb);
}

static __always_inline void filter_mb(union kavc_strengths *strengths,
				      const struct place *at,
				      const struct kavc_mb *mb,
				      const struct kavc_mb *left,
				      const struct kavc_mb *top)
{
	find_strengths(strengths, mb, left, top);
	if (strengths->edge[0][0])
		filter_left(at, strengths->bs[0][0], left, mb);
	if (inner_strengths(strengths, 0))
		filter_inner_columns(at, strengths, mb);
	if (strengths->edge[1][0])
		filter_top(at, strengths->bs[1][0], top, mb);
	if (inner_strengths(strengths, 1))
		filter_inner_rows(at, strengths, mb);
}

static __always_inline void filter_row(const struct kavc_canvas *canvas,
				       int row, int first, int end, bool mbaff)
{
	int step = 1 + mbaff, width = canvas->width_mbs;
	const struct kavc_mb *mb = canvas->mbs + (row * width + first) * step;
	ptrdiff_t offset = row * step * 8 * canvas->stride;
	union kavc_strengths strengths;
	int x, member;

	for (x = first; x < end; x++, mb += step) {
		const struct kavc_mb *left, *top;
		struct place at = {
			.luma = canvas->luma + 2 * offset + 16 * x,
			.chroma = canvas->monochrome ?
					  NULL :
					  canvas->chroma + offset + 16 * x,
			.stride = canvas->stride,
		};

		if (mb->slice.filter_mode == KAVC_FILTER_OFF)
			continue;
		left = neighbour_of(mb, x, step);
		top = neighbour_of(mb, row, step * width);
		if (!mbaff)
			filter_mb(&strengths, &at, mb, left, top);
		for (member = 0; mbaff && member < 2; member++)
			filter_pair_member(&strengths, at, mb, left, top,
					   member);
	}
}

void KAVC_ISA(kavc_h264_deblock)(const struct kavc_canvas *canvas, int row,
				 int first, int end)
{
	if (canvas->mbaff)
		filter_row(canvas, row, first, end, true);
	else
		filter_row(canvas, row, first, end, false);
}
