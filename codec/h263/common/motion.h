/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Vector prediction and compensation in H.263 and MPEG-4 (6.1, Annex F). */
#ifndef KAVC_H263_MOTION_H
#define KAVC_H263_MOTION_H

#include "codec/dct/common/motion.h"

/* A single vector stands four times. Intra and skipped ones have zeros. */
struct kavc_h263_motion {
	struct kavc_vector vectors[4];
	bool intra;
};

/* A macroblock among its neighbours. */
struct kavc_h263_place {
	/* Its own, in a picture's array in raster order. */
	struct kavc_h263_motion *motion;
	int width_mbs;
	int x;
	int y;
	/* Macroblocks before it since the last picture, GOB or packet header. */
	int behind;
};

static __always_inline void kavc_h263_set_motion(
	struct kavc_h263_motion *motion, struct kavc_vector vector, bool intra)
{
	*motion = (struct kavc_h263_motion){ { vector, vector, vector, vector },
					     intra };
}

static __always_inline struct kavc_vector kavc_median_vector(
	struct kavc_vector a, struct kavc_vector b, struct kavc_vector c)
{
	return (struct kavc_vector){ kavc_median(a.x, b.x, c.x),
				     kavc_median(a.y, b.y, c.y) };
}

/*
 * The macroblock's vectors before @block are set; one vector is block 0's. In a
 * picture one macroblock wide this follows H.263, as FFmpeg does, where MPEG-4
 * would take the vector above.
 */
static __always_inline struct kavc_vector
kavc_h263_predict_vector(const struct kavc_h263_place *place, int block)
{
	const struct kavc_h263_motion *own = place->motion;
	const struct kavc_vector zero = { 0 };
	int width = place->width_mbs;
	bool has_left = block & 1 || (place->x && place->behind);
	struct kavc_vector left = zero, corner = zero;

	if (has_left)
		left = (block & 1 ? own : own - 1)->vectors[block ^ 1];
	if (block >= 2)
		return kavc_median_vector(left, own->vectors[0],
					  own->vectors[1]);
	if (place->x + 1 < width && place->behind >= width - 1)
		corner = own[1 - width].vectors[2];
	else if (place->behind < width)
		return left;
	if (place->behind >= width)
		return kavc_median_vector(left, own[-width].vectors[block + 2],
					  corner);
	return has_left ? kavc_median_vector(left, zero, corner) : corner;
}

/* From the sum of four luma components, in sixteenths of a chroma sample. */
static __always_inline int kavc_h263_chroma_component(int sum)
{
	return (sum >> 3 & ~1) + ((sum & 15) > 2) + ((sum & 15) > 13);
}

static __always_inline struct kavc_vector
kavc_h263_chroma_vector(const struct kavc_vector *v)
{
	return (struct kavc_vector){
		kavc_h263_chroma_component(v[0].x + v[1].x + v[2].x + v[3].x),
		kavc_h263_chroma_component(v[0].y + v[1].y + v[2].y + v[3].y),
	};
}

static __always_inline void
kavc_h263_predict_one(struct kavc_compensation *mc,
		      const struct kavc_planes *from, struct kavc_vector vector)
{
	const struct kavc_vector chroma = { vector.x >> 1 | (vector.x & 1),
					    vector.y >> 1 | (vector.y & 1) };

	kavc_predict_luma(mc, from, vector, 16, false);
	kavc_predict_chroma(mc, from, chroma, 16, false);
}

/* @height lines of luma @block, from its line @first on. */
static noinline __maybe_unused void kavc_h263_predict_block(
	struct kavc_compensation *mc, const struct kavc_planes *from, u8 *to,
	ptrdiff_t stride, int block, struct kavc_vector vector, int first,
	int height)
{
	kavc_predict_half_pel(to + first * stride, stride,
			      kavc_locate(mc, from, mc->x + 8 * (block & 1),
					  mc->y + 4 * (block & 2) + first,
					  vector, KAVC_LUMA_8, height),
			      KAVC_LUMA_8, height, false);
}

static __always_inline u8 *kavc_luma_block(const struct kavc_compensation *mc,
					   int block)
{
	return mc->luma + 4 * (block & 2) * mc->stride + 8 * (block & 1);
}

static __always_inline void kavc_h263_predict_four(
	struct kavc_compensation *mc, const struct kavc_planes *from,
	const struct kavc_vector *vectors)
{
	int block;

	for (block = 0; block < 4; block++)
		kavc_h263_predict_block(mc, from, kavc_luma_block(mc, block),
					mc->stride, block, vectors[block], 0,
					8);
	kavc_predict_chroma(mc, from, kavc_h263_chroma_vector(vectors), 16,
			    false);
}

/* That of @block of @other, unless it is absent or intra. */
static __always_inline struct kavc_vector kavc_h263_remote_vector(
	const struct kavc_h263_motion *other, int block, struct kavc_vector own)
{
	return other && !other->intra ? other->vectors[block] : own;
}

static __always_inline void kavc_h263_overlap_block(
	struct kavc_compensation *mc, const struct kavc_planes *from,
	const struct kavc_h263_place *place, int block)
{
	const struct kavc_h263_motion *mb = place->motion;
	const struct kavc_h263_motion *above = place->y ?
						       mb - place->width_mbs :
						       NULL;
	const struct kavc_h263_motion *before = place->x ? mb - 1 : NULL;
	const struct kavc_h263_motion *after = place->x + 1 < place->width_mbs ?
						       mb + 1 :
						       NULL;
	struct kavc_vector own = mb->vectors[block];
	struct kavc_vector up = kavc_h263_remote_vector(block & 2 ? mb : above,
							block ^ 2, own);
	struct kavc_vector down = mb->vectors[block | 2];
	struct kavc_vector left = kavc_h263_remote_vector(block & 1 ? mb :
								      before,
							  block ^ 1, own);
	struct kavc_vector right =
		kavc_h263_remote_vector(block & 1 ? after : mb, block ^ 1, own);
	struct kavc_overlap *parts = &mc->overlap;
	u8 *to = kavc_luma_block(mc, block);

	if (kavc_same_vector(own, up) && kavc_same_vector(own, down) &&
	    kavc_same_vector(own, left) && kavc_same_vector(own, right)) {
		kavc_h263_predict_block(mc, from, to, mc->stride, block, own, 0,
					8);
		return;
	}
	kavc_h263_predict_block(mc, from, parts->own, 8, block, own, 0, 8);
	kavc_h263_predict_block(mc, from, parts->vertical, 8, block, up, 0, 4);
	kavc_h263_predict_block(mc, from, parts->vertical, 8, block, down, 4,
				4);
	kavc_h263_predict_block(mc, from, parts->left, 8, block, left, 0, 8);
	kavc_h263_predict_block(mc, from, parts->right, 8, block, right, 0, 8);
	kavc_blend_overlap(to, mc->stride, parts);
}

/*
 * Annex F's prediction, for every macroblock that is not intra, skipped ones
 * too. The motion of the next one in the row must be set already.
 */
static __always_inline void kavc_h263_predict_overlapped(
	struct kavc_compensation *mc, const struct kavc_planes *from,
	const struct kavc_h263_place *place)
{
	int block;

	for (block = 0; block < 4; block++)
		kavc_h263_overlap_block(mc, from, place, block);
	kavc_predict_chroma(mc, from,
			    kavc_h263_chroma_vector(place->motion->vectors), 16,
			    false);
}

#endif
