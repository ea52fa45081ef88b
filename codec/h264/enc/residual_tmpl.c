// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * From a prediction to levels. The quantiser reports how much error a block's
 * levels remove, so each block, quadrant and macroblock is weighed against its
 * price without being reconstructed. A "benefit" is the RD cost that coding
 * something saves.
 */
#include "codec/h264/dsp/forward.h"
#include "codec/h264/dsp/trellis.h"
#include "codec/h264/enc/macroblock.h"

static __always_inline int luma_error(const struct kavc_mb_coder *coder,
				      const u8 *samples)
{
	return kavc_ssd(coder->source.luma,
			kavc_samples_at(samples, KAVC_BLOCK_STRIDE), 16, 16) *
	       KAVC_LUMA_WEIGHT;
}

static __always_inline int chroma_error(const struct kavc_mb_coder *coder,
					const u8 *samples)
{
	return kavc_ssd(coder->source.chroma,
			kavc_samples_at(samples, KAVC_BLOCK_STRIDE), 16, 8) *
	       coder->luma_qp->chroma_weight;
}

/* What a price is multiplied by, where a gain is by its weight. */
static __always_inline s64 gain_lambda(const struct kavc_mb_coder *coder)
{
	return (s64)coder->lambda.rd << (KAVC_GAIN_SHIFT - KAVC_PRICE_SHIFT);
}

static __always_inline int benefit_of(const struct kavc_mb_coder *coder,
				      struct kavc_quantised block, int weight)
{
	s64 saved = block.gain * weight - block.price * gain_lambda(coder);

	return max_t(s64, saved, 0) >> KAVC_GAIN_SHIFT;
}

static __always_inline const struct kavc_quantiser *
quantiser_of(const struct kavc_mb_coder *coder, int kind, int zone)
{
	if (kind == KAVC_KIND_CHROMA_DC || kind == KAVC_KIND_CHROMA_AC)
		return &coder->chroma_qp->quantiser[0][zone];
	return &coder->luma_qp->quantiser[kind == KAVC_KIND_LUMA8][zone];
}

static __always_inline int weight_of(const struct kavc_mb_coder *coder,
				     int kind)
{
	return kind == KAVC_KIND_CHROMA_AC ? coder->luma_qp->chroma_weight :
					     KAVC_LUMA_WEIGHT;
}

static __always_inline int run_trellis(const struct kavc_mb_coder *coder,
				       struct kavc_residual *residual,
				       int block, const s16 *coefs, int kind,
				       int count)
{
	return kavc_trellis(residual->levels[block], &residual->masks[block],
			    coefs, count,
			    quantiser_of(coder, kind, KAVC_ZONE_TRELLIS),
			    &coder->prices->levels[kind], gain_lambda(coder),
			    weight_of(coder, kind)) >>
	       KAVC_GAIN_SHIFT;
}

static noinline int trellis4(const struct kavc_mb_coder *coder,
			     struct kavc_residual *residual, int block,
			     const s16 *coefs, int kind)
{
	return run_trellis(coder, residual, block, coefs, kind, 16);
}

static noinline int trellis8(const struct kavc_mb_coder *coder,
			     struct kavc_residual *residual, int block,
			     const s16 *coefs)
{
	return run_trellis(coder, residual, block, coefs, KAVC_KIND_LUMA8, 64);
}

/* Returns the benefit, or 0 if the block is not to be coded. */
static __always_inline int quantise_block(const struct kavc_mb_coder *coder,
					  struct kavc_residual *residual,
					  int block, const s16 *coefs, int kind,
					  int zone)
{
	bool large = kind == KAVC_KIND_LUMA8;
	struct kavc_quantised result =
		kavc_quantise(residual->levels[block], coefs, large ? 64 : 16,
			      quantiser_of(coder, kind, zone),
			      &coder->prices->levels[kind],
			      !large && kind != KAVC_KIND_LUMA4);

	residual->masks[block] = result.mask;
	if (zone != KAVC_ZONE_TRELLIS)
		return benefit_of(coder, result, weight_of(coder, kind));
	return large ? trellis8(coder, residual, block, coefs) :
		       trellis4(coder, residual, block, coefs, kind);
}

static noinline int quantise_block8(const struct kavc_mb_coder *coder,
				    struct kavc_residual *residual,
				    int quadrant, const s16 *coefs, int zone)
{
	if (!kavc_significant_block8(coefs, quantiser_of(coder, KAVC_KIND_LUMA8,
							 zone)))
		return 0;
	return quantise_block(coder, residual, 4 * quadrant, coefs,
			      KAVC_KIND_LUMA8, zone);
}

/*
 * Those of coder->coefs that @blocks names become the blocks from @first on.
 * Adds those to @coded that have a benefit, and returns its sum.
 */
static __always_inline int quantise_group(struct kavc_mb_coder *coder,
					  struct kavc_residual *residual,
					  u32 *coded, int first, u32 blocks,
					  int kind, int zone)
{
	int sum = 0;

	for (; blocks; blocks &= blocks - 1) {
		int block = __builtin_ctz(blocks);
		int benefit = quantise_block(coder, residual, first + block,
					     coder->coefs + 16 * block, kind,
					     zone);

		*coded |= (benefit > 0) << (first + block);
		sum += benefit;
	}
	return sum;
}

/* The prices of a quadrant's bit in the pattern, given those before it. */
static __always_inline const u16 *
pattern_prices(const struct kavc_mb_coder *coder, int cbp, int quadrant)
{
	return coder->prices
		->cbp_luma[kavc_cbp_context(&coder->around, cbp, quadrant)];
}

static __always_inline int size_flag_price(const struct kavc_mb_coder *coder,
					   bool transform8)
{
	if (!coder->picture->transform8)
		return 0;
	return coder->prices->transform8[kavc_transform8_context(
		&coder->around)][transform8];
}

static __always_inline int empty_luma_cost(const struct kavc_mb_coder *coder)
{
	int price = 0, quadrant;

#pragma GCC unroll 4
	for (quadrant = 0; quadrant < 4; quadrant++)
		price += pattern_prices(coder, 0, quadrant)[0];
	return kavc_rd_price(coder, price);
}

static __always_inline void quantise_luma_with(struct kavc_mb_coder *coder,
					       struct kavc_residual *residual,
					       bool transform8, int zone)
{
	int kind = transform8 ? KAVC_KIND_LUMA8 : KAVC_KIND_LUMA4;
	int empty = 4 * coder->prices->empty_block[kind];
	int cost = 0, cbp = 0, quadrant;
	u32 blocks = 0;

	if (!transform8)
		blocks =
			kavc_significant_blocks(coder->coefs, 16,
						quantiser_of(coder, kind, zone),
						false);
	residual->coded = 0;
	residual->transform8 = transform8;
#pragma GCC unroll 4
	for (quadrant = 0; quadrant < 4; quadrant++) {
		const u16 *prices = pattern_prices(coder, cbp, quadrant);
		int without = kavc_rd_price(coder, prices[0]);
		int with = kavc_rd_price(coder, prices[1] + empty);
		u32 coded = transform8 ? 15 << 4 * quadrant : 0;
		int benefit;
		bool pays;

		if (transform8)
			benefit = quantise_block8(coder, residual, quadrant,
						  coder->coefs + 64 * quadrant,
						  zone);
		else
			benefit = quantise_group(coder, residual, &coded, 0,
						 blocks & 15 << 4 * quadrant,
						 kind, zone);
		pays = (benefit > 0) & (with - benefit < without);
		cost += pays ? with - benefit : without;
		residual->coded |= coded & -pays;
		cbp |= pays << quadrant;
	}
	residual->cost = cost;
}

/* Fills in the luma @residual of an inter prediction. */
static noinline void quantise_luma(struct kavc_mb_coder *coder,
				   struct kavc_residual *residual,
				   const u8 *prediction, bool transform8,
				   int zone)
{
	int empty;

	if (transform8) {
		kavc_fdct8_luma(coder->coefs, coder->source.luma, prediction);
		quantise_luma_with(coder, residual, true, zone);
	} else {
		kavc_fdct4_luma(coder->coefs, coder->source.luma, prediction);
		quantise_luma_with(coder, residual, false, zone);
	}
	if (!residual->coded)
		return;
	empty = empty_luma_cost(coder);
	residual->cost += coder->qp_cost +
			  kavc_rd_price(coder,
					size_flag_price(coder, transform8));
	if (residual->cost >= empty) {
		residual->cost = empty;
		residual->coded = 0;
	}
}

/* The same for Intra 16x16, whose type says what is coded. */
static void quantise_intra16(struct kavc_mb_coder *coder,
			     struct kavc_residual *residual,
			     const u8 *prediction, int mode, int zone)
{
	const struct kavc_prices *prices = coder->prices;
	const u16 *types = prices->type +
			   kavc_first_intra_type(coder->picture->type);
	int plain = types[kavc_intra16_type(mode, 0)];
	int extra = types[kavc_intra16_type(mode, 15)] - plain +
		    16 * prices->empty_block[KAVC_KIND_LUMA_AC];
	struct kavc_quantised dc;
	int benefit;
	u32 blocks, coded = 0;

	kavc_fdct4_luma(coder->coefs, coder->source.luma, prediction);
	kavc_h264_quantise_luma_dc(&dc, residual->levels[KAVC_BLOCK_LUMA_DC],
				   coder->coefs,
				   quantiser_of(coder, KAVC_KIND_LUMA_DC,
						KAVC_ZONE_INTRA),
				   &prices->levels[KAVC_KIND_LUMA_DC]);
	benefit = benefit_of(coder, dc, KAVC_LUMA_WEIGHT);
	residual->masks[KAVC_BLOCK_LUMA_DC] = dc.mask;
	residual->coded = (benefit > 0) << KAVC_BLOCK_LUMA_DC;
	residual->transform8 = false;
	residual->cost =
		kavc_rd_price(coder,
			      plain + prices->empty_block[KAVC_KIND_LUMA_DC]) -
		benefit;

	blocks = kavc_significant_blocks(coder->coefs, 16,
					 quantiser_of(coder, KAVC_KIND_LUMA_AC,
						      zone),
					 true);
	benefit = quantise_group(coder, residual, &coded, 0, blocks,
				 KAVC_KIND_LUMA_AC, zone) -
		  kavc_rd_price(coder, extra);
	if (coded && benefit > 0) {
		residual->coded |= coded;
		residual->cost -= benefit;
	}
	if (residual->coded)
		residual->cost += coder->qp_cost;
}

static __always_inline const u16 *
chroma_pattern_prices(const struct kavc_mb_coder *coder, bool ac)
{
	return coder->prices
		->cbp_chroma[ac][kavc_chroma_cbp_context(&coder->around, ac)];
}

static __always_inline void leave_chroma(const struct kavc_mb_coder *coder,
					 struct kavc_residual *residual)
{
	residual->coded = 0;
	residual->cost = kavc_rd_price(coder,
				       chroma_pattern_prices(coder, false)[0]);
}

static noinline void quantise_chroma(struct kavc_mb_coder *coder,
				     struct kavc_residual *residual,
				     const u8 *prediction, int zone)
{
	const struct kavc_prices *prices = coder->prices;
	const u16 *ac_prices = chroma_pattern_prices(coder, true);
	int dc_zone = zone == KAVC_ZONE_TRELLIS ? KAVC_ZONE_INTRA : zone;
	int price = chroma_pattern_prices(coder, false)[1] + ac_prices[0] +
		    2 * prices->empty_block[KAVC_KIND_CHROMA_DC];
	int extra = ac_prices[1] - ac_prices[0] +
		    8 * prices->empty_block[KAVC_KIND_CHROMA_AC];
	int cost = kavc_rd_price(coder, price), benefit, plane;
	u32 coded = 0, ac = 0, blocks;

	kavc_fdct4_chroma(coder->coefs, coder->source.chroma, prediction);
	for (plane = 0; plane < 2; plane++) {
		int block = KAVC_BLOCK_CHROMA_DC + plane;
		struct kavc_quantised dc;

		kavc_h264_quantise_chroma_dc(&dc, residual->levels[block],
					     coder->coefs + 64 * plane,
					     quantiser_of(coder,
							  KAVC_KIND_CHROMA_DC,
							  dc_zone),
					     &prices->levels
						      [KAVC_KIND_CHROMA_DC]);
		benefit = benefit_of(coder, dc, coder->luma_qp->chroma_weight);
		residual->masks[block] = dc.mask;
		coded |= (benefit > 0) << block;
		cost -= benefit;
	}
	blocks = kavc_significant_blocks(coder->coefs, 8,
					 quantiser_of(coder,
						      KAVC_KIND_CHROMA_AC,
						      zone),
					 true);
	benefit = quantise_group(coder, residual, &ac, KAVC_BLOCK_CHROMA_AC,
				 blocks, KAVC_KIND_CHROMA_AC, zone) -
		  kavc_rd_price(coder, extra);
	if (ac && benefit > 0) {
		coded |= ac;
		cost -= benefit;
	}
	leave_chroma(coder, residual);
	if (coded && cost < residual->cost) {
		residual->coded = coded;
		residual->cost = cost;
	}
}
