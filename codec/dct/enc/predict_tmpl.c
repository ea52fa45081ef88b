// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Where a macroblock lies, and its prediction into the frame or on trial. */

static __always_inline struct kavc_planes
planes_in(const struct kavc_dct_row *row,
	  const struct kavc_dct_enc_frame *frame, int x)
{
	const struct kavc_planes *planes = &frame->planes;
	ptrdiff_t stride = planes->stride;

	return (struct kavc_planes){ planes->luma + 16 * (row->y * stride + x),
				     planes->chroma + 8 * row->y * stride +
					     16 * x,
				     stride };
}

static __always_inline struct kavc_planes
planes_of(struct kavc_dct_samples *samples)
{
	return (struct kavc_planes){ samples->luma, samples->chroma,
				     KAVC_BLOCK_STRIDE };
}

static __always_inline ptrdiff_t block_offset(int block, ptrdiff_t stride)
{
	return 8 * ((block >> 1) * stride + (block & 1));
}

static __always_inline void aim(struct kavc_dct_coder *coder,
				const struct kavc_planes *to, int x)
{
	struct kavc_compensation *mc = &coder->mc;

	mc->luma = to->luma;
	mc->chroma = to->chroma;
	mc->stride = to->stride;
	mc->x = 16 * x;
	mc->y = 16 * coder->row.y;
	mc->rounding_type = coder->row.picture->rules.rounding_type;
}

static __always_inline bool uses_both_lists(const struct kavc_dct_enc_mb *mb)
{
	return (mb->flags & KAVC_DCT_BOTH_WAYS) == KAVC_DCT_BOTH_WAYS;
}

/* Predicts the luma of a macroblock in a B picture, and returns its SAD. */
static noinline int luma_sad(struct kavc_dct_coder *coder,
			     const struct kavc_dct_site *site,
			     const struct kavc_dct_enc_mb *motion)
{
	const struct kavc_dct_enc_picture *picture = coder->row.picture;
	struct kavc_planes trial = planes_of(&coder->trial);
	int list = !(motion->flags & KAVC_DCT_FORWARD);

	aim(coder, &trial, site->x);
	kavc_predict_luma(&coder->mc, &picture->refs[list]->planes,
			  kavc_unpack_vector(motion->vector[list]), 16, false);
	if (uses_both_lists(motion))
		kavc_predict_luma(&coder->mc, &picture->refs[1]->planes,
				  kavc_unpack_vector(motion->vector[1]), 16,
				  true);
	return kavc_sad(site->source.luma,
			kavc_samples_at(trial.luma, KAVC_BLOCK_STRIDE), 16, 16);
}
