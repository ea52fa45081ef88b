// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Direct prediction of motion in B slices (8.4.1.2). */
#include "codec/h264/common/mv_predict.h"

/* How the co-located macroblock's kind compares: vertMvScale. */
enum col_scale {
	COL_ALIKE,
	COL_FRAME_TO_FIELD,
	COL_FIELD_TO_FRAME,
};

/* The co-located macroblocks of the upper and the lower half. */
struct colocation {
	const struct kavc_col_mb *mb[2];
	/* The row of 4x4 blocks in each that an 8x8 quadrant takes. */
	int row[2];
	enum col_scale scale;
};

/* With room for all vectors, of which none counts. */
static const union {
	struct kavc_col_mb mb;
	u8 room[sizeof(struct kavc_col_mb) + 16 * sizeof(union kavc_mv)];
} intra_col = { .mb.ref_pic = { [0 ... 3] = KAVC_NO_PIC } };

/* 8.4.1.2.1, where a field or an MBAFF frame is involved. */
static noinline void colocate_interlaced(struct colocation *at,
					 const struct kavc_slice *slice,
					 int address, bool field)
{
	const struct kavc_dec_picture *picture = slice->picture;
	const struct kavc_frame *frame = slice->col.frame;
	int width = picture->canvas.width_mbs, mvs = frame->geometry.col_mvs;
	int row = address / width, pair = address, member, first, step;
	bool col_field = frame->field_pictures;

	/* The pair that covers this macroblock, and its half or parity in it. */
	if (MBAFF) {
		pair = address / 2;
		member = address & 1;
	} else if (field) {
		member = picture->fields == KAVC_BOTTOM_FIELD;
	} else {
		pair = row / 2 * width + address % width;
		member = row & 1;
	}
	if (frame->field_pictures) {
		first = pair;
		step = width * frame->geometry.height_mbs / 2;
	} else if (frame->mbaff) {
		first = 2 * pair;
		step = 1;
		col_field = kavc_col_at(frame->col, mvs, first)->field;
	} else {
		first = pair + pair / width * width;
		step = width;
	}

	if (field && !col_field) {
		at->mb[0] = kavc_col_at(frame->col, mvs, first);
		at->mb[1] = kavc_col_at(frame->col, mvs, first + step);
		at->row[1] = 2;
		at->scale = COL_FRAME_TO_FIELD;
		return;
	}
	if (col_field && !field) {
		at->row[0] = 2 * member;
		at->row[1] = 2 * member + 1;
		at->scale = COL_FIELD_TO_FRAME;
		member = slice->col.parity;
	} else if (!MBAFF && frame->field_pictures) {
		member = slice->col.parity;
	}
	at->mb[0] = kavc_col_at(frame->col, mvs, first + member * step);
	at->mb[1] = at->mb[0];
}

static __always_inline void colocate(struct colocation *at,
				     const struct kavc_slice *slice,
				     const struct kavc_mb *mb)
{
	const struct kavc_frame *frame = slice->col.frame;
	int address = mb - slice->picture->canvas.mbs;
	bool field = mb->flags & KAVC_MB_FIELD;

	*at = (struct colocation){ { &intra_col.mb, &intra_col.mb },
				   { 0, 3 },
				   COL_ALIKE };
	if (unlikely(!frame))
		return;
	if (MBAFF || field || frame->field_pictures || frame->mbaff) {
		colocate_interlaced(at, slice, address, field);
		return;
	}
	at->mb[0] = kavc_col_at(frame->col, frame->geometry.col_mvs, address);
	at->mb[1] = at->mb[0];
}

static __always_inline int col_quadrant(const struct colocation *at,
					int quadrant)
{
	return (at->row[quadrant >> 1] & 2) | (quadrant & 1);
}

/* The vector that stands for a whole quadrant under 8x8 inference. */
static __always_inline union kavc_mv col_corner(const struct colocation *at,
						const struct kavc_slice *slice,
						int quadrant)
{
	int index = quadrant;

	if (slice->picture->geometry.col_mvs == 16)
		index = 4 * at->row[quadrant >> 1] + 3 * (quadrant & 1);
	return at->mb[quadrant >> 1]->mv[index];
}

static __always_inline bool barely_moves(union kavc_mv mv)
{
	return ((u16)(mv.x + 1) <= 2) & ((u16)(mv.y + 1) <= 2);
}

/* colZeroFlag, as a bit for each 4x4 block. */
static __always_inline u32 still_blocks(const struct kavc_slice *slice,
					const struct kavc_mb *mb)
{
	struct colocation at;
	u32 still = 0, first_ref = 0;
	int i;

	colocate(&at, slice, mb);
#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		u32 mask = kavc_quadrant_mask(i);

		first_ref |=
			mask &
			-(at.mb[i >> 1]->first_ref >> col_quadrant(&at, i) & 1);
		still |= mask & -(u32)barely_moves(col_corner(&at, slice, i));
	}
	if (unlikely(!slice->direct_8x8_inference))
		for (still = 0, i = 0; i < 16; i++)
			still |= barely_moves(at.mb[0]->mv[i]) << i;
	return still & first_ref;
}

static __always_inline void set_quadrant_ref(struct kavc_slice *slice,
					     const struct kavc_view *view,
					     struct kavc_mb *mb, int list,
					     int quadrant, int ref_idx)
{
	int pic = view->refs[list][ref_idx].pic;

	mb->ref_idx[list][quadrant] = ref_idx;
	mb->ref_pic[list][quadrant] = pic;
	slice->batch.pics_used |= BIT_ULL(pic);
}

static __always_inline void set_whole_motion(struct kavc_slice *slice,
					     const struct kavc_view *view,
					     struct kavc_mb *mb, int list,
					     int ref_idx, union kavc_mv mv)
{
	int pic = view->refs[list][ref_idx].pic;

	kavc_mb_set_motion(mb, list, ref_idx, pic, mv);
	slice->batch.pics_used |= BIT_ULL(pic);
}

/* Gives the list its motion; returns whether a still block would change it. */
static __always_inline bool predict_spatial_list(struct kavc_slice *slice,
						 const struct kavc_view *view,
						 struct kavc_mb *mb, int list)
{
	const struct kavc_neighbours *around = &slice->around;
	struct kavc_motion a = kavc_motion_left(around, mb, list, 0, 0, MBAFF);
	struct kavc_motion b = kavc_motion_above(around, mb, list, 0, 0, MBAFF);
	struct kavc_motion c = kavc_motion_diagonal(around, mb, list, 0, 0, 4,
						    MBAFF);
	/* MinPositive: as unsigned, the negative ones are the largest. */
	int ref_idx = min_t(u32, min_t(u32, a.ref_idx, b.ref_idx), c.ref_idx);
	union kavc_mv mv;

	if (ref_idx < 0) {
		kavc_mb_clear_motion(mb, list);
		return false;
	}
	mv = kavc_median_mv(a, b, c, ref_idx);
	set_whole_motion(slice, view, mb, list, ref_idx, mv);
	return !ref_idx && mv.word;
}

static __always_inline void stop_blocks(union kavc_mv *mvs, u32 blocks)
{
	int block;

	for (block = 0; block < 16; block++)
		mvs[block].word &= (blocks >> block & 1) - 1;
}

/* 8.4.1.2.2 */
static __always_inline void predict_spatial(struct kavc_slice *slice,
					    const struct kavc_view *view,
					    struct kavc_mb *mb)
{
	const union kavc_mv zero = { .word = 0 };
	bool moves0 = predict_spatial_list(slice, view, mb, 0);
	bool moves1 = predict_spatial_list(slice, view, mb, 1);
	u32 still;

	if ((mb->ref_idx[0][0] & mb->ref_idx[1][0]) < 0) {
		set_whole_motion(slice, view, mb, 0, 0, zero);
		set_whole_motion(slice, view, mb, 1, 0, zero);
	}
	if (!(moves0 | moves1) || view->refs[1][0].long_term)
		return;
	slice->cursor.pics_consulted |= BIT_ULL(view->refs[1][0].pic);
	still = still_blocks(slice, mb);
	if (!still)
		return;
	if (still != 0xffff)
		mb->shape = KAVC_SHAPE_QUARTERS;
	stop_blocks(mb->mv[0], moves0 ? still : 0);
	stop_blocks(mb->mv[1], moves1 ? still : 0);
}

static __always_inline void set_scaled_mvs(struct kavc_mb *mb, int x, int y,
					   int size, union kavc_mv col,
					   int factor)
{
	union kavc_mv mv = { .x = (factor * col.x + 128) >> 8,
			     .y = (factor * col.y + 128) >> 8 };

	kavc_mb_set_mv(mb, 0, x, y, size, size, mv);
	mv.x -= col.x;
	mv.y -= col.y;
	kavc_mb_set_mv(mb, 1, x, y, size, size, mv);
}

static __always_inline bool is_uniform(const struct kavc_mb *mb)
{
	u32 differences = kavc_load32(mb->ref_idx[0]) ^
			  mb->ref_idx[0][0] * 0x01010101U;
	int list, quadrant;

	for (list = 0; list < 2; list++)
		for (quadrant = 1; quadrant < 4; quadrant++)
			differences |=
				mb->mv[list][0].word ^
				mb->mv[list][kavc_quadrant_block(quadrant)]
					.word;
	return !differences;
}

/* 8.4.1.2.3, for the quadrants in mb->direct. */
static noinline void predict_temporal(struct kavc_slice *slice,
				      const struct kavc_view *view,
				      struct kavc_mb *mb)
{
	int address = mb - slice->picture->canvas.mbs;
	bool bottom = MBAFF ? address & 1 :
			      slice->picture->fields == KAVC_BOTTOM_FIELD;
	struct colocation at;
	int quadrant, i;

	colocate(&at, slice, mb);
	for (quadrant = 0; quadrant < 4; quadrant++) {
		int pic = at.mb[quadrant >> 1]
				  ->ref_pic[col_quadrant(&at, quadrant)];
		int x = 2 * (quadrant & 1), y = quadrant & 2, ref_idx = 0,
		    factor;
		union kavc_mv mv = col_corner(&at, slice, quadrant);

		if (!(mb->direct >> quadrant & 1))
			continue;
		if (at.scale == COL_FRAME_TO_FIELD) {
			mv.y /= 2;
			pic |= bottom;
		} else if (at.scale == COL_FIELD_TO_FRAME) {
			mv.y *= 2;
		}
		if (pic != KAVC_NO_PIC)
			ref_idx = view->col_to_list0[pic & 63];
		if (unlikely(ref_idx < 0)) {
			slice->cursor.pics_consulted |=
				BIT_ULL(2 * KAVC_SLOT_MISSING);
			ref_idx = 0;
		}
		set_quadrant_ref(slice, view, mb, 0, quadrant, ref_idx);
		set_quadrant_ref(slice, view, mb, 1, quadrant, 0);

		factor = view->dist_scale_factor[ref_idx];
		if (slice->direct_8x8_inference) {
			set_scaled_mvs(mb, x, y, 2, mv, factor);
			continue;
		}
		for (i = 0; i < 4; i++)
			set_scaled_mvs(mb, x + (i & 1), y + i / 2, 1,
				       at.mb[0]->mv[4 * (y + i / 2) + x +
						    (i & 1)],
				       factor);
	}
	if (mb->direct != 15 || !slice->direct_8x8_inference || !is_uniform(mb))
		mb->shape = KAVC_SHAPE_QUARTERS;
}

/* Fills in at least the quadrants in mb->direct, and the shape that results. */
static noinline void predict_direct(struct kavc_slice *slice,
				    const struct kavc_view *view,
				    struct kavc_mb *mb)
{
	mb->sub_shapes = slice->direct_8x8_inference ? 0 : 0xff;
	if (slice->spatial_direct)
		predict_spatial(slice, view, mb);
	else
		predict_temporal(slice, view, mb);
}
