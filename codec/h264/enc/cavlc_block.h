/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Writes residual_block_cavlc() (7.3.5.3.2, 9.2). */
#ifndef KAVC_H264_ENC_CAVLC_BLOCK_H
#define KAVC_H264_ENC_CAVLC_BLOCK_H

#include "codec/core/bit_writer.h"
#include "codec/h264/common/cavlc_tables.h"
#include "codec/h264/common/tables.h"

static __always_inline void kavc_put_code(struct kavc_bit_writer *writer,
					  struct kavc_code code)
{
	kavc_put_bits(writer, code.length, code.bits);
}

/* The column of Table 9-5 for an nC of 0 to 16. */
static __always_inline int kavc_token_table_for(int nc)
{
	return 0x3ffffaa50ULL >> 2 * nc & 3;
}

/* 9.2.2.1, the other way round. */
static __always_inline void kavc_put_level_code(struct kavc_bit_writer *writer,
						u32 code, int suffix_length)
{
	u32 prefix = code >> suffix_length;
	u32 escape = suffix_length ? 15 << suffix_length : 30;
	u32 one = 1 << suffix_length;

	if (likely(prefix < 14) || (suffix_length && prefix == 14))
		kavc_put_bits(writer, prefix + 1 + suffix_length,
			      one | (code & (one - 1)));
	else if (code < escape)
		kavc_put_bits(writer, 15 + 4, 1 << 4 | (code - 14));
	else
		kavc_put_bits(writer, 16 + 12,
			      1 << 12 | ((code - escape) & 0xfff));
}

/* Scan position n is bit n of @mask, and lies at @scan[n * @step]. */
struct kavc_cavlc_block {
	const s16 *levels;
	const u8 *scan;
	int step;
	u32 mask;
};

/* The level at the highest bit of @mask. */
static __always_inline int kavc_last_level(const struct kavc_cavlc_block *block,
					   u32 mask)
{
	return block->levels[block->scan[block->step * kavc_log2(mask | 1)]];
}

/* The @nth of the four blocks that an 8x8 block's @mask is dealt out to. */
static __always_inline u32 kavc_dealt_mask(u64 mask, int nth)
{
	mask = mask >> nth & 0x1111111111111111ULL;
	mask = (mask | mask >> 3) & 0x0303030303030303ULL;
	mask = (mask | mask >> 6) & 0x000f000f000f000fULL;
	return mask * 0x0001001001001000ULL >> 48;
}

static __always_inline u32 kavc_without_last(u32 mask)
{
	return mask & ((1 << kavc_log2(mask | 1)) - 1);
}

static __always_inline void
kavc_put_levels(struct kavc_bit_writer *writer,
		const struct kavc_cavlc_block *block, int table, int total)
{
	u32 mask = block->mask, signs = 0;
	int ones = 0, suffix_length, discount;
	struct kavc_code token;

	while (mask && ones < 3) {
		int level = kavc_last_level(block, mask);

		if (kavc_abs(level) > 1)
			break;
		signs = 2 * signs + (level < 0);
		mask = kavc_without_last(mask);
		ones++;
	}
	token = kavc_h264_coeff_token[table][total][ones];
	kavc_put_bits(writer, token.length + ones, token.bits << ones | signs);

	suffix_length = total > 10 && ones < 3;
	discount = ones < 3 ? 2 : 0;
	for (; mask; mask = kavc_without_last(mask), discount = 0) {
		int level = kavc_last_level(block, mask);
		int size = kavc_abs(level);

		kavc_put_level_code(writer,
				    2 * size - 2 + (level < 0) - discount,
				    suffix_length);
		suffix_length += !suffix_length;
		suffix_length += (size > 3 << (suffix_length - 1)) &
				 (suffix_length < 6);
	}
}

/* @mask has a bit for each of the block's @size coefficients. */
static __always_inline void kavc_put_runs(struct kavc_bit_writer *writer,
					  u32 mask, int total, int size)
{
	int last = kavc_log2(mask);
	int zeros = last + 1 - total;
	struct kavc_code code;
	u32 length;
	u64 bits;

	if (total == size)
		return;
	code = size == 4 ? kavc_h264_chroma_dc_total_zeros[total - 1][zeros] :
			   kavc_h264_total_zeros[total - 1][zeros];
	length = code.length;
	bits = code.bits;
	/* All these codes together take fewer than 56 bits. */
	for (mask ^= 1 << last; mask && zeros; mask ^= 1 << last) {
		int run = last - 1 - kavc_log2(mask);

		code = kavc_h264_run_before[kavc_min(zeros, 7) - 1][run];
		length += code.length;
		bits = bits << code.length | code.bits;
		zeros -= run;
		last -= run + 1;
	}
	kavc_put_bits(writer, length, bits);
}

/*
 * A block that has levels. @size is maxNumCoeff: 16, 15 for AC, or, as a
 * constant, 4 for chroma DC.
 */
static __always_inline void kavc_put_block(struct kavc_bit_writer *writer,
					   const struct kavc_cavlc_block *block,
					   int table, int size)
{
	int total = kavc_count_bits(block->mask);

	kavc_put_levels(writer, block, table, total);
	kavc_put_runs(writer, block->mask >> (size & 1), total, size);
}

static __always_inline void kavc_put_empty_block(struct kavc_bit_writer *writer,
						 int table)
{
	kavc_put_code(writer, kavc_h264_coeff_token[table][0][0]);
}

#endif
