// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Writes a slice's header, macroblocks and blocks. */
#include "codec/mpeg2/enc/slice.h"

#define LARGEST_INCREMENT (KAVC_MPEG2_INCREMENTS - 1)
#define FIRST_DC 128

/* A record's flags for its lists serve as those of a type. */
static_assert(!(KAVC_DCT_FORWARD ^ KAVC_MPEG2_FORWARD) &&
		      !(KAVC_DCT_BACKWARD ^ KAVC_MPEG2_BACKWARD),
	      "the flags differ");

static void write_slice_header(struct kavc_dct_row *row)
{
	struct kavc_bit_writer *w = &row->writer;

	if (row->picture->source->params.height > KAVC_MPEG2_TALL) {
		kavc_put_start_code(w, (row->y & 127) + 1);
		kavc_put_bits(w, 3, row->y >> 7);
	} else {
		kavc_put_start_code(w, row->y + 1);
	}
	kavc_put_bits(w, 5, row->picture->qp);
	kavc_put_flag(w, false); /* extra_bit_slice */
	row->skipped = 0;
}

/* The levels in @mask, from position @start on, and the end of the block. */
static __always_inline void put_levels(struct kavc_bit_writer *writer,
				       const struct kavc_dct_codes *codes,
				       const s16 *levels, u64 mask, int start)
{
	for (; mask; mask &= mask - 1) {
		int i = __builtin_ctzll(mask), run = i - start,
		    level = levels[i];
		u32 entry = kavc_dct_entry(codes, false, run, kavc_abs(level));
		u32 bits = entry >> 8 | (level < 0);

		if (unlikely(!(entry >> 8)))
			bits = codes->escape.bits << 18 | run << 12 |
			       (level & 0xfff);
		kavc_put_bits(writer, (u8)entry, bits);
		start = i + 1;
	}
	kavc_put_code(writer, codes->end_of_block);
}

static __always_inline void put_intra_mb(struct kavc_bit_writer *writer,
					 struct kavc_dct_row *row, int x,
					 const struct kavc_dct_levels *levels)
{
	const struct kavc_dct_enc_picture *picture = row->picture;
	int block;

	if (!x || !(row->mbs[x - 1].flags & KAVC_DCT_INTRA))
		for (block = 0; block < ARRAY_SIZE(row->last_dc); block++)
			row->last_dc[block] = FIRST_DC;
	kavc_put_code(writer,
		      kavc_mpeg2_mb_types[picture->type][KAVC_MPEG2_INTRA]);
	for (block = 0; block < KAVC_DCT_ENC_BLOCKS; block++) {
		int *last = &row->last_dc[kavc_max(block - 3, 0)];

		kavc_put_dc_difference(writer,
				       block < 4 ? kavc_mpeg2_luma_dc_sizes :
						   kavc_mpeg2_chroma_dc_sizes,
				       levels->ordered[block][0] - *last);
		*last = levels->ordered[block][0];
		put_levels(writer, picture->rules.codes[1],
			   levels->ordered[block], levels->masks[block], 1);
	}
}

static __always_inline void put_inter_mb(
	struct kavc_bit_writer *writer,
	const struct kavc_dct_enc_picture *picture,
	const struct kavc_dct_enc_mb *mb, const struct kavc_dct_levels *levels)
{
	int lists = mb->flags & KAVC_DCT_BOTH_WAYS, list, block;

	if (picture->type == KAVC_PICTURE_P && mb->pattern && !mb->vector[0])
		lists = 0;
	kavc_put_code(writer,
		      kavc_mpeg2_mb_types[picture->type]
					 [lists |
					  (mb->pattern ? KAVC_MPEG2_PATTERN :
							 0)]);
	for (list = 0; list < 2; list++)
		if (lists >> list & 1)
			kavc_put_vector(writer, &picture->rules,
					mb->vector[list],
					levels->predicted[list]);
	if (!mb->pattern)
		return;
	kavc_put_code(writer, kavc_mpeg2_patterns[mb->pattern]);
	for (block = 0; block < KAVC_DCT_ENC_BLOCKS; block++) {
		const s16 *ordered = levels->ordered[block];
		u64 mask = levels->masks[block];
		bool short_first = mask & 1 && kavc_abs(ordered[0]) == 1;

		if (!mask)
			continue;
		kavc_put_bits(writer, 2 * short_first,
			      short_first ? 2 | (ordered[0] < 0) : 0);
		put_levels(writer, picture->rules.codes[0], ordered,
			   mask - short_first, short_first);
	}
}

void kavc_mpeg2_write_mbs(struct kavc_dct_row *row, int first, int end)
{
	const struct kavc_dct_levels *levels = row->levels;
	struct kavc_bit_writer writer;
	int x;

	if (!first)
		write_slice_header(row);
	writer = row->writer;
	for (x = first; x < end; x++, levels++) {
		const struct kavc_dct_enc_mb *mb = &row->mbs[x];

		if (mb->flags & KAVC_DCT_SKIPPED) {
			row->skipped++;
			continue;
		}
		for (; row->skipped >= LARGEST_INCREMENT;
		     row->skipped -= LARGEST_INCREMENT)
			kavc_put_code(&writer, kavc_mpeg2_increments[0]);
		kavc_put_code(&writer, kavc_mpeg2_increments[row->skipped + 1]);
		row->skipped = 0;
		if (mb->flags & KAVC_DCT_INTRA)
			put_intra_mb(&writer, row, x, levels);
		else
			put_inter_mb(&writer, row->picture, mb, levels);
	}
	if (end == row->picture->width_mbs)
		kavc_put_alignment(&writer);
	row->writer = writer;
}
