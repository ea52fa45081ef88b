// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Chooses and codes the intra modes (8.3). Follows inter_tmpl.c. */
#include "codec/h264/dsp/intra_search.h"

/* In 16ths, how far the plane mode or a finer size may lower a cost. */
#define PLANE_HOPE 10
#define INTRA16_HOPE 12
#define INTRA4_HOPE 14
/* In 16ths of the whole: the early blocks may take more than their share. */
#define EARLY_BLOCKS_SLACK 3

static __always_inline unsigned int mb_edges(const struct kavc_mb_coder *coder)
{
	return kavc_intra_edges(&coder->around, false, false);
}

static __always_inline int intra_zone(const struct kavc_mb_coder *coder)
{
	return zone_for(coder, KAVC_FOR_WINNER, KAVC_ZONE_INTRA);
}

static __always_inline int intra_type_price(const struct kavc_mb_coder *coder,
					    int type)
{
	return coder->prices
		->type[kavc_first_intra_type(coder->picture->type) + type];
}

/* Notes the best mode in the record, and returns its SAD and a little more. */
static int search_intra16(struct kavc_mb_coder *coder, int rival_sad)
{
	u8 *prediction = coder->intra.prediction.luma;
	unsigned int edges = mb_edges(coder);
	int best = KAVC_COST_NONE;
	int mode;

	for (mode = 0; mode <= KAVC_INTRA16_PLANE; mode++) {
		int cost = kavc_search_price(coder,
					     KAVC_BIT * kavc_ue_bits(mode));

		if (kavc_intra16_needs(mode) & ~edges)
			continue;
		if (mode == KAVC_INTRA16_PLANE &&
		    (best >> 2) * PLANE_HOPE / 16 > rival_sad)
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
	int mode = coder->mb->intra16_mode;

	kavc_intra16_predict(prediction, KAVC_BLOCK_STRIDE, coder->luma,
			     coder->stride, mode, mb_edges(coder));
	quantise_intra16(coder, &coder->intra.luma, prediction, mode,
			 intra_zone(coder));
	return luma_error(coder, prediction) + coder->intra.luma.cost;
}

/* One block of Intra 4x4 or 8x8. Its edge is in the coder. */
struct intra_block {
	const u8 *source;
	u8 *at;
	unsigned int edges;
	int predicted;
	/* Its place in the residual. */
	int nth;
	/* What weigh_mode() found last. */
	int benefit;
};

static __always_inline void predict_block(struct kavc_mb_coder *coder, u8 *to,
					  ptrdiff_t stride, int mode, int size)
{
	if (size == 8)
		kavc_intra8_predict(to, stride, &coder->edge, mode);
	else
		kavc_intra4_predict(to, stride, &coder->edge, mode);
}

/* Predicts into the frame and finds the levels. Returns the RD cost. */
static __always_inline int weigh_mode(struct kavc_mb_coder *coder,
				      struct kavc_residual *residual,
				      struct intra_block *block, int mode,
				      int zone, int size)
{
	ptrdiff_t stride = coder->stride;
	int price = coder->prices->intra_mode[mode != block->predicted];

	predict_block(coder, block->at, stride, mode, size);
	if (size == 8) {
		kavc_fdct8(coder->coefs, block->source, block->at, stride);
		block->benefit = quantise_block8(coder, residual,
						 block->nth / 4, coder->coefs,
						 zone);
	} else {
		kavc_fdct4(coder->coefs, block->source, block->at, stride);
		block->benefit = quantise_block(coder, residual, block->nth,
						coder->coefs, KAVC_KIND_LUMA4,
						zone);
	}
	return kavc_ssd(block->source, kavc_samples_at(block->at, stride), size,
			size) *
		       KAVC_LUMA_WEIGHT -
	       block->benefit + kavc_rd_price(coder, price);
}

static noinline int weigh_mode4(struct kavc_mb_coder *coder,
				struct kavc_residual *residual,
				struct intra_block *block, int mode, int zone)
{
	return weigh_mode(coder, residual, block, mode, zone, 4);
}

static noinline int weigh_mode8(struct kavc_mb_coder *coder,
				struct kavc_residual *residual,
				struct intra_block *block, int mode, int zone)
{
	return weigh_mode(coder, residual, block, mode, zone, 8);
}

/* By SATD, and then by the RD cost of those that come near. */
static __always_inline int choose_mode(struct kavc_mb_coder *coder,
				       struct kavc_residual *residual,
				       struct intra_block *block, int size)
{
	const u16 *prices = coder->prices->intra_mode;
	int penalty = satd_price(coder, kavc_max(prices[1] - prices[0], 0));
	int margin = coder->effort->intra_margin;
	int satds[KAVC_INTRA_MODES], rank = S32_MAX, best = KAVC_RD_NONE;
	int limit, mode, chosen;
	u32 near = 0;

	if (size == 4 && !margin)
		return kavc_intra4_search(block->source, &coder->edge,
					  block->edges, block->predicted,
					  penalty)
			.mode;
	for (mode = 0; mode < KAVC_INTRA_MODES; mode++) {
		u8 *trial = coder->trial.luma;

		satds[mode] = KAVC_COST_NONE;
		if (kavc_intra_needs(mode) & ~block->edges)
			continue;
		predict_block(coder, trial, size, mode, size);
		satds[mode] = kavc_satd(block->source,
					kavc_samples_at(trial, size), size,
					size) +
			      (mode == block->predicted ? 0 : penalty);
		rank = kavc_min(rank, satds[mode] << 4 | mode);
	}
	chosen = rank & 15;
	limit = (rank >> 4) + ((rank >> 4) * margin >> 4);
	for (mode = 0; margin && mode < KAVC_INTRA_MODES; mode++)
		near |= (satds[mode] <= limit) << mode;
	if (!(near & (near - 1)))
		return chosen;
	for (; near; near &= near - 1) {
		int cost;

		mode = __builtin_ctz(near);
		cost = (size == 8 ? weigh_mode8 :
				    weigh_mode4)(coder, residual, block, mode,
						 zone_for(coder, KAVC_FOR_ALL,
							  KAVC_ZONE_INTRA));
		if (cost < best) {
			best = cost;
			chosen = mode;
		}
	}
	return chosen;
}

/* Codes a block into the frame, and returns its RD cost. */
static __always_inline int code_block(struct kavc_mb_coder *coder,
				      struct kavc_intra_blocks *blocks,
				      struct kavc_edge_values *modes, int nth,
				      unsigned int edges, int size)
{
	struct kavc_residual *residual = &blocks->residual;
	int raster = kavc_nested_block(nth), x = raster & 3, y = raster >> 2;
	struct intra_block block = {
		.source = coder->source.luma + 4 * (y * KAVC_BLOCK_STRIDE + x),
		.at = coder->luma + 4 * (y * coder->stride + x),
		.edges = edges,
		.predicted = kavc_predict_intra_mode(modes, x, y),
		.nth = nth,
	};
	int mode, cost;

	if (size == 8)
		kavc_intra8_load(&coder->edge, block.at, coder->stride, edges);
	else
		kavc_intra4_load(&coder->edge, block.at, coder->stride, edges);
	mode = choose_mode(coder, residual, &block, size);
	cost = (size == 8 ? weigh_mode8 : weigh_mode4)(coder, residual, &block,
						       mode, intra_zone(coder));
	kavc_set_edge_values(modes, x, y, size / 4, mode);
	blocks->modes[raster] = mode;
	if (size == 8) {
		kavc_fill(blocks->modes + raster, mode, 2);
		kavc_fill(blocks->modes + raster + 4, mode, 2);
	}
	if (!block.benefit)
		return cost;

	residual->coded |= (size == 8 ? 15 : 1) << nth;
	if (size == 8) {
		add_block8(coder, residual, nth / 4);
	} else {
		scale_block(coder, coder->scaled, residual, nth,
			    KAVC_KIND_LUMA4);
		kavc_idct4_add(block.at, coder->stride, coder->scaled);
	}
	return cost;
}

static int blocks_header_cost(const struct kavc_mb_coder *coder,
			      const struct kavc_residual *residual)
{
	int kind = residual->transform8 ? KAVC_KIND_LUMA8 : KAVC_KIND_LUMA4;
	int cbp = coded_block_pattern(residual->coded, false), quadrant;
	int price = 4 * kavc_count_bits(cbp) * coder->prices->empty_block[kind];

	for (quadrant = 0; quadrant < 4; quadrant++)
		price += pattern_prices(coder, cbp,
					quadrant)[cbp >> quadrant & 1];
	return kavc_rd_price(coder, price) + (cbp ? coder->qp_cost : 0);
}

/*
 * Codes Intra 4x4 or 8x8 into the frame and @blocks, and returns its RD cost.
 * Gives up once that is on course to exceed @limit.
 */
static __always_inline int weigh_blocks(struct kavc_mb_coder *coder,
					struct kavc_intra_blocks *blocks,
					int limit, int size)
{
	u64 edges = size == 8 ? kavc_intra8_edges(mb_edges(coder)) :
				kavc_intra4_edges(mb_edges(coder));
	int cost = kavc_rd_price(coder,
				 intra_type_price(coder, KAVC_MB_TYPE_I_NXN) +
					 size_flag_price(coder, size == 8));
	int step = size * size / 16, nth;
	struct kavc_edge_values modes;

	kavc_intra_modes(&modes, &coder->around, false, false);
	blocks->residual.coded = 0;
	blocks->residual.transform8 = size == 8;
	for (nth = 0; nth < 16; nth += step) {
		int shift = size == 8 ? nth : 4 * kavc_nested_block(nth);

		cost += code_block(coder, blocks, &modes, nth,
				   edges >> shift & 15, size);
		if (cost >
		    limit / 16 * kavc_min(nth + step + EARLY_BLOCKS_SLACK, 16))
			return KAVC_RD_NONE;
	}
	kavc_store_prediction(blocks->samples, KAVC_BLOCK_STRIDE,
			      kavc_samples_at(coder->luma, coder->stride), 16,
			      16);
	return cost + blocks_header_cost(coder, &blocks->residual);
}

static noinline int weigh_intra4(struct kavc_mb_coder *coder, int limit)
{
	return weigh_blocks(coder, &coder->blocks[0], limit, 4);
}

static noinline int weigh_intra8(struct kavc_mb_coder *coder, int limit)
{
	return weigh_blocks(coder, &coder->blocks[1], limit, 8);
}

/* Fills in the chroma of coder->intra, and returns its mode. */
static int choose_intra_chroma(struct kavc_mb_coder *coder)
{
	u8 *prediction = coder->intra.prediction.chroma;
	unsigned int edges = mb_edges(coder);
	int best = KAVC_COST_NONE;
	int mode;

	for (mode = 0; mode <= KAVC_CHROMA_PLANE; mode++) {
		int cost = kavc_search_price(coder,
					     coder->prices->chroma_mode[mode]);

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
	kavc_chroma_predict(prediction, KAVC_BLOCK_STRIDE, coder->chroma,
			    coder->stride, mode, edges);
	quantise_chroma(coder, &coder->intra.chroma, prediction,
			intra_zone(coder));
	coder->intra.chroma.cost +=
		chroma_error(coder, prediction) +
		kavc_rd_price(coder, coder->prices->chroma_mode[mode]);
	return mode;
}

/* As Intra 16x16 if @blocks is NULL. */
static void commit_intra(struct kavc_mb_coder *coder,
			 struct kavc_intra_blocks *blocks, int chroma_mode)
{
	struct kavc_candidate *intra = &coder->intra;
	struct kavc_mb *mb = coder->mb;

	clear_motion(coder);
	mb->chroma_mode = chroma_mode;
	if (blocks) {
		set_flags(coder, blocks->residual.transform8 ?
					 KAVC_MB_INTRA8 | KAVC_MB_TRANSFORM8 :
					 KAVC_MB_INTRA4);
		kavc_copy(mb->intra_mode, blocks->modes, sizeof(blocks->modes));
		store_samples(coder->luma, coder->stride, blocks->samples, 16);
	} else {
		set_flags(coder, KAVC_MB_INTRA16);
		reconstruct_luma(coder, &intra->luma, intra->prediction.luma);
	}
	reconstruct_chroma(coder, &intra->chroma, intra->prediction.chroma);
	commit_residual(coder, blocks ? &blocks->residual : &intra->luma,
			&intra->chroma);
}

/* The fewest bits that an intra macroblock can take. */
static noinline void code_starved_intra(struct kavc_mb_coder *coder)
{
	struct kavc_candidate *intra = &coder->intra;
	unsigned int edges = mb_edges(coder);
	int mode = edges & KAVC_EDGE_TOP  ? KAVC_INTRA16_VERTICAL :
		   edges & KAVC_EDGE_LEFT ? KAVC_INTRA16_HORIZONTAL :
					    KAVC_INTRA16_DC;

	coder->mb->intra16_mode = mode;
	kavc_intra16_predict(intra->prediction.luma, KAVC_BLOCK_STRIDE,
			     coder->luma, coder->stride, mode, edges);
	kavc_chroma_predict(intra->prediction.chroma, KAVC_BLOCK_STRIDE,
			    coder->chroma, coder->stride, KAVC_CHROMA_DC,
			    edges);
	intra->luma.coded = 0;
	intra->chroma.coded = 0;
	commit_intra(coder, NULL, KAVC_CHROMA_DC);
}

/* What an intra mode has to beat. */
struct rival {
	int sad;
	int cost;
	/* The least that intra is taken to spend on chroma. */
	int chroma_cost;
};

/*
 * Codes the macroblock as intra if that beats @rival, and says whether it did.
 * Either way it may have written to the frame.
 */
static noinline bool try_intra(struct kavc_mb_coder *coder, struct rival rival)
{
	const struct kavc_effort *effort = coder->effort;
	int limit = rival.cost - rival.chroma_cost - coder->unskipped_cost;
	int sad = search_intra16(coder, rival.sad);
	struct kavc_intra_blocks *blocks = NULL;
	int best = limit, cost = KAVC_RD_NONE, chroma_mode;
	int floor4 = effort->intra4_floor;

	if (sad * effort->intra_hope / 16 >= rival.sad)
		return false;
	if (sad * INTRA16_HOPE / 16 < rival.sad)
		best = kavc_min(best, weigh_intra16(coder));

	if (!coder->picture->transform8) {
		floor4 = kavc_min(floor4, 2 * effort->intra8_floor);
		cost = best;
	} else if (kavc_rd_above(coder, best, effort->intra8_floor)) {
		cost = weigh_intra8(coder,
				    best + (best >> 4) * (16 - INTRA4_HOPE));
		if (cost < best) {
			best = cost;
			blocks = &coder->blocks[1];
		}
	}
	if (cost != KAVC_RD_NONE && kavc_rd_above(coder, best, floor4)) {
		cost = weigh_intra4(coder, best);
		if (cost < best) {
			best = cost;
			blocks = &coder->blocks[0];
		}
	}
	if (best >= limit)
		return false;

	chroma_mode = choose_intra_chroma(coder);
	if (best + coder->intra.chroma.cost >= limit + rival.chroma_cost)
		return false;
	commit_intra(coder, blocks, chroma_mode);
	return true;
}

static void code_intra_mb(struct kavc_mb_coder *coder)
{
	const struct rival nothing = { KAVC_COST_NONE, KAVC_RD_NONE };

	if (unlikely(coder->quantisation.starved) || !try_intra(coder, nothing))
		code_starved_intra(coder);
}
