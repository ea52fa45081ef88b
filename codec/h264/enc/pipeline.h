/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The tasks that code a picture. Lanes take the rows in turn and run as a
 * wavefront; behind them, three stages each go through all rows in order.
 */
#ifndef KAVC_H264_ENC_PIPELINE_H
#define KAVC_H264_ENC_PIPELINE_H

#include "codec/core/scheduler.h"
#include "codec/h264/enc/macroblock.h"
#include "codec/h264/enc/slices.h"

struct kavc_pipeline;

/* Decides and reconstructs every lane_count-th row, a batch at a time. */
struct kavc_lane {
	struct kavc_mb_coder coder;
	struct kavc_task task;
	struct kavc_pipeline *pipeline;
	int row;
	int column;
};

/* Does a row at a time. */
struct kavc_stage {
	struct kavc_task task;
	/* Rows done. */
	struct kavc_progress progress;
	int row;
};

struct kavc_pipeline {
	struct kavc_scheduler *scheduler;
	const struct kavc_enc_picture *picture;
	enum kavc_cpu cpu;

	struct kavc_lane *lanes;
	int lane_count;
	/* Macroblocks to a vector section, to a lane's report, and to a task. */
	int section;
	int batch;
	int task_mbs;
	/* For each row, the macroblocks that its lane has done. */
	struct kavc_progress *rows;
	/* A ring of rows of levels, on their way from the lanes to @write. */
	s16 *levels;
	int level_rows;

	struct kavc_stage write;
	/* Where @write goes on in its row, if slices end by their bytes. */
	int fitted_mbs;
	struct kavc_slices slices;

	struct kavc_stage deblock;

	struct kavc_stage finish;
	s16 *finish_scratch;
};

/*
 * For a zeroed @pipeline; only the geometry of @picture is needed yet. Returns
 * false if memory is short, and must be undone even then.
 */
bool kavc_h264_init_pipeline(struct kavc_pipeline *pipeline,
			     struct kavc_scheduler *scheduler,
			     const struct kavc_enc_picture *picture,
			     enum kavc_cpu cpu, int threads);
void kavc_h264_free_pipeline(struct kavc_pipeline *pipeline);

/* Codes the picture, and adds its slices to the stream. */
void kavc_h264_start_pipeline(struct kavc_pipeline *pipeline);

/* Once this is true, no task touches the pipeline or the picture any more. */
bool kavc_h264_pipeline_done(const struct kavc_pipeline *pipeline);

/* A picture that is no reference is deblocked only on this request. */
void kavc_h264_deblock_rest(struct kavc_pipeline *pipeline);

#endif
