// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Turns CAVLC's code tables into the decoder's lookups. */
#include "codec/h264/dec/cavlc.h"
#include "codec/h264/common/tables.h"

/* In run_before: a run of seven or more, whose code is longer than the index. */
#define LONG_RUN 7

/* Gives @value to every entry of a table of 16 rows that begins with @code. */
static void enter(struct kavc_symbol *table, int suffix_bits,
		  struct kavc_code code, int value)
{
	int first, end;

	if (!code.length)
		return;
	if (code.bits) {
		int known = kavc_log2(code.bits), free = suffix_bits - known;

		first = (code.length - known - 1) << suffix_bits |
			(code.bits - (1 << known)) << free;
		end = first + (1 << free);
	} else {
		first = code.length << suffix_bits;
		end = 16 << suffix_bits;
	}
	while (first < end)
		table[first++] = (struct kavc_symbol){ code.length, value };
}

static void build_runs(struct kavc_symbol *table, const struct kavc_code *codes)
{
	int run, next;

	table[0].value = LONG_RUN;
	for (run = 0; run < LONG_RUN; run++)
		for (next = 0; codes[run].length && next < 8; next++)
			if (next >> (3 - codes[run].length) == codes[run].bits)
				table[next] = (struct kavc_symbol){
					codes[run].length, run
				};
}

/* @lookup is zero. With no zeros left, that reads as a run of 0 in 0 bits. */
void kavc_cavlc_build_lookup(struct kavc_cavlc_lookup *lookup)
{
	int table, value;

	for (table = 0; table < KAVC_TOKEN_TABLES; table++)
		for (value = 0; value < 17 * 4; value++)
			enter((struct kavc_symbol *)lookup->token[table], 5,
			      kavc_h264_coeff_token[table][value / 4]
						   [value % 4],
			      value);
	for (table = 0; table < 15; table++)
		for (value = 0; value < 16; value++)
			enter((struct kavc_symbol *)lookup->total_zeros[table],
			      2, kavc_h264_total_zeros[table][value], value);
	for (table = 0; table < 3; table++)
		for (value = 0; value < 4; value++)
			enter((struct kavc_symbol *)
				      lookup->total_zeros[15 + table],
			      2, kavc_h264_chroma_dc_total_zeros[table][value],
			      value);
	for (table = 0; table < 7; table++)
		build_runs(lookup->run_before[table + 1],
			   kavc_h264_run_before[table]);
	for (table = 0; table < 2; table++)
		for (value = 0; value < 64; value++)
			lookup->scan8[table][value % 4][value / 4] =
				kavc_h264_scan8[table][value];
}
