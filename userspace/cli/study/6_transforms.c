// SPDX-License-Identifier: GPL-2.0
/* Experiment 6: how well the transforms gather a picture's energy. */
#include <stdlib.h>

#include "experiment.h"
#include "intra.h"
#include "transform.h"
#include "worked.h"

#define STEPS 15
/* The variance that rounding to 8 bits gives any coefficient. */
#define ROUNDING_NOISE (1.0 / 12)

enum series {
	DCT_8,
	HADAMARD_8,
	DCT_4,
	CORE_4,
	HADAMARD_4,
	NONE,
	DPCM,
	SERIES
};

static const char *const names[SERIES] = {
	[DCT_8] = "8x8 DCT",
	[HADAMARD_8] = "8x8 Hadamard",
	[DCT_4] = "4x4 DCT",
	[CORE_4] = "4x4 core transform",
	[HADAMARD_4] = "4x4 Hadamard",
	[NONE] = "no transform",
	[DPCM] = "DPCM in two dimensions",
};

static const struct {
	enum kavc_transform_kind kind;
	int side;
} setups[DPCM] = {
	[DCT_8] = { KAVC_DCT, 8 },
	[HADAMARD_8] = { KAVC_HADAMARD, 8 },
	[DCT_4] = { KAVC_DCT, 4 },
	[CORE_4] = { KAVC_CORE_TRANSFORM, 4 },
	[HADAMARD_4] = { KAVC_HADAMARD, 4 },
	[NONE] = { KAVC_NO_TRANSFORM, 8 },
};

/*
 * @energies has the mean square at each place, the largest first, and @variance
 * their mean. @low is the share of it in the block's upper left quarter.
 */
struct outcome {
	double energies[KAVC_TRANSFORM_MAX_AREA];
	double variance;
	double low;
	double gain;
};

static double mean_of(const u8 *plane)
{
	double sum = 0;

	for (int i = 0; i < KAVC_CLIP_SAMPLES; i++)
		sum += plane[i];
	return sum / KAVC_CLIP_SAMPLES;
}

static void add_plane(double *energies, const struct kavc_transform *transform,
		      const u8 *plane)
{
	int side = transform->side, columns = KAVC_CLIP_WIDTH / side;
	double mean = mean_of(plane), block[KAVC_TRANSFORM_MAX_AREA];

	for (int n = 0; n < KAVC_CLIP_SAMPLES / side / side; n++) {
		const u8 *from = plane + side * (n / columns * KAVC_CLIP_WIDTH +
						 n % columns);

		for (int i = 0; i < side * side; i++)
			block[i] = from[i / side * KAVC_CLIP_WIDTH + i % side] -
				   mean;
		kavc_transform_block(transform, block);
		for (int i = 0; i < side * side; i++)
			energies[i] += block[i] * block[i];
	}
}

static int largest_first(const void *a, const void *b)
{
	const double *first = a, *second = b;

	return (*first < *second) - (*first > *second);
}

/* Leaves the gain without the variance, as measure_dpcm() does. */
static void measure_transform(struct outcome *outcome,
			      const struct kavc_transform *transform,
			      const struct kavc_clip *clip)
{
	int side = transform->side, area = side * side;
	double *energies = outcome->energies;

	for (int i = 0; i < kavc_clip_stills(clip); i++)
		add_plane(energies, transform, kavc_clip_still(clip, i));
	for (int i = 0; i < area; i++) {
		energies[i] /= kavc_clip_stills(clip) * KAVC_CLIP_SAMPLES /
			       area;
		outcome->variance += energies[i] / area;
		outcome->gain -= 10 * log10(fmax(energies[i], ROUNDING_NOISE)) /
				 area;
		if (i / side < side / 2 && i % side < side / 2)
			outcome->low += energies[i] / area;
	}
	outcome->low /= outcome->variance;
	qsort(energies, area, sizeof(*energies), largest_first);
}

static void measure_dpcm(struct outcome *outcome, const struct kavc_clip *clip)
{
	struct kavc_dpcm dpcm = kavc_dpcm_fit(KAVC_DPCM_PLANE, clip);
	double sum = 0;

	for (int i = 0; i < kavc_clip_stills(clip); i++) {
		const u8 *plane = kavc_clip_still(clip, i);

		for (int at = 0; at < KAVC_CLIP_SAMPLES; at++)
			sum += pow(plane[at] - kavc_dpcm_predict(
						       &dpcm, plane,
						       at % KAVC_CLIP_WIDTH,
						       at / KAVC_CLIP_WIDTH),
				   2);
	}
	sum /= kavc_clip_stills(clip) * KAVC_CLIP_SAMPLES;
	outcome->gain = -10 * log10(fmax(sum, ROUNDING_NOISE));
}

static int run(const struct kavc_trial *trial)
{
	struct outcome *all = trial->result;

	for (int i = 0; i < DPCM; i++) {
		struct kavc_transform transform =
			kavc_make_transform(setups[i].kind, setups[i].side);

		measure_transform(&all[i], &transform, trial->clip);
	}
	measure_dpcm(&all[DPCM], trial->clip);
	for (int i = 0; i < SERIES; i++)
		all[i].gain += 10 * log10(all[NONE].variance);
	return KAVC_DONE;
}

static struct kavc_point lost_point(const void *result, int series, int nth)
{
	const struct outcome *all = result, *own = &all[series];
	int area = setups[series].side * setups[series].side;
	double share = (nth + 1.0) / (STEPS + 1), lost = 0;

	for (int i = share * area; i < area; i++)
		lost += own->energies[i] / area;
	/* What is left of nothing is the arithmetic's own error. */
	return (struct kavc_point){ 100 * share,
				    lost < 1e-9 ? NAN :
						  100 * lost / own->variance };
}

static struct kavc_point gain_bar(const void *result, int series, int nth)
{
	const struct outcome *all = result;

	return kavc_bar(all[series].gain);
}

static double lead(const void *result, enum series a, enum series b)
{
	return gain_bar(result, a, 0).y - gain_bar(result, b, 0).y;
}

static double low_share(const void *result)
{
	const struct outcome *all = result;

	return 100 * all[DCT_8].low;
}

static double lead_of_cosines(const void *result)
{
	return lead(result, DCT_8, HADAMARD_8);
}

static double distance_of_core(const void *result)
{
	return fabs(lead(result, DCT_4, CORE_4));
}

static double lead_over_dpcm(const void *result)
{
	return lead(result, DCT_8, DPCM);
}

static double count_differences(const void *result)
{
	return kavc_count_worked_differences();
}

static const struct kavc_claim claims[] = {
	{
		.source = "Text 1, 1.2",
		.text = "The DCT gathers the energy at the low frequencies.",
		.measure =
			"its share in the lowest 4x4 of the 8x8 coefficients",
		.unit = "%",
		.digits = 1,
		.rule = KAVC_ABOVE,
		.bound = 90,
		.value = low_share,
	},
	{
		.source = "Text 1, 1.2",
		.text = "A basis of sinusoids suits natural pictures.",
		.measure =
			"the 8x8 DCT's lead in coding gain over Hadamard's square waves",
		.unit = " dB",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.value = lead_of_cosines,
	},
	{
		.source = "Text 1, 1.2.2",
		.text = "H.264's core transform differs little from the 4x4 DCT.",
		.measure = "the difference of their coding gains",
		.unit = " dB",
		.digits = 3,
		.rule = KAVC_BELOW,
		.bound = 0.1,
		.value = distance_of_core,
	},
	{
		.source = "Text 4, 3.4.1",
		.text = "Transform coding is more efficient than predictive coding.",
		.measure = "the 8x8 DCT's lead in coding gain over DPCM",
		.unit = " dB",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.value = lead_over_dpcm,
	},
	{
		.source = "Texts 1, 3, 4 and 5",
		.text = "The worked blocks below come out as printed.",
		.measure = "the numbers that differ",
		.rule = KAVC_EXACTLY,
		.value = count_differences,
		.of_no_clip = true,
	},
	{}
};

static const struct kavc_figure figures[] = {
	{
		.name = "6-compaction",
		.title =
			"Energy lost when only the strongest coefficients are kept",
		.kind = KAVC_LINES,
		.x = { "% of coefficients kept", "percent_kept" },
		.y = { "% of energy lost", "percent_lost", true },
		.names = names,
		.series = DPCM,
		.points = STEPS,
		.point = lost_point,
	},
	{
		.name = "6-gains",
		.title = "Coding gain, in dB",
		.kind = KAVC_BARS,
		.y.column = "gain_db",
		.names = names,
		.series = SERIES,
		.points = 1,
		.point = gain_bar,
	},
	{}
};

const struct kavc_experiment kavc_transforms_experiment = {
	.title = "Transforms",
	.method =
		"The luma of up to ten pictures of each clip is transformed, less each\n"
		"picture's mean. Coefficients are ranked by their mean energy over all\n"
		"blocks. A transform's coding gain is the arithmetic mean of those energies\n"
		"over their geometric mean; that of DPCM is the variance of the samples\n"
		"over that of its errors. Each 6 dB saves a bit on every sample.",
	.trials = 1,
	.result_bytes = SERIES * sizeof(struct outcome),
	.run = run,
	.claims = claims,
	.figures = figures,
	.appendix = kavc_put_worked_blocks,
};
