// SPDX-License-Identifier: GPL-2.0
/* Experiment 4: the work of motion estimates against how well they predict. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "experiment.h"
#include "matching.h"

#define SIDE 16
#define COLUMNS (KAVC_CLIP_WIDTH / SIDE)
#define RANGE 16
#define NEAR 4

enum series {
	FULL,
	WINNER,
	PYRAMID,
	BY_MAD,
	ADAPTIVE,
	THREE_STEP,
	DIAMOND,
	HEX,
	HIERARCHICAL,
	MSE,
	CORRELATION,
	RECURSIVE,
	STILL,
	SERIES
};

static const char *const names[SERIES] = {
	[FULL] = "full",
	[WINNER] = "winner-update",
	[PYRAMID] = "mean pyramid",
	[BY_MAD] = "range by MAD",
	[ADAPTIVE] = "adaptive range",
	[THREE_STEP] = "three-step",
	[DIAMOND] = "diamond",
	[HEX] = "hexagon",
	[HIERARCHICAL] = "hierarchical",
	[MSE] = "full, by MSE",
	[CORRELATION] = "full, by correlation",
	[RECURSIVE] = "pel-recursive",
	[STILL] = "no motion",
};

static const enum kavc_search_method methods[SERIES] = {
	[FULL] = KAVC_SEARCH_FULL,
	[WINNER] = KAVC_SEARCH_WINNER,
	[PYRAMID] = KAVC_SEARCH_PYRAMID,
	[BY_MAD] = KAVC_SEARCH_MAD,
	[ADAPTIVE] = KAVC_SEARCH_FULL,
	[THREE_STEP] = KAVC_SEARCH_THREE_STEP,
	[DIAMOND] = KAVC_SEARCH_DIAMOND,
	[HEX] = KAVC_SEARCH_HEX,
	[HIERARCHICAL] = KAVC_SEARCH_HIERARCHICAL,
};

/*
 * @missed counts blocks that a full search matches better, for the methods that
 * promise none. @near counts vectors of at most NEAR samples each way.
 */
struct outcome {
	double blocks;
	u64 operations;
	u64 error;
	u64 missed;
	u64 near;
};

struct estimator {
	enum series series;
	struct outcome *outcome;
	struct kavc_searcher searcher;
	struct kavc_whole_vector vectors[KAVC_CLIP_MBS];
	u8 prediction[KAVC_CLIP_SAMPLES];
};

static int median(int a, int b, int c)
{
	return MAX(MIN(a, b), MIN(MAX(a, b), c));
}

/* From the neighbours to the west, north-west and north (text 3, 12.6.1). */
static void predict_vector(struct kavc_search_request *request,
			   const struct kavc_whole_vector *vectors, int mb)
{
	const struct kavc_reach_box *box = &request->allowed;
	int left = mb % COLUMNS ? 1 : 0, up = mb >= COLUMNS ? COLUMNS : 0;
	struct kavc_whole_vector a, b, c;

	if (!mb)
		return;
	a = vectors[mb - (left ?: up)];
	b = vectors[mb - left - up];
	c = vectors[mb - (up ?: left)];
	request->predicted_x = 4 * median(box->min_x, median(a.x, b.x, c.x),
					  box->max_x);
	request->predicted_y = 4 * median(box->min_y, median(a.y, b.y, c.y),
					  box->max_y);
}

static struct kavc_whole_vector find(struct estimator *estimator,
				     const struct kavc_search_request *request)
{
	struct outcome *outcome = estimator->outcome;
	enum series series = estimator->series;
	struct kavc_whole_vector found, best;
	u64 unused = 0;

	if (series == STILL)
		return (struct kavc_whole_vector){};
	if (series == MSE || series == CORRELATION)
		return kavc_match(request,
				  series == MSE ? KAVC_BY_MSE :
						  KAVC_BY_CORRELATION,
				  RANGE, &outcome->operations);
	found = kavc_search_block(&estimator->searcher, request);
	if (series == WINNER || series == PYRAMID) {
		best = kavc_match(request, KAVC_BY_MAD, RANGE, &unused);
		outcome->missed += kavc_mismatch(request, KAVC_BY_MAD, found) !=
				   kavc_mismatch(request, KAVC_BY_MAD, best);
	}
	return found;
}

static void predict_block(struct estimator *estimator, const u8 *current,
			  const u8 *previous, int mb)
{
	int x = mb % COLUMNS * SIDE, y = mb / COLUMNS * SIDE;
	int at = y * KAVC_CLIP_WIDTH + x;
	struct kavc_search_request request = {
		.source = current + at,
		.source_stride = KAVC_CLIP_WIDTH,
		.reference = previous + at,
		.reference_stride = KAVC_CLIP_WIDTH,
		.width = SIDE,
		.height = SIDE,
		.allowed = { -x, KAVC_CLIP_WIDTH - SIDE - x, -y,
			     KAVC_CLIP_HEIGHT - SIDE - y },
	};
	struct kavc_whole_vector found;

	predict_vector(&request, estimator->vectors, mb);
	found = find(estimator, &request);
	estimator->vectors[mb] = found;
	estimator->outcome->near += MAX(abs(found.x), abs(found.y)) <= NEAR;
	for (int line = 0; line < SIDE; line++)
		memcpy(&estimator->prediction[at + line * KAVC_CLIP_WIDTH],
		       &previous[at + (line + found.y) * KAVC_CLIP_WIDTH +
				 found.x],
		       SIDE);
}

static void predict_picture(struct estimator *estimator, const u8 *current,
			    const u8 *previous)
{
	if (estimator->series == RECURSIVE) {
		estimator->outcome->operations +=
			kavc_predict_recursively(estimator->prediction, current,
						 previous);
		return;
	}
	if (estimator->searcher.method)
		kavc_search_begin_picture(&estimator->searcher);
	for (int mb = 0; mb < KAVC_CLIP_MBS; mb++)
		predict_block(estimator, current, previous, mb);
}

static int run(const struct kavc_trial *trial)
{
	struct outcome *all = trial->result, *outcome = &all[trial->number];
	struct estimator estimator = {
		.series = trial->number,
		.outcome = outcome,
		.searcher = { methods[trial->number], RANGE,
			      trial->number == ADAPTIVE },
	};

	for (int i = 1; i < trial->clip->frames; i++) {
		const u8 *current = kavc_clip_frame(trial->clip, i);

		predict_picture(&estimator, current,
				kavc_clip_frame(trial->clip, i - 1));
		outcome->error += kavc_squared_error(estimator.prediction,
						     current,
						     KAVC_CLIP_SAMPLES);
		outcome->blocks += KAVC_CLIP_MBS;
	}
	outcome->operations += estimator.searcher.counts.operations;
	return KAVC_DONE;
}

static double psnr(const void *result, enum series series)
{
	const struct outcome *all = result;

	return kavc_psnr(all[series].error, all[series].blocks * SIDE * SIDE);
}

/* In % of the full search's. */
static double work(const void *result, enum series series)
{
	const struct outcome *all = result;

	return 100.0 * all[series].operations / all[FULL].operations;
}

static struct kavc_point trade_point(const void *result, int series, int nth)
{
	const struct outcome *all = result;

	return (struct kavc_point){ all[series].operations / all[series].blocks,
				    psnr(result, series) };
}

static struct kavc_point work_bar(const void *result, int series, int nth)
{
	return kavc_bar(work(result, series));
}

static struct kavc_point gain_bar(const void *result, int series, int nth)
{
	return kavc_bar(psnr(result, series) - psnr(result, STILL));
}

static double gain_of_motion(const void *result)
{
	return gain_bar(result, FULL, 0).y;
}

static double missed_blocks(const void *result)
{
	const struct outcome *all = result;

	return all[WINNER].missed + all[PYRAMID].missed;
}

static double work_of_exact(const void *result)
{
	return kavc_most(work(result, WINNER), work(result, PYRAMID));
}

static double saving_by_mad(const void *result)
{
	return 100 - work(result, BY_MAD);
}

static double loss_by_mad(const void *result)
{
	return psnr(result, FULL) - psnr(result, BY_MAD);
}

static double near_share(const void *result)
{
	const struct outcome *all = result;

	return 100 * all[FULL].near / all[FULL].blocks;
}

static double work_of_fast(const void *result)
{
	double most = 0;

	for (int series = THREE_STEP; series <= HIERARCHICAL; series++)
		most = kavc_most(most, work(result, series));
	return most;
}

static double spread_of_criteria(const void *result)
{
	double mad = psnr(result, FULL), mse = psnr(result, MSE);
	double correlation = psnr(result, CORRELATION);

	return kavc_most(kavc_most(mad, mse), correlation) -
	       kavc_least(kavc_least(mad, mse), correlation);
}

static double lead_of_recursion(const void *result)
{
	return psnr(result, RECURSIVE) - psnr(result, FULL);
}

static const struct kavc_claim claims[] = {
	{
		.source = "Text 4, 3.3.2",
		.text = "Motion compensation predicts better than the last picture as it is.",
		.measure = "the full search's gain in PSNR",
		.unit = " dB",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.value = gain_of_motion,
	},
	{
		.source = "Text 3, 12.4 and 12.6.1",
		.text = "Winner-update and the pyramid's bound find the best match.",
		.measure =
			"blocks whose match differs in cost from a full search's",
		.rule = KAVC_EXACTLY,
		.value = missed_blocks,
	},
	{
		.source = "Text 3, 12.4 and 12.6.1",
		.text = "They do so with less work than a full search.",
		.measure =
			"the operations of the costlier one, against a full search's",
		.unit = "%",
		.digits = 1,
		.rule = KAVC_BELOW,
		.bound = 100,
		.value = work_of_exact,
	},
	{
		.source = "Text 3, 12.6.1",
		.text = "A range chosen by the predicted MAD saves over 60% of a full search.",
		.measure = "the operations saved",
		.unit = "%",
		.digits = 1,
		.rule = KAVC_ABOVE,
		.bound = 60,
		.value = saving_by_mad,
	},
	{
		.source = "Text 3, 12.6.1",
		.text = "It is about as accurate.",
		.measure = "the PSNR that it loses",
		.unit = " dB",
		.digits = 3,
		.rule = KAVC_BELOW,
		.bound = 0.2,
		.value = loss_by_mad,
	},
	{
		.source = "Text 3, 12.6.1",
		.text = "Most vectors, 91.17% of them, reach at most 4 samples each way.",
		.measure = "the share of such vectors in the full search",
		.unit = "%",
		.digits = 1,
		.rule = KAVC_ABOVE,
		.bound = 90,
		.value = near_share,
	},
	{
		.source = "Text 4, 3.3.2",
		.text = "Fast and hierarchical searches cut the work several times over.",
		.measure =
			"the operations of the costliest of the four, against a full search's",
		.unit = "%",
		.digits = 1,
		.rule = KAVC_BELOW,
		.bound = 33,
		.value = work_of_fast,
	},
	{
		.source = "Text 4, 3.3.2",
		.text = "MAD, MSE and cross-correlation all serve to find the best match.",
		.measure = "the spread of their PSNR",
		.unit = " dB",
		.digits = 2,
		.rule = KAVC_BELOW,
		.bound = 0.5,
		.value = spread_of_criteria,
	},
	{
		.source = "Text 4, 3.3.2",
		.text = "Pel-recursive estimation is the more accurate kind.",
		.measure = "its lead in PSNR over the full search",
		.unit = " dB",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.value = lead_of_recursion,
	},
	{}
};

static const struct kavc_figure figures[] = {
	{
		.name = "4-searches",
		.title = "PSNR of the prediction against operations",
		.x = { "operations for each macroblock", "operations_per_mb",
		       true },
		.y = { "PSNR, dB", "psnr_db" },
		.names = names,
		.series = STILL,
		.points = 1,
		.point = trade_point,
	},
	{
		.name = "4-operations",
		.title = "Operations, in % of the full search's",
		.kind = KAVC_BARS,
		.y.column = "percent",
		.names = names,
		.series = STILL,
		.points = 1,
		.point = work_bar,
	},
	{
		.name = "4-gains",
		.title = "PSNR gained over prediction without motion, in dB",
		.kind = KAVC_BARS,
		.y.column = "gain_db",
		.names = names,
		.series = STILL,
		.points = 1,
		.point = gain_bar,
	},
	{}
};

const struct kavc_experiment kavc_motion_experiment = {
	.title = "Motion searches",
	.method =
		"Each picture is predicted from the uncoded one before it, in 16x16 blocks\n"
		"and whole samples. The searches are those of <code>kavc encode\n"
		"--search</code>. They reach &plusmn;16 samples from the median of three\n"
		"neighbours' vectors, within the picture, and go by MAD unless another\n"
		"criterion is named. An operation is one difference, product or addition\n"
		"to a pyramid. The pel-recursive estimate follows the gradient for each\n"
		"sample, to fractions of a sample, and sees only what a decoder would have.",
	.needs_motion = true,
	.trials = SERIES,
	.result_bytes = SERIES * sizeof(struct outcome),
	.run = run,
	.claims = claims,
	.figures = figures,
};
