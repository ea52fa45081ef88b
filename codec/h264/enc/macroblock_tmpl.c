// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Decides among skip, inter and intra. Follows the other *_tmpl.c files. */
#include "codec/h264/common/levels.h"

/* Bits that a coded macroblock adds for mb_skip_run and an empty pattern. */
#define UNSKIPPED_BITS 3

static void commit_skip(struct kavc_mb_coder *coder, union kavc_mv mv)
{
	struct kavc_mb *mb = coder->mb;

	kavc_store_prediction(coder->luma, coder->stride,
			      kavc_samples_at(coder->skipped.luma,
					      KAVC_BLOCK_STRIDE),
			      16, 16);
	kavc_store_prediction(coder->chroma, coder->stride,
			      kavc_samples_at(coder->skipped.chroma,
					      KAVC_BLOCK_STRIDE),
			      16, 8);
	mb->flags = KAVC_MB_SKIP;
	mb->shape = KAVC_SHAPE_WHOLE;
	mb->sub_shapes = 0;
	mb->chroma_mode = 0;
	kavc_mb_set_motion(mb, 0, 0, coder->picture->refs[0]->id, mv);
}

static void commit_inter(struct kavc_mb_coder *coder)
{
	struct kavc_candidate *inter = &coder->inter;

	coder->mb->flags = 0;
	coder->mb->chroma_mode = 0;
	reconstruct_luma(coder, inter, false);
	reconstruct_chroma(coder, &inter->residual, inter->prediction.chroma,
			   false);
	if (!commit_residual(coder, &inter->residual))
		commit_pcm(coder);
}

/* Returns the benefit of the levels, which go to coder->inter. */
static int quantise_inter(struct kavc_mb_coder *coder,
			  const struct kavc_mb_samples *prediction)
{
	struct kavc_residual *residual = &coder->inter.residual;
	int benefit = quantise_inter_luma(coder, residual, prediction->luma);

	return benefit +
	       quantise_chroma(coder, residual, prediction->chroma, false);
}

/* Whether to take coder->skipped, whose RD cost is @cost, without a search. */
static bool skip_is_evident(struct kavc_mb_coder *coder, int cost)
{
	int rd_lambda = coder->qp->rd_lambda;

	if (cost < 30 * rd_lambda)
		return true;
	return cost < 150 * rd_lambda &&
	       quantise_inter(coder, &coder->skipped) <= 0 * rd_lambda;
}

/* The reach of the borders, within the level's range. */
static __always_inline void set_window(struct kavc_mb_coder *coder)
{
	const struct kavc_enc_picture *picture = coder->picture;
	int left = 16 * coder->x + KAVC_FRAME_REACH;
	int up = 16 * coder->y + KAVC_FRAME_REACH;
	int right = 16 * (picture->geometry.width_mbs - 1 - coder->x) +
		    KAVC_FRAME_REACH;
	int down = 16 * (picture->geometry.height_mbs - 1 - coder->y) +
		   KAVC_FRAME_REACH;

	coder->window = (struct kavc_window){
		.min_x = -4 * kavc_min(left, KAVC_H264_MAX_HORIZONTAL_MV),
		.max_x = 4 * kavc_min(right, KAVC_H264_MAX_HORIZONTAL_MV - 1),
		.min_y = -4 * kavc_min(up, picture->max_vertical_mv),
		.max_y = 4 * kavc_min(down, picture->max_vertical_mv - 1),
	};
}

static void code_p_mb(struct kavc_mb_coder *coder)
{
	union kavc_mv skip_mv = kavc_predict_skip_mv(&coder->around, coder->mb,
						     false);
	int skip_cost = KAVC_COST_NONE, cost;
	struct price price;

	set_window(coder);
	if (likely(kavc_in_window(&coder->window, skip_mv.x, skip_mv.y))) {
		predict_whole(coder, &coder->skipped, 0, skip_mv);
		skip_cost = prediction_error(coder, &coder->skipped);
		if (skip_is_evident(coder, skip_cost)) {
			*coder->seed = skip_mv;
			commit_skip(coder, skip_mv);
			return;
		}
	}

	price = search_inter(coder);
	predict_inter(coder);
	cost = prediction_error(coder, &coder->inter.prediction) -
	       quantise_inter(coder, &coder->inter.prediction) +
	       (price.bits + UNSKIPPED_BITS) * coder->qp->rd_lambda;

	if ((0 || coder->inter.residual.coded) &&
	    try_intra(coder, price.cost, kavc_min(cost, skip_cost)))
		return;
	if (skip_cost <= cost)
		commit_skip(coder, skip_mv);
	else
		commit_inter(coder);
}

/* Loads the source, and gives the record what most macroblocks end up with. */
static __always_inline void begin_mb(struct kavc_mb_coder *coder, int x, int y)
{
	const struct kavc_enc_picture *picture = coder->picture;
	int width = picture->geometry.width_mbs;
	ptrdiff_t luma = kavc_mb_offset(picture, x, y, false);
	ptrdiff_t chroma = kavc_mb_offset(picture, x, y, true);
	struct kavc_mb *mb = &picture->mbs[y * width + x];
	ptrdiff_t stride = coder->stride;

	coder->mb = mb;
	coder->seed = &picture->seeds[y * (width + 1) + x];
	coder->x = x;
	coder->y = y;
	coder->luma_offset = luma;
	coder->chroma_offset = chroma;
	coder->luma = picture->recon->luma + luma;
	coder->chroma = picture->recon->chroma + chroma;
	kavc_enc_neighbours(&coder->around, picture, x, y);
	kavc_store_prediction(coder->source.luma, KAVC_BLOCK_STRIDE,
			      kavc_samples_at(picture->source->luma + luma,
					      stride),
			      16, 16);
	kavc_store_prediction(coder->source.chroma, KAVC_BLOCK_STRIDE,
			      kavc_samples_at(picture->source->chroma + chroma,
					      stride),
			      16, 8);

	mb->slice = (struct kavc_mb_slice){
		.filter_mode = KAVC_FILTER_ALL,
		.type = picture->ref_count ? KAVC_SLICE_P : KAVC_SLICE_I,
	};
	mb->coded = 0;
	mb->cbp = 0;
	mb->qp[0] = coder->qp->luma[0].qp;
	mb->qp[1] = coder->qp->chroma[0].qp;
	mb->qp[2] = coder->qp->chroma[0].qp;
	mb->shape = KAVC_SHAPE_WHOLE;
	mb->sub_shapes = 0;
	kavc_fill(mb->ref_pic[1], KAVC_NO_PIC, sizeof(mb->ref_pic[1]));
	kavc_fill(mb->total_coeff, 0, sizeof(mb->total_coeff));
}

void KAVC_ISA(kavc_h264_code_mbs)(struct kavc_mb_coder *coder, int row,
				  int first, int end)
{
	int x;

	coder->qp = &coder->picture->qp;
	coder->stride = coder->picture->geometry.stride;
	for (x = first; x < end; x++) {
		begin_mb(coder, x, row);
		if (coder->picture->ref_count)
			code_p_mb(coder);
		else
			try_intra(coder, KAVC_COST_NONE, KAVC_COST_NONE);
	}
}
