// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * From a prediction to levels, and from those to samples. The quantiser reports
 * how much error a block's levels remove, so each block, quadrant and
 * macroblock is weighed against its bits without being reconstructed. A
 * "benefit" is the RD cost that coding something saves.
 */
#include "codec/h264/common/dequant.h"
#include "codec/h264/dsp/forward.h"
#include "codec/h264/dsp/transform.h"
#include "codec/h264/enc/macroblock.h"

/* What it costs to code a group of blocks at all: pattern and empty blocks. */
#define QUADRANT_BITS 4
#define INTRA16_AC_BITS 20
#define CHROMA_DC_BITS 4
#define CHROMA_AC_BITS 14

static __always_inline int luma_error(const struct kavc_mb_coder *coder,
				      const u8 *samples, ptrdiff_t stride)
{
	struct kavc_prediction from = kavc_samples_at(samples, stride);

	return kavc_ssd(coder->source.luma, from, 16) * KAVC_LUMA_WEIGHT;
}

static __always_inline int chroma_error(const struct kavc_mb_coder *coder,
					const u8 *samples)
{
	return kavc_ssd(coder->source.chroma,
			kavc_samples_at(samples, KAVC_BLOCK_STRIDE), 8) *
	       coder->qp->chroma_weight;
}

/*
 * The RD cost of a block's bits beyond those of an empty one: a rough line
 * through CAVLC, in quarter bits. @first is the scan position where the block
 * starts.
 */
static __always_inline int levels_cost(const struct kavc_mb_coder *coder,
				       const struct kavc_levels *levels,
				       int first)
{
	int total = levels->total;
	int zeros = kavc_log2(levels->mask | 1) + 1 - first - total;
	int excess = levels->magnitude - total;
	int quarters = 12 * total + 3 * zeros +
		       kavc_min(9 * excess, 12 * total + excess);

	return quarters * coder->qp->rd_lambda >> 2;
}

static __always_inline int gain_cost(s64 gain, int weight)
{
	return gain * weight >> KAVC_GAIN_SHIFT;
}

/* Returns the benefit, or 0 if the block is not to be coded. */
static __always_inline int
quantise_block(const struct kavc_mb_coder *coder, struct kavc_levels *levels,
	       const s16 *coefs, const struct kavc_quantiser *quantiser,
	       int weight, bool ac_only)
{
	int gain = kavc_quantise(levels, coefs, quantiser, ac_only);

	return kavc_max(gain_cost(gain, weight) -
				levels_cost(coder, levels, ac_only),
			0);
}

/*
 * Those of coder->coefs that @blocks names become the blocks from @first on,
 * if together they are worth @overhead_bits. Returns the benefit.
 */
static __always_inline int
quantise_group(struct kavc_mb_coder *coder, struct kavc_residual *residual,
	       int first, u32 blocks, const struct kavc_quantiser *quantiser,
	       bool ac_only, int overhead_bits)
{
	int weight = first == KAVC_BLOCK_CHROMA_AC ? coder->qp->chroma_weight :
						     KAVC_LUMA_WEIGHT;
	int sum = -overhead_bits * coder->qp->rd_lambda;
	u32 coded = 0;

	for (; blocks; blocks &= blocks - 1) {
		int block = __builtin_ctz(blocks);
		int benefit = quantise_block(coder,
					     &residual->blocks[first + block],
					     coder->coefs + 16 * block,
					     quantiser, weight, ac_only);

		coded |= (benefit > 0) << block;
		sum += benefit;
	}
	residual->coded |= sum > 0 ? coded << first : 0;
	return kavc_max(sum, 0);
}

/* Each of the next three returns the benefit. Those for luma come first. */
static int quantise_inter_luma(struct kavc_mb_coder *coder,
			       struct kavc_residual *residual,
			       const u8 *prediction)
{
	const struct kavc_quantiser *quantiser = &coder->qp->luma[false];
	int benefit = 0;
	u32 blocks;

	kavc_fdct4_luma(coder->coefs, coder->source.luma, prediction);
	blocks = kavc_significant_blocks(coder->coefs, 16, quantiser, false);
	residual->coded = 0;
	while (blocks) {
		u32 quadrant = 15 << (__builtin_ctz(blocks) & 12);

		benefit += quantise_group(coder, residual, 0, blocks & quadrant,
					  quantiser, false, QUADRANT_BITS);
		blocks &= ~quadrant;
	}
	return benefit;
}

static int quantise_intra16_luma(struct kavc_mb_coder *coder,
				 struct kavc_residual *residual,
				 const u8 *prediction)
{
	const struct kavc_quantiser *quantiser = &coder->qp->luma[true];
	struct kavc_levels *dc = &residual->blocks[KAVC_BLOCK_LUMA_DC];
	int benefit;
	u32 blocks;

	kavc_fdct4_luma(coder->coefs, coder->source.luma, prediction);
	benefit = gain_cost(kavc_h264_quantise_luma_dc(dc, coder->coefs,
						       quantiser),
			    KAVC_LUMA_WEIGHT);
	benefit = kavc_max(benefit - levels_cost(coder, dc, 0), 0);
	residual->coded = (benefit > 0) << KAVC_BLOCK_LUMA_DC;

	blocks = kavc_significant_blocks(coder->coefs, 16, quantiser, true);
	return benefit + quantise_group(coder, residual, 0, blocks, quantiser,
					true, INTRA16_AC_BITS);
}

static int quantise_chroma(struct kavc_mb_coder *coder,
			   struct kavc_residual *residual, const u8 *prediction,
			   bool intra)
{
	const struct kavc_quantiser *quantiser = &coder->qp->chroma[intra];
	int sum = -CHROMA_DC_BITS * coder->qp->rd_lambda;
	u32 blocks;
	int plane;

	kavc_fdct4_chroma(coder->coefs, coder->source.chroma, prediction);
	for (plane = 0; plane < 2; plane++) {
		int block = KAVC_BLOCK_CHROMA_DC + plane;
		struct kavc_levels *dc = &residual->blocks[block];
		s64 gain =
			kavc_h264_quantise_chroma_dc(dc,
						     coder->coefs + 64 * plane,
						     quantiser);
		int benefit = gain_cost(gain, coder->qp->chroma_weight) -
			      levels_cost(coder, dc, 0);

		residual->coded |= (benefit > 0) << block;
		sum += kavc_max(benefit, 0);
	}
	blocks = kavc_significant_blocks(coder->coefs, 8, quantiser, true);
	sum += quantise_group(coder, residual, KAVC_BLOCK_CHROMA_AC, blocks,
			      quantiser, true, CHROMA_AC_BITS);
	if (sum > 0)
		return sum;
	residual->coded &= ~(KAVC_CODED_CHROMA_AC | KAVC_CODED_CHROMA_DC);
	return 0;
}

/* With @ac_only, the block's DC is at @scaled already. */
static __always_inline void scale_block(s16 *scaled, struct kavc_levels *levels,
					const struct kavc_quantiser *quantiser,
					bool ac_only)
{
	int dc = ac_only ? scaled[0] : 0;

	if (unlikely(!kavc_levels_surely_fit(levels, dc, quantiser)))
		kavc_h264_fit_levels(levels, dc, quantiser);
	kavc_dequantise(scaled, levels, quantiser);
	if (ac_only)
		scaled[0] = dc;
}

/* Those of @residual's blocks from @first on that @blocks names. */
static __always_inline void scale_blocks(struct kavc_mb_coder *coder,
					 struct kavc_residual *residual,
					 int first, u32 blocks,
					 const struct kavc_quantiser *quantiser,
					 bool ac_only)
{
	for (; blocks; blocks &= blocks - 1) {
		int block = __builtin_ctz(blocks);
		struct kavc_levels *levels = &residual->blocks[first + block];

		scale_block(coder->scaled + 16 * block, levels, quantiser,
			    ac_only);
		if (ac_only && unlikely(!levels->total))
			residual->coded &= ~BIT(first + block);
	}
}

/* LevelScale4x4(qp % 6, 0, 0) with the flat matrix. */
static __always_inline u32 dc_scale(const struct kavc_quantiser *quantiser)
{
	return 16 * quantiser->scale[0] >> (quantiser->shift - 3);
}

static void reconstruct_luma(struct kavc_mb_coder *coder,
			     struct kavc_candidate *candidate, bool intra16)
{
	const struct kavc_quantiser *quantiser = &coder->qp->luma[intra16];
	struct kavc_residual *residual = &candidate->residual;
	u32 blocks = residual->coded & KAVC_CODED_LUMA;
	ptrdiff_t stride = coder->stride;

	kavc_store_prediction(coder->luma, stride,
			      kavc_samples_at(candidate->prediction.luma,
					      KAVC_BLOCK_STRIDE),
			      16, 16);
	if (residual->coded & BIT(KAVC_BLOCK_LUMA_DC)) {
		kavc_dequant_luma_dc(coder->scaled,
				     residual->blocks[KAVC_BLOCK_LUMA_DC].level,
				     dc_scale(quantiser), quantiser->qp);
		scale_blocks(coder, residual, 0, blocks, quantiser, true);
		blocks = KAVC_CODED_LUMA;
	} else {
		scale_blocks(coder, residual, 0, blocks, quantiser, false);
	}
	while (blocks) {
		int first = __builtin_ctz(blocks) & 12;

		kavc_idct4_add_quadrant(coder->luma + (first & 8) * stride +
						2 * (first & 4),
					stride, coder->scaled + 16 * first);
		blocks &= ~(15 << first);
	}
}

static void reconstruct_chroma(struct kavc_mb_coder *coder,
			       struct kavc_residual *residual,
			       const u8 *prediction, bool intra)
{
	const struct kavc_quantiser *quantiser = &coder->qp->chroma[intra];
	u32 blocks = residual->coded >> KAVC_BLOCK_CHROMA_AC & 0xff;
	int plane;

	kavc_store_prediction(coder->chroma, coder->stride,
			      kavc_samples_at(prediction, KAVC_BLOCK_STRIDE),
			      16, 8);
	if (!(residual->coded & (KAVC_CODED_CHROMA_AC | KAVC_CODED_CHROMA_DC)))
		return;
	for (plane = 0; plane < 2; plane++) {
		int block = KAVC_BLOCK_CHROMA_DC + plane;

		if (residual->coded & BIT(block))
			kavc_dequant_chroma_dc(coder->scaled + 64 * plane,
					       residual->blocks[block].level,
					       dc_scale(quantiser),
					       quantiser->qp);
	}
	if (!blocks) {
		kavc_dc_add_chroma(coder->chroma, coder->stride, coder->scaled);
		return;
	}
	scale_blocks(coder, residual, KAVC_BLOCK_CHROMA_AC, blocks, quantiser,
		     true);
	kavc_idct4_add_chroma(coder->chroma, coder->stride, coder->scaled);
}

/* From coding order to raster order, which swaps the middle pairs of each 8. */
static __always_inline u32 raster_blocks(u32 coded)
{
	u32 swapped = (coded ^ coded >> 2) & 0x0c0c;

	return coded ^ swapped ^ swapped << 2;
}

static __always_inline int coded_block_pattern(u32 coded, bool intra16)
{
	int luma = !!(coded & 0x000f) + 2 * !!(coded & 0x00f0) +
		   4 * !!(coded & 0x0f00) + 8 * !!(coded & 0xf000);
	int chroma = coded & KAVC_CODED_CHROMA_AC ?
			     2 :
			     !!(coded & KAVC_CODED_CHROMA_DC);

	return (intra16 && luma ? 15 : luma) | chroma << 4;
}

/* Returns a bound on their bits. */
static __always_inline u32 queue_blocks(struct kavc_mb_coder *coder,
					const struct kavc_residual *residual,
					u32 which)
{
	u32 blocks = residual->coded & which, bits = 0;
	struct kavc_levels *queue = coder->levels;
	u8 *totals = coder->mb->total_coeff;

	for (; blocks; blocks &= blocks - 1) {
		int block = __builtin_ctz(blocks);
		const struct kavc_levels *levels = &residual->blocks[block];

		if (which == KAVC_CODED_LUMA)
			totals[kavc_nested_block(block)] = levels->total;
		else if (which == KAVC_CODED_CHROMA_AC)
			totals[block] = levels->total;
		bits += kavc_cavlc_bound(levels);
		*queue++ = *levels;
	}
	coder->levels = queue;
	return bits;
}

/*
 * Completes the record and queues the levels. Returns false, and queues none,
 * if the macroblock is too large to be coded so.
 */
static bool commit_residual(struct kavc_mb_coder *coder,
			    const struct kavc_residual *residual)
{
	struct kavc_levels *first = coder->levels;
	u32 bits = KAVC_CAVLC_MAX_OTHER_BITS;
	struct kavc_mb *mb = coder->mb;

	mb->coded = raster_blocks(residual->coded);
	mb->cbp = coded_block_pattern(residual->coded,
				      mb->flags & KAVC_MB_INTRA16);
	bits += queue_blocks(coder, residual, BIT(KAVC_BLOCK_LUMA_DC));
	bits += queue_blocks(coder, residual, KAVC_CODED_LUMA);
	bits += queue_blocks(coder, residual, KAVC_CODED_CHROMA_DC);
	bits += queue_blocks(coder, residual, KAVC_CODED_CHROMA_AC);

	/* A level that is out of range exceeds the bound by itself. */
	if (likely(bits <= KAVC_MAX_MB_BITS) ||
	    KAVC_ISA(kavc_h264_cavlc_fits)(coder->picture, coder->x, coder->y,
					   first, coder->trial))
		return true;
	coder->levels = first;
	return false;
}
