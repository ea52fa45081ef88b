// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Inter prediction of a macroblock (8.4.2). A vector becomes an address here
 * and nowhere else: whatever reaches outside the picture goes through
 * emulate_edges(), which clamps.
 */
#include "codec/h264/dec/slice.h"
#include "codec/h264/dsp/inter.h"

#define EMULATED_STRIDE 64
/* A block, its filter taps, and no more than a line's slack. */
#define EMULATED_WIDTH 24
#define SECOND_STRIDE 16
#define PREFETCH_BYTES 128

/* A block of samples to write. */
struct target {
	u8 *luma;
	u8 *chroma;
	ptrdiff_t stride;
};

/* A macroblock in the frame or field that it belongs to. */
struct site {
	struct kavc_slice *slice;
	const struct kavc_view *view;
	const struct kavc_mb *mb;
	struct target at;
	/* In luma samples. */
	int x;
	int y;
	int picture_width;
	int picture_height;
	/* From a field's index in MBAFF to its frame's weights. */
	int weight_shift;
	bool monochrome;
};

/* A partition, in luma samples from the macroblock's corner. */
struct partition {
	u8 x;
	u8 y;
	u8 height;
	/* Its first 4x4 block, and its quadrant. */
	u8 block;
	u8 quadrant;
};

static __always_inline void fill_run(u8 *to, u64 pattern)
{
	kavc_store64(to, pattern);
	kavc_store64(to + 8, pattern);
	kavc_store64(to + 16, pattern);
}

/* Copies @lines from (@x, @y), in bytes, repeating the samples at the edges. */
static noinline void emulate_edges(u8 *to, const u8 *plane, ptrdiff_t stride,
				   int width, int height, int x, int y,
				   int lines, bool pairs)
{
	u64 spread = pairs ? 0x0001000100010001 : 0x0101010101010101;
	int before = kavc_clip(-x, 0, EMULATED_WIDTH);
	int inside = kavc_clip(width - x, 0, 2 * EMULATED_WIDTH);

	for (; lines; lines--, y++, to += EMULATED_STRIDE) {
		const u8 *line = plane + kavc_clip(y, 0, height - 1) * stride;

		if (before)
			fill_run(to, spread * (pairs ? kavc_load16(line) :
						       line[0]));
		kavc_copy(to + before, line + kavc_clip(x, 0, width), 32);
		if (inside < EMULATED_WIDTH)
			fill_run(to + inside,
				 spread * (pairs ? kavc_load16(line + width -
							       2) :
						   line[width - 1]));
	}
}

/* Predicts a partition from one list. */
static __always_inline void fetch(const struct site *site,
				  const struct target *to,
				  struct partition part, int list, int width,
				  bool average)
{
	const struct kavc_mb *mb = site->mb;
	const struct kavc_ref *ref =
		&site->view->refs[list][mb->ref_idx[list][part.quadrant]];
	union kavc_mv mv = mb->mv[list][part.block];
	int quarter_x = 4 * (site->x + part.x) + mv.x;
	int quarter_y = 4 * (site->y + part.y) + mv.y;
	int x = quarter_x >> 2, y = quarter_y >> 2, height = part.height;
	int columns = site->picture_width, lines = site->picture_height;
	bool near_edge = ((x - 2) | (y - 2) | (columns - x - width - 3) |
			  (lines - y - height - 3)) < 0;
	u8 *emulated = site->slice->emulated;
	ptrdiff_t stride = site->at.stride;
	const u8 *from;

	/* A block that stays where it is reads nothing but itself. */
	if (unlikely(near_edge) && (mv.word || ref->chroma_shift)) {
		emulate_edges(emulated, ref->luma, stride, columns, lines,
			      x - 2, y - 2, height + 5, false);
		from = emulated + 2 * EMULATED_STRIDE + 2;
		stride = EMULATED_STRIDE;
	} else {
		from = ref->luma + y * stride + x;
		near_edge = false;
	}
	kavc_inter_luma(to->luma, to->stride, from, stride, width, height,
			quarter_x & 3, quarter_y & 3, average);
	if (unlikely(site->monochrome))
		return;

	quarter_y += ref->chroma_shift;
	x &= ~1;
	y = quarter_y >> 3;
	if (unlikely(near_edge)) {
		emulate_edges(emulated, ref->chroma, site->at.stride, columns,
			      lines / 2, x, y, height / 2 + 1, true);
		from = emulated;
	} else {
		from = ref->chroma + y * stride + x;
	}
	kavc_inter_chroma(to->chroma, to->stride, from, stride, width,
			  height / 2, quarter_x & 7, quarter_y & 7, average);
}

static noinline void put16(const struct site *site, const struct target *to,
			   struct partition part, int list)
{
	fetch(site, to, part, list, 16, false);
}

static noinline void put8(const struct site *site, const struct target *to,
			  struct partition part, int list)
{
	fetch(site, to, part, list, 8, false);
}

static noinline void put4(const struct site *site, const struct target *to,
			  struct partition part, int list)
{
	fetch(site, to, part, list, 4, false);
}

static noinline void average16(const struct site *site, const struct target *to,
			       struct partition part)
{
	fetch(site, to, part, 1, 16, true);
}

static noinline void average8(const struct site *site, const struct target *to,
			      struct partition part)
{
	fetch(site, to, part, 1, 8, true);
}

static __always_inline void put(const struct site *site,
				const struct target *to, struct partition part,
				int list, int width)
{
	if (width == 16)
		put16(site, to, part, list);
	else if (width == 8)
		put8(site, to, part, list);
	else
		put4(site, to, part, list);
}

/* Of luma, or with @chroma of Cb and Cr; @second is NULL for one prediction. */
static __always_inline struct kavc_weights
explicit_weights(const struct kavc_slice *slice,
		 const struct kavc_explicit_weight *first,
		 const struct kavc_explicit_weight *second, bool chroma)
{
	struct kavc_weights weights = {
		.log2_denom = slice->weights.log2_denom[chroma]
	};
	int i;

	for (i = 0; i < 2; i++) {
		int plane = chroma ? 1 + i : 0;

		weights.weight[0][i] = first->weight[plane];
		weights.offset[i] = first->offset[plane];
		if (second) {
			weights.weight[1][i] = second->weight[plane];
			weights.offset[i] = (weights.offset[i] +
					     second->offset[plane] + 1) >>
					    1;
		}
	}
	return weights;
}

static __always_inline const struct kavc_explicit_weight *
weight_of(const struct site *site, struct partition part, int list)
{
	int ref_idx = site->mb->ref_idx[list][part.quadrant];

	return &site->slice->weights.ref[list][ref_idx >> site->weight_shift];
}

static __always_inline void weight_one(const struct site *site,
				       const struct target *to,
				       struct partition part, int list,
				       int width)
{
	const struct kavc_explicit_weight *weight = weight_of(site, part, list);
	int chroma;

	for (chroma = 0; chroma < 2; chroma++) {
		struct kavc_weights weights;

		if (!weight->weighted[chroma])
			continue;
		weights = explicit_weights(site->slice, weight, NULL, chroma);
		kavc_weight_one(chroma ? to->chroma : to->luma, to->stride,
				width, part.height >> chroma, &weights);
	}
}

/* With explicit weights, or else with the implicit weight @implicit. */
static __always_inline void weight_two(const struct site *site,
				       const struct target *to,
				       struct partition part, int width,
				       int implicit)
{
	struct kavc_slice *slice = site->slice;
	struct target second = { slice->second_luma, slice->second_chroma,
				 SECOND_STRIDE };
	int chroma;

	put(site, &second, part, 1, width);
	for (chroma = 0; chroma < 2 - site->monochrome; chroma++) {
		u8 *dst = chroma ? to->chroma : to->luma;
		const u8 *src = chroma ? second.chroma : second.luma;
		struct kavc_weights weights;

		if (slice->weighting == KAVC_WEIGHTS_EXPLICIT) {
			weights = explicit_weights(slice,
						   weight_of(site, part, 0),
						   weight_of(site, part, 1),
						   chroma);
		} else if (likely(implicit > -64 && implicit < 128)) {
			kavc_blend(dst, to->stride, src, SECOND_STRIDE, width,
				   part.height >> chroma, implicit);
			continue;
		} else {
			weights = (struct kavc_weights){
				.weight = { { 64 - implicit, 64 - implicit },
					    { implicit, implicit } },
				.log2_denom = 5,
			};
		}
		kavc_weight_two(dst, to->stride, src, SECOND_STRIDE, width,
				part.height >> chroma, &weights);
	}
}

static __always_inline void predict_part(const struct site *site, int x, int y,
					 int width, int height)
{
	struct partition part = { x, y, height, y + x / 4,
				  (y >> 2 & 2) | x >> 3 };
	struct target to = {
		site->at.luma + y * site->at.stride + x,
		site->at.chroma + y / 2 * site->at.stride + x,
		site->at.stride,
	};
	enum kavc_weighting weighting = site->slice->weighting;
	const struct kavc_mb *mb = site->mb;
	int ref0 = mb->ref_idx[0][part.quadrant], implicit = 32;

	put(site, &to, part, ref0 < 0, width);
	if (ref0 < 0 || mb->ref_pic[1][part.quadrant] == KAVC_NO_PIC) {
		if (weighting == KAVC_WEIGHTS_EXPLICIT)
			weight_one(site, &to, part, ref0 < 0, width);
		return;
	}

	if (weighting == KAVC_WEIGHTS_IMPLICIT)
		implicit = site->view->implicit_weight
				   [ref0][mb->ref_idx[1][part.quadrant]];
	if (width == 4 || implicit != 32 || weighting == KAVC_WEIGHTS_EXPLICIT)
		weight_two(site, &to, part, width, implicit);
	else if (width == 16)
		average16(site, &to, part);
	else
		average8(site, &to, part);
}

static noinline void predict16(const struct site *site, int y, int height)
{
	predict_part(site, 0, y, 16, height);
}

static noinline void predict8(const struct site *site, int x, int y, int height)
{
	predict_part(site, x, y, 8, height);
}

static noinline void predict4(const struct site *site, int x, int y, int height)
{
	predict_part(site, x, y, 4, height);
}

static __always_inline void predict_quadrant(const struct site *site, int x,
					     int y, int shape)
{
	int height = shape == KAVC_SHAPE_COLUMNS ? 8 : 4, line;

	if (shape == KAVC_SHAPE_WHOLE) {
		predict8(site, x, y, 8);
		return;
	}
	for (line = y; line < y + 8; line += height) {
		if (shape == KAVC_SHAPE_ROWS) {
			predict8(site, x, line, 4);
		} else {
			predict4(site, x, line, height);
			predict4(site, x + 4, line, height);
		}
	}
}

/*
 * Asks for what this motion would read a cache line further on. The next four
 * macroblocks each take a quarter of the lines. A prefetch cannot fault.
 */
static __always_inline void prefetch_ahead(const struct site *site, int list)
{
	const struct kavc_mb *mb = site->mb;
	const struct kavc_ref *ref =
		&site->view->refs[list][kavc_max(mb->ref_idx[list][0], 0)];
	union kavc_mv mv = mb->mv[list][0];
	ptrdiff_t stride = site->at.stride;
	int x = site->x + (mv.x >> 2) + PREFETCH_BYTES,
	    y = site->y + (mv.y >> 2);
	int quarter = site->x >> 4 & 3, i;
	const u8 *luma = ref->luma + (y + 3 + 4 * quarter) * stride + x;
	const u8 *chroma = ref->chroma + ((y >> 1) + 1 + 2 * quarter) * stride +
			   x;

#pragma GCC unroll 4
	for (i = 0; i < 4; i++)
		__builtin_prefetch(luma + i * stride);
	__builtin_prefetch(chroma);
	__builtin_prefetch(chroma + stride);
}

static __always_inline void predict_inter(const struct site *site)
{
	const struct kavc_mb *mb = site->mb;
	int quadrant;

	prefetch_ahead(site, 0);
	if (mb->flags & KAVC_MB_LIST1)
		prefetch_ahead(site, 1);
	if (mb->shape == KAVC_SHAPE_WHOLE) {
		predict_part(site, 0, 0, 16, 16);
	} else if (mb->shape == KAVC_SHAPE_ROWS) {
		predict16(site, 0, 8);
		predict16(site, 8, 8);
	} else if (mb->shape == KAVC_SHAPE_COLUMNS) {
		predict8(site, 0, 0, 16);
		predict8(site, 8, 0, 16);
	} else {
		for (quadrant = 0; quadrant < 4; quadrant++)
			predict_quadrant(site, 8 * (quadrant & 1),
					 4 * (quadrant & 2),
					 mb->sub_shapes >> 2 * quadrant & 3);
	}
}
