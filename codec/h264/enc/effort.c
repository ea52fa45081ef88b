// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Each preset's thresholds. */
#include "codec/h264/enc/effort.h"

static const struct kavc_effort efforts[] = {
	[KAVC_PRESET_FASTEST] = {
		.batch = 64,
		.skip_floor = 50,
		.quiet_floor = 120,
		.chroma_floor = 20,
		.whole = { 100, 400, 1, 0, 1 },
		.part = { 50, KAVC_NEVER, 0, 20, 1 },
		.merged = { KAVC_NEVER, KAVC_NEVER, 0, 20, 1 },
		.reference_floor = 100,
		.partition_floor = 200,
		.uncoded_partition_floor = KAVC_NEVER,
		.intra_floor = 60,
		.intra_hope = 14,
		.intra8_floor = 60,
		.intra4_floor = KAVC_NEVER,
	},
	[KAVC_PRESET_FAST] = {
		.batch = 32,
		.skip_floor = 36,
		.quiet_floor = 50,
		.chroma_floor = 12,
		.transform4 = KAVC_FOR_WINNER,
		.transform4_floor = 150,
		.whole = { 70, 400, 1, 0, 4 },
		.part = { 50, KAVC_NEVER, 0, 20, 2 },
		.merged = { KAVC_NEVER, KAVC_NEVER, 0, 20, 1 },
		.reference_floor = 100,
		.partition_floor = 160,
		.uncoded_partition_floor = 400,
		.intra_floor = 28,
		.intra_hope = 12,
		.intra8_floor = 30,
		.intra4_floor = 150,
	},
	[KAVC_PRESET_BALANCED] = {
		.batch = 32,
		.skip_floor = 30,
		.quiet_floor = 50,
		.chroma_floor = 12,
		.trellis = KAVC_FOR_WINNER,
		.transform4 = KAVC_FOR_WINNER,
		.transform4_floor = 100,
		.whole = { 70, 400, 1, 0, 4 },
		.part = { 50, KAVC_NEVER, 0, 20, 2 },
		.merged = { KAVC_NEVER, KAVC_NEVER, 0, 20, 1 },
		.reference_floor = 100,
		.joint_searches = 1,
		.partition_floor = 120,
		.uncoded_partition_floor = 300,
		.weigh_margin = 1,
		.intra_floor = 28,
		.intra_hope = 10,
		.intra8_floor = 20,
		.intra4_floor = 100,
	},
	[KAVC_PRESET_SLOW] = {
		.batch = 16,
		.skip_floor = 16,
		.quiet_floor = 24,
		.chroma_floor = 8,
		.trellis = KAVC_FOR_WINNER,
		.transform4 = KAVC_FOR_WINNER,
		.transform4_floor = 40,
		.satd = true,
		.whole = { 40, 400, 1, 0, 2, 2 },
		.part = { 30, KAVC_NEVER, 1, 10, 2, 1 },
		.merged = { KAVC_NEVER, KAVC_NEVER, 0, 20, 1, 1 },
		.reference_floor = 60,
		.reference_margin = 18,
		.joint_searches = 2,
		.partition_floor = 50,
		.uncoded_partition_floor = 100,
		.weigh_margin = 2,
		.intra_floor = 20,
		.intra_hope = 8,
		.intra8_floor = 10,
		.intra4_floor = 50,
		.intra_margin = 3,
	},
};

void kavc_h264_choose_effort(struct kavc_effort *effort,
			     const struct kavc_source *source)
{
	*effort = efforts[source->params.effort];
	if (source->kind >= KAVC_REFERENCE_B_PICTURE) {
	}
	if (source->kind == KAVC_KEY_PICTURE) {
		effort->lambda_bias = source->params.lookahead ? -256 : -512;
	} else if (source->kind == KAVC_P_PICTURE) {
		effort->lambda_bias = 0;
	} else if (source->kind == KAVC_REFERENCE_B_PICTURE) {
		effort->lambda_bias = 0;
	} else {
		effort->lambda_bias = 0;
	}
}
