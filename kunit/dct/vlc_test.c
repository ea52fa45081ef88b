// SPDX-License-Identifier: GPL-2.0
/* Lookup tables of codes that a stream may define, and the scans. */
#include "codec/dct/common/scan.h"
#include "codec/dct/common/vlc.h"
#include "kunit/codec/harness.h"

#define ROOT_BITS 3
#define LONGEST 6
#define ENTRIES KAVC_VLC_SIZE(ROOT_BITS, LONGEST, 1)

static u32 find(const u32 *table, u64 bits, int length)
{
	return kavc_vlc_find(table, ROOT_BITS, bits << (64 - length));
}

static void short_and_long_codes_are_found(struct kunit *test)
{
	struct kavc_vlc_builder builder;
	u32 table[ENTRIES];

	kavc_vlc_begin(&builder, table, ENTRIES, ROOT_BITS, LONGEST);
	KUNIT_ASSERT_TRUE(test, kavc_vlc_add(&builder, 0x1, 1, 7));
	KUNIT_ASSERT_TRUE(test, kavc_vlc_add(&builder, 0x3, 5, -300));
	KUNIT_EXPECT_EQ(test, kavc_vlc_value(find(table, 0x35, 6)), 7);
	KUNIT_EXPECT_EQ(test, kavc_vlc_length(find(table, 0x35, 6)), 1);
	KUNIT_EXPECT_EQ(test, kavc_vlc_value(find(table, 0x07, 6)), -300);
	KUNIT_EXPECT_EQ(test, kavc_vlc_length(find(table, 0x06, 6)), 5);
	KUNIT_EXPECT_EQ(test, find(table, 0x05, 6), 0U);
	KUNIT_EXPECT_EQ(test, find(table, 0x10, 6), 0U);
}

static void bad_codes_are_refused(struct kunit *test)
{
	struct kavc_vlc_builder builder;
	u32 table[ENTRIES];

	kavc_vlc_begin(&builder, table, ENTRIES, ROOT_BITS, LONGEST);
	KUNIT_ASSERT_TRUE(test, kavc_vlc_add(&builder, 0x1, 1, 0));
	KUNIT_ASSERT_TRUE(test, kavc_vlc_add(&builder, 0x3, 5, 0));
	/* Under a shorter code, and over a longer one. */
	KUNIT_EXPECT_FALSE(test, kavc_vlc_add(&builder, 0x10, 5, 0));
	KUNIT_EXPECT_FALSE(test, kavc_vlc_add(&builder, 0x0, 3, 0));
	/* Too long, with more bits than its length, and in a second leaf. */
	KUNIT_EXPECT_FALSE(test, kavc_vlc_add(&builder, 0x0, 7, 0));
	KUNIT_EXPECT_FALSE(test, kavc_vlc_add(&builder, 0x4, 2, 0));
	KUNIT_EXPECT_FALSE(test, kavc_vlc_add(&builder, 0x4, 4, 0));
}

static void each_scan_visits_every_place(struct kunit *test)
{
	int scan, i;

	for (scan = 0; scan < KAVC_DCT_SCANS; scan++) {
		u64 seen = 0;

		for (i = 0; i < KAVC_COEFFICIENTS; i++)
			seen |= BIT_ULL(kavc_dct_scans[scan][i]);
		KUNIT_EXPECT_EQ(test, seen, ~0ULL);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(short_and_long_codes_are_found),
	KUNIT_CASE(bad_codes_are_refused),
	KUNIT_CASE(each_scan_visits_every_place),
	{},
};

static struct kunit_suite vlc_suite = {
	.name = "kavc-vlc",
	.test_cases = cases,
};

kunit_test_suite(vlc_suite);
