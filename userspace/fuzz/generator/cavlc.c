// SPDX-License-Identifier: GPL-2.0
/* A block of coefficients in CAVLC (7.3.5.3.2, 9.2). */
#include "codec/h264/common/cavlc_tables.h"
#include "userspace/fuzz/generator/state.h"

static void put_code(struct generator *gen, struct kavc_code code)
{
	put_bits(gen, code.length, code.bits);
}

static enum kavc_token_table token_table(int nc)
{
	if (nc < 0)
		return KAVC_TOKENS_CHROMA_DC;
	return nc < 2 ? KAVC_TOKENS_NC0 : kavc_min(kavc_log2(nc), 3);
}

/* 9.2.2.1, backwards. */
static void put_level_code(struct generator *gen, u64 code, int suffix_length)
{
	u64 escape = suffix_length ? 15 << suffix_length : 30;
	int prefix = code >> suffix_length;

	if (code >= escape) {
		code += 4096 - escape;
		suffix_length = 63 - __builtin_clzll(code);
		prefix = suffix_length + 3;
	} else if (!suffix_length && code >= 14) {
		code -= 14;
		suffix_length = 4;
		prefix = 14;
	}
	put_bits(gen, prefix + 1, 1);
	put_bits(gen, suffix_length, code);
}

static void put_levels(struct generator *gen, const int *levels, int total,
		       int ones)
{
	int suffix_length = total > 10 && ones < 3, i;

	for (i = 0; i < ones; i++)
		put_flag(gen, levels[i] < 0);
	for (; i < total; i++) {
		u64 size = kavc_abs(levels[i]);
		u64 code = 2 * size - 2 + (levels[i] < 0);

		put_level_code(gen, i == ones && ones < 3 ? code - 2 : code,
			       suffix_length);
		suffix_length += !suffix_length;
		if (size > 3 << (suffix_length - 1) && suffix_length < 6)
			suffix_length++;
	}
}

static void put_runs(struct generator *gen, const int *places, int total,
		     int size)
{
	int zeros = places[0] + 1 - total, i;

	/* In a block of 15, the last code of each table is one too many. */
	if (size == 15 && falsify(gen, RUN))
		zeros = 16 - total;
	put_code(gen,
		 size == 4 ? kavc_h264_chroma_dc_total_zeros[total - 1][zeros] :
			     kavc_h264_total_zeros[total - 1][zeros]);
	for (i = 0; i < total - 1 && zeros > 0; i++) {
		int run = places[i] - places[i + 1] - 1;

		if (zeros > 6 && falsify(gen, RUN))
			run = between(gen, 7, 14);
		put_code(gen,
			 kavc_h264_run_before[kavc_min(zeros, 7) - 1][run]);
		zeros -= run;
	}
}

void put_cavlc_block(struct generator *gen, const int *levels, int size, int nc)
{
	int found[16], places[16], total = 0, ones = 0, i;

	for (i = size - 1; i >= 0; i--) {
		found[total] = levels[i];
		places[total] = i;
		total += !!levels[i];
	}
	if (size == 15 && falsify(gen, RUN))
		while (total < 16)
			found[total++] = 1;
	while (ones < kavc_min(total, 3) && kavc_abs(found[ones]) == 1)
		ones++;
	put_code(gen, kavc_h264_coeff_token[token_table(nc)][total][ones]);
	put_levels(gen, found, total, ones);
	if (total && total < size)
		put_runs(gen, places, total, size);
}
