// SPDX-License-Identifier: GPL-2.0
/* V4L2's scale of constant quality against the CRF. */
#include <kunit/test.h>

#include "codec/include/encoder.h"
#include "uapi/kavc.h"

static void every_crf_has_a_quality(struct kunit *test)
{
	int crf;

	for (crf = 0; crf <= KAVC_ENCODER_MAX_QP; crf++) {
		int quality = V4L2_KAVC_QUALITY_OF_CRF(crf);

		KUNIT_EXPECT_TRUE(test, quality >= 1 && quality <= 100);
		KUNIT_EXPECT_EQ(test, V4L2_KAVC_CRF_OF_QUALITY(quality), crf);
	}
}

static void higher_quality_is_never_coarser(struct kunit *test)
{
	int quality;

	KUNIT_EXPECT_EQ(test, V4L2_KAVC_CRF_OF_QUALITY(1), KAVC_ENCODER_MAX_QP);
	KUNIT_EXPECT_EQ(test, V4L2_KAVC_CRF_OF_QUALITY(100), 0);
	for (quality = 1; quality < 100; quality++)
		KUNIT_EXPECT_LE(test, V4L2_KAVC_CRF_OF_QUALITY(quality + 1),
				V4L2_KAVC_CRF_OF_QUALITY(quality));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(every_crf_has_a_quality),
	KUNIT_CASE(higher_quality_is_never_coarser),
	{},
};

static struct kunit_suite quality_suite = {
	.name = "kavc-quality",
	.test_cases = cases,
};

kunit_test_suite(quality_suite);
