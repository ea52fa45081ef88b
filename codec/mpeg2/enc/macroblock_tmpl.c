// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The shared macroblock loop, under the rules of MPEG-2's frame prediction. */
#include "codec/mpeg2/enc/slice.h"

#define HAS_B_PICTURES true
#define HAS_FOUR_VECTORS false
/* The type without a vector is a bit longer. */
#define ZERO_VECTOR_BITS 1

static __always_inline void keep_motion(const struct kavc_dct_row *row, int x)
{
}

/* Whatever resets a predictor (7.6.3.4) also leaves a zero in its record. */
static __always_inline u32 predict_vector(const struct kavc_dct_row *row, int x,
					  int list)
{
	return x ? row->mbs[x - 1].vector[list] : 0;
}

static __always_inline void predict_from(struct kavc_dct_coder *coder,
					 const struct kavc_dct_enc_mb *mb,
					 int list, bool blend)
{
	const struct kavc_planes *from =
		&coder->row.picture->refs[list]->planes;
	struct kavc_vector luma = kavc_unpack_vector(mb->vector[list]);
	struct kavc_vector chroma = { luma.x / 2, luma.y / 2 };

	kavc_predict_luma(&coder->mc, from, luma, 16, blend);
	kavc_predict_chroma(&coder->mc, from, chroma, 16, blend);
}

static noinline void predict_mb(struct kavc_dct_coder *coder, int x,
				const struct kavc_dct_enc_mb *mb)
{
	bool forward = mb->flags & KAVC_DCT_FORWARD;

	predict_from(coder, mb, !forward, false);
	if (forward && mb->flags & KAVC_DCT_BACKWARD)
		predict_from(coder, mb, 1, true);
}

/* Not at either end of a slice. */
static __always_inline bool may_skip(const struct kavc_dct_row *row, int x)
{
	return x && x + 1 < row->picture->width_mbs;
}

/* kavc_mpeg2_dequantise(), for a magnitude that cannot saturate. */
static __always_inline int
dequantise(const struct kavc_dct_enc_picture *picture, int magnitude, int place,
	   bool intra)
{
	if (intra)
		return magnitude * picture->qp *
			       picture->rules.intra_matrix[place] >>
		       3;
	return (2 * magnitude + 1) * picture->qp;
}

static __always_inline void control_mismatch(s16 *block, int sum)
{
	block[KAVC_COEFFICIENTS - 1] ^= ~sum & 1;
}

#include "codec/dct/enc/macroblock_tmpl.c"

void KAVC_ISA(kavc_mpeg2_code_mbs)(struct kavc_dct_coder *coder, int first,
				   int end)
{
	code_mbs(coder, first, end);
}
