// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Each preset's thresholds. */
#include "codec/h264/enc/effort.h"

/* The errors of a key picture last, and those of a leaf do not. */
#define KEY_LAMBDA_BIAS (-KAVC_QP_LEVEL)
#define LEAF_LAMBDA_BIAS (KAVC_QP_LEVEL / 2)

static const struct kavc_effort fastest = {
	.batch = 64,
	.section = 16,
	.skip_floor = 50,
	.chroma_floor = 16,
	.whole = { .whole_floor = 70, .half_rounds = 1, .quarter_rounds = 2 },
	.part = { .whole_floor = 50, .quarter_floor = 20, .quarter_rounds = 1 },
	.merged = { .whole_floor = KAVC_NEVER, .quarter_rounds = 1 },
	.far_floor = 400,
	.reference_floor = 100,
	.partition_floor = 200,
	.uncoded_partition_floor = KAVC_NEVER,
	.intra_floor = 60,
	.intra_hope = 14,
	.intra8_floor = 60,
	.intra4_floor = 600,
};

static const struct kavc_effort fast = {
	.batch = 32,
	.section = 12,
	.skip_floor = 40,
	.chroma_floor = 12,
	.transform4 = KAVC_FOR_WINNER,
	.transform4_floor = 150,
	.whole = { .whole_floor = 70, .half_rounds = 1, .quarter_rounds = 4 },
	.part = { .whole_floor = 50, .quarter_floor = 20, .quarter_rounds = 2 },
	.merged = { .whole_floor = KAVC_NEVER, .quarter_rounds = 1 },
	.far_floor = 400,
	.reference_floor = 100,
	.partition_floor = 160,
	.uncoded_partition_floor = 400,
	.intra_floor = 28,
	.intra_hope = 12,
	.intra8_floor = 30,
	.intra4_floor = 150,
};

static const struct kavc_effort balanced = {
	.batch = 24,
	.section = 4,
	.skip_floor = 32,
	.chroma_floor = 12,
	.trellis = KAVC_FOR_WINNER,
	.transform4 = KAVC_FOR_WINNER,
	.transform4_floor = 100,
	.whole = { .whole_floor = 70, .half_rounds = 1, .quarter_rounds = 4 },
	.part = { .whole_floor = 50, .quarter_floor = 20, .quarter_rounds = 2 },
	.merged = { .whole_floor = KAVC_NEVER, .quarter_rounds = 1 },
	.far_floor = 300,
	.reference_floor = 100,
	.joint_searches = 1,
	.partition_floor = 120,
	.uncoded_partition_floor = 300,
	.weigh_margin = 1,
	.intra_floor = 28,
	.intra_hope = 10,
	.intra8_floor = 20,
	.intra4_floor = 100,
};

static const struct kavc_effort slow = {
	.batch = 8,
	.section = 1,
	.skip_floor = 12,
	.chroma_floor = 6,
	.trellis = KAVC_FOR_ALL,
	.transform4 = KAVC_FOR_ALL,
	.transform4_floor = 40,
	.satd = true,
	.whole = { .whole_floor = 40,
		   .half_rounds = 1,
		   .quarter_rounds = 2,
		   .satd_rounds = 2 },
	.part = { .whole_floor = 30,
		  .half_rounds = 1,
		  .quarter_floor = 10,
		  .quarter_rounds = 2,
		  .satd_rounds = 1 },
	.merged = { .whole_floor = KAVC_NEVER,
		    .quarter_rounds = 1,
		    .satd_rounds = 1 },
	.far_floor = 200,
	.reference_floor = 60,
	.reference_margin = 20,
	.joint_searches = 2,
	.rd_rounds = 1,
	.partition_floor = 50,
	.uncoded_partition_floor = 100,
	.weigh_margin = 2,
	.intra_floor = 12,
	.intra_hope = 6,
	.intra8_floor = 10,
	.intra4_floor = 50,
	.intra_margin = 3,
};

static void search_everything(struct kavc_effort *effort)
{
	effort->skip_floor = 0;
	effort->partition_floor = 0;
	effort->uncoded_partition_floor = 0;
	effort->whole.whole_floor = 0;
	effort->part = effort->whole;
	effort->merged = effort->whole;
}

void kavc_h264_choose_effort(struct kavc_effort *effort,
			     const struct kavc_source *source)
{
	static const struct kavc_effort *const efforts[] = {
		[KAVC_PRESET_FASTEST] = &fastest,
		[KAVC_PRESET_FAST] = &fast,
		[KAVC_PRESET_BALANCED] = &balanced,
		[KAVC_PRESET_SLOW] = &slow,
	};

	*effort = *efforts[source->params.effort];
	if (kavc_is_exhaustive(source))
		search_everything(effort);
	if (source->kind == KAVC_KEY_PICTURE && source->params.gop != 1)
		effort->lambda_bias = KEY_LAMBDA_BIAS;
	else if (source->kind == KAVC_LEAF_B_PICTURE)
		effort->lambda_bias = LEAF_LAMBDA_BIAS;
}
