// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The macroblock loop. The including unit supplies its format's rules:
 *
 * HAS_B_PICTURES, HAS_FOUR_VECTORS: constants.
 * ZERO_VECTOR_BITS: those of a P macroblock's zero vector, if they are constant.
 * predict_vector(): the prediction of one of a record's vectors.
 * keep_motion(): is told whenever a record's motion has been settled.
 * predict_mb(): compensates motion where the coder is aimed.
 * may_skip(): whether the macroblock in a column can be skipped at all.
 * dequantise(): the magnitude of a coefficient other than an intra DC.
 * control_mismatch(): changes a block, given the sum of its magnitudes.
 */
#include "codec/core/motion_search.h"
#include "codec/dct/dsp/transform.h"

#include "codec/dct/enc/predict_tmpl.c"
#include "codec/dct/enc/residual_tmpl.c"
#include "codec/dct/enc/search_tmpl.c"

#include "codec/dct/enc/decide_tmpl.c"

static __always_inline bool same_motion(const struct kavc_dct_enc_mb *a,
					const struct kavc_dct_enc_mb *b)
{
	return !((a->flags ^ b->flags) & KAVC_DCT_BOTH_WAYS) &&
	       kavc_load64(a->vector) == kavc_load64(b->vector) &&
	       (!HAS_FOUR_VECTORS ||
		kavc_load64(a->vector + 2) == kavc_load64(b->vector + 2));
}

/* On the scale of squared coefficients. */
static noinline s64 squared_error(const struct kavc_dct_samples *source,
				  const struct kavc_planes *planes)
{
	s64 sum = kavc_ssd(source->luma,
			   kavc_samples_at(planes->luma, planes->stride), 16,
			   16) +
		  kavc_ssd(source->chroma,
			   kavc_samples_at(planes->chroma, planes->stride), 16,
			   8);

	return sum << 2 * KAVC_FDCT_FRACTION;
}

/*
 * Whether a skip, with the motion of @skip, beats the prediction in @recon and
 * the @benefit of its levels. If so, @recon gets the skip's prediction.
 */
static __always_inline bool skip_wins(struct kavc_dct_coder *coder,
				      const struct kavc_dct_site *site,
				      const struct kavc_dct_enc_mb *skip,
				      const struct kavc_planes *recon,
				      s64 benefit)
{
	const struct kavc_dct_row *row = &coder->row;
	struct kavc_planes trial = planes_of(&coder->trial);

	benefit -= row->picture->lambda * (HEADER_BITS + site->vector_bits);
	if (same_motion(site->mb, skip))
		return benefit <= 0;
	/* The neighbours have been predicted with this one's vectors. */
	if (!site->skip_is_close || row->picture->rules.overlapped)
		return false;
	aim(coder, &trial, site->x);
	predict_mb(coder, site->x, skip);
	if (squared_error(&site->source, &trial) >
	    squared_error(&site->source, recon) - benefit)
		return false;
	kavc_store_prediction(recon->luma, recon->stride,
			      kavc_samples_at(trial.luma, trial.stride), 16,
			      16);
	kavc_store_prediction(recon->chroma, recon->stride,
			      kavc_samples_at(trial.chroma, trial.stride), 16,
			      8);
	return true;
}

static __always_inline void code_inter(struct kavc_dct_coder *coder,
				       const struct kavc_dct_site *site,
				       struct kavc_dct_levels *levels)
{
	const struct kavc_dct_row *row = &coder->row;
	const struct kavc_dct_enc_picture *picture = row->picture;
	struct kavc_planes recon = planes_in(row, picture->recon, site->x);
	struct kavc_dct_enc_mb *mb = site->mb, skip;
	s64 benefit = 0;

	aim(coder, &recon, site->x);
	predict_mb(coder, site->x, mb);
	kavc_fill(levels->masks, 0, sizeof(levels->masks));
	kavc_copy(levels->predicted, site->predicted, sizeof(site->predicted));
	if (!picture->starved)
		benefit = quantise_inter(coder, site, &recon, levels);

	if (may_skip(row, site->x) && skip_motion(row, site->x, &skip) &&
	    skip_wins(coder, site, &skip, &recon, benefit)) {
		kavc_copy(mb->vector, skip.vector, sizeof(mb->vector));
		mb->flags = skip.flags | KAVC_DCT_SKIPPED;
		keep_motion(row, site->x);
		kavc_fill(levels->masks, 0, sizeof(levels->masks));
	} else if (benefit) {
		add_residual(coder, &recon, levels);
	}
}

static noinline void code_mb(struct kavc_dct_coder *coder, int x,
			     struct kavc_dct_levels *levels)
{
	const struct kavc_dct_row *row = &coder->row;
	const struct kavc_dct_site *site = &coder->sites[x & 1];
	struct kavc_dct_enc_mb *mb = site->mb;

	if (mb->flags & KAVC_DCT_INTRA)
		code_intra(coder, site, levels);
	else
		code_inter(coder, site, levels);
	mb->pattern = pattern_of(levels);
	mb->age = 0;
	if (!(mb->flags & KAVC_DCT_INTRA))
		mb->age = row->picture->refs[0]->mbs[address_of(row, x)].age +
			  !!mb->pattern;
}

/* Codes the columns from @first to before @end into the row's levels. */
static __always_inline void code_mbs(struct kavc_dct_coder *coder, int first,
				     int end)
{
	const struct kavc_dct_enc_picture *picture = coder->row.picture;
	int lead = picture->rules.overlapped;
	int x;

	if (lead && !first)
		decide_mb(coder, 0);
	for (x = first; x < end; x++) {
		if (x + lead < picture->width_mbs)
			decide_mb(coder, x + lead);
		code_mb(coder, x, &coder->row.levels[x - first]);
	}
}
