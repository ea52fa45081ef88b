// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Decides among skip, inter and intra. Follows the other *_tmpl.c files. */
#include "codec/h264/common/levels.h"

/* Bits that a coded macroblock adds for mb_skip_run and the pattern. */
#define UNSKIPPED_BITS 4

/* In bits, the RD costs below which a step has too little to win back. */
#define SEARCH_FLOOR 36
#define CHROMA_FLOOR 12
#define INTRA_FLOOR 28
#define PARTITION_FLOOR 120
/* Where the whole macroblock has no luma levels. */
#define UNCODED_PARTITION_FLOOR 300

/* In bits. Partitions whose search cost is this much higher may still win. */
#define PARTITION_MARGIN 10

/* In bytes along a line. */
#define PREFETCH_DISTANCE 96

static void commit_skip(struct kavc_mb_coder *coder, union kavc_mv mv)
{
	struct kavc_mb *mb = coder->mb;

	kavc_store_prediction(coder->luma, coder->stride,
			      kavc_samples_at(coder->skipped.prediction.luma,
					      KAVC_BLOCK_STRIDE),
			      16, 16);
	kavc_store_prediction(coder->chroma, coder->stride,
			      kavc_samples_at(coder->skipped.prediction.chroma,
					      KAVC_BLOCK_STRIDE),
			      16, 8);
	mb->flags = KAVC_MB_SKIP;
	mb->shape = KAVC_SHAPE_WHOLE;
	mb->sub_shapes = 0;
	mb->chroma_mode = 0;
	kavc_mb_set_motion(mb, 0, 0, coder->picture->refs[0]->id, mv);
}

static void commit_inter(struct kavc_mb_coder *coder,
			 struct kavc_candidate *inter)
{
	coder->mb->flags = 0;
	coder->mb->chroma_mode = 0;
	reconstruct_luma(coder, inter, false);
	reconstruct_chroma(coder, &inter->residual, inter->prediction.chroma,
			   false);
	if (!commit_residual(coder, &inter->residual))
		commit_pcm(coder);
}

/* The best inter coding so far, whose motion is in the record. */
struct inter_choice {
	struct kavc_candidate *candidate;
	int search_cost;
	int cost;
};

/* Returns the RD cost of the prediction as it is. */
static int measure_error(const struct kavc_mb_coder *coder,
			 struct kavc_candidate *candidate)
{
	candidate->luma_error = luma_error(coder, candidate->prediction.luma,
					   KAVC_BLOCK_STRIDE);
	candidate->chroma_error = chroma_error(coder,
					       candidate->prediction.chroma);
	return candidate->luma_error + candidate->chroma_error;
}

/* Finds a measured @candidate's levels, and returns its RD cost. */
static int weigh_inter(struct kavc_mb_coder *coder,
		       struct kavc_candidate *candidate, int motion_bits)
{
	struct kavc_mb_samples *prediction = &candidate->prediction;
	struct kavc_residual *residual = &candidate->residual;
	int cost = candidate->luma_error + candidate->chroma_error;
	int rd_lambda = coder->qp->rd_lambda;

	cost -= quantise_inter_luma(coder, residual, prediction->luma);
	if (candidate->chroma_error > CHROMA_FLOOR * rd_lambda)
		cost -= quantise_chroma(coder, residual, prediction->chroma,
					false);
	return cost + (motion_bits + UNSKIPPED_BITS) * rd_lambda;
}

/* The same, starting from the motion in the record. */
static int weigh_motion(struct kavc_mb_coder *coder,
			struct kavc_candidate *candidate, int motion_bits)
{
	predict_inter(coder, &candidate->prediction);
	measure_error(coder, candidate);
	return weigh_inter(coder, candidate, motion_bits);
}

static void try_partitions(struct kavc_mb_coder *coder,
			   struct inter_choice *best)
{
	struct kavc_mb *mb = coder->mb;
	union kavc_mv whole = mb->mv[0][0];
	int limit = best->search_cost + PARTITION_MARGIN * coder->qp->lambda;
	struct price price = search_partitions(coder, limit);
	int cost;

	if (mb->shape == KAVC_SHAPE_WHOLE)
		return;
	cost = weigh_motion(coder, &coder->split, price.bits);
	if (cost < best->cost) {
		*best = (struct inter_choice){ &coder->split, price.cost,
					       cost };
		return;
	}
	mb->shape = KAVC_SHAPE_WHOLE;
	mb->sub_shapes = 0;
	kavc_mb_set_mv(mb, 0, 0, 0, 4, 4, whole);
}

/* @skip_cost is that of coder->skipped, which @skip_mv predicted. */
static struct inter_choice choose_inter(struct kavc_mb_coder *coder,
					union kavc_mv skip_mv, int skip_cost)
{
	struct price price = search_references(coder);
	struct inter_choice best = { NULL, KAVC_COST_NONE, S32_MAX };
	u32 allowed = coder->picture->partitions;
	const struct kavc_mb *mb = coder->mb;
	int floor;

	if (allowed & KAVC_PARTITION_16X16) {
		best.search_cost = price.cost;
		if (mb->mv[0][0].word == skip_mv.word && !mb->ref_idx[0][0]) {
			best.candidate = &coder->skipped;
			best.cost = weigh_inter(coder, best.candidate,
						price.bits);
		} else {
			best.candidate = &coder->whole;
			best.cost = weigh_motion(coder, best.candidate,
						 price.bits);
		}
		floor = best.candidate->residual.coded & KAVC_CODED_LUMA ?
				PARTITION_FLOOR :
				UNCODED_PARTITION_FLOOR;
		if (allowed == KAVC_PARTITION_16X16 ||
		    kavc_min(best.cost, skip_cost) <
			    floor * coder->qp->rd_lambda)
			return best;
	}
	try_partitions(coder, &best);
	return best;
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
	int rd_lambda = coder->qp->rd_lambda;
	int skip_cost = KAVC_COST_NONE;
	struct inter_choice inter;
	struct rival rival;

	set_window(coder);
	if (likely(kavc_in_window(&coder->window, skip_mv.x, skip_mv.y))) {
		predict_whole(coder, &coder->skipped.prediction, 0, skip_mv);
		skip_cost = measure_error(coder, &coder->skipped);
		if (skip_cost < SEARCH_FLOOR * rd_lambda) {
			*coder->seed = skip_mv;
			commit_skip(coder, skip_mv);
			return;
		}
	}

	inter = choose_inter(coder, skip_mv, skip_cost);
	rival = (struct rival){ inter.candidate->prediction.luma,
				inter.search_cost,
				kavc_min(inter.cost, skip_cost) };
	if (rival.cost > INTRA_FLOOR * rd_lambda && try_intra(coder, rival))
		return;
	if (skip_cost <= inter.cost)
		commit_skip(coder, skip_mv);
	else
		commit_inter(coder, inter.candidate);
}

static __always_inline void prefetch_lines(const u8 *at, ptrdiff_t stride,
					   int lines)
{
	int y;

#pragma GCC unroll 4
	for (y = 0; y < lines; y++)
		__builtin_prefetch(at + y * stride);
}

/*
 * A macroblock touches more lines than a processor tracks as streams. Four of
 * them share their cache lines, so each fetches a quarter of those to come.
 */
static __always_inline void prefetch_ahead(const struct kavc_mb_coder *coder)
{
	const struct kavc_enc_picture *picture = coder->picture;
	ptrdiff_t stride = coder->stride, share = (coder->x & 3) * stride;
	ptrdiff_t luma = coder->luma_offset + 4 * share + PREFETCH_DISTANCE;
	ptrdiff_t chroma = coder->chroma_offset + 2 * share + PREFETCH_DISTANCE;
	union kavc_mv mv = coder->seed[-1];
	int plane;

	prefetch_lines(picture->source->luma + luma, stride, 4);
	prefetch_lines(picture->source->chroma + chroma, stride, 2);
	prefetch_lines(picture->recon->luma + luma, stride, 4);
	prefetch_lines(picture->recon->chroma + chroma, stride, 2);
	__builtin_prefetch(coder->mb + 2);
	__builtin_prefetch((coder->mb + 2)->mv);
	if (!picture->ref_count)
		return;

	/* A little lower, for the search; the row above fetched the rest. */
	luma += ((mv.y >> 2) + 2) * stride + (mv.x >> 2);
	chroma += ((mv.y >> 3) + 1) * stride + (mv.x >> 2);
	for (plane = 0; plane < KAVC_LUMA_PLANES; plane++)
		prefetch_lines(picture->refs[0]->luma + luma +
				       plane * picture->geometry.plane_size,
			       stride, 4);
	prefetch_lines(picture->refs[0]->chroma + chroma, stride, 2);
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
	const struct rival nothing = { NULL, KAVC_COST_NONE, KAVC_COST_NONE };
	int x;

	coder->qp = &coder->picture->qp;
	coder->stride = coder->picture->geometry.stride;
	for (x = first; x < end; x++) {
		begin_mb(coder, x, row);
		prefetch_ahead(coder);
		if (coder->picture->ref_count)
			code_p_mb(coder);
		else
			try_intra(coder, nothing);
	}
}
