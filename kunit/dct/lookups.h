/* SPDX-License-Identifier: GPL-2.0 */
/* Checks that a table of a video format fits its lookup, and is found in it. */
#ifndef KAVC_KUNIT_LOOKUPS_H
#define KAVC_KUNIT_LOOKUPS_H

#include "codec/dct/dec/lookup.h"
#include "kunit/codec/harness.h"

static inline void kavc_test_small_lookup(struct kunit *test,
					  const struct kavc_code *codes,
					  int count)
{
	struct kavc_small_lookup *lookup = kavc_test_alloc(test,
							   sizeof(*lookup));
	int i;

	KUNIT_ASSERT_TRUE(test, kavc_build_small_lookup(lookup, codes, count));
	for (i = 0; i < count; i++)
		if (codes[i].length)
			KUNIT_EXPECT_EQ(
				test,
				kavc_vlc_find(lookup->entries,
					      KAVC_SMALL_ROOT_BITS,
					      (u64)codes[i].bits
						      << (64 -
							  codes[i].length)),
				(u32)i << 8 | codes[i].length);
}

static inline void kavc_test_level_lookup(
	struct kunit *test, const struct kavc_run_level_table *table)
{
	struct kavc_level_lookup *lookup = kavc_test_alloc(test,
							   sizeof(*lookup));
	int i;

	KUNIT_ASSERT_TRUE(test, kavc_build_level_lookup(lookup, table));
	for (i = 0; i < 2 * table->count; i++) {
		const struct kavc_run_level_code *event = &table->codes[i / 2];
		int length = event->code.length + 1;
		u32 entry = kavc_find_level(lookup, (2ULL * event->code.bits +
						     i % 2) << (64 - length));

		KUNIT_EXPECT_EQ(test, kavc_vlc_length(entry), length);
		KUNIT_EXPECT_EQ(test, kavc_entry_run(entry),
				event->run + event->last * KAVC_RUN_LAST);
		KUNIT_EXPECT_EQ(test, kavc_entry_level(entry),
				i % 2 ? -event->level : event->level);
	}
}

#endif
