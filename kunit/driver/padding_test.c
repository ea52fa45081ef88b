// SPDX-License-Identifier: GPL-2.0
/* The strides of a padded frame, from its size. */
#include <kunit/test.h>

#include "driver/padding.h"

#define HEIGHT 486

static struct v4l2_pix_format_mplane tight_format(u32 fourcc, u32 width)
{
	struct v4l2_pix_format_mplane pix = {
		.width = width,
		.height = HEIGHT,
		.pixelformat = fourcc,
	};

	kavc_format_fill_raw(&pix, 0);
	return pix;
}

static void expect_found(struct kunit *test, u32 fourcc, u32 width, u32 luma,
			 u32 chroma)
{
	const struct v4l2_pix_format_mplane pix = tight_format(fourcc, width);
	struct kavc_strides strides = kavc_format_strides(&pix);
	u32 chroma_lines = fourcc == V4L2_PIX_FMT_NV12 ? HEIGHT / 2 : HEIGHT;
	u32 size = luma * HEIGHT + chroma * chroma_lines;

	if (size > pix.plane_fmt[0].sizeimage)
		KUNIT_ASSERT_LT(test, size, kavc_padding_buffer_size(&pix));
	kavc_padding_find_strides(&pix, size, &strides);
	KUNIT_ASSERT_EQ(test, strides.plane[0], luma);
	if (chroma)
		KUNIT_ASSERT_EQ(test, strides.plane[1], chroma);
}

static void every_vector_size_is_told_apart(struct kunit *test)
{
	u32 width, vector;

	for (width = 130; width < 256; width += 2) {
		for (vector = 16; vector <= 64; vector *= 2) {
			u32 luma = ALIGN(width, vector);
			u32 doubled = ALIGN(width, 2 * vector);

			expect_found(test, V4L2_PIX_FMT_YUV420, width, doubled,
				     doubled / 2);
			expect_found(test, V4L2_PIX_FMT_YUV420, width, luma,
				     ALIGN(luma / 2, vector));
			expect_found(test, V4L2_PIX_FMT_NV12, width, luma,
				     luma);
			expect_found(test, V4L2_PIX_FMT_RGB24, width, 3 * luma,
				     0);
		}
	}
}

static void other_sizes_change_nothing(struct kunit *test)
{
	struct v4l2_pix_format_mplane pix = tight_format(V4L2_PIX_FMT_NV12,
							 854);
	const u32 sizes[] = { 854 * 729, 854 * 744, 896 * 729 + 1, 855 * 729 };
	struct kavc_strides strides = kavc_format_strides(&pix);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(sizes); i++)
		kavc_padding_find_strides(&pix, sizes[i], &strides);
	KUNIT_EXPECT_EQ(test, strides.plane[0], 854);

	kavc_format_fill_raw(&pix, 32);
	strides = kavc_format_strides(&pix);
	kavc_padding_find_strides(&pix, 896 * 729, &strides);
	KUNIT_EXPECT_EQ(test, strides.plane[0], 864);
	KUNIT_EXPECT_EQ(test, kavc_padding_buffer_size(&pix), 864 * 729);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(every_vector_size_is_told_apart),
	KUNIT_CASE(other_sizes_change_nothing),
	{},
};

static struct kunit_suite padding_suite = {
	.name = "kavc-padding",
	.test_cases = cases,
};

kunit_test_suite(padding_suite);
