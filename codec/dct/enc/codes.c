// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Turns a standard's list of codes into a table to look them up in. */
#include "codec/dct/enc/codes.h"

void kavc_dct_build_codes(struct kavc_dct_codes *codes,
			  const struct kavc_run_level_table *table,
			  int escape_bits)
{
	int end_bits = table->end_of_block.length;
	int level, run, i;

	codes->escape = table->escape;
	codes->end_of_block = table->end_of_block;
	for (level = 0; level <= KAVC_DCT_ESCAPED_LEVEL; level++) {
		for (run = 0; run < KAVC_COEFFICIENTS; run++) {
			codes->entries[0][level][run] = escape_bits;
			codes->entries[1][level][run] = escape_bits + end_bits;
		}
	}
	for (i = 0; i < table->count; i++) {
		const struct kavc_run_level_code *row = &table->codes[i];
		u32 entry = row->code.bits << 9 | (row->code.length + 1);

		codes->entries[row->last][row->level][row->run] = entry;
		if (end_bits)
			codes->entries[1][row->level][row->run] = entry +
								  end_bits;
	}
}
