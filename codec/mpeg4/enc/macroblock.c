// SPDX-License-Identifier: GPL-2.0 OR MIT
/* MPEG-4's escapes, and its intra macroblocks with DC and AC prediction. */
#include "codec/mpeg4/enc/macroblock.h"

#define ESCAPE_BITS 30
#define AC_LEVELS 7

/* Gives a level the code of @plain after an escape and @mode, if that is shorter. */
static void offer_escape(struct kavc_dct_codes *codes, u32 *entry,
			 struct kavc_code mode, struct kavc_code plain)
{
	u32 bits = (codes->escape.bits << mode.length | mode.bits)
			   << plain.length |
		   plain.bits;
	u32 length = codes->escape.length + mode.length + plain.length + 1;

	if (length < (u8)*entry)
		*entry = bits << 9 | length;
}

static void build_codes(struct kavc_dct_codes *codes,
			const struct kavc_run_level_table *table)
{
	const struct kavc_run_level_code *end = table->codes + table->count;
	const struct kavc_run_level_code *row, *other;

	kavc_dct_build_codes(codes, table, ESCAPE_BITS);
	for (row = table->codes; row < end; row++) {
		int level = 0, run = 0;

		for (other = table->codes; other < end; other++) {
			if (other->last != row->last)
				continue;
			if (other->run == row->run)
				level = kavc_max(level, other->level);
			if (other->level == row->level)
				run = kavc_max(run, other->run);
		}
		level += row->level;
		run += row->run + 1;
		offer_escape(codes, &codes->entries[row->last][level][row->run],
			     (struct kavc_code){ 0, 1 }, row->code);
		if (run < KAVC_COEFFICIENTS)
			offer_escape(codes,
				     &codes->entries[row->last][row->level]
						    [run],
				     (struct kavc_code){ 2, 2 }, row->code);
	}
}

void kavc_mpeg4_init_writer(struct kavc_mpeg4_writer *writer)
{
	int i;

	build_codes(&writer->codes[0], &kavc_h263_tcoef);
	build_codes(&writer->codes[1], &kavc_mpeg4_intra);
	for (i = 0; i < KAVC_COEFFICIENTS; i++) {
		writer->positions[0][kavc_dct_scans[KAVC_SCAN_VERTICAL][i]] = i;
		writer->positions[1][kavc_dct_scans[KAVC_SCAN_HORIZONTAL][i]] =
			i;
	}
}

/* An intra block as it would be coded under ac_pred_flag. */
struct predicted_block {
	const u8 *scan;
	u64 mask;
	int dc_difference;
};

static __always_inline int count_bits(const struct kavc_dct_codes *codes,
				      const s16 *levels, const u8 *scan,
				      u64 mask)
{
	int bits = 0, start = 1;

	while (mask) {
		int i = __builtin_ctzll(mask);

		mask &= mask - 1;
		bits += kavc_dct_level_bits(codes, !mask, i - start,
					    kavc_abs(levels[scan[i]]));
		start = i + 1;
	}
	return bits;
}

/* Leaves the predicted levels in the scratch. Returns the bits that they save. */
static int predict_block(const struct kavc_mpeg4_writer *mpeg4,
			 struct kavc_dct_row *row,
			 const struct kavc_mpeg4_neighbours *neighbours,
			 const struct kavc_dct_levels *levels, int block,
			 struct predicted_block *out)
{
	struct kavc_mpeg4_predictor predictor =
		kavc_mpeg4_choose_predictor(neighbours, block);
	const u8 *zigzag = kavc_dct_scans[KAVC_SCAN_ZIGZAG];
	const u8 *positions = mpeg4->positions[predictor.above];
	int step = row->picture->rules.dc_steps[block >> 2],
	    qp = row->picture->qp;
	const s16 *ordered = levels->ordered[block];
	s16 *placed = row->scratch[block];
	u64 mask = 0, rest;
	int saved, i;

#pragma GCC unroll 16
	for (i = 0; i < KAVC_COEFFICIENTS; i += 4)
		kavc_store64(placed + i, 0);
	for (rest = levels->masks[block]; rest; rest &= rest - 1) {
		i = __builtin_ctzll(rest);
		placed[zigzag[i]] = ordered[i];
		mask |= BIT_ULL(positions[zigzag[i]]);
	}
	kavc_mpeg4_keep_edge(&neighbours->own->blocks[block], placed,
			     ordered[0] * step, qp);
	saved = count_bits(&mpeg4->codes[1], placed, zigzag,
			   levels->masks[block]);

	/* The whole picture has one quantiser, so no level needs scaling. */
#pragma GCC unroll 7
	for (i = 0; i < AC_LEVELS; i++) {
		int place = kavc_mpeg4_ac_place(predictor.above, i);

		placed[place] -= predictor.edge->levels[predictor.above][i];
		mask &= ~BIT_ULL(positions[place]);
		mask |= (u64)(placed[place] != 0) << positions[place];
	}
	out->scan = kavc_mpeg4_scan(predictor);
	out->mask = mask;
	out->dc_difference = ordered[0] -
			     kavc_mpeg4_predict_dc(predictor, step);
	return saved - count_bits(&mpeg4->codes[1], placed, out->scan, mask);
}

static noinline void write_intra_mb(struct kavc_dct_row *row, int x,
				    const struct kavc_dct_levels *levels)
{
	const struct kavc_mpeg4_writer *mpeg4 =
		container_of(kavc_h263_encoder_of(row),
			     struct kavc_mpeg4_writer, base);
	struct kavc_h263_place place = kavc_h263_place_in(row, x);
	struct kavc_mpeg4_neighbours neighbours =
		kavc_mpeg4_find_neighbours(mpeg4->edges, &place);
	struct predicted_block blocks[KAVC_DCT_ENC_BLOCKS];
	struct kavc_bit_writer writer = row->writer;
	int saved = 0, pattern = 0, block;
	bool ac_pred_flag;

	for (block = 0; block < KAVC_DCT_ENC_BLOCKS; block++) {
		saved += predict_block(mpeg4, row, &neighbours, levels, block,
				       &blocks[block]);
		pattern = 2 * pattern + !!blocks[block].mask;
	}
	ac_pred_flag = saved > 0;
	if (!ac_pred_flag)
		pattern = row->mbs[x].pattern;

	kavc_h263_put_mcbpc(&writer, row->picture->type, KAVC_H263_INTRA,
			    pattern);
	kavc_put_flag(&writer, ac_pred_flag);
	kavc_put_code(&writer, kavc_h263_cbpy[pattern >> 2]);
	for (block = 0; block < KAVC_DCT_ENC_BLOCKS; block++) {
		/* With a step of 8 or more, none is long enough for a marker. */
		kavc_put_dc_difference(&writer,
				       block < 4 ? kavc_mpeg4_luma_dc_sizes :
						   kavc_mpeg4_chroma_dc_sizes,
				       blocks[block].dc_difference);
		if (ac_pred_flag)
			kavc_h263_put_levels(&writer, &mpeg4->codes[1],
					     row->scratch[block],
					     blocks[block].scan,
					     blocks[block].mask, 1, true);
		else
			kavc_h263_put_levels(&writer, &mpeg4->codes[1],
					     levels->ordered[block], NULL,
					     levels->masks[block], 1, true);
	}
	row->writer = writer;
}

void kavc_mpeg4_write_mbs(struct kavc_dct_row *row, int first, int end)
{
	const struct kavc_dct_levels *levels = row->levels;
	int x;

	for (x = first; x < end; x++, levels++) {
		struct kavc_bit_writer writer = row->writer;

		if (row->mbs[x].flags & KAVC_DCT_INTRA) {
			write_intra_mb(row, x, levels);
			continue;
		}
		kavc_h263_put_inter_mb(&writer, &row->picture->rules,
				       &row->mbs[x], levels, true);
		row->writer = writer;
	}
}
