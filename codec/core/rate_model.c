// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Bits from complexity and level. */
#include "codec/core/rate_model.h"
#include "codec/core/fixed_point.h"

#define USUAL_LEVEL (28 * KAVC_QP_LEVEL)
/* In 256ths of a doubling. */
#define MAX_CORRECTION (6 * 256)

static const struct kind_model {
	/* log2 of the bits for each unit of complexity at USUAL_LEVEL. */
	s16 log_factor;
	/* Levels that halve the bits. */
	u16 halving;
	/* In 16ths, how much of the past each picture keeps. */
	u8 memory;
} kind_models[KAVC_PICTURE_KINDS] = {
	[KAVC_KEY_PICTURE] = { -500, 1850, 6 },
	[KAVC_P_PICTURE] = { -560, 1400, 12 },
	[KAVC_REFERENCE_B_PICTURE] = { -680, 1250, 12 },
	[KAVC_LEAF_B_PICTURE] = { -800, 1200, 13 },
};

static u64 scaled_bits(enum kavc_picture_kind kind, u64 complexity, int level,
		       int correction)
{
	const struct kind_model *usual = &kind_models[kind];

	return kavc_scale_exp2(complexity, usual->log_factor + correction +
						   256 * (USUAL_LEVEL - level) /
							   usual->halving);
}

u64 kavc_predict_bits(const struct kavc_rate_model *model,
		      enum kavc_picture_kind kind, u64 complexity, int level)
{
	return scaled_bits(kind, complexity, level, model->correction[kind]);
}

int kavc_levels_between(enum kavc_picture_kind kind, u64 bits, u64 target)
{
	return (kavc_log2_q8(bits) - kavc_log2_q8(target)) *
	       kind_models[kind].halving / 256;
}

void kavc_learn_bits(struct kavc_rate_model *model, enum kavc_picture_kind kind,
		     u64 complexity, int level, u32 bits, u32 noticeable,
		     bool decisive)
{
	int memory = decisive ? 0 : kind_models[kind].memory;
	int correction, other;

	model->seen[kind] = (model->seen[kind] * memory >> 4) + bits;
	model->expected[kind] = (model->expected[kind] * memory >> 4) +
				scaled_bits(kind, complexity, level, 0);
	correction = kavc_log2_q8(model->seen[kind] + noticeable) -
		     kavc_log2_q8(model->expected[kind] + noticeable);
	correction = kavc_clip(correction, -MAX_CORRECTION, MAX_CORRECTION);
	model->correction[kind] = correction;

	/* It is the best guess for the kinds that have not been seen. */
	for (other = kind + 1; other < KAVC_PICTURE_KINDS; other++)
		if (!model->seen[other])
			model->correction[other] = correction;
}
