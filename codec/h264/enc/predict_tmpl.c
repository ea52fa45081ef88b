// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Inter prediction from the motion in the record (8.4.2), and direct motion. */
#include "codec/h264/dsp/inter.h"
#include "codec/h264/enc/macroblock.h"

static __always_inline int part_offset(struct kavc_partition part)
{
	return 4 * (part.y * KAVC_BLOCK_STRIDE + part.x);
}

static __always_inline const u8 *
reference_luma(const struct kavc_mb_coder *coder,
	       const struct kavc_enc_ref *ref, struct kavc_partition part)
{
	return ref->frame->luma + coder->luma_offset +
	       4 * (part.y * coder->stride + part.x);
}

/* @width is the partition's, in samples, as a constant. */
static __always_inline void predict_list(const struct kavc_mb_coder *coder,
					 struct kavc_mb_samples *to,
					 const struct kavc_enc_ref *ref,
					 union kavc_mv mv,
					 struct kavc_partition part, int width,
					 bool chroma)
{
	ptrdiff_t stride = coder->stride;
	u8 *luma = to->luma + part_offset(part);
	u8 *pairs = to->chroma + 2 * part.y * KAVC_BLOCK_STRIDE + 4 * part.x;

	kavc_store_prediction(luma, KAVC_BLOCK_STRIDE,
			      kavc_quarter_sample(&coder->picture->geometry
							   .quarters,
						  reference_luma(coder, ref,
								 part),
						  stride, mv.x, mv.y),
			      width, 4 * part.height);
	if (chroma)
		kavc_inter_chroma(pairs, KAVC_BLOCK_STRIDE,
				  ref->frame->chroma + coder->chroma_offset +
					  (2 * part.y + (mv.y >> 3)) * stride +
					  4 * part.x + 2 * (mv.x >> 3),
				  stride, width, 2 * part.height, mv.x & 7,
				  mv.y & 7, false);
	if (likely(!ref->weighted))
		return;
	kavc_weight_one(luma, KAVC_BLOCK_STRIDE, width, 4 * part.height,
			&ref->luma);
	if (chroma)
		kavc_weight_one(pairs, KAVC_BLOCK_STRIDE, width,
				2 * part.height, &ref->chroma);
}

/* @weight 64ths of @second go into @first. */
static __always_inline void mix_lines(u8 *first, const u8 *second, int width,
				      int height, int weight)
{
	if (weight == KAVC_EQUAL_WEIGHT)
		kavc_store_prediction(first, KAVC_BLOCK_STRIDE,
				      (struct kavc_prediction){
					      first, second, KAVC_BLOCK_STRIDE,
					      true },
				      width, height);
	else
		kavc_blend(first, KAVC_BLOCK_STRIDE, second, KAVC_BLOCK_STRIDE,
			   width, height, weight);
}

static __always_inline void predict_with_width(struct kavc_mb_coder *coder,
					       struct kavc_mb_samples *to,
					       struct kavc_partition part,
					       int width, bool chroma)
{
	const struct kavc_enc_picture *picture = coder->picture;
	int block = 4 * part.y + part.x, quadrant = kavc_part_quadrant(part);
	int pairs = 2 * part.y * KAVC_BLOCK_STRIDE + 4 * part.x;
	const struct kavc_mb *mb = coder->mb;
	int ref_idx = mb->ref_idx[0][quadrant], weight;
	int list = ref_idx < 0;
	struct kavc_mb_samples *into = to;

	/* A loop, so that the routines are inlined once. */
	for (;;) {
		predict_list(coder, into,
			     &picture->refs[list][list ? 0 : ref_idx],
			     mb->mv[list][block], part, width, chroma);
		if (list || mb->ref_idx[1][quadrant] < 0)
			break;
		list = 1;
		into = &coder->second;
	}
	if (into == to)
		return;
	weight = picture->refs[0][ref_idx].bi_weight;
	mix_lines(to->luma + part_offset(part), into->luma + part_offset(part),
		  width, 4 * part.height, weight);
	if (chroma)
		mix_lines(to->chroma + pairs, into->chroma + pairs, width,
			  2 * part.height, weight);
}

static noinline void predict_whole(struct kavc_mb_coder *coder,
				   struct kavc_mb_samples *to, bool chroma)
{
	predict_with_width(coder, to, KAVC_WHOLE_MB, 16, chroma);
}

static noinline void predict_part(struct kavc_mb_coder *coder,
				  struct kavc_mb_samples *to,
				  struct kavc_partition part, bool chroma)
{
	if (part.width + part.height == 8)
		predict_whole(coder, to, chroma);
	else if (part.width == 4)
		predict_with_width(coder, to, part, 16, chroma);
	else if (part.width == 2)
		predict_with_width(coder, to, part, 8, chroma);
	else
		predict_with_width(coder, to, part, 4, chroma);
}

static void predict_inter(struct kavc_mb_coder *coder,
			  struct kavc_mb_samples *to)
{
	const struct kavc_mb *mb = coder->mb;
	int nth, sub;

	if (mb->shape == KAVC_SHAPE_WHOLE) {
		predict_whole(coder, to, true);
		return;
	}
	for (nth = 0; nth < kavc_shape_parts(mb->shape); nth++) {
		struct kavc_partition part = kavc_part_of(KAVC_WHOLE_MB,
							  mb->shape, nth);
		int shape = kavc_sub_shape(mb, nth);

		if (!shape)
			predict_part(coder, to, part, true);
		for (sub = 0; shape && sub < kavc_shape_parts(shape); sub++)
			predict_part(coder, to, kavc_part_of(part, shape, sub),
				     true);
	}
}

static __always_inline void set_whole_motion(struct kavc_mb *mb, int list,
					     int ref_idx, union kavc_mv mv)
{
	kavc_store32(mb->ref_idx[list], (u8)ref_idx * 0x01010101U);
	kavc_mb_set_mv(mb, list, 0, 0, 4, 4, mv);
}

/* A vector that is in the window may be predicted from. */
static __always_inline bool in_reach(const struct kavc_mb_coder *coder,
				     union kavc_mv mv)
{
	return kavc_in_window(&coder->window, mv.x, mv.y);
}

/* Both put the motion in the record, and return whether it is in reach. */
static __always_inline bool derive_skip_motion(struct kavc_mb_coder *coder)
{
	union kavc_mv mv = kavc_predict_skip_mv(&coder->around, coder->mb,
						false);

	set_whole_motion(coder->mb, 0, 0, mv);
	return in_reach(coder, mv);
}

/* Spatial direct prediction (8.4.1.2.2). */
static bool derive_direct_motion(struct kavc_mb_coder *coder)
{
	const struct kavc_neighbours *around = &coder->around;
	u32 still = coder->picture->refs[1][0].frame->still[coder->address];
	const union kavc_mv zero = { .word = 0 };
	struct kavc_mb *mb = coder->mb;
	bool reached = true;
	int list, quadrant;

#pragma GCC unroll 2
	for (list = 0; list < 2; list++) {
		struct kavc_motion a = kavc_motion_left(around, mb, list, 0, 0,
							false);
		struct kavc_motion b = kavc_motion_above(around, mb, list, 0, 0,
							 false);
		struct kavc_motion c = kavc_motion_diagonal(around, mb, list, 0,
							    0, 4, false);
		/* MinPositive: as unsigned, the negative ones are the largest. */
		int ref_idx = min_t(u32, min_t(u32, a.ref_idx, b.ref_idx),
				    c.ref_idx);
		union kavc_mv mv = kavc_median_mv(a, b, c, ref_idx);

		if (ref_idx < 0 || (!ref_idx && still == 15))
			mv = zero;
		set_whole_motion(mb, list, kavc_max(ref_idx, KAVC_REF_UNUSED),
				 mv);
		reached &= in_reach(coder, mv);
		if (likely(!still) || ref_idx || !mv.word)
			continue;
		mb->shape = KAVC_SHAPE_QUARTERS;
		for (quadrant = 0; quadrant < 4; quadrant++)
			if (still & BIT(quadrant))
				kavc_mb_set_mv(mb, list, 2 * (quadrant & 1),
					       quadrant & 2, 2, 2, zero);
	}
	if ((mb->ref_idx[0][0] & mb->ref_idx[1][0]) < 0)
		kavc_store64(mb->ref_idx, 0);
	mb->flags |= KAVC_MB_DIRECT;
	mb->direct = 15;
	return reached;
}

/* colZeroFlag of each quadrant, for the B pictures that have this in list 1. */
static __always_inline int still_quadrants(const struct kavc_mb *mb)
{
	static const u8 corners[4] = { 0, 3, 12, 15 };
	int still = 0, quadrant;

#pragma GCC unroll 4
	for (quadrant = 0; quadrant < 4; quadrant++) {
		int list = mb->ref_idx[0][quadrant] < 0;
		union kavc_mv mv = mb->mv[list][corners[quadrant]];

		still |= ((mb->ref_idx[list][quadrant] == 0) &
			  ((u16)(mv.x + 1) <= 2) & ((u16)(mv.y + 1) <= 2))
			 << quadrant;
	}
	return still;
}
