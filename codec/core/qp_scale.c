// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The three scales of quantisers. */
#include "codec/core/qp_scale.h"
#include "codec/core/fixed_point.h"

/* H.264's step is 1 at QP 4. */
#define STEP_2_LEVEL (10 * KAVC_QP_LEVEL)
/* About where H.264 looks like JPEG with the standard's tables as they are. */
#define QUALITY_50_LEVEL (32 * KAVC_QP_LEVEL)

static int logarithmic_level(u32 qp)
{
	return qp * KAVC_QP_LEVEL;
}

const struct kavc_qp_scale kavc_logarithmic_scale = {
	.max = KAVC_ENCODER_MAX_QP,
	.level_of = logarithmic_level,
	.crf_offset = { 2 * KAVC_QP_LEVEL, 6 * KAVC_QP_LEVEL },
};

static int linear_level(u32 qp)
{
	return STEP_2_LEVEL + 6 * kavc_log2_q8(qp);
}

const struct kavc_qp_scale kavc_linear_scale = {
	.min = KAVC_ENCODER_MIN_LINEAR_QP,
	.max = KAVC_ENCODER_MAX_LINEAR_QP,
	.level_of = linear_level,
	.crf_offset = { 0, 4 * KAVC_QP_LEVEL },
};

static int quality_level(u32 qp)
{
	u32 percent = kavc_quality_percent(kavc_flip_quality(qp));

	return QUALITY_50_LEVEL +
	       6 * (kavc_log2_q8(percent) - kavc_log2_q8(100));
}

const struct kavc_qp_scale kavc_quality_scale = {
	.min = 1,
	.max = KAVC_ENCODER_MAX_QUALITY,
	.level_of = quality_level,
	.by_quality = true,
};

u32 kavc_nearest_qp(const struct kavc_qp_scale *scale, int level)
{
	u32 low = scale->min, high = scale->max;

	while (high - low > 1) {
		u32 middle = (low + high) / 2;

		if (scale->level_of(middle) <= level)
			low = middle;
		else
			high = middle;
	}
	return 2 * level < scale->level_of(low) + scale->level_of(high) ? low :
									  high;
}
