// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A macroblock's vectors and prediction (6.2.5.2, 7.6), for slice_tmpl.c. */
#include "codec/mpeg2/dec/mpeg2.h"

/* frame_motion_type and field_motion_type; 2 is 16x8 in a field picture. */
#define FIELD_BASED 1
#define FRAME_BASED 2
#define DUAL_PRIME 3

enum shape {
	/* One vector, from a frame to a frame or from a field to a field. */
	WHOLE,
	/* One for each field of a frame picture. */
	FIELDS,
	/* One for each half of a field picture's macroblock. */
	HALVES,
	DUAL,
};

struct motion {
	enum shape shape;
	/* KAVC_MPEG2_FORWARD and KAVC_MPEG2_BACKWARD. */
	int directions;
	/* By direction; for DUAL, the vector and then its differential. */
	struct kavc_vector vectors[2][2];
	/* The enum kavc_structure that each points into. */
	u8 sources[2][2];
};

static __always_inline int
read_component(const struct kavc_mpeg2_decoder *mpeg2,
	       struct kavc_bit_reader *bits, int f_code, int predicted)
{
	return kavc_wrap_vector(predicted + kavc_read_vector_difference(
						    bits, &mpeg2->motion_codes,
						    f_code - 1),
				4 + f_code);
}

static int read_dmvector(struct kavc_bit_reader *bits)
{
	return kavc_read_flag(bits) ? 1 - 2 * kavc_read_flag(bits) : 0;
}

/*
 * Updates @predictor, which is in frame lines; so a field's vector in a frame
 * picture is @halved. @differential is NULL but for dual prime.
 */
static __always_inline struct kavc_vector
read_vector(struct kavc_mpeg2_decoder *mpeg2, int direction,
	    struct kavc_vector *predictor, bool halved,
	    struct kavc_vector *differential)
{
	struct kavc_bit_reader *bits = &mpeg2->base.picture.cursor.bits;
	const u8 *f_code = mpeg2->coding.f_code[direction];
	struct kavc_vector vector;

	vector.x = read_component(mpeg2, bits, f_code[0], predictor->x);
	if (differential)
		differential->x = read_dmvector(bits);
	vector.y = read_component(mpeg2, bits, f_code[1],
				  predictor->y >> halved);
	if (differential)
		differential->y = read_dmvector(bits);
	*predictor = (struct kavc_vector){ vector.x, vector.y * (1 + halved) };
	return vector;
}

/* Any shape but WHOLE. */
static noinline void read_split_vectors(struct kavc_mpeg2_decoder *mpeg2,
					struct motion *motion, int direction)
{
	struct kavc_vector(*predictors)[2] = mpeg2->cursor.predictors;
	struct kavc_vector *vectors = motion->vectors[direction];
	bool halved = mpeg2->base.picture.header.structure == KAVC_WHOLE_FRAME;
	bool dual = motion->shape == DUAL;
	int r;

	for (r = 0; r < 2 - dual; r++) {
		if (!dual)
			motion->sources[direction][r] = kavc_read_flag(
				&mpeg2->base.picture.cursor.bits);
		vectors[r] = read_vector(mpeg2, direction,
					 &predictors[r][direction], halved,
					 dual ? vectors + 1 : NULL);
	}
	if (dual)
		predictors[1][direction] = predictors[0][direction];
}

static __always_inline void read_vectors(struct kavc_mpeg2_decoder *mpeg2,
					 struct motion *motion, int direction)
{
	struct kavc_vector(*predictors)[2] = mpeg2->cursor.predictors;
	struct kavc_dct_picture *picture = &mpeg2->base.picture;

	if (motion->shape != WHOLE) {
		read_split_vectors(mpeg2, motion, direction);
		return;
	}
	motion->sources[direction][0] =
		picture->header.structure == KAVC_WHOLE_FRAME ?
			KAVC_WHOLE_FRAME :
			kavc_read_flag(&picture->cursor.bits);
	motion->vectors[direction][0] = read_vector(mpeg2, direction,
						    &predictors[0][direction],
						    false, NULL);
	predictors[1][direction] = predictors[0][direction];
}

/* What a macroblock without vectors has: the predictors, and the same parity. */
static __always_inline void imply_motion(const struct kavc_mpeg2_decoder *mpeg2,
					 struct motion *motion, int directions)
{
	int direction;

	motion->shape = WHOLE;
	motion->directions = directions;
	for (direction = 0; direction < 2; direction++) {
		motion->vectors[direction][0] =
			mpeg2->cursor.predictors[0][direction];
		motion->sources[direction][0] =
			mpeg2->base.picture.header.structure;
	}
}

static __always_inline void predict_area(struct kavc_dct_decoder *dec,
					 const struct kavc_dct_reference *from,
					 struct kavc_vector vector, int height,
					 bool blend)
{
	const struct kavc_vector chroma = { vector.x / 2, vector.y / 2 };

	dec->picture.tainted |= from->damaged;
	dec->mc.rounding_type = 0;
	kavc_predict_luma(&dec->mc, &from->planes, vector, height, blend);
	kavc_predict_chroma(&dec->mc, &from->planes, chroma, height, blend);
}

static noinline void put_area(struct kavc_dct_decoder *dec,
			      const struct kavc_dct_reference *from,
			      struct kavc_vector vector, int height)
{
	predict_area(dec, from, vector, height, false);
}

static noinline void blend_area(struct kavc_dct_decoder *dec,
				const struct kavc_dct_reference *from,
				struct kavc_vector vector, int height)
{
	predict_area(dec, from, vector, height, true);
}

static __always_inline void predict_part(struct kavc_dct_decoder *dec,
					 const struct motion *motion, int r,
					 int height)
{
	const struct kavc_dct_reference(*refs)[3] = dec->picture.refs;
	int first = motion->directions == KAVC_MPEG2_BACKWARD;

	put_area(dec, &refs[first][motion->sources[first][r]],
		 motion->vectors[first][r], height);
	if (motion->directions == (KAVC_MPEG2_FORWARD | KAVC_MPEG2_BACKWARD))
		blend_area(dec, &refs[1][motion->sources[1][r]],
			   motion->vectors[1][r], height);
}

/* The field of @parity from both of the last two (7.6.3.6). */
static void predict_dual(struct kavc_dct_decoder *dec,
			 const struct motion *motion, int parity, int distance,
			 int height)
{
	struct kavc_vector same = motion->vectors[0][0],
			   other = motion->vectors[0][1];

	other.x += (same.x * distance + (same.x > 0)) >> 1;
	other.y += ((same.y * distance + (same.y > 0)) >> 1) + 2 * parity - 1;
	put_area(dec, &dec->picture.refs[0][parity], same, height);
	blend_area(dec, &dec->picture.refs[0][!parity], other, height);
}

static noinline void predict_split(struct kavc_mpeg2_decoder *mpeg2,
				   const struct motion *motion)
{
	struct kavc_dct_decoder *dec = &mpeg2->base;
	enum kavc_structure structure = dec->picture.header.structure;
	struct kavc_planes to = dec->picture.planes;
	int x = dec->mc.x, y = dec->mc.y, r;

	if (motion->shape == DUAL && structure != KAVC_WHOLE_FRAME) {
		predict_dual(dec, motion, structure, 1, 16);
		return;
	}
	to.stride <<= motion->shape != HALVES;
	for (r = 0; r < 2; r++) {
		kavc_aim(&dec->mc, &to, x,
			 motion->shape == HALVES ? y + 8 * r : y / 2);
		if (motion->shape == DUAL)
			predict_dual(dec, motion, r,
				     r == mpeg2->coding.top_field_first ? 3 : 1,
				     8);
		else
			predict_part(dec, motion, r, 8);
		if (motion->shape != HALVES) {
			to.luma += to.stride / 2;
			to.chroma += to.stride / 2;
		}
	}
	kavc_aim(&dec->mc, &dec->picture.planes, x, y);
}

/* For the macroblock that the compensation is aimed at. */
static __always_inline void predict(struct kavc_mpeg2_decoder *mpeg2,
				    const struct motion *motion)
{
	if (motion->shape == WHOLE)
		predict_part(&mpeg2->base, motion, 0, 16);
	else
		predict_split(mpeg2, motion);
}
