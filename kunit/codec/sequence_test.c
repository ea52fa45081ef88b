// SPDX-License-Identifier: GPL-2.0
/* The level that a stream declares (A.3.1), and when its SPS changes. */
#include "codec/h264/enc/headers.h"
#include "kunit/codec/harness.h"

static struct kavc_encoder_params vga(void)
{
	struct kavc_encoder_params params;

	kavc_encoder_defaults(&params, KAVC_PRESET_FAST);
	params.width = 640;
	params.height = 480;
	return params;
}

static void the_lowest_level_that_suffices(struct kunit *test)
{
	static const struct {
		u32 width, height, fps, refs, kbps, asked, level;
	} streams[] = {
		{ 176, 144, 15, 1, 64, 0, 10 },
		{ 176, 144, 15, 1, 65, 0, KAVC_H264_LEVEL_1B },
		{ 176, 144, 15, 5, 0, 0, 11 },
		{ 176, 144, 15, 1, 0, KAVC_H264_LEVEL_1B, KAVC_H264_LEVEL_1B },
		{ 352, 288, 30, 1, 0, 0, 13 },
		{ 352, 288, 30, 1, 769, 0, 20 },
		{ 352, 288, 30, 1, 0, 41, 41 },
		{ 720, 576, 25, 5, 0, 10, 30 },
		{ 1280, 720, 30, 1, 0, 0, 31 },
		{ 1280, 720, 60, 1, 0, 0, 32 },
		{ 1920, 1080, 30, 4, 20000, 0, 40 },
		{ 1920, 1080, 30, 4, 20001, 0, 41 },
		{ 1920, 1080, 30, 5, 0, 0, 50 },
		{ 1920, 1080, 60, 1, 0, 0, 42 },
		/* Few macroblocks, but a long side. */
		{ 4096, 16, 1, 1, 0, 0, 40 },
		{ 2304, 4096, 26, 5, 0, 0, 51 },
		{ 4096, 2304, 30, 1, 0, 0, 52 },
		{ 4096, 2304, 30, 16, 0, 0, 60 },
		{ 16, 16, 173, 1, 0, 0, 60 },
		{ 16, 16, 301, 1, 0, 0, 62 },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(streams); i++) {
		struct kavc_encoder_params params = vga();
		struct kavc_enc_sequence sequence = {};

		params.width = streams[i].width;
		params.height = streams[i].height;
		params.frame_rate.num = streams[i].fps;
		params.refs = streams[i].refs;
		params.rate_mode = streams[i].kbps ? KAVC_RATE_BITRATE :
						     KAVC_RATE_QP;
		params.bitrate = 1000 * streams[i].kbps;
		params.level = streams[i].asked;
		params.profile = KAVC_PROFILE_MAIN;
		params.bframes = 0;
		KUNIT_ASSERT_TRUE(test, kavc_h264_update_sequence(&sequence,
								  &params));
		KUNIT_EXPECT_EQ_MSG(test, sequence.level->level_idc,
				    streams[i].level, "stream %d", i);
	}
}

static int level_of(const struct kavc_encoder_params *params)
{
	struct kavc_enc_sequence sequence = {};

	kavc_h264_update_sequence(&sequence, params);
	return sequence.level->level_idc;
}

/* Level 4 has 20000 and 25000 kbit, times 1.25 in High, and four frames. */
static void buffers_and_pyramids_raise_the_level(struct kunit *test)
{
	struct kavc_encoder_params params = vga();

	params.width = 1920;
	params.height = 1080;
	params.max_bitrate = 25000000;
	params.vbv_size = 31250000;
	params.bframes = 7;
	KUNIT_EXPECT_EQ(test, level_of(&params), 40);
	params.max_bitrate++;
	KUNIT_EXPECT_EQ(test, level_of(&params), 41);
	params.max_bitrate--;
	params.vbv_size++;
	KUNIT_EXPECT_EQ(test, level_of(&params), 41);
	params.bframes = 16;
	KUNIT_EXPECT_EQ(test, level_of(&params), 50);
}

static void only_what_the_sps_says_changes_it(struct kunit *test)
{
	struct kavc_encoder_params params = vga();
	struct kavc_enc_sequence sequence = {};

	params.rate_mode = KAVC_RATE_BITRATE;
	KUNIT_EXPECT_TRUE(test, kavc_h264_update_sequence(&sequence, &params));
	params.gop = 3;
	params.frame_rate = (struct kavc_ratio){ 60, 2 };
	KUNIT_EXPECT_FALSE(test, kavc_h264_update_sequence(&sequence, &params));
	params.bitrate = 30000000;
	KUNIT_EXPECT_TRUE(test, kavc_h264_update_sequence(&sequence, &params));
	params.bitrate = 100000;
	KUNIT_EXPECT_FALSE(test, kavc_h264_update_sequence(&sequence, &params));
	params.colour.full_range = true;
	KUNIT_EXPECT_TRUE(test, kavc_h264_update_sequence(&sequence, &params));
}

static void ratios_are_made_to_fit(struct kunit *test)
{
	struct kavc_encoder_params params = vga();
	struct kavc_enc_sequence sequence = {};

	params.frame_rate = (struct kavc_ratio){ U32_MAX, 2 };
	params.sample_aspect = (struct kavc_ratio){ 400000, 300000 };
	kavc_h264_update_sequence(&sequence, &params);
	KUNIT_EXPECT_EQ(test, sequence.frame_rate.num, 1U << 30);
	KUNIT_EXPECT_EQ(test, sequence.frame_rate.den, 1);
	KUNIT_EXPECT_EQ(test, sequence.sample_aspect.num, 4);
	KUNIT_EXPECT_EQ(test, sequence.sample_aspect.den, 3);
}

static void levels_are_found_by_their_number(struct kunit *test)
{
	int i;

	for (i = 0; i < KAVC_H264_LEVELS; i++)
		KUNIT_EXPECT_PTR_EQ(test,
				    kavc_h264_find_level(
					    kavc_h264_levels[i].level_idc),
				    &kavc_h264_levels[i]);
	KUNIT_EXPECT_NULL(test, kavc_h264_find_level(0));
	KUNIT_EXPECT_NULL(test, kavc_h264_find_level(33));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_lowest_level_that_suffices),
	KUNIT_CASE(buffers_and_pyramids_raise_the_level),
	KUNIT_CASE(only_what_the_sps_says_changes_it),
	KUNIT_CASE(ratios_are_made_to_fit),
	KUNIT_CASE(levels_are_found_by_their_number),
	{},
};

static struct kunit_suite sequence_suite = {
	.name = "kavc-sequence",
	.test_cases = cases,
};

kunit_test_suite(sequence_suite);
