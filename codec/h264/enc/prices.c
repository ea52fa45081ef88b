// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Makes a picture's price list, for CAVLC or for CABAC. */
#include "codec/h264/enc/prices.h"
#include "codec/core/bit_writer.h"
#include "codec/core/fixed_point.h"
#include "codec/h264/enc/binarise.h"

/* How many bins a context's first state counts for. */
#define PRIOR_BINS 12
/* Probabilities are in 1536ths. No state gives one below this. */
#define CERTAIN 1536
#define LEAST_LIKELY 28
/* About as many bins as a context takes to forget its first state. */
#define SETTLING_BINS 32

static const u8 chroma_dc_scan[4] = { 0, 1, 2, 3 };

/* clang-format off */
const struct kavc_block_syntax kavc_h264_block_syntax[KAVC_BLOCK_KINDS] = {
	{ kavc_h264_scan4[0], 0, 16,
	  KAVC_CTX_SIGNIFICANT, KAVC_CTX_LAST, KAVC_CTX_LEVEL },
	{ kavc_h264_scan4[0], 1, 16,
	  KAVC_CTX_SIGNIFICANT + 15, KAVC_CTX_LAST + 15, KAVC_CTX_LEVEL + 10 },
	{ kavc_h264_scan4[0], 0, 16,
	  KAVC_CTX_SIGNIFICANT + 29, KAVC_CTX_LAST + 29, KAVC_CTX_LEVEL + 20 },
	{ chroma_dc_scan, 0, 4,
	  KAVC_CTX_SIGNIFICANT + 44, KAVC_CTX_LAST + 44, KAVC_CTX_LEVEL + 30 },
	{ kavc_h264_scan4[0], 1, 16,
	  KAVC_CTX_SIGNIFICANT + 47, KAVC_CTX_LAST + 47, KAVC_CTX_LEVEL + 39 },
	{ kavc_h264_scan8[0], 0, 64,
	  KAVC_CTX_SIGNIFICANT8, KAVC_CTX_LAST8, KAVC_CTX_LEVEL8 },
};

/* clang-format on */

static void fill_pairs(u16 (*pairs)[2], int count, int zero, int one)
{
	while (count--) {
		pairs[count][0] = zero;
		pairs[count][1] = one;
	}
}

/* A rough line through CAVLC: 3 bits a level, and 3/4 for a zero before one. */
static void price_cavlc_levels(struct kavc_prices *prices, int kind)
{
	const struct kavc_block_syntax *syntax = &kavc_h264_block_syntax[kind];
	struct kavc_level_prices *levels = &prices->levels[kind];
	bool large = kind == KAVC_KIND_LUMA8;
	int zero = large ? 9 : 12, i;

	for (i = syntax->first; i < syntax->end; i++) {
		levels->place[syntax->scan[i]] = 3 * KAVC_BIT - zero;
		levels->end[i + 1] = zero * (i + 1 - syntax->first) +
				     (large ? 4 * KAVC_BIT : 0);
	}
	for (i = 2; i < ARRAY_SIZE(levels->size); i++)
		levels->size[i] = 36 * kavc_log2_q8(i) >> 8;
	for (i = 0; i < KAVC_TRELLIS_STATES; i++)
		levels->two[i] = levels->size[2];
	levels->step = KAVC_BIT;
	prices->empty_block[kind] = large ? 0 : 20;
}

void kavc_h264_price_cavlc(struct kavc_prices *prices,
			   enum kavc_slice_type slice, int ref_count)
{
	int i;

	for (i = 0; i < KAVC_BLOCK_KINDS; i++)
		price_cavlc_levels(prices, i);
	for (i = 0; i < ARRAY_SIZE(prices->type); i++)
		prices->type[i] = KAVC_BIT * kavc_ue_bits(i);
	for (i = 0; i < 4; i++) {
		prices->sub_type[i] = KAVC_BIT * kavc_ue_bits(i);
		prices->chroma_mode[i] = KAVC_BIT * kavc_ue_bits(i);
	}
	for (i = 0; i < ref_count; i++)
		prices->ref_idx[i] = KAVC_BIT * (ref_count > 2 ?
							 kavc_ue_bits(i) :
							 ref_count - 1);
	for (i = 0; i < KAVC_PRICED_MVDS; i++) {
		prices->mvd[0][i] = KAVC_BIT * kavc_se_bits(i);
		prices->mvd[1][i] = KAVC_BIT * kavc_se_bits(i);
	}
	for (i = 0; i < KAVC_PRICED_QP_DELTAS; i++)
		prices->qp_delta[i] = KAVC_BIT * kavc_se_bits(i);

	/* mb_skip_run and the pattern, shared out among their parts. */
	fill_pairs(prices->skip, 3, 40, 4);
	fill_pairs(prices->cbp_luma, 4, 6, 20);
	fill_pairs(prices->cbp_chroma[0], 4, 2, 32);
	fill_pairs(prices->cbp_chroma[1], 4, 4, 48);
	fill_pairs(prices->transform8, 3, KAVC_BIT, KAVC_BIT);
	prices->intra_mode[0] = KAVC_BIT;
	prices->intra_mode[1] = 4 * KAVC_BIT;
}

/* What the bins so far would cost. */
struct kavc_bin_sink {
	const struct kavc_prices *prices;
	int price;
};

static void put_bin(struct kavc_bin_sink *sink, int context, int bin)
{
	sink->price += sink->prices->bin[context][bin];
}

static void put_bypass(struct kavc_bin_sink *sink, int count, u32 bins)
{
	sink->price += KAVC_BIT * count;
}

static void put_pcm_bin(struct kavc_bin_sink *sink, bool pcm)
{
}

static int take_price(struct kavc_bin_sink *sink)
{
	int price = sink->price;

	sink->price = 0;
	return price;
}

/* What is known of the contexts. */
struct evidence {
	const struct kavc_bin_counts *history;
	int set;
	int qp;
};

/* The ranges for the less probable bin add up to its share of CERTAIN. */
static int chance_of_one(int state)
{
	const u8 *ranges = kavc_h264_range_lps[state / 2];
	int chance = ranges[0] + ranges[1] + ranges[2] + ranges[3];

	return state & 1 ? CERTAIN - chance : chance;
}

static int price_of_chance(int chance)
{
	return (kavc_log2_q8(CERTAIN) - kavc_log2_q8(chance) + 8) >> 4;
}

/* The prices of a zero and a one in @count contexts, taken as one. */
static void price_contexts(u8 *pair, const struct evidence *evidence, int first,
			   int count)
{
	u64 ones = 0;
	u32 all = 0;
	int i, chance;

	for (i = first; i < first + count; i++) {
		const u32 *seen = evidence->history->of[i];
		int state = kavc_cabac_first_state(evidence->set, i,
						   evidence->qp);

		ones += (u64)CERTAIN * seen[1] +
			PRIOR_BINS * chance_of_one(state);
		all += seen[0] + seen[1] + PRIOR_BINS;
	}
	chance = kavc_clip(div_u64(ones, all), LEAST_LIKELY,
			   CERTAIN - LEAST_LIKELY);
	pair[0] = price_of_chance(CERTAIN - chance);
	pair[1] = price_of_chance(chance);
}

/* Decisions do not know these first bins' contexts, so the first has all. */
static void price_bins(struct kavc_prices *prices,
		       const struct evidence *evidence)
{
	static const u8 merged[][2] = {
		{ KAVC_CTX_MB_TYPE_I, 3 }, { KAVC_CTX_MB_TYPE_B, 3 },
		{ KAVC_CTX_MVD_X, 3 },	   { KAVC_CTX_MVD_Y, 3 },
		{ KAVC_CTX_REF_IDX, 4 },   { KAVC_CTX_CHROMA_MODE, 3 },
		{ KAVC_CTX_QP_DELTA, 2 },
	};
	int i;

	for (i = 0; i < KAVC_CTX_SIGNIFICANT8_FIELD; i++) {
		if (i == KAVC_CTX_SIGNIFICANT_FIELD)
			i = KAVC_CTX_TRANSFORM8;
		price_contexts(prices->bin[i], evidence, i, 1);
	}
	for (i = 0; i < ARRAY_SIZE(merged); i++)
		price_contexts(prices->bin[merged[i][0]], evidence,
			       merged[i][0], merged[i][1]);
}

static void price_magnitudes(struct kavc_level_prices *levels,
			     const struct kavc_prices *prices,
			     const struct evidence *evidence, int context)
{
	const u8(*bin)[2] = prices->bin + context;
	u8 first[2], later[2], ones[2], steps[2];
	int i;

	price_contexts(first, evidence, context, 5);
	price_contexts(later, evidence, context + 5, 4);
	levels->size[1] = first[0];
	for (i = 2; i < ARRAY_SIZE(levels->size); i++)
		levels->size[i] =
			kavc_min(first[1] + later[0] + (i - 2) * later[1],
				 U8_MAX);

	price_contexts(ones, evidence, context + 3, 2);
	price_contexts(steps, evidence, context + 6, 3);
	for (i = 0; i < 2; i++) {
		levels->one[i] = bin[1 + i][0];
		levels->two[i] = bin[1 + i][1] + bin[5][0];
	}
	levels->one[2] = ones[0];
	levels->two[2] = ones[1] + bin[5][0];
	levels->one[3] = bin[0][0];
	levels->two[3] = bin[0][1] + steps[0];
	levels->step = later[1];
}

static void price_cabac_levels(struct kavc_prices *prices,
			       const struct evidence *evidence, int kind)
{
	static const u8 implied[2];
	const struct kavc_block_syntax *syntax = &kavc_h264_block_syntax[kind];
	struct kavc_level_prices *levels = &prices->levels[kind];
	bool large = kind == KAVC_KIND_LUMA8;
	u8 coded[2] = {};
	int zeros, i;

	if (!large)
		price_contexts(coded, evidence, KAVC_CTX_CODED_BLOCK + 4 * kind,
			       4);
	prices->empty_block[kind] = coded[0];
	zeros = coded[1] - coded[0];
	for (i = syntax->first; i < syntax->end; i++) {
		const u8 *significant = implied, *last = implied;
		int nth = i - syntax->first;

		if (i + 1 < syntax->end) {
			significant =
				prices->bin[syntax->significant +
					    (large ? kavc_h264_significant8[0]
									   [i] :
						     nth)];
			last = prices->bin[syntax->last +
					   (large ? kavc_h264_last8[i] : nth)];
		}
		zeros += significant[0];
		levels->place[syntax->scan[i]] =
			significant[1] - significant[0] + last[0] + KAVC_BIT;
		levels->end[i + 1] = zeros + last[1] - last[0];
	}
	price_magnitudes(levels, prices, evidence, syntax->level);
}

static void copy_pairs(u16 (*pairs)[2], const struct kavc_prices *prices,
		       int context, int count)
{
	while (count--) {
		pairs[count][0] = prices->bin[context + count][0];
		pairs[count][1] = prices->bin[context + count][1];
	}
}

static void price_cabac_modes(struct kavc_prices *prices,
			      enum kavc_slice_type slice, int ref_count)
{
	int types = KAVC_MB_TYPE_I_PCM + kavc_first_intra_type(slice);
	struct kavc_bin_sink sink = { prices };
	int i;

	for (i = 0; i < types; i++) {
		put_mb_type(&sink, slice, 0, i);
		prices->type[i] = take_price(&sink);
	}
	for (i = 0; i < 4; i++) {
		put_sub_type(&sink, slice, i);
		prices->sub_type[i] = take_price(&sink);
		put_chroma_mode(&sink, 0, i);
		prices->chroma_mode[i] = take_price(&sink);
	}
	for (i = 0; i < ref_count; i++) {
		if (ref_count > 1)
			put_ref_idx(&sink, 0, i);
		prices->ref_idx[i] = take_price(&sink);
	}
	for (i = 0; i < KAVC_PRICED_MVDS; i++) {
		put_mvd(&sink, KAVC_CTX_MVD_X, 0, i);
		prices->mvd[0][i] = take_price(&sink);
		put_mvd(&sink, KAVC_CTX_MVD_Y, 0, i);
		prices->mvd[1][i] = take_price(&sink);
	}
	for (i = 0; i < KAVC_PRICED_QP_DELTAS; i++) {
		put_qp_delta(&sink, 0, -i);
		prices->qp_delta[i] = take_price(&sink);
	}
	prices->intra_mode[0] = prices->bin[KAVC_CTX_PREV_INTRA_MODE][1];
	prices->intra_mode[1] = prices->bin[KAVC_CTX_PREV_INTRA_MODE][0] +
				3 * KAVC_BIT;
}

void kavc_h264_price_cabac(struct kavc_prices *prices,
			   enum kavc_slice_type slice, int ref_count,
			   const struct kavc_bin_counts *history, int set,
			   int qp)
{
	const struct evidence evidence = { history, set, qp };
	int kind;

	price_bins(prices, &evidence);
	for (kind = 0; kind < KAVC_BLOCK_KINDS; kind++)
		price_cabac_levels(prices, &evidence, kind);
	price_cabac_modes(prices, slice, ref_count);
	copy_pairs(prices->skip, prices,
		   slice == KAVC_SLICE_B ? KAVC_CTX_SKIP_B : KAVC_CTX_SKIP_P,
		   3);
	copy_pairs(prices->cbp_luma, prices, KAVC_CTX_CBP_LUMA, 4);
	copy_pairs(prices->cbp_chroma[0], prices, KAVC_CTX_CBP_CHROMA, 4);
	copy_pairs(prices->cbp_chroma[1], prices, KAVC_CTX_CBP_CHROMA + 4, 4);
	copy_pairs(prices->transform8, prices, KAVC_CTX_TRANSFORM8, 3);
}

int kavc_h264_choose_cabac_set(const struct kavc_bin_counts *history, int qp)
{
	u32 prices[KAVC_CABAC_INIT_INTRA] = {};
	int best = 0, context, set;

	for (context = 0; context < KAVC_CABAC_CONTEXTS; context++) {
		const u32 *seen = history->of[context];
		u32 all = seen[0] + seen[1], ones;

		if (!all)
			continue;
		ones = div_u64(256ULL * seen[1], all);
		for (set = 0; set < ARRAY_SIZE(prices); set++) {
			int chance = chance_of_one(
				kavc_cabac_first_state(set, context, qp));

			prices[set] += kavc_min(all, SETTLING_BINS) *
				       (ones * price_of_chance(chance) +
					(256 - ones) * price_of_chance(CERTAIN -
								       chance));
		}
	}
	for (set = 1; set < ARRAY_SIZE(prices); set++)
		if (prices[set] < prices[best])
			best = set;
	return best;
}

void kavc_h264_learn_bins(struct kavc_bin_counts *history,
			  const struct kavc_bin_counts *counts)
{
	int context, bin;

	for (context = 0; context < KAVC_CABAC_CONTEXTS; context++)
		for (bin = 0; bin < 2; bin++)
			history->of[context][bin] = history->of[context][bin] /
							    2 +
						    counts->of[context][bin];
}
