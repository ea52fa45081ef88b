/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * How hard the mode decision works. A "floor" is a cost, in bits, below which a
 * step has too little to win back and is left out; so floors follow the QP.
 */
#ifndef KAVC_H264_ENC_EFFORT_H
#define KAVC_H264_ENC_EFFORT_H

#include "codec/core/source.h"

#define KAVC_NEVER (-1)

/* Which candidates get a costly tool. */
enum kavc_reach {
	KAVC_FOR_NONE,
	KAVC_FOR_WINNER,
	KAVC_FOR_ALL,
};

/* The steps of one motion search, after the seeds. */
struct kavc_search_effort {
	int whole_floor;
	/* After whole samples only. */
	int half_rounds;
	int quarter_floor;
	int quarter_rounds;
	/* Then by SATD, if that is the measure. */
	int satd_rounds;
};

struct kavc_effort {
	/* Macroblocks between reports of progress, for some 100 us as a rule. */
	int batch;
	/* Macroblocks in one vector section, for some 200 us on noise. */
	int section;
	/* Levels by which lambda is above a macroblock's own. */
	int lambda_bias;

	/* Of the skipped prediction's RD cost, for searching at all. */
	int skip_floor;
	int chroma_floor;
	enum kavc_reach trellis;
	/* Where the 8x8 transform is allowed, the 4x4 one as well. */
	enum kavc_reach transform4;
	int transform4_floor;

	/* Searches end on SATD, not SAD. */
	bool satd;
	struct kavc_search_effort whole;
	struct kavc_search_effort part;
	/* For a partition whose seeds are the results of smaller ones. */
	struct kavc_search_effort merged;
	/* Of the whole's search cost: to look beyond a walk, and further back. */
	int far_floor;
	int reference_floor;
	/* In 16ths of the best's search cost: partitions try these as well. */
	int reference_margin;
	/* Searches of one list to suit the other's prediction. */
	int joint_searches;
	/* Rounds of a search by rate-distortion cost. */
	int rd_rounds;

	int partition_floor;
	/* Where the whole macroblock has no luma levels. */
	int uncoded_partition_floor;
	/* In 16ths above the best search cost: such modes are weighed too. */
	int weigh_margin;

	int intra_floor;
	/* In 16ths, how far the best 16x16 SAD might yet fall. */
	int intra_hope;
	int intra8_floor;
	int intra4_floor;
	/* In 16ths above the best SATD: such modes are weighed too. */
	int intra_margin;
};

void kavc_h264_choose_effort(struct kavc_effort *effort,
			     const struct kavc_source *source);

#endif
