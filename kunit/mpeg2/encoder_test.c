// SPDX-License-Identifier: GPL-2.0
/* The level, frame rate and time code that an MPEG-2 stream declares. */
#include "codec/mpeg2/enc/headers.h"
#include "kunit/codec/harness.h"

static void the_level_is_the_lowest_that_suffices(struct kunit *test)
{
	static const struct {
		u32 width, height, fps, peak, asked, number;
	} rows[] = {
		{ 352, 288, 30, 4000000, 0, 10 },
		{ 352, 288, 30, 4000001, 0, 20 },
		{ 352, 288, 30, 0, 30, 30 },
		{ 720, 576, 25, 0, 0, 20 },
		{ 720, 576, 30, 0, 0, 30 },
		{ 176, 144, 50, 0, 0, 30 },
		{ 1280, 720, 60, 0, 0, 40 },
		{ 3840, 2160, 30, 0, 0, 40 },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		const struct kavc_encoder_params params = {
			.width = rows[i].width,
			.height = rows[i].height,
			.frame_rate = { rows[i].fps, 1 },
			.max_bitrate = rows[i].peak,
			.level = rows[i].asked,
		};

		KUNIT_EXPECT_EQ(test, kavc_mpeg2_choose_level(&params)->number,
				rows[i].number);
	}
}

static void a_frame_rate_is_exact_or_the_nearest(struct kunit *test)
{
	static const struct {
		struct kavc_ratio fps;
		struct kavc_mpeg2_frame_rate wanted;
	} rows[] = {
		{ { 30000, 1001 }, { 4, 0, 0 } },
		{ { 50, 1 }, { 6, 0, 0 } },
		{ { 120, 2 }, { 8, 0, 0 } },
		{ { 15, 1 }, { 5, 0, 1 } },
		{ { 120, 1 }, { 8, 1, 0 } },
		{ { 2997, 100 }, { 4, 0, 0 } },
		{ { U32_MAX, 1 }, { 8, 3, 0 } },
		{ { 1, U32_MAX }, { 1, 0, 31 } },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		struct kavc_mpeg2_frame_rate got =
			kavc_mpeg2_choose_frame_rate(rows[i].fps);

		KAVC_ASSERT_SAME(test, &got, &rows[i].wanted, sizeof(got),
				 "row %d", i);
	}
}

static void the_time_code_wraps_after_a_day(struct kunit *test)
{
	/* 01:02:03 and picture 4, closed. */
	static const u8 wanted[] = { 0, 0, 1, 0xb8, 0x04, 0x28, 0x62, 0x40 };
	const struct kavc_encoder_params params = { .frame_rate = { 25, 1 } };
	u8 bytes[sizeof(wanted) + KAVC_WRITER_SLACK];
	struct kavc_bit_writer writer;

	kavc_writer_init(&writer, bytes);
	kavc_mpeg2_write_group(&writer, &params, 25 * (25 * 3600 + 123) + 4);
	KUNIT_ASSERT_EQ(test, kavc_bits_written(&writer, bytes),
			8 * sizeof(wanted));
	KAVC_ASSERT_SAME(test, bytes, wanted, sizeof(wanted), "the header");
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_level_is_the_lowest_that_suffices),
	KUNIT_CASE(a_frame_rate_is_exact_or_the_nearest),
	KUNIT_CASE(the_time_code_wraps_after_a_day),
	{},
};

static struct kunit_suite encoder_suite = {
	.name = "kavc-mpeg2-encoder",
	.test_cases = cases,
};

kunit_test_suite(encoder_suite);
