// SPDX-License-Identifier: GPL-2.0
/* What intra and inter macroblocks share (7.3.5, 9.3.3.1.1). */
#include "codec/h264/common/cavlc_tables.h"
#include "userspace/fuzz/generator/state.h"

static bool lacks_luma(struct block block)
{
	int quadrant = block.index / 8 * 2 + block.index % 4 / 2;

	return block.mb && !(block.mb->cbp >> quadrant & 1);
}

static void put_cabac_cbp(struct generator *gen)
{
	const struct mb *left = left_of(gen, 0).mb, *top = top_of(gen, 0).mb;
	int cbp = gen->mb->cbp, i;

	for (i = 0; i < 4; i++)
		put_bin(gen,
			KAVC_CTX_CBP_LUMA +
				lacks_luma(left_of(gen, raster_block(4 * i))) +
				2 * lacks_luma(
					    top_of(gen, raster_block(4 * i))),
			cbp >> i & 1);
	for (i = 0; i < 2 && i <= cbp >> 4 && !gen->sps.monochrome; i++)
		put_bin(gen,
			KAVC_CTX_CBP_CHROMA + 4 * i +
				(left && left->cbp >> 4 > i) +
				2 * (top && top->cbp >> 4 > i),
			cbp >> 4 > i);
}

void write_cbp(struct generator *gen)
{
	struct mb *mb = gen->mb;
	bool monochrome = gen->sps.monochrome;
	const u8 *table = monochrome ?
				  kavc_h264_monochrome_cbp_of_code[mb->intra] :
				  kavc_h264_cbp_of_code[mb->intra];
	int codes = monochrome ? 16 : 48;
	u32 code = 0;

	mb->cbp = chance(gen, gen->slice.coded) ? pick(gen, codes) : 0;
	if (uses_cabac(gen)) {
		put_cabac_cbp(gen);
		return;
	}
	while (table[code] != mb->cbp)
		code++;
	put_ue(gen, falsify(gen, CBP) ? edge_value(gen, codes - 1) : code);
}

void write_transform_size(struct generator *gen)
{
	const struct mb *left = left_of(gen, 0).mb, *top = top_of(gen, 0).mb;

	if (!gen->picture.pps->transform8)
		return;
	gen->mb->transform8 = chance(gen, 128);
	if (uses_cabac(gen))
		put_bin(gen,
			KAVC_CTX_TRANSFORM8 + (left && left->transform8) +
				(top && top->transform8),
			gen->mb->transform8);
	else
		put_flag(gen, gen->mb->transform8);
}

void write_macroblock(struct generator *gen)
{
	if (!uses_cabac(gen) && falsify(gen, MB_TYPE))
		put_ue(gen, edge_value(gen, between(gen, 25, 48)));
	else if (gen->slice.type == SLICE_I || chance(gen, gen->slice.intras))
		write_intra(gen);
	else
		write_inter(gen);
}
