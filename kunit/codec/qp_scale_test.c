// SPDX-License-Identifier: GPL-2.0
/* From each format's quantisers to levels, and back. */
#include "codec/core/qp_scale.h"
#include "kunit/codec/harness.h"

static void every_quantiser_comes_back(struct kunit *test)
{
	static const struct kavc_qp_scale *const scales[] = {
		&kavc_logarithmic_scale, &kavc_linear_scale, &kavc_quality_scale
	};
	u32 qp;
	int i;

	for (i = 0; i < ARRAY_SIZE(scales); i++) {
		const struct kavc_qp_scale *scale = scales[i];

		for (qp = scale->min; qp <= scale->max; qp++)
			KUNIT_EXPECT_EQ(test,
					kavc_nearest_qp(scale,
							scale->level_of(qp)),
					qp);
		KUNIT_EXPECT_EQ(test, kavc_nearest_qp(scale, S16_MIN),
				scale->min);
		KUNIT_EXPECT_EQ(test, kavc_nearest_qp(scale, S16_MAX),
				scale->max);
	}
}

static void six_qps_double_the_step(struct kunit *test)
{
	int half = kavc_quality_scale.level_of(kavc_flip_quality(50));

	KUNIT_EXPECT_EQ(test, kavc_linear_scale.level_of(8),
			28 * KAVC_QP_LEVEL);
	KUNIT_EXPECT_EQ(test, kavc_linear_scale.level_of(16),
			34 * KAVC_QP_LEVEL);
	KUNIT_EXPECT_EQ(test, kavc_quality_at(half + 6 * KAVC_QP_LEVEL), 25);
	KUNIT_EXPECT_EQ(test, kavc_quality_at(half - 6 * KAVC_QP_LEVEL), 75);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(every_quantiser_comes_back),
	KUNIT_CASE(six_qps_double_the_step),
	{},
};

static struct kunit_suite qp_scale_suite = {
	.name = "kavc-qp-scale",
	.test_cases = cases,
};

kunit_test_suite(qp_scale_suite);
