// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Decides among skip, inter and intra. Follows the other *_tmpl.c files. */
#include "codec/h264/common/levels.h"

/* A change of QP has a price, so a level this near to the last QP keeps it. */
#define QP_INERTIA (5 * KAVC_QP_LEVEL / 2)

/* Polishing wins back about this part of a cost. */
#define POLISH_HOPE 16
/* What intra is compared with: typical bits of motion, and 16ths of chroma. */
#define MOTION_BITS 8
#define INTRA_CHROMA_HOPE 12

/* Deblocking reaches three lines up from below, and interpolation three down. */
#define REFRESH_GUARD_LINES 6

/* In bytes along a line. */
#define PREFETCH_DISTANCE 96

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

	/* What has been refreshed must not draw on what has not. */
	if (unlikely(coder->y < picture->refreshed_rows))
		down = 16 * (picture->refreshed_rows - 1 - coder->y) -
		       REFRESH_GUARD_LINES;
	coder->window = (struct kavc_window){
		.min_x = -4 * kavc_min(left, KAVC_H264_MAX_HORIZONTAL_MV),
		.max_x = 4 * kavc_min(right, KAVC_H264_MAX_HORIZONTAL_MV - 1),
		.min_y = -4 * kavc_min(up, picture->max_vertical_mv),
		.max_y = 4 * kavc_min(down, picture->max_vertical_mv - 1),
	};
}

/* Sets coder->skip_cost, and leaves that motion in the record. */
static __always_inline void weigh_skip(struct kavc_mb_coder *coder)
{
	const u16 *prices =
		coder->prices->skip[kavc_neighbours_without(&coder->around,
							    KAVC_MB_SKIP)];
	bool reached = coder->picture->type == KAVC_SLICE_B ?
			       derive_direct_motion(coder) :
			       derive_skip_motion(coder);

	coder->unskipped_cost = kavc_rd_price(coder, prices[0]);
	coder->skip_cost = KAVC_RD_NONE;
	if (likely(reached))
		coder->skip_cost = predict_candidate(coder, &coder->skipped) +
				   kavc_rd_price(coder, prices[1]);
}

static __always_inline bool skips_at_once(const struct kavc_mb_coder *coder)
{
	return coder->skip_cost != KAVC_RD_NONE &&
	       (!kavc_rd_above(coder, coder->skip_cost,
			       coder->effort->skip_floor) ||
		coder->quantisation.starved);
}

static struct rival describe_rival(const struct kavc_mb_coder *coder, bool skip)
{
	const struct kavc_candidate *rival = skip ? &coder->skipped :
						    coder->best;
	int chroma = rival->chroma_error + (skip ? 0 : rival->chroma.cost);

	return (struct rival){
		.sad = kavc_sad(coder->source.luma,
				kavc_samples_at(rival->prediction.luma,
						KAVC_BLOCK_STRIDE),
				16, 16) +
		       kavc_search_price(coder,
					 skip ? 0 : MOTION_BITS * KAVC_BIT),
		.cost = skip ? coder->skip_cost : rival->cost,
		.chroma_cost = chroma / 16 * INTRA_CHROMA_HOPE,
	};
}

static void code_inter_mb(struct kavc_mb_coder *coder)
{
	bool skip;

	set_window(coder);
	weigh_skip(coder);
	if (skips_at_once(coder)) {
		commit_skip(coder);
		return;
	}
	if (unlikely(coder->quantisation.starved)) {
		code_starved_intra(coder);
		return;
	}

	coder->best = NULL;
	save_motion(&coder->skipped.motion, coder->mb);
	if (coder->mb->flags & KAVC_MB_DIRECT &&
	    coder->skip_cost != KAVC_RD_NONE)
		weigh_candidate(coder, &coder->skipped);
	choose_inter(coder);
	if (coder->best->cost - coder->skip_cost <
	    coder->skip_cost / POLISH_HOPE)
		polish_best(coder);
	skip = coder->skip_cost <= coder->best->cost;
	if (kavc_rd_above(coder, kavc_min(coder->skip_cost, coder->best->cost),
			  coder->effort->intra_floor) &&
	    try_intra(coder, describe_rival(coder, skip)))
		return;
	if (skip) {
		restore_motion(coder->mb, &coder->skipped.motion);
		commit_skip(coder);
	} else {
		commit_inter(coder);
	}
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
	const struct kavc_source *source = picture->source;
	int share = coder->x & 3, across = 16 * coder->x + PREFETCH_DISTANCE;
	int luma = 16 * coder->y + 4 * share, chroma = luma / 2;
	ptrdiff_t stride = coder->stride;
	int list, plane, i;

	prefetch_lines(source->luma + luma * source->stride + across,
		       source->stride, 4);
	prefetch_lines(source->chroma + chroma * source->stride + across,
		       source->stride, 2);
#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		kavc_claim_line(picture->recon->luma + (luma + i) * stride +
				across);
		kavc_claim_line((u8 *)(coder->mb + 3) + 64 * i);
	}
	for (i = 0; i < 2; i++)
		kavc_claim_line(picture->recon->chroma + (chroma + i) * stride +
				across);
	/* The row above may be in another processor's cache. */
	if (coder->y) {
		const struct kavc_mb *above = coder->mb + 3 -
					      picture->geometry.width_mbs;

		__builtin_prefetch(above);
		__builtin_prefetch(above->mv[0]);
		if (picture->type == KAVC_SLICE_B)
			__builtin_prefetch(above->mv[1]);
		__builtin_prefetch(coder->luma - stride + PREFETCH_DISTANCE);
		__builtin_prefetch(coder->chroma - stride + PREFETCH_DISTANCE);
	}

	for (list = 0; list < 2 && picture->ref_count[list]; list++) {
		const struct kavc_enc_frame *frame =
			picture->refs[list][0].frame;
		union kavc_mv mv = { .word = foreseen_vector(coder, list, 0) };
		/* A little lower, for the search; the row above did the rest. */
		const u8 *at = frame->luma + (luma + (mv.y >> 2) + 2) * stride +
			       across + (mv.x >> 2);

#pragma GCC unroll 4
		for (plane = 0; plane < KAVC_LUMA_PLANES; plane++)
			prefetch_lines(at + plane * picture->geometry
							       .plane_size,
				       stride, 4);
		prefetch_lines(frame->chroma +
				       (chroma + (mv.y >> 3) + 1) * stride +
				       across + (mv.x >> 2),
			       stride, 2);
	}
}

/* Lambda follows the level exactly, and the QP as near as it pays. */
static __always_inline void set_quantiser(struct kavc_mb_coder *coder)
{
	const struct kavc_qp_tables *tables = coder->picture->qp_tables;
	int level = kavc_mb_level(&coder->quantisation, coder->address);
	int qp = (level + KAVC_QP_LEVEL / 2) / KAVC_QP_LEVEL, change = 0;
	int step = (level + coder->quantisation.excess +
		    coder->effort->lambda_bias) /
		   (KAVC_QP_LEVEL / KAVC_LAMBDA_STEPS_PER_QP);

	if (coder->last_qp >= 0) {
		if (kavc_abs(level - coder->last_qp * KAVC_QP_LEVEL) <=
		    QP_INERTIA)
			qp = coder->last_qp;
		change = kavc_min(kavc_abs(qp - coder->last_qp),
				  KAVC_PRICED_QP_DELTAS - 1);
	}
	coder->qp = qp;
	coder->luma_qp = &tables->qp[qp];
	coder->chroma_qp = &tables->qp[coder->luma_qp->chroma_qp];
	coder->lambda =
		tables->lambda[kavc_clip(step, 0, KAVC_LAMBDA_STEPS - 1)];
	coder->qp_cost = kavc_rd_price(coder, coder->prices->qp_delta[change]);
}

/* Loads the source, and gives the record what most macroblocks end up with. */
static __always_inline void begin_mb(struct kavc_mb_coder *coder, int x, int y)
{
	const struct kavc_enc_picture *picture = coder->picture;
	const struct kavc_source *source = picture->source;
	int address = y * picture->geometry.width_mbs + x;
	struct kavc_mb *mb = &picture->mbs[address];

	if (address - coder->first_mb == picture->slice_mbs)
		coder->first_mb = address;
	if (!x || address == coder->first_mb)
		coder->last_qp = -1;
	coder->mb = mb;
	coder->x = x;
	coder->y = y;
	coder->address = address;
	coder->luma_offset = 16 * (y * coder->stride + x);
	coder->chroma_offset = 8 * y * coder->stride + 16 * x;
	coder->luma = picture->recon->luma + coder->luma_offset;
	coder->chroma = picture->recon->chroma + coder->chroma_offset;
	kavc_store_prediction(coder->source.luma, KAVC_BLOCK_STRIDE,
			      kavc_samples_at(source->luma +
						      16 * (y * source->stride +
							    x),
					      source->stride),
			      16, 16);
	kavc_store_prediction(coder->source.chroma, KAVC_BLOCK_STRIDE,
			      kavc_samples_at(source->chroma +
						      8 * y * source->stride +
						      16 * x,
					      source->stride),
			      16, 8);
	set_quantiser(coder);

	mb->slice = (struct kavc_mb_slice){
		.id = coder->first_mb,
		.filter_mode = KAVC_FILTER_ALL,
		.type = picture->type,
	};
	kavc_fill(&mb->coded, 0,
		  offsetof(struct kavc_mb, ref_idx) -
			  offsetof(struct kavc_mb, coded));
	set_flags(coder, 0);
	mb->qp[0] = coder->qp;
	mb->qp[1] = coder->luma_qp->chroma_qp;
	mb->qp[2] = coder->luma_qp->chroma_qp;
	kavc_fill(mb->ref_idx[1], KAVC_REF_UNUSED, sizeof(mb->ref_idx[1]));
	kavc_fill(mb->ref_pic[1], KAVC_NO_PIC, sizeof(mb->ref_pic[1]));
	kavc_fill(mb->total_coeff, 0, sizeof(mb->total_coeff));
	kavc_enc_neighbours(&coder->around, picture, mb, x);
	coder->unskipped_cost = 0;
}

void KAVC_ISA(kavc_h264_code_mbs)(struct kavc_mb_coder *coder, int row,
				  int first, int end)
{
	const struct kavc_enc_picture *picture = coder->picture;
	bool intra = picture->type == KAVC_SLICE_I ||
		     (row >= picture->refreshed_rows &&
		      row < picture->refresh_end);
	int x;

	coder->effort = &picture->effort;
	coder->prices = &picture->prices;
	coder->stride = picture->geometry.stride;
	for (x = first; x < end; x++) {
		begin_mb(coder, x, row);
		prefetch_ahead(coder);
		if (intra)
			code_intra_mb(coder);
		else
			code_inter_mb(coder);
		if (picture->colocated)
			picture->recon->still[coder->address] =
				still_quadrants(coder->mb);
	}
}
