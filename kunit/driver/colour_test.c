// SPDX-License-Identifier: GPL-2.0
/* V4L2's colour fields against the code points of ITU-T H.273. */
#include <kunit/test.h>

#include "driver/colour.h"

static void expect_code_points(struct kunit *test,
			       const struct v4l2_pix_format_mplane *pix,
			       struct kavc_colour expected)
{
	struct kavc_colour colour = kavc_colour_from_v4l2(pix);

	KUNIT_EXPECT_EQ(test, colour.primaries, expected.primaries);
	KUNIT_EXPECT_EQ(test, colour.transfer, expected.transfer);
	KUNIT_EXPECT_EQ(test, colour.matrix, expected.matrix);
	KUNIT_EXPECT_EQ(test, colour.full_range, expected.full_range);
}

static void a_colorspace_implies_the_rest(struct kunit *test)
{
	struct v4l2_pix_format_mplane pix = {};

	pix.colorspace = V4L2_COLORSPACE_REC709;
	expect_code_points(test, &pix, (struct kavc_colour){ 1, 1, 1, false });
	pix.colorspace = V4L2_COLORSPACE_SMPTE170M;
	expect_code_points(test, &pix, (struct kavc_colour){ 6, 1, 6, false });
	pix.colorspace = V4L2_COLORSPACE_JPEG;
	expect_code_points(test, &pix, (struct kavc_colour){ 1, 13, 6, true });
}

static void code_points_survive_a_format(struct kunit *test)
{
	const struct kavc_colour hdr = { 9, 16, 9, true };
	struct v4l2_pix_format_mplane pix = {};

	kavc_colour_to_v4l2(&pix, &hdr);
	KUNIT_EXPECT_EQ(test, pix.colorspace, V4L2_COLORSPACE_BT2020);
	expect_code_points(test, &pix, hdr);
}

static void a_silent_stream_changes_nothing(struct kunit *test)
{
	struct v4l2_pix_format_mplane pix = {
		.colorspace = V4L2_COLORSPACE_JPEG,
	};

	kavc_colour_to_v4l2(&pix, &(struct kavc_colour){ 2, 2, 2, false });
	expect_code_points(test, &pix, (struct kavc_colour){ 1, 13, 6, true });
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_colorspace_implies_the_rest),
	KUNIT_CASE(code_points_survive_a_format),
	KUNIT_CASE(a_silent_stream_changes_nothing),
	{},
};

static struct kunit_suite colour_suite = {
	.name = "kavc-colour",
	.test_cases = cases,
};

kunit_test_suite(colour_suite);
