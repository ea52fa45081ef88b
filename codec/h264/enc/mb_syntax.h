/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* From a macroblock's record to its syntax elements, whatever codes them. */
#ifndef KAVC_H264_ENC_MB_SYNTAX_H
#define KAVC_H264_ENC_MB_SYNTAX_H

#include "codec/h264/common/mv_predict.h"
#include "codec/h264/common/syntax.h"

/* A place and a size, in blocks. */
struct kavc_partition {
	u8 x;
	u8 y;
	u8 width;
	u8 height;
};

#define KAVC_WHOLE_MB ((struct kavc_partition){ 0, 0, 4, 4 })

/* A partition's width and height, where the whole is @size. */
static __always_inline int kavc_shape_width(int shape, int size)
{
	return shape & KAVC_SHAPE_COLUMNS ? size / 2 : size;
}

static __always_inline int kavc_shape_height(int shape, int size)
{
	return shape & KAVC_SHAPE_ROWS ? size / 2 : size;
}

static __always_inline int kavc_shape_parts(int shape)
{
	return shape == KAVC_SHAPE_QUARTERS ? 4 : 1 + !!shape;
}

static __always_inline int kavc_sub_shape(const struct kavc_mb *mb,
					  int quadrant)
{
	return mb->sub_shapes >> 2 * quadrant & 3;
}

/* The @nth part of the square @whole. */
static __always_inline struct kavc_partition
kavc_part_of(struct kavc_partition whole, int shape, int nth)
{
	int half = whole.width / 2;
	int corner = shape == KAVC_SHAPE_ROWS ? 2 * nth : nth;

	return (struct kavc_partition){
		whole.x + half * (corner & 1),
		whole.y + half * (corner >> 1),
		kavc_shape_width(shape, whole.width),
		kavc_shape_height(shape, whole.width),
	};
}

static __always_inline int kavc_part_quadrant(struct kavc_partition part)
{
	return kavc_quadrant_of(part.x, part.y);
}

/* Those whose motion is coded, in order. Returns how many: at most sixteen. */
static __always_inline int kavc_coded_parts(struct kavc_partition *parts,
					    const struct kavc_mb *mb)
{
	int count = 0, nth, sub;

	for (nth = 0; nth < kavc_shape_parts(mb->shape); nth++) {
		struct kavc_partition part = kavc_part_of(KAVC_WHOLE_MB,
							  mb->shape, nth);
		int shape = kavc_sub_shape(mb, nth);

		if (mb->direct & BIT(nth))
			continue;
		if (likely(!shape))
			parts[count++] = part;
		for (sub = 0; shape && sub < kavc_shape_parts(shape); sub++)
			parts[count++] = kavc_part_of(part, shape, sub);
	}
	return count;
}

/* Whether a ref_idx is coded with @part, which begins its quadrant then. */
static __always_inline bool kavc_part_has_ref(struct kavc_partition part)
{
	return !((part.x | part.y) & 1);
}

/* A bit for each list that a quadrant of a B macroblock uses. */
static __always_inline int kavc_lists_of(const struct kavc_mb *mb, int quadrant)
{
	return (mb->ref_idx[0][quadrant] >= 0) +
	       2 * (mb->ref_idx[1][quadrant] >= 0);
}

/* Tables 7-17 and 7-18; the P shapes are numbered to match. */
static __always_inline int kavc_sub_type(const struct kavc_mb *mb, int quadrant)
{
	if (!(mb->flags & KAVC_MB_LIST1))
		return kavc_sub_shape(mb, quadrant);
	return mb->direct & BIT(quadrant) ? 0 : kavc_lists_of(mb, quadrant);
}

/* Tables 7-13 and 7-14. */
static __always_inline int kavc_inter_type(const struct kavc_mb *mb)
{
	static const u8 rows[3][3] = {
		{ 4, 8, 12 },
		{ 10, 6, 14 },
		{ 16, 18, 20 },
	};

	if (!(mb->flags & KAVC_MB_LIST1))
		return mb->shape;
	if (mb->flags & KAVC_MB_DIRECT)
		return 0;
	if (mb->shape == KAVC_SHAPE_WHOLE)
		return kavc_lists_of(mb, 0);
	if (mb->shape == KAVC_SHAPE_QUARTERS)
		return KAVC_MB_TYPE_B_8X8;
	return rows[kavc_lists_of(mb, 0) - 1][kavc_lists_of(mb, 3) - 1] +
	       (mb->shape == KAVC_SHAPE_COLUMNS);
}

/* Table 7-11. */
static __always_inline int kavc_intra16_type(int mode, int cbp)
{
	return 1 + mode + 4 * (cbp >> 4) + (cbp & 15 ? 12 : 0);
}

static __always_inline int kavc_mb_type(const struct kavc_mb *mb)
{
	int first = kavc_first_intra_type(mb->slice.type);

	if (!(mb->flags & KAVC_MB_INTRA))
		return kavc_inter_type(mb);
	if (mb->flags & KAVC_MB_INTRA16)
		return first + kavc_intra16_type(mb->intra16_mode, mb->cbp);
	return first + (mb->flags & KAVC_MB_PCM ? KAVC_MB_TYPE_I_PCM :
						  KAVC_MB_TYPE_I_NXN);
}

/* Whether an inter macroblock has transform_size_8x8_flag, if it is allowed. */
static __always_inline bool kavc_inter_has_size_flag(const struct kavc_mb *mb)
{
	return mb->cbp & 15 && !(mb->flags & KAVC_MB_INTRA) && !mb->sub_shapes;
}

static __always_inline union kavc_mv kavc_part_predicted(
	const struct kavc_neighbours *around, const struct kavc_mb *mb,
	int list, int ref_idx, struct kavc_partition part)
{
	if (part.width + part.height == 8)
		return kavc_predict_mv(around, mb, list, ref_idx, 0, 0, 4, 4,
				       false);
	return kavc_predict_mv(around, mb, list, ref_idx, part.x, part.y,
			       part.width, part.height, false);
}

static __always_inline union kavc_mv
kavc_part_mvd(const struct kavc_neighbours *around, const struct kavc_mb *mb,
	      int list, struct kavc_partition part)
{
	int ref_idx = mb->ref_idx[list][kavc_part_quadrant(part)];
	union kavc_mv predicted = kavc_part_predicted(around, mb, list, ref_idx,
						      part);
	union kavc_mv mv = mb->mv[list][4 * part.y + part.x];

	return (union kavc_mv){ .x = mv.x - predicted.x,
				.y = mv.y - predicted.y };
}

/* How many of the left and the top neighbour have none of @flags. */
static __always_inline int
kavc_neighbours_without(const struct kavc_neighbours *around, int flags)
{
	return !(around->left[0]->flags & flags) +
	       !(around->top->flags & flags);
}

static __always_inline int
kavc_transform8_context(const struct kavc_neighbours *around)
{
	return 2 - kavc_neighbours_without(around, KAVC_MB_TRANSFORM8);
}

/*
 * 9.3.3.1.1.4: the ctxIdxInc of a @quadrant's bit, given those before it in
 * @cbp.
 */
static __always_inline int
kavc_cbp_context(const struct kavc_neighbours *around, int cbp, int quadrant)
{
	int left = quadrant & 1 ? cbp : around->left[0]->cbp;
	int top = quadrant & 2 ? cbp : around->top->cbp;

	return (~left >> (quadrant ^ 1) & 1) + 2 * (~top >> (quadrant ^ 2) & 1);
}

/* The same for whether there is any chroma, or with @ac whether it has AC. */
static __always_inline int
kavc_chroma_cbp_context(const struct kavc_neighbours *around, bool ac)
{
	return !!(around->left[0]->cbp >> (4 + ac)) +
	       2 * !!(around->top->cbp >> (4 + ac));
}

#endif
