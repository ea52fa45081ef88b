// SPDX-License-Identifier: GPL-2.0
/* The QP and the coefficients of a macroblock (7.3.5.3). */
#include "userspace/fuzz/generator/state.h"

/* ctxBlockCat (Table 9-42). */
enum category {
	LUMA_DC,
	LUMA_AC,
	LUMA_4X4,
	CHROMA_DC,
	CHROMA_AC,
	LUMA_8X8
};

static const u8 sizes[] = { 16, 15, 16, 4, 15, 64 };

static void write_qp_delta(struct generator *gen)
{
	struct slice *slice = &gen->slice;
	int qp = chance(gen, 64) ? pick(gen, max_qp(gen) + 1) : slice->qp;
	s64 delta = (qp - slice->qp + 78) % 52 - 26;

	if (falsify(gen, QP_DELTA))
		delta = signed_edge_value(gen, -26, 25);
	if (uses_cabac(gen))
		put_unary(gen, delta > 0 ? 2 * delta - 1 : -2 * delta,
			  MAX_REPEATS, KAVC_CTX_QP_DELTA + slice->qp_changed,
			  KAVC_CTX_QP_DELTA + 2, KAVC_CTX_QP_DELTA + 3);
	else
		put_se(gen, delta);
	slice->qp = qp;
	slice->qp_changed = delta;
}

/*
 * What the levels of a block may add up to, if its transform is to stay within
 * 16 bits. No normAdjust of a 4x4 block is above 29, and no weight that a legal
 * stream gets is above four times the flat one.
 */
static int level_budget(const struct generator *gen, int plane)
{
	int qp = plane ? kavc_min(gen->slice.qp + 12, 39) : gen->slice.qp;

	if (is_wild(gen))
		return 4000;
	return 8000 / (29 << (qp / 6 + 2 * has_matrices(gen)));
}

/* Returns how many are not zero. */
static int choose_levels(struct generator *gen, int *levels, int size,
			 int plane)
{
	int budget = level_budget(gen, plane), total = 0;
	int wanted = kavc_min(pick(gen, gen->slice.max_coefs + 1), size);
	int span = between(gen, wanted, size);

	memset(levels, 0, size * sizeof(*levels));
	/* CABAC cannot say that an 8x8 block is empty. */
	if (size == 64 && !wanted) {
		wanted = 1;
		span = size;
	}
	while (total < wanted && budget) {
		int at = pick(gen, span);
		int level = 1 + (chance(gen, 64) ? skewed(gen, budget - 1) : 0);

		budget -= level;
		if (falsify(gen, LEVEL))
			level = at_most(edge_value(gen, S16_MAX), S32_MAX) ?: 1;
		while (levels[at])
			at = (at + 1) % span;
		levels[at] = chance(gen, 128) ? -level : level;
		total++;
	}
	return total;
}

/* Returns the position of the last level. */
static int put_significance(struct generator *gen, const int *levels,
			    enum category category)
{
	static const u8 offsets[] = { 0, 15, 29, 44, 47, 0 };
	static const u16 contexts[2][2][2] = {
		{ { KAVC_CTX_SIGNIFICANT, KAVC_CTX_LAST },
		  { KAVC_CTX_SIGNIFICANT_FIELD, KAVC_CTX_LAST_FIELD } },
		{ { KAVC_CTX_SIGNIFICANT8, KAVC_CTX_LAST8 },
		  { KAVC_CTX_SIGNIFICANT8_FIELD, KAVC_CTX_LAST8_FIELD } },
	};
	bool large = category == LUMA_8X8, field = gen->mb->field;
	int significant = contexts[large][field][0] + offsets[category];
	int is_last = contexts[large][field][1] + offsets[category];
	int last = sizes[category] - 1, i;

	while (!levels[last])
		last--;
	for (i = 0; i <= last && i < sizes[category] - 1; i++)
		if (put_bin(gen,
			    significant +
				    (large ? kavc_h264_significant8[field][i] :
					     i),
			    levels[i]))
			put_bin(gen, is_last + (large ? kavc_h264_last8[i] : i),
				i == last);
	return last;
}

/* 9.3.3.1.3. The block is not empty. */
static void put_cabac_block(struct generator *gen, const int *levels,
			    enum category category)
{
	static const u8 offsets[] = {
		0, 10, 20, 30, 39, KAVC_CTX_LEVEL8 - KAVC_CTX_LEVEL
	};
	int context = KAVC_CTX_LEVEL + offsets[category];
	int ones = 0, larger = 0, i;

	for (i = put_significance(gen, levels, category); i >= 0; i--) {
		int size = kavc_abs(levels[i]);
		int later = context + 5 +
			    kavc_min(larger, 4 - (category == CHROMA_DC));

		if (!size)
			continue;
		put_unary(gen, size - 1, 14,
			  context + (larger ? 0 : kavc_min(ones + 1, 4)), later,
			  later);
		if (size > 14)
			put_escape(gen, size - 15, 0);
		put_bypass(gen, levels[i] < 0);
		ones += size == 1;
		larger += size > 1;
	}
}

/* 9.3.3.1.1.9 */
static bool is_coded(const struct generator *gen, struct block block, int plane,
		     bool dc)
{
	if (!block.mb)
		return gen->mb->intra;
	return dc ? block.mb->dc_coded[plane] :
		    block.mb->totals[plane][block.index];
}

/* 9.2.1 */
static int expected_total(struct block left, struct block top, int plane)
{
	int sum = (left.mb ? left.mb->totals[plane][left.index] : 0) +
		  (top.mb ? top.mb->totals[plane][top.index] : 0);

	return left.mb && top.mb ? (sum + 1) / 2 : sum;
}

static void put_block(struct generator *gen, const int *levels,
		      enum category category, int plane, int block)
{
	int x = block % 4 * 4, y = block / 4 * 4, total = 0, i;
	struct block left = locate(gen, x - 1, y, plane ? 8 : 16);
	struct block top = locate(gen, x, y - 1, plane ? 8 : 16);
	bool dc = category == LUMA_DC || category == CHROMA_DC;

	for (i = 0; i < sizes[category]; i++)
		total += !!levels[i];
	if (!uses_cabac(gen))
		put_cavlc_block(gen, levels, sizes[category],
				category == CHROMA_DC ?
					-1 :
					expected_total(left, top, plane));
	else if (put_bin(gen,
			 KAVC_CTX_CODED_BLOCK + 4 * category +
				 is_coded(gen, left, plane, dc) +
				 2 * is_coded(gen, top, plane, dc),
			 total))
		put_cabac_block(gen, levels, category);
	if (dc)
		gen->mb->dc_coded[plane] = total;
	else
		gen->mb->totals[plane][block] = total;
}

static void write_block(struct generator *gen, enum category category,
			int plane, int block)
{
	int levels[16];

	choose_levels(gen, levels, sizes[category], plane);
	put_block(gen, levels, category, plane, block);
}

static void write_8x8_block(struct generator *gen, int first)
{
	int levels[64], quarter[16], nth, i;
	int total = choose_levels(gen, levels, 64, 0);

	if (uses_cabac(gen)) {
		put_cabac_block(gen, levels, LUMA_8X8);
		fill_blocks(gen->mb->totals[0], raster_block(first), 2, 2,
			    total);
		return;
	}
	for (nth = 0; nth < 4; nth++) {
		for (i = 0; i < 16; i++)
			quarter[i] = levels[4 * i + nth];
		put_block(gen, quarter, LUMA_4X4, 0, raster_block(first + nth));
	}
}

void write_residual(struct generator *gen)
{
	const struct mb *mb = gen->mb;
	bool has_dc = mb->intra && !mb->nxn;
	int chroma = gen->sps.monochrome ? 0 : mb->cbp >> 4, nth;

	if (!mb->cbp && !has_dc) {
		gen->slice.qp_changed = false;
		return;
	}
	write_qp_delta(gen);
	if (has_dc)
		write_block(gen, LUMA_DC, 0, 0);
	for (nth = 0; nth < 16; nth += mb->transform8 ? 4 : 1) {
		if (!(mb->cbp >> nth / 4 & 1))
			continue;
		if (mb->transform8)
			write_8x8_block(gen, nth);
		else
			write_block(gen, has_dc ? LUMA_AC : LUMA_4X4, 0,
				    raster_block(nth));
	}
	for (nth = 0; nth < 2 && chroma; nth++)
		write_block(gen, CHROMA_DC, 1 + nth, 0);
	for (nth = 0; nth < 8 && chroma == 2; nth++)
		write_block(gen, CHROMA_AC, 1 + nth / 4, raster_block(nth % 4));
}
