// SPDX-License-Identifier: GPL-2.0
/* Sizes, strides and the place of a picture in a buffer. */
#include <kunit/test.h>

#include "driver/format.h"

static void formats_can_be_limited_by_name(struct kunit *test)
{
	char *const names[] = { "YVYU", "NV12", "YU12X", "H264", "NM21" };
	u32 set = kavc_formats_named(names, ARRAY_SIZE(names));

	KUNIT_ASSERT_EQ(test, hweight32(set), 2);
	KUNIT_EXPECT_EQ(test, kavc_format_at(set, 0)->fourcc,
			V4L2_PIX_FMT_NV12);
	KUNIT_EXPECT_NOT_NULL(test, kavc_format_find(set, V4L2_PIX_FMT_NV21M));
	KUNIT_EXPECT_NULL(test, kavc_format_at(set, 2));

	set = kavc_formats_named(NULL, 0);
	KUNIT_EXPECT_EQ(test, kavc_format_at(set, 0)->fourcc,
			V4L2_PIX_FMT_YUV420);
	KUNIT_EXPECT_NULL(test, kavc_format_find(set, V4L2_PIX_FMT_H264));
	KUNIT_EXPECT_NULL(test, kavc_format_find(set, V4L2_PIX_FMT_NV12M));
}

static void twins_hold_the_same_planes(struct kunit *test)
{
	char *const names[] = { "YV12", "NV12", "YUYV", "H264" };
	char *const twins[] = { "YM21", "NM12" };

	KUNIT_EXPECT_EQ(test,
			kavc_formats_multi_buffer_twins(
				kavc_formats_named(names, 4)),
			kavc_formats_named(twins, 2));
}

static void sizes_are_even_and_within_limits(struct kunit *test)
{
	static const struct kavc_size_limits limits = { 16, 4096, 4096 * 2304,
							2 };
	static const u32 sizes[][4] = {
		{ 0, 0, 16, 16 },
		{ 853, 479, 854, 480 },
		{ 2304, 4096, 2304, 4096 },
		{ U32_MAX, U32_MAX, 4096, 2304 },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		struct v4l2_pix_format_mplane pix = {
			.width = sizes[i][0],
			.height = sizes[i][1],
		};

		kavc_format_limit_size(&pix, &limits);
		KUNIT_EXPECT_EQ(test, pix.width, sizes[i][2]);
		KUNIT_EXPECT_EQ(test, pix.height, sizes[i][3]);
	}
}

static void only_raw_buffers_round_an_odd_size(struct kunit *test)
{
	static const struct kavc_size_limits limits = { 1, 1000, 100000, 1 };
	struct v4l2_pix_format_mplane pix = { .width = 193, .height = 0 };

	kavc_format_limit_size(&pix, &limits);
	KUNIT_EXPECT_EQ(test, pix.width, 193);
	KUNIT_EXPECT_EQ(test, pix.height, 1);

	pix.height = 999;
	kavc_format_limit_raw_size(&pix, &limits);
	KUNIT_EXPECT_EQ(test, pix.width, 194);
	KUNIT_EXPECT_EQ(test, pix.height, 514);
}

static void chroma_is_never_made_up(struct kunit *test)
{
	char *const always[] = { "YU12", "YV12", "NV12", "NV21", "YM12",
				 "YM21", "NM12", "NM21", "GREY" };
	char *const half[] = { "422P", "NV16", "YUYV" };
	char *const whole[] = { "NV24" };
	u32 any = kavc_formats_named(always, ARRAY_SIZE(always));
	u32 for_422 = any | kavc_formats_named(half, ARRAY_SIZE(half));
	u32 for_444 = any | kavc_formats_named(whole, ARRAY_SIZE(whole));

	KUNIT_EXPECT_EQ(test, kavc_formats_for_chroma(KAVC_CHROMA_420), any);
	KUNIT_EXPECT_EQ(test, kavc_formats_for_chroma(KAVC_CHROMA_GREY), any);
	KUNIT_EXPECT_EQ(test, kavc_formats_for_chroma(KAVC_CHROMA_422),
			for_422);
	KUNIT_EXPECT_EQ(test, kavc_formats_for_chroma(KAVC_CHROMA_440),
			for_444);
	KUNIT_EXPECT_EQ(test, kavc_formats_for_chroma(KAVC_CHROMA_444),
			for_444);
	KUNIT_EXPECT_EQ(test, kavc_formats_of_kind(KAVC_FORMATS_ANY_CHROMA),
			for_422 | for_444);
	KUNIT_EXPECT_NULL(test,
			  kavc_format_find(kavc_formats_of_kind(
						   KAVC_FORMATS_ENCODABLE),
					   V4L2_PIX_FMT_NV16));
}

static void strides_are_kept_or_aligned(struct kunit *test)
{
	static const struct {
		u32 fourcc, asked, alignment, stride, size;
	} rows[] = {
		{ V4L2_PIX_FMT_YUV420, 0, 0, 780, 780 * 540 },
		{ V4L2_PIX_FMT_YUV420, 778, 0, 780, 780 * 540 },
		{ V4L2_PIX_FMT_YUV420, 831, 0, 832, 832 * 540 },
		{ V4L2_PIX_FMT_YUV420, U32_MAX, 0, 780, 780 * 540 },
		{ V4L2_PIX_FMT_YUV420, 0, 11, 792, 792 * 540 },
		{ V4L2_PIX_FMT_NV12, 0, 11, 781, 781 * 540 },
		{ V4L2_PIX_FMT_NV21, 831, 0, 831, 831 * 540 },
		{ V4L2_PIX_FMT_NV12, KAVC_MAX_STRIDE, 96, 864, 864 * 540 },
		{ V4L2_PIX_FMT_GREY, 800, 0, 800, 800 * 360 },
		{ V4L2_PIX_FMT_UYVY, 800, 0, 1560, 1560 * 360 },
		{ V4L2_PIX_FMT_RGB24, 0, 64, 2368, 2368 * 360 },
		{ V4L2_PIX_FMT_XBGR32, 0, 0, 3120, 3120 * 360 },
		{ V4L2_PIX_FMT_YUV422P, 831, 0, 832, 832 * 720 },
		{ V4L2_PIX_FMT_NV16, 831, 0, 831, 831 * 720 },
		{ V4L2_PIX_FMT_NV24, 0, 0, 780, 780 * 1080 },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		struct v4l2_pix_format_mplane pix = {
			.width = 780,
			.height = 360,
			.pixelformat = rows[i].fourcc,
			.plane_fmt[0].bytesperline = rows[i].asked,
		};

		kavc_format_fill_raw(&pix, rows[i].alignment);
		KUNIT_EXPECT_EQ(test, pix.num_planes, 1);
		KUNIT_EXPECT_EQ(test, pix.plane_fmt[0].bytesperline,
				rows[i].stride);
		KUNIT_EXPECT_EQ(test, pix.plane_fmt[0].sizeimage, rows[i].size);
	}
}

static void each_memory_plane_has_its_own_stride(struct kunit *test)
{
	struct v4l2_pix_format_mplane pix = {
		.width = 780,
		.height = 360,
		.pixelformat = V4L2_PIX_FMT_YUV420M,
		.plane_fmt[0].bytesperline = 800,
		.plane_fmt[2].bytesperline = 512,
	};

	kavc_format_fill_raw(&pix, 0);
	KUNIT_EXPECT_EQ(test, pix.num_planes, 3);
	KUNIT_EXPECT_EQ(test, pix.plane_fmt[0].sizeimage, 800 * 360);
	KUNIT_EXPECT_EQ(test, pix.plane_fmt[1].sizeimage, 400 * 180);
	KUNIT_EXPECT_EQ(test, pix.plane_fmt[2].sizeimage, 512 * 180);
}

static void a_view_starts_at_its_corner(struct kunit *test)
{
	static const struct {
		u32 fourcc, stride, offset[3];
	} rows[] = {
		{ V4L2_PIX_FMT_YUV420, 24, { 52, 432 + 14, 540 + 14 } },
		{ V4L2_PIX_FMT_YVU420, 24, { 52, 540 + 14, 432 + 14 } },
		{ V4L2_PIX_FMT_NV12, 24, { 52, 432 + 28 } },
		{ V4L2_PIX_FMT_YVU420M, 24, { 52, 1000 + 14, 500 + 14 } },
		{ V4L2_PIX_FMT_YUV422P, 24, { 52, 432 + 26, 648 + 26 } },
		{ V4L2_PIX_FMT_NV24, 24, { 52, 432 + 104 } },
		{ V4L2_PIX_FMT_BGR24, 61, { 122 + 12 } },
	};
	const struct v4l2_rect rect = { 4, 2, 16, 16 };
	u8 *start = kunit_kzalloc(test, 1200, GFP_KERNEL);
	u8 *const memory[] = { start, start + 500, start + 1000 };
	unsigned int i, plane;

	KUNIT_ASSERT_NOT_NULL(test, start);
	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		struct v4l2_pix_format_mplane pix = {
			.width = 20,
			.height = 18,
			.pixelformat = rows[i].fourcc,
			.plane_fmt[0].bytesperline = rows[i].stride,
		};
		struct kavc_picture picture;
		struct kavc_strides strides;

		kavc_format_fill_raw(&pix, 0);
		strides = kavc_format_strides(&pix);
		kavc_format_view(&picture, &pix, &strides, &rect, memory);
		for (plane = 0; plane < 3 && rows[i].offset[plane]; plane++)
			KUNIT_EXPECT_PTR_EQ(test, picture.plane[plane],
					    start + rows[i].offset[plane]);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(formats_can_be_limited_by_name),
	KUNIT_CASE(sizes_are_even_and_within_limits),
	KUNIT_CASE(only_raw_buffers_round_an_odd_size),
	KUNIT_CASE(chroma_is_never_made_up),
	KUNIT_CASE(twins_hold_the_same_planes),
	KUNIT_CASE(strides_are_kept_or_aligned),
	KUNIT_CASE(each_memory_plane_has_its_own_stride),
	KUNIT_CASE(a_view_starts_at_its_corner),
	{},
};

static struct kunit_suite format_suite = {
	.name = "kavc-format",
	.test_cases = cases,
};

kunit_test_suite(format_suite);
