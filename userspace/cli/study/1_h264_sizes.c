// SPDX-License-Identifier: GPL-2.0
/* Experiment 1: fixed against variable block sizes in H.264. */
#include "sizes.h"

#define FIRST_QP 10
#define QP_STEP 8
#define DETAILED_QP 26

enum series {
	FIXED_16,
	FIXED_8,
	FIXED_4,
	VARIABLE,
	SERIES
};

static const char *const names[SERIES] = { "fixed 16x16", "fixed 8x8",
					   "fixed 4x4", "variable" };

static int run(const struct kavc_trial *trial)
{
	static const u32 partitions[SERIES] = { KAVC_PARTITION_16X16,
						KAVC_PARTITION_8X8,
						KAVC_PARTITION_4X4,
						KAVC_PARTITION_ALL };
	int series = trial->number % SERIES, nth = trial->number / SERIES;
	struct kavc_sizes_result *all = trial->result;
	int qp = FIRST_QP + nth * QP_STEP;
	struct kavc_encoder_params params =
		kavc_trial_params(trial, KAVC_CODEC_H264, qp);

	/* Baseline would confine the vectors of the sizes below 8x8. */
	params.profile = KAVC_PROFILE_MAIN;
	params.cabac = false;
	params.partitions = partitions[series];
	return kavc_try_sizes(trial->clip, &params, &all[series], nth,
			      qp == DETAILED_QP);
}

static double gain_over_best(const void *result)
{
	return kavc_least(kavc_least(kavc_sizes_gain(result, VARIABLE,
						     FIXED_16),
				     kavc_sizes_gain(result, VARIABLE,
						     FIXED_8)),
			  kavc_sizes_gain(result, VARIABLE, FIXED_4));
}

static double work_ratio(const void *result)
{
	const struct kavc_sizes_result *all = result;

	return all[VARIABLE].operations / all[FIXED_16].operations;
}

static double least_lead(const void *result)
{
	return kavc_least(kavc_sizes_gain(result, FIXED_16, FIXED_4),
			  kavc_sizes_gain(result, FIXED_8, FIXED_4));
}

static double widest_lead(const void *result)
{
	return kavc_most(kavc_sizes_gain(result, FIXED_16, FIXED_4),
			 kavc_sizes_gain(result, FIXED_8, FIXED_4));
}

static const struct kavc_claim claims[] = {
	{
		.source = "Text 2, 4.4.2",
		.text = "Variable sizes beat every fixed size.",
		.measure = "their lead in PSNR over the best fixed size",
		.unit = " dB",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.value = gain_over_best,
	},
	{
		.source = "Text 2, 4.4.2",
		.text = "They gain less than 1 dB. The text excepts Foreman.",
		.measure = "the same lead",
		.unit = " dB",
		.digits = 2,
		.rule = KAVC_BELOW,
		.bound = 1,
		.value = gain_over_best,
	},
	{
		.source = "Text 2, 4.1.2 and 4.4.2",
		.text = "They take seven times the work of a fixed size.",
		.measure = "their operations over those of fixed 16x16",
		.digits = 2,
		.rule = KAVC_ABOUT,
		.bound = 7,
		.value = work_ratio,
	},
	{
		.source = "Text 2, 4.4.2",
		.text = "Of the fixed sizes, 4x4 compresses worst.",
		.measure = "how far it lies below the nearer of the other two",
		.unit = " dB",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.value = least_lead,
	},
	{
		.source = "Text 2, 4.4.2",
		.text = "But 4x4 lies only a little behind 8x8 and 16x16.",
		.measure = "how far it lies below the better of them",
		.unit = " dB",
		.digits = 2,
		.rule = KAVC_BELOW,
		.bound = 1,
		.value = widest_lead,
	},
	{}
};

static const struct kavc_figure figures[] = {
	{
		.name = "1-rate-distortion",
		.title = "H.264: PSNR against bits, QP 10 to 50",
		.x = KAVC_RATE_AXIS,
		.y = KAVC_PSNR_AXIS,
		.setting = "qp",
		.names = names,
		.series = SERIES,
		.points = KAVC_CURVE_POINTS,
		.point = kavc_sizes_curve,
	},
	{
		.name = "1-operations",
		.title = "Operations of the search for each macroblock",
		.kind = KAVC_BARS,
		.y.column = "operations_per_mb",
		.names = names,
		.series = SERIES,
		.points = 1,
		.point = kavc_sizes_work,
	},
	{
		.name = "1-bits",
		.title = "Bits of a mean P picture at QP 26",
		.kind = KAVC_BARS,
		.y.column = "bits",
		.names = names,
		.series = SERIES,
		.points = KAVC_BIT_PARTS,
		.parts = kavc_bit_part_names,
		.point = kavc_sizes_bits,
	},
	{
		.name = "1-sizes",
		.title =
			"What the P pictures are made of at QP 26, in % of their area",
		.kind = KAVC_BARS,
		.y.column = "percent",
		.names = names,
		.series = SERIES,
		.points = KAVC_MB_USES,
		.parts = kavc_mb_use_names,
		.point = kavc_sizes_uses,
	},
	{}
};

const struct kavc_experiment kavc_h264_sizes_experiment = {
	.title = "Block sizes in H.264",
	.method =
		"kavc's H.264 encoder codes each clip as Main profile with CAVLC, one I\n"
		"picture and one reference. Every macroblock gets a full search of\n"
		"&plusmn;7 samples in each size allowed: one, or all seven. Any macroblock\n"
		"may still be skipped or intra. An operation is one absolute difference\n"
		"of that search; the refinement to quarter samples is not counted. A lead\n"
		"in dB is the mean distance between two curves, over the rates of both.",
	.codecs = KAVC_FOR(H264),
	.needs_motion = true,
	.trials = SERIES * KAVC_CURVE_POINTS,
	.result_bytes = SERIES * sizeof(struct kavc_sizes_result),
	.run = run,
	.claims = claims,
	.figures = figures,
};
