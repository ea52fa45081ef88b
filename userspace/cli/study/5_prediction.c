// SPDX-License-Identifier: GPL-2.0
/* Experiment 5: prediction within a picture. */
#include <limits.h>
#include <stdlib.h>

#include "experiment.h"
#include "coders.h"
#include "intra.h"

#define ERRORS 511
#define GREY 128

enum series {
	NONE,
	PREVIOUS,
	LINE,
	PLANE,
	H264_16,
	H264_8,
	H264_4,
	HEVC_16,
	HEVC_8,
	HEVC_4,
	SERIES
};

static const char *const names[SERIES] = {
	[NONE] = "no prediction",
	[PREVIOUS] = "DPCM, previous sample",
	[LINE] = "DPCM, along the line",
	[PLANE] = "DPCM, in two dimensions",
	[H264_16] = "H.264 16x16, 4 modes",
	[H264_8] = "H.264 8x8, 9 modes",
	[H264_4] = "H.264 4x4, 9 modes",
	[HEVC_16] = "HEVC 16x16, 35 modes",
	[HEVC_8] = "HEVC 8x8, 35 modes",
	[HEVC_4] = "HEVC 4x4, 35 modes",
};

static const char *const part_names[] = { "residual", "modes" };

static const struct block_method {
	void (*predict)(u8 *block, const struct kavc_edge *edge, int mode);
	int side;
	int modes;
} block_methods[SERIES] = {
	[H264_16] = { kavc_predict_h264, 16, 4 },
	[H264_8] = { kavc_predict_h264, 8, 9 },
	[H264_4] = { kavc_predict_h264, 4, 9 },
	[HEVC_16] = { kavc_predict_hevc, 16, KAVC_HEVC_MODES },
	[HEVC_8] = { kavc_predict_hevc, 8, KAVC_HEVC_MODES },
	[HEVC_4] = { kavc_predict_hevc, 4, KAVC_HEVC_MODES },
};

/* How often each error and each mode occurs. */
struct outcome {
	double samples;
	double blocks;
	u64 squared_error;
	u32 errors[ERRORS];
	u32 modes[KAVC_HEVC_MODES];
};

static void add_error(struct outcome *outcome, int error)
{
	outcome->errors[ERRORS / 2 + error]++;
	outcome->squared_error += error * error;
	outcome->samples++;
}

static void predict_block(struct outcome *outcome,
			  const struct block_method *method, const u8 *plane,
			  int x, int y)
{
	u8 source[KAVC_INTRA_MAX_SIDE * KAVC_INTRA_MAX_SIDE],
		block[sizeof(source)];
	struct kavc_edge edge = kavc_edge_of(plane, x, y, method->side);
	int side = method->side, least = INT_MAX, best = 0;

	for (int i = 0; i < side * side; i++)
		source[i] =
			plane[(y + i / side) * KAVC_CLIP_WIDTH + x + i % side];
	for (int mode = 0; mode < method->modes; mode++) {
		int sad = 0;

		method->predict(block, &edge, mode);
		for (int i = 0; i < side * side; i++)
			sad += abs(source[i] - block[i]);
		if (sad < least) {
			least = sad;
			best = mode;
		}
	}
	method->predict(block, &edge, best);
	for (int i = 0; i < side * side; i++)
		add_error(outcome, source[i] - block[i]);
	outcome->modes[best]++;
	outcome->blocks++;
}

static void predict_blocks(struct outcome *outcome,
			   const struct block_method *method, const u8 *plane)
{
	for (int y = 0; y < KAVC_CLIP_HEIGHT; y += method->side)
		for (int x = 0; x < KAVC_CLIP_WIDTH; x += method->side)
			predict_block(outcome, method, plane, x, y);
}

static void predict_samples(struct outcome *outcome,
			    const struct kavc_dpcm *dpcm, const u8 *plane)
{
	for (int y = 0; y < KAVC_CLIP_HEIGHT; y++)
		for (int x = 0; x < KAVC_CLIP_WIDTH; x++)
			add_error(outcome,
				  plane[y * KAVC_CLIP_WIDTH + x] -
					  (dpcm ? kavc_dpcm_predict(dpcm, plane,
								    x, y) :
						  GREY));
}

static int run(const struct kavc_trial *trial)
{
	struct outcome *all = trial->result, *outcome = &all[trial->number];
	enum series series = trial->number;
	struct kavc_dpcm dpcm;

	if (series >= PREVIOUS && series <= PLANE)
		dpcm = kavc_dpcm_fit(series - PREVIOUS, trial->clip);
	for (int i = 0; i < kavc_clip_stills(trial->clip); i++) {
		const u8 *plane = kavc_clip_still(trial->clip, i);

		if (series > PLANE)
			predict_blocks(outcome, &block_methods[series], plane);
		else
			predict_samples(outcome, series == NONE ? NULL : &dpcm,
					plane);
	}
	return KAVC_DONE;
}

static struct kavc_point bits_bar(const void *result, int series, int nth)
{
	const struct outcome *all = result, *own = &all[series];

	if (nth)
		return kavc_bar(kavc_entropy(own->modes, KAVC_HEVC_MODES) *
				own->blocks / own->samples);
	return kavc_bar(kavc_entropy(own->errors, ERRORS));
}

static struct kavc_point psnr_bar(const void *result, int series, int nth)
{
	const struct outcome *all = result;

	return kavc_bar(
		kavc_psnr(all[series].squared_error, all[series].samples));
}

static struct kavc_point mode_point(const void *result, int series, int nth)
{
	const struct outcome *all = result;

	return (struct kavc_point){ nth, 100.0 * all[series].modes[nth] /
						 all[series].blocks };
}

/* A flat clip has no bits to save. */
static double bits(const void *result, enum series series)
{
	if (!bits_bar(result, NONE, 0).y)
		return NAN;
	return bits_bar(result, series, 0).y + bits_bar(result, series, 1).y;
}

static double saving_of_dpcm(const void *result)
{
	return bits(result, NONE) - bits(result, PREVIOUS);
}

static double lossless_ratio(const void *result)
{
	return 8 / bits(result, PLANE);
}

static double lead_of_small(const void *result)
{
	return psnr_bar(result, H264_4, 0).y - psnr_bar(result, H264_16, 0).y;
}

static double lead_of_hevc(const void *result)
{
	return psnr_bar(result, HEVC_4, 0).y - psnr_bar(result, H264_4, 0).y;
}

static double saving_of_hevc(const void *result)
{
	double h264 = bits(result, H264_4), hevc = bits(result, HEVC_4);

	for (int i = 0; i < H264_4 - H264_16; i++) {
		h264 = kavc_least(h264, bits(result, H264_16 + i));
		hevc = kavc_least(hevc, bits(result, HEVC_16 + i));
	}
	return h264 - hevc;
}

static const struct kavc_claim claims[] = {
	{
		.source = "Text 4, 3.3.1; text 5, on predictive coding",
		.text = "Differences from the previous sample take fewer bits than samples.",
		.measure = "the entropy saved on each sample",
		.unit = " bits",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.value = saving_of_dpcm,
	},
	{
		.source = "Text 4, 3.1.2",
		.text = "Coding without loss reaches from 2:1 to 5:1.",
		.measure =
			"8 bits over the entropy that DPCM in two dimensions leaves",
		.digits = 2,
		.rule = KAVC_BETWEEN,
		.bound = 2,
		.upper = 5,
		.value = lossless_ratio,
	},
	{
		.source = "Text 1, 1.3.1 and 1.3.3",
		.text = "A finer choice of modes finds closer predictions.",
		.measure =
			"the lead in PSNR of H.264's nine 4x4 modes over its four 16x16 ones",
		.unit = " dB",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.value = lead_of_small,
	},
	{
		.source = "Text 3, 12.6.2",
		.text = "HEVC's planar, DC and 33 directions predict better than nine modes.",
		.measure = "their lead in PSNR, in 4x4 blocks",
		.unit = " dB",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.value = lead_of_hevc,
	},
	{
		.source = "Text 3, 12.6.2",
		.text = "That raises the compression. The text says so of high resolutions.",
		.measure =
			"the entropy saved on each sample, modes included, each format in its best size",
		.unit = " bits",
		.digits = 3,
		.rule = KAVC_ABOVE,
		.value = saving_of_hevc,
	},
	{}
};

static const struct kavc_figure figures[] = {
	{
		.name = "5-entropy",
		.title =
			"Entropy that prediction leaves, in bits for each sample",
		.kind = KAVC_BARS,
		.y.column = "bits_per_sample",
		.names = names,
		.series = SERIES,
		.points = KAVC_COUNT(part_names),
		.parts = part_names,
		.point = bits_bar,
	},
	{
		.name = "5-psnr",
		.title = "PSNR of the prediction, in dB",
		.kind = KAVC_BARS,
		.y.column = "psnr_db",
		.names = names,
		.first = PREVIOUS,
		.series = SERIES - PREVIOUS,
		.points = 1,
		.point = psnr_bar,
	},
	{
		.name = "5-modes",
		.title =
			"HEVC's modes: 0 is planar, 1 DC, 10 horizontal and 26 vertical",
		.kind = KAVC_LINES,
		.x = { "mode", "mode" },
		.y = { "% of blocks", "percent" },
		.names = names,
		.first = HEVC_16,
		.series = SERIES - HEVC_16,
		.points = KAVC_HEVC_MODES,
		.point = mode_point,
	},
	{}
};

const struct kavc_experiment kavc_prediction_experiment = {
	.title = "Prediction within a picture",
	.method =
		"The luma of up to ten pictures of each clip is predicted from its own\n"
		"uncoded samples, as a coder without loss would. DPCM takes the previous\n"
		"sample, three along the line, or four on two lines, with the weights of\n"
		"least squared error. A block takes the mode of least absolute error. Both\n"
		"formats fill in missing neighbours as HEVC does. Bits are the entropy of\n"
		"the errors and of the modes, each without context.",
	.trials = SERIES,
	.result_bytes = SERIES * sizeof(struct outcome),
	.run = run,
	.claims = claims,
	.figures = figures,
};
