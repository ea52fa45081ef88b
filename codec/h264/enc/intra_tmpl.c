// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Chooses and codes the intra modes (8.3). Follows residual_tmpl.c. */
#include "codec/h264/dsp/intra_search.h"

/* Typical bits for mb_type, the pattern and mb_qp_delta. */
#define INTRA16_BITS 5
#define INTRA4_BITS 6
/* What a P slice adds to that: a longer mb_type, and mb_skip_run. */
#define INTRA_IN_P_BITS 3
/* Beyond the one bit that the predicted 4x4 mode takes. */
#define OTHER_MODE_BITS 3

/*
 * In sixteenths, how far the best 16x16 SAD so far might yet fall. A mode is
 * left out if even that would not beat the rival's search cost.
 */
#define PLANE_HOPE 10
#define INTRA16_HOPE 12
#define INTRA4_HOPE 8
/*
 * In bits: Intra 4x4 is not tried below this RD cost, and must save this SATD.
 */
#define INTRA4_FLOOR 80
#define INTRA4_HANDICAP 16

static __always_inline unsigned int mb_edges(const struct kavc_mb_coder *coder)
{
	return kavc_intra_edges(&coder->around, false, false);
}

/* Notes the best mode in the record, and returns its search cost. */
static int search_intra16(struct kavc_mb_coder *coder, int rival_search_cost)
{
	u8 *prediction = coder->intra.prediction.luma;
	unsigned int edges = mb_edges(coder);
	int best = KAVC_COST_NONE;
	int mode;

	for (mode = 0; mode <= KAVC_INTRA16_PLANE; mode++) {
		int cost = coder->qp->lambda * kavc_ue_bits(mode);

		if (kavc_intra16_needs(mode) & ~edges)
			continue;
		if (mode == KAVC_INTRA16_PLANE &&
		    (best >> 2) * PLANE_HOPE / 16 > rival_search_cost)
			break;
		kavc_intra16_predict(prediction, KAVC_BLOCK_STRIDE, coder->luma,
				     coder->stride, mode, edges);
		cost += kavc_sad(coder->source.luma,
				 kavc_samples_at(prediction, KAVC_BLOCK_STRIDE),
				 16, 16);
		best = kavc_min(best, cost << 2 | mode);
	}
	coder->mb->intra16_mode = best & 3;
	return best >> 2;
}

/* Fills in the luma of coder->intra, and returns its RD cost. */
static int weigh_intra16(struct kavc_mb_coder *coder)
{
	u8 *prediction = coder->intra.prediction.luma;

	kavc_intra16_predict(prediction, KAVC_BLOCK_STRIDE, coder->luma,
			     coder->stride, coder->mb->intra16_mode,
			     mb_edges(coder));
	return luma_error(coder, prediction, KAVC_BLOCK_STRIDE) -
	       quantise_intra16_luma(coder, &coder->intra.residual,
				     prediction) +
	       INTRA16_BITS * coder->qp->rd_lambda;
}

static __always_inline int coded_quadrants(u32 coded)
{
	return !!(coded & 0x000f) + !!(coded & 0x00f0) + !!(coded & 0x0f00) +
	       !!(coded & 0xf000);
}

/*
 * Adds the residual to the block at @at, and returns the RD cost of its bits.
 */
static __always_inline int code_intra4_block(struct kavc_mb_coder *coder,
					     int nth, const u8 *source, u8 *at)
{
	const struct kavc_quantiser *quantiser = &coder->qp->luma[true];
	struct kavc_levels *levels = &coder->intra4.blocks[nth];

	kavc_fdct4(coder->coefs, source, at, coder->stride);
	if (!quantise_block(coder, levels, coder->coefs, quantiser,
			    KAVC_LUMA_WEIGHT, false))
		return 0;
	scale_block(coder->scaled, levels, quantiser, false);
	kavc_idct4_add(at, coder->stride, coder->scaled);
	coder->intra4.coded |= 1 << nth;
	return levels_cost(coder, levels, 0);
}

/*
 * Codes Intra 4x4 into the frame and coder->intra4, and returns its RD cost.
 * Gives up once its search cost is on course to exceed @limit.
 */
static int weigh_intra4(struct kavc_mb_coder *coder, int limit)
{
	u64 all_edges = kavc_intra4_edges(mb_edges(coder));
	int penalty = OTHER_MODE_BITS * coder->qp->lambda;
	int search_cost = 0, cost = 0, bits = INTRA4_BITS + 16;
	ptrdiff_t stride = coder->stride;
	struct kavc_edge_values modes;
	int nth;

	kavc_intra_modes(&modes, &coder->around, false, false);
	coder->intra4.coded = 0;
	for (nth = 0; nth < 16; nth++) {
		int block = kavc_nested_block(nth), x = block & 3,
		    y = block >> 2;
		const u8 *source = coder->source.luma +
				   4 * (y * KAVC_BLOCK_STRIDE + x);
		u8 *at = coder->luma + 4 * (y * stride + x);
		unsigned int edges = all_edges >> 4 * block & 15;
		int predicted = kavc_predict_intra_mode(&modes, x, y);
		struct kavc_intra_choice best;

		kavc_intra4_load(&coder->edge, at, stride, edges);
		best = kavc_intra4_search(source, &coder->edge, edges,
					  predicted, penalty);
		search_cost += best.cost;
		/* The early blocks may take more than their share. */
		if (search_cost > limit / 16 * kavc_min(nth + 1 + 3, 16))
			return KAVC_COST_NONE;

		kavc_intra4_predict(at, stride, &coder->edge, best.mode);
		cost += code_intra4_block(coder, nth, source, at);
		bits += best.mode == predicted ? 0 : OTHER_MODE_BITS;
		coder->mb->intra_mode[block] = best.mode;
		modes.left[y] = best.mode;
		modes.top[x] = best.mode;
	}
	bits += QUADRANT_BITS * coded_quadrants(coder->intra4.coded);
	return cost + bits * coder->qp->rd_lambda +
	       luma_error(coder, coder->luma, stride);
}

/*
 * Chooses the chroma mode, adds its levels to @residual, and returns its RD
 * cost.
 */
static int weigh_intra_chroma(struct kavc_mb_coder *coder,
			      struct kavc_residual *residual)
{
	u8 *prediction = coder->intra.prediction.chroma;
	unsigned int edges = mb_edges(coder);
	int best = KAVC_COST_NONE;
	int mode;

	for (mode = 0; mode <= KAVC_CHROMA_PLANE; mode++) {
		int cost = coder->qp->lambda * kavc_ue_bits(mode);

		if (kavc_chroma_needs(mode) & ~edges)
			continue;
		kavc_chroma_predict(prediction, KAVC_BLOCK_STRIDE,
				    coder->chroma, coder->stride, mode, edges);
		cost += kavc_sad(coder->source.chroma,
				 kavc_samples_at(prediction, KAVC_BLOCK_STRIDE),
				 16, 8);
		best = kavc_min(best, cost << 2 | mode);
	}
	mode = best & 3;
	coder->mb->chroma_mode = mode;
	kavc_chroma_predict(prediction, KAVC_BLOCK_STRIDE, coder->chroma,
			    coder->stride, mode, edges);
	return chroma_error(coder, prediction) -
	       quantise_chroma(coder, residual, prediction, true) +
	       kavc_ue_bits(mode) * coder->qp->rd_lambda;
}

static void store_pcm_samples(u8 *to, ptrdiff_t stride, const u8 *from,
			      int lines)
{
	int x;

	for (; lines; lines--, to += stride, from += KAVC_BLOCK_STRIDE)
		for (x = 0; x < 16; x++)
			to[x] = kavc_pcm_sample(from[x]);
}

static void commit_pcm(struct kavc_mb_coder *coder)
{
	struct kavc_mb *mb = coder->mb;

	store_pcm_samples(coder->luma, coder->stride, coder->source.luma, 16);
	store_pcm_samples(coder->chroma, coder->stride, coder->source.chroma,
			  8);
	mb->flags = KAVC_MB_PCM;
	mb->coded = KAVC_CODED_ALL;
	mb->cbp = coded_block_pattern(KAVC_CODED_ALL, false);
	mb->chroma_mode = 0;
	kavc_fill(mb->qp, 0, sizeof(mb->qp));
	kavc_fill(mb->total_coeff, 16, sizeof(mb->total_coeff));
	kavc_mb_clear_motion(mb, 0);
}

static void commit_intra(struct kavc_mb_coder *coder,
			 struct kavc_residual *residual)
{
	bool intra16 = residual == &coder->intra.residual;
	struct kavc_mb *mb = coder->mb;

	mb->flags = intra16 ? KAVC_MB_INTRA16 : KAVC_MB_INTRA4;
	mb->shape = KAVC_SHAPE_WHOLE;
	mb->edges = mb_edges(coder);
	kavc_mb_clear_motion(mb, 0);
	if (intra16)
		reconstruct_luma(coder, &coder->intra, true);
	reconstruct_chroma(coder, residual, coder->intra.prediction.chroma,
			   true);
	if (!commit_residual(coder, residual))
		commit_pcm(coder);
}

/*
 * What an intra mode has to beat. In an I picture the costs are KAVC_COST_NONE.
 */
struct rival {
	const u8 *luma_prediction;
	int search_cost;
	int cost;
};

static noinline int luma_satd(const struct kavc_mb_coder *coder,
			      const u8 *prediction)
{
	return kavc_satd(coder->source.luma,
			 kavc_samples_at(prediction, KAVC_BLOCK_STRIDE), 16,
			 16);
}

/*
 * Codes the macroblock as intra if that beats @rival, and says whether it did.
 * Either way it may have written to the frame.
 */
static noinline bool try_intra(struct kavc_mb_coder *coder, struct rival rival)
{
	struct kavc_residual *residual = &coder->intra.residual;
	int search_cost = search_intra16(coder, rival.search_cost);
	int rd_lambda = coder->qp->rd_lambda;
	int cost = KAVC_COST_NONE;

	if (rival.luma_prediction)
		rival.cost -= INTRA_IN_P_BITS * rd_lambda;
	if (search_cost * INTRA16_HOPE / 16 < rival.search_cost)
		cost = weigh_intra16(coder);

	if (search_cost * INTRA4_HOPE / 16 < rival.search_cost &&
	    kavc_min(cost, rival.cost) > INTRA4_FLOOR * rd_lambda) {
		int limit = KAVC_COST_NONE, cost4;

		if (cost < KAVC_COST_NONE)
			limit = luma_satd(coder, coder->intra.prediction.luma);
		if (rival.luma_prediction)
			limit = kavc_min(limit,
					 luma_satd(coder,
						   rival.luma_prediction));
		cost4 = weigh_intra4(coder, limit - INTRA4_HANDICAP *
							    coder->qp->lambda);
		if (cost4 < cost) {
			cost = cost4;
			residual = &coder->intra4;
		}
	}
	if (cost >= rival.cost ||
	    cost + weigh_intra_chroma(coder, residual) >= rival.cost)
		return false;
	commit_intra(coder, residual);
	return true;
}
