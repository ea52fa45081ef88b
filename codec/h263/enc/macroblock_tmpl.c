// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The shared macroblock loop, under the rules of H.263 and MPEG-4. */
#include "codec/h263/enc/macroblock.h"

#define HAS_B_PICTURES false
#define HAS_FOUR_VECTORS true
#define ZERO_VECTOR_BITS 0

static __always_inline void keep_motion(const struct kavc_dct_row *row, int x)
{
	struct kavc_h263_motion *motion = kavc_h263_place_in(row, x).motion;

	kavc_copy(motion->vectors, row->mbs[x].vector, sizeof(motion->vectors));
	motion->intra = row->mbs[x].flags & KAVC_DCT_INTRA;
}

static __always_inline u32 predict_vector(const struct kavc_dct_row *row, int x,
					  int block)
{
	struct kavc_h263_place place = kavc_h263_place_in(row, x);
	struct kavc_vector vector;

	if (block)
		place.motion->vectors[block - 1] =
			kavc_unpack_vector(row->mbs[x].vector[block - 1]);
	vector = kavc_h263_predict_vector(&place, block);
	return kavc_load32(&vector);
}

/* Motion on trial has one vector, and is not overlapped. */
static noinline void predict_mb(struct kavc_dct_coder *coder, int x,
				const struct kavc_dct_enc_mb *mb)
{
	const struct kavc_dct_enc_picture *picture = coder->row.picture;
	const struct kavc_planes *from = &picture->refs[0]->planes;
	struct kavc_h263_place place = kavc_h263_place_in(&coder->row, x);

	if (picture->rules.overlapped)
		kavc_h263_predict_overlapped(&coder->mc, from, &place);
	else if (mb->flags & KAVC_DCT_FOUR_VECTORS)
		kavc_h263_predict_four(&coder->mc, from, place.motion->vectors);
	else
		kavc_h263_predict_one(&coder->mc, from,
				      kavc_unpack_vector(mb->vector[0]));
}

static __always_inline bool may_skip(const struct kavc_dct_row *row, int x)
{
	return true;
}

static __always_inline int
dequantise(const struct kavc_dct_enc_picture *picture, int magnitude, int place,
	   bool intra)
{
	return 2 * picture->qp * magnitude +
	       kavc_h263_quant_offset(picture->qp);
}

/* Every coefficient is odd already. */
static __always_inline void control_mismatch(s16 *block, int sum)
{
}

#include "codec/dct/enc/macroblock_tmpl.c"

void KAVC_ISA(kavc_h263_code_mbs)(struct kavc_dct_coder *coder, int first,
				  int end)
{
	code_mbs(coder, first, end);
}
