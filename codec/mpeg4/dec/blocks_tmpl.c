// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A macroblock's blocks (6.2.8, 7.4), for picture_tmpl.c. */
#include "codec/h263/dec/macroblock.h"
#include "codec/mpeg4/dec/mpeg4.h"

#define LONGEST_PLAIN_DC 8

static struct kavc_run_level read_plain_escape(
	const struct kavc_mpeg4_decoder *mpeg4, struct kavc_bit_reader *bits,
	const struct kavc_level_lookup *lookup)
{
	bool intra = lookup == &mpeg4->intra, longer_run = kavc_read_flag(bits);
	struct kavc_run_level pair;
	int last, run;
	u32 entry;

	if (longer_run && kavc_read_flag(bits)) {
		pair.run = kavc_read_bits(bits, 1 + 6);
		kavc_read_marker(bits);
		pair.level = kavc_read_signed(bits, 12);
		kavc_read_marker(bits);
		return pair;
	}
	entry = kavc_find_level(lookup, kavc_peek(bits));
	bits->position += kavc_vlc_length(entry);
	pair.level = kavc_entry_level(entry);
	last = !!(kavc_entry_run(entry) & KAVC_RUN_LAST);
	run = kavc_entry_run(entry) & (KAVC_RUN_LAST - 1);
	if (!pair.level)
		return (struct kavc_run_level){ 0 };
	if (longer_run)
		run += mpeg4->max_run[intra][last][kavc_abs(pair.level)] + 1;
	else
		pair.level = kavc_h263_scale_level(pair.level, 1,
						   mpeg4->max_level[intra][last]
								   [run]);
	pair.run = run | last * KAVC_RUN_LAST;
	return run < KAVC_COEFFICIENTS ? pair : (struct kavc_run_level){ 0 };
}

static struct kavc_run_level
read_reversible_escape(struct kavc_bit_reader *bits)
{
	struct kavc_run_level pair = { .run = kavc_read_bits(bits, 1 + 6) };

	kavc_read_marker(bits);
	pair.level = kavc_read_bits(bits, 11);
	kavc_read_marker(bits);
	bits->failed |= kavc_read_bits(bits, 4);
	if (kavc_read_flag(bits))
		pair.level = -pair.level;
	return pair;
}

static noinline struct kavc_run_level read_any_escape(
	struct kavc_h263_decoder *h263, const struct kavc_level_lookup *lookup)
{
	struct kavc_mpeg4_decoder *mpeg4 = kavc_mpeg4_of(&h263->base);
	struct kavc_bit_reader *bits = &h263->base.picture.cursor.bits;

	return mpeg4->layer.reversible ? read_reversible_escape(bits) :
					 read_plain_escape(mpeg4, bits, lookup);
}

/* By way of the cursor, so that the caller's reader can stay in registers. */
static __always_inline struct kavc_run_level
read_escape(struct kavc_h263_decoder *h263, struct kavc_bit_reader *bits,
	    const struct kavc_level_lookup *lookup)
{
	struct kavc_bit_reader *shared = &h263->base.picture.cursor.bits;
	struct kavc_run_level pair;

	shared->position = bits->position;
	pair = read_any_escape(h263, lookup);
	bits->position = shared->position;
	bits->failed |= shared->failed;
	return pair;
}

static __always_inline int read_dc(const struct kavc_mpeg4_decoder *mpeg4,
				   struct kavc_bit_reader *bits, int block)
{
	int size = kavc_read_code(bits, &mpeg4->dc_sizes[block / 4]);
	int difference = kavc_read_dc_difference(bits, size);

	if (unlikely(size > LONGEST_PLAIN_DC))
		kavc_read_marker(bits);
	return difference;
}

static noinline void read_inter_blocks(struct kavc_mpeg4_decoder *mpeg4,
				       struct kavc_h263_mb mb)
{
	struct kavc_dct_decoder *dec = &mpeg4->h263.base;
	const struct kavc_h263_block_syntax syntax = {
		.lookup = mpeg4->layer.reversible ? &mpeg4->reversible_inter :
						    &mpeg4->h263.tcoef,
		.read_escape = read_escape,
		.scan = kavc_dct_scans[KAVC_SCAN_ZIGZAG],
		.step = 2 * mb.quant,
		.offset = kavc_h263_quant_offset(mb.quant),
	};
	struct kavc_bit_reader bits = dec->picture.cursor.bits;
	u32 left = mb.pattern;

	while (left)
		kavc_h263_read_levels(&mpeg4->h263, &bits, syntax,
				      dec->blocks[kavc_next_block(&left)], 0);
	dec->picture.cursor.bits = bits;
}

static noinline void read_intra_levels(struct kavc_mpeg4_decoder *mpeg4,
				       const u8 *scan, s16 *levels, int first)
{
	struct kavc_dct_cursor *cursor = &mpeg4->h263.base.picture.cursor;
	const struct kavc_h263_block_syntax syntax = {
		.lookup = mpeg4->layer.reversible ? &mpeg4->reversible_intra :
						    &mpeg4->intra,
		.read_escape = read_escape,
		.scan = scan,
		.step = 1,
	};
	struct kavc_bit_reader bits = cursor->bits;

	kavc_h263_read_levels(&mpeg4->h263, &bits, syntax, levels, first);
	cursor->bits = bits;
}

static __always_inline void read_intra_block(
	struct kavc_mpeg4_decoder *mpeg4, const struct kavc_mpeg4_mb *mb,
	const struct kavc_mpeg4_neighbours *neighbours, int block)
{
	struct kavc_dct_decoder *dec = &mpeg4->h263.base;
	struct kavc_mpeg4_predictor predictor =
		kavc_mpeg4_choose_predictor(neighbours, block);
	int quant = mb->common.quant,
	    scaler = kavc_mpeg4_dc_scaler(quant, block >= 4);
	bool coded = mb->common.pattern & (KAVC_FIRST_BLOCK >> block);
	s16 *levels = dec->blocks[block];
	int dc = kavc_mpeg4_predict_dc(predictor, scaler), i;

	if (mb->dc_vlc)
		dc += mpeg4->layer.partitioned ?
			      mb->dc[block] :
			      read_dc(mpeg4, &dec->picture.cursor.bits, block);
	if (coded)
		read_intra_levels(mpeg4,
				  mb->ac_pred ?
					  kavc_mpeg4_scan(predictor) :
					  kavc_dct_scans[KAVC_SCAN_ZIGZAG],
				  levels, mb->dc_vlc);
	dc = kavc_saturate_coefficient((dc + levels[0]) * scaler);
	for (i = 0; mb->ac_pred && i < 7; i++) {
		s16 *level = levels + kavc_mpeg4_ac_place(predictor.above, i);

		*level = kavc_saturate_coefficient(
			*level + kavc_mpeg4_predict_ac(predictor, i, quant));
	}
	kavc_mpeg4_keep_edge(&neighbours->own->blocks[block], levels, dc,
			     quant);
	if (coded || mb->ac_pred)
		kavc_h263_dequantise(levels, quant);
	levels[0] = dc;
}

static noinline void read_intra_blocks(struct kavc_mpeg4_decoder *mpeg4,
				       const struct kavc_mpeg4_mb *mb,
				       const struct kavc_h263_place *place)
{
	const struct kavc_mpeg4_neighbours neighbours =
		kavc_mpeg4_find_neighbours(kavc_mpeg4_edge_rows(
						   &mpeg4->h263.base),
					   place);
	int block;

	for (block = 0; block < 6; block++)
		read_intra_block(mpeg4, mb, &neighbours, block);
}
