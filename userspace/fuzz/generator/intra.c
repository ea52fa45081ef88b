// SPDX-License-Identifier: GPL-2.0
/* Intra macroblocks, with modes that their neighbours allow (7.3.5.1, 8.3). */
#include "userspace/fuzz/generator/state.h"

enum {
	I_NXN,
	I_16X16,
	I_PCM = 25
};

enum {
	LEFT = 1,
	TOP = 2,
	CORNER = 4,
	ALL = 7
};

#define DC_MODE 2

static bool is_usable(const struct generator *gen, int x, int y)
{
	const struct mb *mb = locate(gen, x, y, 16).mb;

	return mb && (mb->intra || !gen->picture.pps->constrained_intra);
}

/* One of @count modes, for the square of @size samples at @block. */
static int choose_mode(struct generator *gen, const u8 *needs, int count,
		       int block, int size)
{
	int x = block % 4 * 4, y = block / 4 * 4, mode = pick(gen, count);
	int edges = 0;

	if (falsify(gen, INTRA_MODE))
		return mode;
	/* The first and last lines meet both macroblocks of a pair, if any do. */
	if (is_usable(gen, x - 1, y) && is_usable(gen, x - 1, y + size - 1))
		edges |= LEFT;
	if (is_usable(gen, x, y - 1))
		edges |= TOP;
	if (is_usable(gen, x - 1, y - 1))
		edges |= CORNER;
	while (needs[mode] & ~edges)
		mode = (mode + 1) % count;
	return mode;
}

/* Tables 9-36 and 9-39. */
static void put_cabac_type(struct generator *gen, int type)
{
	static const u8 increments[2][5] = { { 1, 2, 2, 3, 3 },
					     { 3, 4, 5, 6, 7 } };
	static const u8 offsets[] = { KAVC_CTX_MB_TYPE_P_INTRA,
				      KAVC_CTX_MB_TYPE_B_INTRA,
				      KAVC_CTX_MB_TYPE_I };
	const struct mb *left = left_of(gen, 0).mb, *top = top_of(gen, 0).mb;
	const u8 *increment = increments[gen->slice.type == SLICE_I];
	int offset = offsets[gen->slice.type], first = offset;
	int rest = type - I_16X16, chroma = rest / 4 % 3;

	if (gen->slice.type == SLICE_I)
		first += (left && !left->nxn) + (top && !top->nxn);
	else
		put_intra_prefix(gen);
	if (!put_bin(gen, first, type != I_NXN))
		return;
	put_terminate(gen, type == I_PCM);
	if (type == I_PCM)
		return;
	put_bin(gen, offset + increment[0], rest >= 12);
	if (put_bin(gen, offset + increment[1], chroma))
		put_bin(gen, offset + increment[2], chroma == 2);
	put_bin(gen, offset + increment[3], rest & 2);
	put_bin(gen, offset + increment[4], rest & 1);
}

static void put_type(struct generator *gen, int type)
{
	static const u8 inter_types[] = { 5, 23, 0 };

	if (uses_cabac(gen))
		put_cabac_type(gen, type);
	else
		put_ue(gen, inter_types[gen->slice.type] + type);
}

static void write_pcm(struct generator *gen)
{
	struct mb *mb = gen->mb;
	int base = pick(gen, 256), spread = 1 + skewed(gen, 255), i;

	put_type(gen, I_PCM);
	put_alignment(gen, false);
	for (i = 0; i < (gen->sps.monochrome ? 256 : 384); i++)
		put_bits(gen, 8, base + pick(gen, spread));
	if (uses_cabac(gen))
		cabac_start(gen);
	mb->cbp = 0x2f;
	memset(mb->totals, 16, sizeof(mb->totals));
	memset(mb->dc_coded, true, sizeof(mb->dc_coded));
	gen->slice.qp_changed = false;
}

/* 8.3.1.1. Negative if the block makes the prediction DC. */
static int mode_of(const struct generator *gen, struct block block)
{
	if (!block.mb ||
	    (!block.mb->intra && gen->picture.pps->constrained_intra))
		return -1;
	return block.mb->nxn ? block.mb->modes[block.index] : DC_MODE;
}

static void write_block_mode(struct generator *gen, int block, int blocks)
{
	static const u8 needs[] = {
		TOP, LEFT, 0, TOP, ALL, ALL, ALL, TOP, LEFT
	};
	int mode = choose_mode(gen, needs, 9, block, 4 * blocks), rest, i;
	int predicted = kavc_min(mode_of(gen, left_of(gen, block)),
				 mode_of(gen, top_of(gen, block)));

	if (predicted < 0)
		predicted = DC_MODE;
	rest = mode - (mode > predicted);
	fill_blocks(gen->mb->modes, block, blocks, blocks, mode);
	if (!uses_cabac(gen)) {
		if (!put_flag(gen, mode == predicted))
			put_bits(gen, 3, rest);
	} else if (!put_bin(gen, KAVC_CTX_PREV_INTRA_MODE, mode == predicted)) {
		for (i = 0; i < 3; i++)
			put_bin(gen, KAVC_CTX_REM_INTRA_MODE, rest >> i & 1);
	}
}

static void write_chroma_mode(struct generator *gen)
{
	static const u8 needs[] = { 0, LEFT, TOP, ALL };
	const struct mb *left = left_of(gen, 0).mb, *top = top_of(gen, 0).mb;
	int mode;

	if (gen->sps.monochrome)
		return;
	mode = choose_mode(gen, needs, 4, 0, 16);
	gen->mb->chroma_mode = mode;
	if (uses_cabac(gen))
		put_unary(gen, mode, 3,
			  KAVC_CTX_CHROMA_MODE + (left && left->chroma_mode) +
				  (top && top->chroma_mode),
			  KAVC_CTX_CHROMA_MODE + 3, KAVC_CTX_CHROMA_MODE + 3);
	else
		put_ue(gen, falsify(gen, MB_TYPE) ? edge_value(gen, 3) : mode);
}

static void write_nxn(struct generator *gen)
{
	int blocks, nth;

	gen->mb->nxn = true;
	put_type(gen, I_NXN);
	write_transform_size(gen);
	blocks = 1 + gen->mb->transform8;
	for (nth = 0; nth < 16; nth += blocks * blocks)
		write_block_mode(gen, raster_block(nth), blocks);
	write_chroma_mode(gen);
	write_cbp(gen);
}

static void write_16x16(struct generator *gen)
{
	static const u8 needs[] = { TOP, LEFT, 0, ALL };
	int mode = choose_mode(gen, needs, 4, 0, 16);
	bool luma = chance(gen, gen->slice.coded / 2);
	int chroma = chance(gen, gen->slice.coded) ? pick(gen, 3) : 0;

	if (gen->sps.monochrome && !falsify(gen, CBP))
		chroma = 0;
	gen->mb->cbp = 15 * luma | chroma << 4;
	put_type(gen, I_16X16 + mode + 4 * chroma + 12 * luma);
	write_chroma_mode(gen);
}

void write_intra(struct generator *gen)
{
	gen->mb->intra = true;
	if (chance(gen, gen->slice.coded / 16)) {
		write_pcm(gen);
		return;
	}
	if (chance(gen, 32 + gen->slice.coded / 2))
		write_nxn(gen);
	else
		write_16x16(gen);
	write_residual(gen);
}
