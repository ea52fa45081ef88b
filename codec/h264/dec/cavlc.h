/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Reads a CAVLC residual block (7.3.5.3.2, 9.2). */
#ifndef KAVC_H264_CAVLC_H
#define KAVC_H264_CAVLC_H

#include "codec/core/bit_reader.h"
#include "codec/h264/common/cavlc_tables.h"
#include "codec/h264/dec/block.h"

/* With this prefix, a level still fits one window of the reader. */
#define KAVC_MAX_LEVEL_PREFIX 25

/* A length of zero marks a code that does not exist. */
struct kavc_symbol {
	u8 length;
	u8 value;
};

/* Codes are looked up by their leading zeros and the bits after the first 1. */
struct kavc_cavlc_lookup {
	/* The value is 4 * TotalCoeff + TrailingOnes. */
	struct kavc_symbol token[KAVC_TOKEN_TABLES][16][32];
	/* By TotalCoeff - 1; those of chroma DC come last. */
	struct kavc_symbol total_zeros[15 + 3][16][4];
	/* By min(zerosLeft, 7) and the next three bits. */
	struct kavc_symbol run_before[8][8];
	/* The frame and field 8x8 scans, dealt out to four blocks. */
	u8 scan8[2][4][16];
};

void kavc_cavlc_build_lookup(struct kavc_cavlc_lookup *lookup);

/* The table of coeff_token for an nC of 0 to 16. */
static __always_inline int kavc_token_table(int predicted_total)
{
	return 0x3ffffaa50ULL >> 2 * predicted_total & 3;
}

static __always_inline struct kavc_symbol
kavc_peek_token(const struct kavc_cavlc_lookup *lookup, int table, u64 window)
{
	int zeros = kavc_leading_zeros(window, 15);

	return lookup->token[table][zeros][window << zeros >> 58 & 31];
}

/* 9.2.2 for one level: its levelCode, or -1. */
static __always_inline int kavc_read_level_code(
	const struct kavc_bit_reader *bits, u32 *position, int suffix_length)
{
	u64 window = kavc_peek_at(bits, *position);
	int prefix = kavc_leading_zeros(window, KAVC_MAX_LEVEL_PREFIX + 1);
	int size = suffix_length, code = prefix << suffix_length;

	if (unlikely(prefix >= 14)) {
		if (prefix > KAVC_MAX_LEVEL_PREFIX)
			return -1;
		if (prefix >= 15) {
			size = prefix - 3;
			code = (15 << kavc_max(suffix_length, 1)) +
			       (1 << size) - 4096;
		} else if (!suffix_length) {
			size = 4;
		}
	}
	*position += prefix + 1 + size;
	return code + (window >> (63 - prefix - size)) - (1 << size);
}

/* Reads the @total levels, from the last in scan order to the first. */
static __always_inline bool kavc_read_levels(const struct kavc_bit_reader *bits,
					     u32 *position, int *levels,
					     int total, int ones)
{
	s64 signs = kavc_peek_at(bits, *position);
	int suffix_length = total > 10 && ones < 3;
	int extra = ones < 3 ? 2 : 0;
	int i;

	levels[0] = signs >> 63 | 1;
	levels[1] = (s64)((u64)signs << 1) >> 63 | 1;
	levels[2] = (s64)((u64)signs << 2) >> 63 | 1;
	*position += ones;

	for (i = ones; i < total; i++) {
		int code = kavc_read_level_code(bits, position, suffix_length);
		int magnitude = (code + extra + 2) >> 1, sign = -(code & 1);

		if (unlikely(code < 0))
			return false;
		levels[i] = (magnitude ^ sign) - sign;
		extra = 0;
		suffix_length += !suffix_length;
		suffix_length += (magnitude > 3 << (suffix_length - 1)) &
				 (suffix_length < 6);
	}
	return true;
}

/*
 * Reads the rest of a block whose coeff_token, already consumed, has the value
 * @token and at least one level. @levels is scratch for sixteen.
 */
static __always_inline void kavc_read_cavlc_block(
	struct kavc_bit_reader *bits, const struct kavc_cavlc_lookup *lookup,
	int *levels, s16 *coefs, const struct kavc_block_layout *layout,
	int token)
{
	int total = token >> 2, zeros_left = 0, index, i;
	u32 position = bits->position;
	u64 window;

	if (!kavc_read_levels(bits, &position, levels, total, token & 3))
		goto fail;

	/* The zeros and all runs take 45 bits at most. */
	window = kavc_peek_at(bits, position);
	if (total < layout->count) {
		int table = total - 1 + (layout->count == 4 ? 15 : 0);
		int zeros = kavc_leading_zeros(window, 15);
		struct kavc_symbol symbol =
			lookup->total_zeros[table][zeros]
					   [window << zeros >> 61 & 3];

		if (unlikely(!symbol.length))
			goto fail;
		zeros_left = symbol.value;
		window <<= symbol.length;
		position += symbol.length;
	}

	/* From here on, index is never below the levels and zeros still to come. */
	index = total + zeros_left - 1;
	if (unlikely(index >= layout->count))
		goto fail;
	for (i = 0;;) {
		struct kavc_symbol run;

		kavc_put_level(coefs, layout, index, levels[i]);
		if (++i == total)
			break;
		run = lookup->run_before[kavc_min(zeros_left, 7)][window >> 61];
		if (unlikely(run.value > 6)) {
			run.length = kavc_leading_zeros(window, 15) + 1;
			run.value = run.length + 3;
			if (run.value > zeros_left)
				goto fail;
		}
		window <<= run.length;
		position += run.length;
		zeros_left -= run.value;
		index -= run.value + 1;
	}
	bits->position = position;
	return;
fail:
	bits->failed = true;
}

#endif
