// SPDX-License-Identifier: GPL-2.0
/* Experiment 2: motion bits, residual bits and block sizes in H.263. */
#include <sys/param.h>

#include "sizes.h"

#define FIRST_QP 10
#define QP_STEP 4

enum series {
	LARGE,
	SMALL,
	VARIABLE,
	SERIES
};

static const char *const names[SERIES] = { "fixed 16x16", "fixed 8x8, Annex F",
					   "variable, Annex F" };

static const char *const part_names[] = { "16x16 motion", "8x8 motion",
					  "16x16 residual", "8x8 residual" };

static int run(const struct kavc_trial *trial)
{
	static const u32 partitions[SERIES] = { KAVC_PARTITION_16X16,
						KAVC_PARTITION_8X8,
						KAVC_PARTITION_16X16 |
							KAVC_PARTITION_8X8 };
	int series = trial->number % SERIES, nth = trial->number / SERIES;
	struct kavc_sizes_result *all = trial->result;
	struct kavc_encoder_params params =
		kavc_trial_params(trial, KAVC_CODEC_H263,
				  FIRST_QP + nth * QP_STEP);

	params.partitions = partitions[series];
	return kavc_try_sizes(trial->clip, &params, &all[series], nth, !nth);
}

static int count_early(const struct kavc_sizes_result *result)
{
	return MIN(result->pictures, KAVC_EARLY_PICTURES);
}

static struct kavc_point early_point(const void *result, int series, int nth)
{
	const struct kavc_sizes_result *all = result, *own = &all[series % 2];

	if (nth >= count_early(own))
		return (struct kavc_point){ NAN, NAN };
	return (struct kavc_point){
		nth + 1, own->early[nth][KAVC_BITS_MOTION + series / 2]
	};
}

static double mean(const void *result, int series, enum kavc_purpose purpose)
{
	const struct kavc_sizes_result *all = result, *own = &all[series];
	double sum = 0;

	for (int i = 0; i < count_early(own); i++)
		sum += own->early[i][purpose];
	return sum / count_early(own);
}

/* Over both fixed sizes, each around its own mean. */
static double deviation(const void *result, enum kavc_purpose purpose)
{
	const struct kavc_sizes_result *all = result;
	double sum = 0;

	for (int series = LARGE; series <= SMALL; series++)
		for (int i = 0; i < count_early(&all[series]); i++)
			sum += pow(all[series].early[i][purpose] -
					   mean(result, series, purpose),
				   2);
	return sqrt(sum);
}

static double extra(const void *result, enum kavc_purpose purpose)
{
	return mean(result, SMALL, purpose) - mean(result, LARGE, purpose);
}

static double motion_ratio(const void *result)
{
	return mean(result, SMALL, KAVC_BITS_MOTION) /
	       mean(result, LARGE, KAVC_BITS_MOTION);
}

static double residual_ratio(const void *result)
{
	return mean(result, SMALL, KAVC_BITS_RESIDUAL) /
	       mean(result, LARGE, KAVC_BITS_RESIDUAL);
}

static double extra_bits(const void *result)
{
	return extra(result, KAVC_BITS_MODE) + extra(result, KAVC_BITS_MOTION) +
	       extra(result, KAVC_BITS_RESIDUAL);
}

static double difference_ratio(const void *result)
{
	return fabs(extra(result, KAVC_BITS_RESIDUAL) /
		    extra(result, KAVC_BITS_MOTION));
}

static double deviation_ratio(const void *result)
{
	return deviation(result, KAVC_BITS_MOTION) /
	       deviation(result, KAVC_BITS_RESIDUAL);
}

static double lag_of_small(const void *result)
{
	return kavc_least(kavc_sizes_gain(result, LARGE, SMALL),
			  kavc_sizes_gain(result, VARIABLE, SMALL));
}

static double gain_of_variable(const void *result)
{
	return kavc_sizes_gain(result, VARIABLE, LARGE);
}

static double work_ratio(const void *result)
{
	const struct kavc_sizes_result *all = result;

	return all[VARIABLE].operations / all[LARGE].operations;
}

static const struct kavc_claim claims[] = {
	{
		.source = "Text 2, 4.4.1 and 4.4.2",
		.text = "On Coastguard, 8x8 blocks take 4.5 times the motion bits of\n"
			"16x16 blocks: 900 a picture against 200.",
		.measure = "that ratio",
		.digits = 2,
		.rule = KAVC_ABOUT,
		.bound = 4.5,
		.value = motion_ratio,
	},
	{
		.source = "Text 2, 4.1.1",
		.text = "Small blocks match better, and leave fewer residual bits.",
		.measure = "the residual bits of 8x8 over those of 16x16",
		.digits = 2,
		.rule = KAVC_BELOW,
		.bound = 1,
		.value = residual_ratio,
	},
	{
		.source = "Text 2, 4.4.1",
		.text = "The sizes differ less in residual bits than in motion bits.",
		.measure = "the first difference over the second",
		.digits = 2,
		.rule = KAVC_BELOW,
		.bound = 1,
		.value = difference_ratio,
	},
	{
		.source = "Text 2, 4.4.1",
		.text = "So large blocks take fewer bits in all.",
		.measure = "how many more a picture takes with 8x8",
		.unit = " bits",
		.rule = KAVC_ABOVE,
		.value = extra_bits,
	},
	{
		.source = "Text 2, 4.4.1",
		.text = "From picture to picture, motion bits vary less than residual bits.",
		.measure = "the ratio of their standard deviations",
		.digits = 2,
		.rule = KAVC_BELOW,
		.bound = 1,
		.value = deviation_ratio,
	},
	{
		.source = "Text 2, 4.4.3",
		.text = "Fixed 8x8 compresses worst.",
		.measure = "how far it lies below the nearer of the other two",
		.unit = " dB",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.value = lag_of_small,
	},
	{
		.source = "Text 2, 4.4.3",
		.text = "Variable sizes beat fixed 16x16, but only by a little.",
		.measure = "their lead in PSNR",
		.unit = " dB",
		.digits = 2,
		.rule = KAVC_BETWEEN,
		.upper = 1,
		.value = gain_of_variable,
	},
	{
		.source = "Text 2, 4.1.2",
		.text = "They take twice the work.",
		.measure = "their operations over those of fixed 16x16",
		.digits = 2,
		.rule = KAVC_ABOUT,
		.bound = 2,
		.value = work_ratio,
	},
	{}
};

static const struct kavc_figure figures[] = {
	{
		.name = "2-pictures",
		.title =
			"H.263: motion bits and residual bits of the first P pictures, QP 10",
		.x = { "picture", "picture" },
		.y = { "bits", "bits" },
		.names = part_names,
		.series = KAVC_COUNT(part_names),
		.points = KAVC_EARLY_PICTURES,
		.point = early_point,
	},
	{
		.name = "2-bits",
		.title = "Bits of a mean P picture of the whole clip, QP 10",
		.kind = KAVC_BARS,
		.y.column = "bits",
		.names = names,
		.series = SERIES,
		.points = KAVC_BIT_PARTS,
		.parts = kavc_bit_part_names,
		.point = kavc_sizes_bits,
	},
	{
		.name = "2-rate-distortion",
		.title = "H.263: PSNR against bits, QP 10 to 30",
		.x = KAVC_RATE_AXIS,
		.y = KAVC_PSNR_AXIS,
		.setting = "qp",
		.names = names,
		.series = SERIES,
		.points = KAVC_CURVE_POINTS,
		.point = kavc_sizes_curve,
	},
	{}
};

const struct kavc_experiment kavc_h263_sizes_experiment = {
	.title = "Block sizes in H.263",
	.method =
		"kavc's H.263 encoder codes each clip with one I picture and a full search\n"
		"of &plusmn;7 samples. Annex F brings 8x8 blocks, and overlapped motion\n"
		"compensation with them. It also lets vectors leave the picture, which\n"
		"widens the search at its edges. The bits are counted by decoding.\n"
		"Claims about bits are tested on the first ten P pictures at QP 10, and\n"
		"those about PSNR on the whole curves.",
	.codecs = KAVC_FOR(H263),
	.needs_motion = true,
	.trials = SERIES * KAVC_CURVE_POINTS,
	.result_bytes = SERIES * sizeof(struct kavc_sizes_result),
	.run = run,
	.claims = claims,
	.figures = figures,
};
