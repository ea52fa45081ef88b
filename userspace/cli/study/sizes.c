// SPDX-License-Identifier: GPL-2.0
/* Codes a clip with a full search in given block sizes, and reads the stream. */
#include <stdlib.h>

#include "sizes.h"
#include "userspace/cli/analysis/meter.h"

const char *const kavc_bit_part_names[KAVC_BIT_PARTS] = { "residual", "modes",
							  "motion", "headers" };

const char *const kavc_mb_use_names[KAVC_MB_USES] = {
	"skipped", "intra", "16x16", "16x8", "8x16", "8x8", "8x4", "4x8", "4x4",
};

static int use_of(const struct kavc_seen_mb *mb, int quadrant)
{
	if (mb->kind == KAVC_KIND_INTER)
		return KAVC_FIRST_SIZE_USE + mb->size[quadrant];
	return mb->kind != KAVC_KIND_SKIPPED;
}

static int add_picture(void *context, const struct kavc_measured *picture)
{
	struct kavc_sizes_result *result = context;

	if (picture->type != KAVC_PICTURE_P)
		return KAVC_DONE;
	for (int i = 0; i < KAVC_PURPOSES; i++) {
		result->bits[i] += picture->bits[i];
		if (result->pictures < KAVC_EARLY_PICTURES)
			result->early[result->pictures][i] = picture->bits[i];
	}
	result->bits[KAVC_PURPOSES] += picture->header_bits;
	for (int i = 0; i < 4 * KAVC_CLIP_MBS; i++)
		result->quadrants[use_of(&picture->mbs[i / 4], i % 4)]++;
	result->pictures++;
	return KAVC_DONE;
}

int kavc_try_sizes(const struct kavc_clip *clip,
		   const struct kavc_encoder_params *params,
		   struct kavc_sizes_result *result, int nth, bool detailed)
{
	/* Where the work is not counted, the same vectors are found sooner. */
	struct kavc_searcher searcher = { detailed ? KAVC_SEARCH_FULL :
						     KAVC_SEARCH_PYRAMID,
					  KAVC_SIZES_RANGE };
	struct kavc_encoder_hooks hooks = kavc_search_hooks(&searcher);
	const struct kavc_meter_client client = { result, add_picture };
	struct kavc_coded_clip coded;
	int status;

	hooks.exhaustive = true;
	status = kavc_code_clip(clip, params, &hooks, false, &coded);
	result->curve.points[nth] = kavc_rate_point(clip, &coded, params->qp_p);
	if (!status && detailed) {
		result->operations = (double)searcher.counts.operations /
				     (clip->frames - 1) / KAVC_CLIP_MBS;
		status = kavc_measure_stream(params->codec, coded.data,
					     coded.size, &client);
	}
	free(coded.data);
	return status;
}

struct kavc_point kavc_sizes_curve(const void *result, int series, int nth)
{
	const struct kavc_sizes_result *all = result;

	return all[series].curve.points[nth];
}

struct kavc_point kavc_sizes_work(const void *result, int series, int nth)
{
	const struct kavc_sizes_result *all = result;

	return kavc_bar(all[series].operations);
}

struct kavc_point kavc_sizes_bits(const void *result, int series, int nth)
{
	static const u8 order[KAVC_BIT_PARTS] = { KAVC_BITS_RESIDUAL,
						  KAVC_BITS_MODE,
						  KAVC_BITS_MOTION,
						  KAVC_PURPOSES };
	const struct kavc_sizes_result *all = result;

	return kavc_bar((double)all[series].bits[order[nth]] /
			all[series].pictures);
}

struct kavc_point kavc_sizes_uses(const void *result, int series, int nth)
{
	const struct kavc_sizes_result *all = result;

	return kavc_bar(100.0 * all[series].quadrants[nth] /
			(4 * KAVC_CLIP_MBS * all[series].pictures));
}

double kavc_sizes_gain(const void *result, int a, int b)
{
	const struct kavc_sizes_result *all = result;

	return kavc_curve_gain(&all[a].curve, &all[b].curve);
}
