// SPDX-License-Identifier: GPL-2.0
/* The level that an MPEG-4 stream declares, and the escape that a level takes. */
#include "codec/mpeg4/enc/headers.h"
#include "codec/mpeg4/enc/macroblock.h"
#include "kunit/codec/harness.h"

static void the_level_is_the_lowest_that_suffices(struct kunit *test)
{
	static const struct {
		u32 width, height, fps, bitrate, asked, indication;
	} rows[] = {
		{ 176, 144, 15, 64000, 0, 1 },	 { 176, 144, 15, 64001, 0, 2 },
		{ 176, 144, 15, 128000, 9, 9 },	 { 176, 144, 16, 64000, 9, 2 },
		{ 178, 144, 1, 1000, 0, 2 },	 { 352, 288, 30, 384000, 0, 3 },
		{ 640, 480, 30, 4000000, 0, 4 }, { 720, 576, 25, 1000, 0, 5 },
		{ 16, 16, 1, 1000, 50, 5 },	 { 1920, 1080, 60, 1000, 0, 6 },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		const struct kavc_encoder_params params = {
			.width = rows[i].width,
			.height = rows[i].height,
			.frame_rate = { rows[i].fps, 1 },
			.rate_mode = KAVC_RATE_BITRATE,
			.bitrate = rows[i].bitrate,
			.level = rows[i].asked,
		};

		KUNIT_EXPECT_EQ(test,
				kavc_mpeg4_choose_level(&params)->indication,
				rows[i].indication);
	}
}

/* With a run of 0, inter levels go to 12; with a level of 1, runs go to 26. */
static void a_level_takes_the_shortest_escape(struct kunit *test)
{
	struct kavc_mpeg4_writer *writer = kavc_test_alloc(test,
							   sizeof(*writer));
	const struct kavc_dct_codes *inter = &writer->codes[0];

	kavc_mpeg4_init_writer(writer);
	/* 0000011, then 0 or 10, then the 10 of run 0 and level 1, and a sign. */
	KUNIT_EXPECT_EQ(test, kavc_dct_entry(inter, false, 0, 13),
			0x34 << 8 | 11);
	KUNIT_EXPECT_EQ(test, kavc_dct_entry(inter, false, 27, 1),
			0x74 << 8 | 12);
	KUNIT_EXPECT_EQ(test, kavc_dct_entry(inter, false, 0, 25), 30);
	KUNIT_EXPECT_EQ(test, kavc_dct_entry(inter, false, 54, 1), 30);
	KUNIT_EXPECT_EQ(test, kavc_dct_entry(&writer->codes[1], false, 0, 2047),
			30);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_level_is_the_lowest_that_suffices),
	KUNIT_CASE(a_level_takes_the_shortest_escape),
	{},
};

static struct kunit_suite encoder_suite = {
	.name = "kavc-mpeg4-encoder",
	.test_cases = cases,
};

kunit_test_suite(encoder_suite);
