// SPDX-License-Identifier: GPL-2.0
/* Sizes, strides and the place of a picture in a buffer. */
#include <kunit/test.h>

#include "driver/format.h"

static void formats_can_be_limited_by_name(struct kunit *test)
{
	char *const names[] = { "YUYV", "NV12", "YU12X", "H264" };
	struct kavc_format_list list;

	kavc_format_list_init(&list, false, names, ARRAY_SIZE(names));
	KUNIT_EXPECT_EQ(test, list.count, 1);
	KUNIT_EXPECT_NOT_NULL(test, kavc_format_find(&list, V4L2_PIX_FMT_NV12));

	kavc_format_list_init(&list, false, NULL, 0);
	KUNIT_EXPECT_EQ(test, list.formats[0]->fourcc, V4L2_PIX_FMT_YUV420);
	KUNIT_EXPECT_NULL(test, kavc_format_find(&list, V4L2_PIX_FMT_H264));
}

static void sizes_are_even_and_within_limits(struct kunit *test)
{
	static const struct kavc_size_limits limits = { 16, 4096, 4096 * 2304 };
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

static void a_wider_stride_is_kept(struct kunit *test)
{
	static const u32 strides[][2] = {
		{ 0, 780 }, { 778, 780 }, { 831, 832 }, { U32_MAX, 780 }
	};
	struct v4l2_pix_format_mplane pix = { .width = 780, .height = 360 };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(strides); i++) {
		pix.plane_fmt[0].bytesperline = strides[i][0];
		kavc_format_fill_raw(&pix);
		KUNIT_EXPECT_EQ(test, pix.plane_fmt[0].bytesperline,
				strides[i][1]);
		KUNIT_EXPECT_EQ(test, pix.plane_fmt[0].sizeimage,
				strides[i][1] * 540);
	}
}

static void a_view_starts_at_its_corner(struct kunit *test)
{
	static const struct kavc_format i420 = { .layout = KAVC_LAYOUT_I420 };
	static const struct kavc_format nv12 = { .layout = KAVC_LAYOUT_NV12 };
	const struct v4l2_rect rect = { 4, 2, 16, 16 };
	const struct v4l2_pix_format_mplane pix = {
		.width = 20,
		.height = 18,
		.plane_fmt[0].bytesperline = 24,
	};
	u8 *memory = kunit_kzalloc(test, 24 * 27, GFP_KERNEL);
	struct kavc_picture picture;

	KUNIT_ASSERT_NOT_NULL(test, memory);
	kavc_format_view(&picture, &i420, &pix, &rect, memory);
	KUNIT_EXPECT_PTR_EQ(test, picture.plane[0], memory + 52);
	KUNIT_EXPECT_PTR_EQ(test, picture.plane[1], memory + 432 + 14);
	KUNIT_EXPECT_PTR_EQ(test, picture.plane[2], memory + 540 + 14);
	KUNIT_EXPECT_EQ(test, picture.stride[2], 12);

	kavc_format_view(&picture, &nv12, &pix, &rect, memory);
	KUNIT_EXPECT_PTR_EQ(test, picture.plane[1], memory + 432 + 28);
	KUNIT_EXPECT_EQ(test, picture.stride[1], 24);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(formats_can_be_limited_by_name),
	KUNIT_CASE(sizes_are_even_and_within_limits),
	KUNIT_CASE(a_wider_stride_is_kept),
	KUNIT_CASE(a_view_starts_at_its_corner),
	{},
};

static struct kunit_suite format_suite = {
	.name = "kavc-format",
	.test_cases = cases,
};

kunit_test_suite(format_suite);
