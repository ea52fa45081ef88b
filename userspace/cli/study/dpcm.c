// SPDX-License-Identifier: GPL-2.0
/* The linear predictors of text 4, 3.3.1. */
#include <math.h>

#include "intra.h"

#define WEIGHTS (KAVC_DPCM_TAPS - 1)
#define GREY 128

/* To the left and up, but for the previous sample. An unused tap repeats that. */
static const s8 taps[][WEIGHTS][2] = {
	[KAVC_DPCM_PREVIOUS] = { { 1, 0 }, { 1, 0 }, { 1, 0 } },
	[KAVC_DPCM_LINE] = { { 2, 0 }, { 3, 0 }, { 1, 0 } },
	[KAVC_DPCM_PLANE] = { { 1, 1 }, { 0, 1 }, { -1, 1 } },
};

/* Returns the previous sample, which also stands for taps outside the plane. */
static int gather(int offsets[WEIGHTS], enum kavc_dpcm_kind kind,
		  const u8 *plane, int x, int y)
{
	const u8 *at = plane + y * KAVC_CLIP_WIDTH + x;
	int previous = x ? at[-1] : y ? at[-KAVC_CLIP_WIDTH] : GREY;

	for (int i = 0; i < WEIGHTS; i++) {
		int left = taps[kind][i][0], up = taps[kind][i][1];
		bool inside = x >= left && x - left < KAVC_CLIP_WIDTH &&
			      y >= up;

		offsets[i] = inside ? at[-left - up * KAVC_CLIP_WIDTH] -
					      previous :
				      0;
	}
	return previous;
}

int kavc_dpcm_predict(const struct kavc_dpcm *dpcm, const u8 *plane, int x,
		      int y)
{
	int offsets[WEIGHTS];
	double sum = gather(offsets, dpcm->kind, plane, x, y);

	for (int i = 0; i < WEIGHTS; i++)
		sum += dpcm->weights[i] * offsets[i];
	return lround(fmin(fmax(sum, 0), 255));
}

static void add_plane(double equations[WEIGHTS][WEIGHTS + 1],
		      enum kavc_dpcm_kind kind, const u8 *plane)
{
	for (int at = 0; at < KAVC_CLIP_SAMPLES; at++) {
		int terms[WEIGHTS + 1];

		terms[WEIGHTS] = plane[at] - gather(terms, kind, plane,
						    at % KAVC_CLIP_WIDTH,
						    at / KAVC_CLIP_WIDTH);
		for (int i = 0; i < WEIGHTS; i++)
			for (int j = 0; j <= WEIGHTS; j++)
				equations[i][j] += terms[i] * terms[j];
	}
}

struct kavc_dpcm kavc_dpcm_fit(enum kavc_dpcm_kind kind,
			       const struct kavc_clip *clip)
{
	double equations[WEIGHTS][WEIGHTS + 1] = {};
	struct kavc_dpcm dpcm = { kind };

	/* So that taps which never differ have a solution, of 0. */
	for (int i = 0; i < WEIGHTS; i++)
		equations[i][i] = 1;
	for (int i = 0; i < kavc_clip_stills(clip); i++)
		add_plane(equations, kind, kavc_clip_still(clip, i));
	for (int pivot = 0; pivot < WEIGHTS; pivot++) {
		for (int i = 0; i < WEIGHTS; i++) {
			double factor = equations[i][pivot] /
					equations[pivot][pivot];

			for (int j = 0; j <= WEIGHTS && i != pivot; j++)
				equations[i][j] -= factor * equations[pivot][j];
		}
	}
	for (int i = 0; i < WEIGHTS; i++)
		dpcm.weights[i] = equations[i][WEIGHTS] / equations[i][i];
	return dpcm;
}
