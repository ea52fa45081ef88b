// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The encoder's constants, as they depend on the quantiser, type and preset. */
#include "codec/dct/enc/tuning.h"
#include "codec/core/fixed_point.h"

/* The step of a coefficient of kavc_fdct(), for each unit of the quantiser. */
#define STEP_PER_QP 16
/* One block in so many may move further than the reach. */
#define OUTLIER_PART 64

/*
 * In 16ths of a step, what is added before rounding down. Without a matrix a
 * level stands for the middle of its step, so 0 would round to nearest.
 */
#define INTER_BIAS (-3)
#define INTRA_BIAS 2
#define MATRIX_BIAS 8

/*
 * In 16ths of the quantiser's square. Errors in a key picture last longest, and
 * those in a B picture not at all.
 */
static const u8 lambdas[] = {
	[KAVC_PICTURE_I] = 4,
	[KAVC_PICTURE_P] = 14,
	[KAVC_PICTURE_B] = 32,
};

/* For a quantiser of 1. */
static const struct kavc_dct_effort presets[] = {
	[KAVC_PRESET_FASTEST] = { .still = 60, .split = 400, .empty = 40 },
	[KAVC_PRESET_FAST] = { .still = 40, .split = 300, .empty = 32 },
	[KAVC_PRESET_BALANCED] = { .still = 30, .split = 200, .empty = 28 },
	[KAVC_PRESET_SLOW] = { .still = 16,
			       .split = 100,
			       .empty = 20,
			       .thorough = true },
};

static int mean_level(const struct kavc_dct_enc_picture *picture,
		      const struct kavc_quantisation *quantisation)
{
	int count = quantisation->offsets ?
			    picture->width_mbs * picture->height_mbs :
			    1;
	int sum = 0, i;

	for (i = 0; i < count; i++)
		sum += kavc_mb_level(quantisation, i);
	return sum / count;
}

void kavc_dct_choose_qp(struct kavc_dct_enc_picture *picture,
			const struct kavc_quantisation *quantisation)
{
	const struct kavc_dct_effort *preset =
		&presets[picture->source->params.effort];
	int level = mean_level(picture, quantisation);
	/* In 16ths. Lambda follows the level between quantisers, and past them. */
	u32 exact = kavc_scale_exp2(16, (level + quantisation->excess -
					 kavc_linear_scale.level_of(1)) /
						6);

	picture->qp = kavc_nearest_qp(&kavc_linear_scale, level);
	picture->starved = quantisation->starved;
	picture->lambda = (s64)lambdas[picture->type] * exact * exact >> 6;
	picture->sad_lambda = int_sqrt(4 * picture->lambda);
	picture->effort = (struct kavc_dct_effort){
		.still = preset->still * exact >> 4,
		.split = preset->split * exact >> 4,
		.empty = preset->empty * exact >> 4,
		.thorough = preset->thorough,
	};
	if (kavc_is_exhaustive(picture->source)) {
		picture->effort.still = 0;
		picture->effort.split = S32_MIN;
	}
}

static void set_quantisers(struct kavc_dct_enc_picture *picture)
{
	struct kavc_dct_rules *rules = &picture->rules;
	int step = STEP_PER_QP * picture->qp, place;

	/* So that no decoder has to saturate a coefficient. */
	rules->largest_level =
		kavc_min(rules->largest_level,
			 (KAVC_MAX_COEFFICIENT / picture->qp - 1) / 2);
	for (place = 0; place < KAVC_COEFFICIENTS; place++) {
		int weighted;

		kavc_set_step(&picture->quantisers[0], place, step,
			      step * INTER_BIAS / 16);
		if (!rules->intra_matrix) {
			kavc_set_step(&picture->quantisers[1], place, step,
				      step * INTRA_BIAS / 16);
			continue;
		}
		weighted = step * rules->intra_matrix[place] / 16;
		kavc_set_step(&picture->quantisers[1], place, weighted,
			      weighted * MATRIX_BIAS / 16);
	}
	/* The DC has a step of its own. */
	picture->quantisers[1].bias[0] = S16_MIN / 2;
}

static void set_vector_bits(struct kavc_dct_enc_picture *picture)
{
	int reach = picture->rules.reach, shift = picture->rules.vector_shift;
	int size;

	picture->vector_bits[0] = kavc_motion_codes[0].length;
	for (size = 1; size <= reach; size++) {
		int bits = kavc_motion_codes[((size - 1) >> shift) + 1].length +
			   1 + shift;

		picture->vector_bits[size] = bits;
		picture->vector_bits[2 * reach - size] = bits;
	}
}

void kavc_dct_apply_rules(struct kavc_dct_enc_picture *picture)
{
	set_quantisers(picture);
	set_vector_bits(picture);
}

int kavc_dct_choose_reach(const struct kavc_dct_enc_picture *picture, int least,
			  int most)
{
	const struct kavc_block_motion *blocks =
		picture->source->motion->blocks;
	int count = picture->width_mbs * picture->height_mbs;
	/* By the bits of a vector's longer component. */
	int lengths[17] = {}, beyond = 0, list, i;

	for (i = 0; i < count; i++) {
		for (list = 0; list < 2; list++) {
			u32 vector = blocks[i].vector[list];
			u32 longer = kavc_abs(kavc_vector_x(vector)) |
				     kavc_abs(kavc_vector_y(vector));

			if (blocks[i].lists >> list & 1 && longer >= least)
				lengths[kavc_log2(longer)]++;
		}
	}
	for (i = ARRAY_SIZE(lengths) - 1; 1 << i >= least; i--) {
		beyond += lengths[i];
		if (beyond > count / OUTLIER_PART)
			return kavc_min(2 << i, most);
	}
	return least;
}
