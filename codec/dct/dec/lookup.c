// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Builds the decoders' lookup tables, with each sign folded into its code. */
#include "codec/dct/dec/lookup.h"

static bool add_signed(struct kavc_vlc_builder *builder, struct kavc_code code,
		       int plus, int minus)
{
	return kavc_vlc_add(builder, 2 * code.bits, code.length + 1, plus) &&
	       kavc_vlc_add(builder, 2 * code.bits + 1, code.length + 1, minus);
}

bool kavc_build_level_lookup(struct kavc_level_lookup *lookup,
			     const struct kavc_run_level_table *table)
{
	struct kavc_code end = table->end_of_block;
	struct kavc_vlc_builder builder;
	int longest = 0, i;
	bool built;

	for (i = 0; i < table->count; i++)
		longest = kavc_max(longest, table->codes[i].code.length + 1);
	kavc_vlc_begin(&builder, lookup->entries, ARRAY_SIZE(lookup->entries),
		       KAVC_LEVEL_ROOT_BITS, longest);
	built = kavc_vlc_add(&builder, table->escape.bits, table->escape.length,
			     KAVC_RUN_ESCAPE);
	if (end.length)
		built &= kavc_vlc_add(&builder, end.bits, end.length,
				      KAVC_RUN_LAST);
	for (i = 0; i < table->count; i++) {
		const struct kavc_run_level_code *code = &table->codes[i];
		int run = code->run | code->last * KAVC_RUN_LAST;

		built &= add_signed(&builder, code->code,
				    run + 256 * code->level,
				    run - 256 * code->level);
	}
	return built;
}

static void begin_small(struct kavc_vlc_builder *builder,
			struct kavc_small_lookup *lookup)
{
	kavc_vlc_begin(builder, lookup->entries, ARRAY_SIZE(lookup->entries),
		       KAVC_SMALL_ROOT_BITS, KAVC_LONGEST_SMALL_CODE);
}

bool kavc_build_small_lookup(struct kavc_small_lookup *lookup,
			     const struct kavc_code *codes, int count)
{
	struct kavc_vlc_builder builder;

	begin_small(&builder, lookup);
	return kavc_vlc_add_all(&builder, codes, count);
}

bool kavc_build_motion_lookup(struct kavc_small_lookup *lookup, int count)
{
	struct kavc_vlc_builder builder;
	bool built;
	int i;

	begin_small(&builder, lookup);
	built = kavc_vlc_add_all(&builder, kavc_motion_codes, 1);
	for (i = 1; i < count; i++)
		built &= add_signed(&builder, kavc_motion_codes[i], i, -i);
	return built;
}
