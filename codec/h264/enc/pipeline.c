// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Who waits for whom:
 *
 *   a lane     the row above, to the top right neighbour; room for its levels
 *   write      the lane of its row
 *   deblock    write, for the QPs; and of the row below too, since the lane
 *              there needs unfiltered samples
 *   finish     deblock
 *
 * Where a slice ends by its bytes, a macroblock's neighbours are known only
 * once the one before it is written. Then write does the lanes' work too.
 *
 * Publishing a task's last progress may let the client start the next picture,
 * so after that the task touches only the host.
 */
#include "codec/h264/enc/pipeline.h"

/* How often a macroblock that alone overfills a slice is made coarser. */
#define SQUEEZES 16

/* A task ends after so many of its preset's batches. */
#define TASK_BATCHES 8

/* While a thread is at a stage, its row would hold up all below it. */
#define SPARE_LANES 2

/* Rows of levels beyond one for each lane, so that writing may lag a little. */
#define SPARE_LEVEL_ROWS 2

static int width_of(const struct kavc_pipeline *pipeline)
{
	return pipeline->picture->geometry.width_mbs;
}

static int height_of(const struct kavc_pipeline *pipeline)
{
	return pipeline->picture->geometry.height_mbs;
}

static s16 *levels_of(const struct kavc_pipeline *pipeline, int row)
{
	return pipeline->levels + row % pipeline->level_rows *
					  width_of(pipeline) *
					  KAVC_QUEUED_PER_MB;
}

static int batch_end(const struct kavc_lane *lane)
{
	return kavc_min(lane->column + lane->pipeline->batch,
			width_of(lane->pipeline));
}

/* Returns what the lane's next batch lacks, and how much of it, or NULL. */
static struct kavc_progress *lane_obstacle(const struct kavc_lane *lane,
					   int *value)
{
	struct kavc_pipeline *pipeline = lane->pipeline;

	*value = lane->row + 1 - pipeline->level_rows;
	if (kavc_progress_read(&pipeline->write.progress) < *value)
		return &pipeline->write.progress;
	*value = kavc_min(batch_end(lane) + 1, width_of(pipeline));
	if (lane->row &&
	    kavc_progress_read(&pipeline->rows[lane->row - 1]) < *value)
		return &pipeline->rows[lane->row - 1];
	return NULL;
}

static void code_mbs(struct kavc_pipeline *pipeline,
		     struct kavc_mb_coder *coder, int row, int first, int end)
{
	for (; first < end; first += pipeline->section) {
		kavc_section_begin(pipeline->cpu);
		kavc_dispatch(pipeline->cpu, kavc_h264_code_mbs, coder, row,
			      first, kavc_min(first + pipeline->section, end));
		kavc_section_end(pipeline->cpu);
		kavc_yield();
	}
}

static void code_batch(struct kavc_lane *lane)
{
	struct kavc_pipeline *pipeline = lane->pipeline;
	int row = lane->row, end = batch_end(lane);

	if (!lane->column) {
		u32 address = row * width_of(pipeline);

		lane->coder.levels = levels_of(pipeline, row);
		lane->coder.first_mb = address -
				       address % pipeline->picture->slice_mbs;
		lane->coder.quantisation = pipeline->picture->quantisation;
	}
	code_mbs(pipeline, &lane->coder, row, lane->column, end);

	lane->column = end;
	if (end == width_of(pipeline)) {
		lane->column = 0;
		lane->row += pipeline->lane_count;
	}
}

/*
 * The stages rank first: they free the ring, and find their data in the cache.
 */
static void submit_lane(struct kavc_lane *lane)
{
	struct kavc_scheduler *scheduler = lane->pipeline->scheduler;
	struct kavc_progress *obstacle;
	int value;

	lane->task.rank = 1 + lane->row;
	obstacle = lane_obstacle(lane, &value);
	if (obstacle)
		kavc_task_submit_after(scheduler, &lane->task, obstacle, value);
	else
		kavc_task_submit(scheduler, &lane->task);
}

/* Goes on within its row, unless it catches up with the one above. */
static void run_lane(struct kavc_task *task)
{
	struct kavc_lane *lane = container_of(task, struct kavc_lane, task);
	struct kavc_pipeline *pipeline = lane->pipeline;
	int row = lane->row, stop = lane->column + pipeline->task_mbs, value;

	while (lane->row == row && lane->column < stop &&
	       !lane_obstacle(lane, &value)) {
		int end = batch_end(lane);
		bool last;

		code_batch(lane);
		last = lane->row >= height_of(pipeline);
		kavc_progress_publish(pipeline->scheduler, &pipeline->rows[row],
				      end);
		if (last)
			return;
	}
	submit_lane(lane);
}

static void submit_stage(struct kavc_pipeline *pipeline,
			 struct kavc_stage *stage)
{
	struct kavc_progress *awaited = &pipeline->rows[stage->row];
	int value = width_of(pipeline);

	if (stage == &pipeline->finish) {
		awaited = &pipeline->deblock.progress;
		value = stage->row + 1;
	} else if (stage == &pipeline->deblock) {
		awaited = &pipeline->write.progress;
		value = kavc_min(stage->row + 2, height_of(pipeline));
	} else if (pipeline->picture->slice_bytes) {
		value = 0;
	}
	kavc_task_submit_after(pipeline->scheduler, &stage->task, awaited,
			       value);
}

static void advance_stage(struct kavc_pipeline *pipeline,
			  struct kavc_stage *stage)
{
	struct kavc_host *host = pipeline->scheduler->host;
	bool more = ++stage->row < height_of(pipeline);

	kavc_progress_publish(pipeline->scheduler, &stage->progress,
			      stage->row);
	if (more)
		submit_stage(pipeline, stage);
	else
		kavc_wake_client(host);
}

/* Codes and writes a macroblock, in the next slice if this one lacks room. */
static void fit_mb(struct kavc_pipeline *pipeline, int row, int x)
{
	const struct kavc_enc_picture *picture = pipeline->picture;
	struct kavc_mb_coder *coder = &pipeline->lanes->coder;
	struct kavc_quantisation *quantisation = &coder->quantisation;
	struct kavc_slices *slices = &pipeline->slices;
	u32 address = row * width_of(pipeline) + x;
	int squeezes = 0;

	*quantisation = picture->quantisation;
	if (address - slices->first_mb == picture->slice_mbs)
		kavc_h264_next_slice(slices, address);
	while (!slices->entropy.out_of_room) {
		coder->first_mb = slices->first_mb;
		coder->levels = pipeline->levels;
		slices->entropy.levels = pipeline->levels;
		code_mbs(pipeline, coder, row, x, x + 1);
		kavc_h264_mark_slice(slices);
		kavc_h264_write_mbs(slices, row, x, x + 1);
		if (kavc_h264_slice_bytes(slices, address + 1) <=
			    picture->slice_bytes ||
		    (quantisation->starved && address == slices->first_mb))
			return;

		kavc_h264_rewind_slice(slices);
		if (address != slices->first_mb) {
			kavc_h264_next_slice(slices, address);
			continue;
		}
		/* The excess goes on where the highest QP stops the level. */
		quantisation->level += 3 * KAVC_QP_LEVEL;
		quantisation->excess += 2 * KAVC_QP_LEVEL;
		quantisation->starved = ++squeezes > SQUEEZES;
	}
}

/* As many as are a task's work if all are squeezed. True at the row's end. */
static bool fit_some(struct kavc_pipeline *pipeline, int row)
{
	int end = kavc_min(pipeline->fitted_mbs +
				   DIV_ROUND_UP(pipeline->task_mbs, SQUEEZES),
			   width_of(pipeline));
	int x;

	for (x = pipeline->fitted_mbs; x < end; x++)
		fit_mb(pipeline, row, x);
	pipeline->fitted_mbs = end % width_of(pipeline);
	return !pipeline->fitted_mbs;
}

static void run_write(struct kavc_task *task)
{
	struct kavc_pipeline *pipeline =
		container_of(task, struct kavc_pipeline, write.task);
	int row = pipeline->write.row, width = width_of(pipeline);
	struct kavc_slices *slices = &pipeline->slices;

	if (!pipeline->picture->slice_bytes) {
		slices->entropy.levels = levels_of(pipeline, row);
		kavc_h264_write_mbs(slices, row, 0, width);
	} else if (!fit_some(pipeline, row)) {
		kavc_task_submit(pipeline->scheduler, task);
		return;
	}
	/* Only now are the QPs settled, and nothing will be taken back. */
	kavc_tally_mbs(&slices->tally, pipeline->picture->mbs + row * width,
		       width);
	if (row == height_of(pipeline) - 1)
		kavc_h264_end_slices(slices);
	advance_stage(pipeline, &pipeline->write);
}

static void deblock_row(struct kavc_pipeline *pipeline)
{
	const struct kavc_enc_picture *picture = pipeline->picture;
	const struct kavc_canvas canvas = {
		.luma = picture->recon->luma,
		.chroma = picture->recon->chroma,
		.stride = picture->geometry.stride,
		.mbs = picture->mbs,
		.width_mbs = width_of(pipeline),
		.height_mbs = height_of(pipeline),
	};

	kavc_section_begin(pipeline->cpu);
	kavc_dispatch(pipeline->cpu, kavc_h264_deblock_row, &canvas,
		      pipeline->deblock.row);
	kavc_section_end(pipeline->cpu);
}

static void run_deblock(struct kavc_task *task)
{
	struct kavc_pipeline *pipeline =
		container_of(task, struct kavc_pipeline, deblock.task);

	deblock_row(pipeline);
	advance_stage(pipeline, &pipeline->deblock);
}

void kavc_h264_deblock_rest(struct kavc_pipeline *pipeline)
{
	for (; pipeline->deblock.row < height_of(pipeline);
	     pipeline->deblock.row++) {
		deblock_row(pipeline);
		kavc_yield();
	}
}

static void run_finish(struct kavc_task *task)
{
	struct kavc_pipeline *pipeline =
		container_of(task, struct kavc_pipeline, finish.task);
	const struct kavc_enc_picture *picture = pipeline->picture;

	kavc_section_begin(pipeline->cpu);
	kavc_dispatch(pipeline->cpu, kavc_h264_finish_row, picture->recon,
		      &picture->geometry, pipeline->finish.row,
		      pipeline->finish_scratch);
	kavc_section_end(pipeline->cpu);
	advance_stage(pipeline, &pipeline->finish);
}

/* Fewer where there is more to search, and enough to a row for a wavefront. */
static void choose_steps(struct kavc_pipeline *pipeline)
{
	const struct kavc_enc_picture *picture = pipeline->picture;
	int work = 1 + picture->ref_count[0] / 4 +
		   picture->partitions / KAVC_PARTITION_8X4;
	int batch = picture->effort.batch / work;

	pipeline->section = kavc_max(picture->effort.section / work, 1);
	pipeline->task_mbs = TASK_BATCHES * kavc_max(batch, 1);
	if (pipeline->lane_count > 1)
		batch = kavc_min(batch, width_of(pipeline) /
						(2 * pipeline->lane_count));
	pipeline->batch = kavc_max(batch, 2);
}

static void reset_stage(struct kavc_stage *stage,
			void (*run)(struct kavc_task *))
{
	*stage = (struct kavc_stage){ .task.run = run };
}

void kavc_h264_start_pipeline(struct kavc_pipeline *pipeline)
{
	const struct kavc_enc_picture *picture = pipeline->picture;
	int i;

	choose_steps(pipeline);
	kavc_h264_begin_slices(&pipeline->slices);
	for (i = 0; i < height_of(pipeline); i++)
		kavc_progress_init(&pipeline->rows[i], 0);
	reset_stage(&pipeline->write, run_write);
	reset_stage(&pipeline->deblock, run_deblock);
	reset_stage(&pipeline->finish, run_finish);

	submit_stage(pipeline, &pipeline->write);
	if (picture->reference) {
		submit_stage(pipeline, &pipeline->deblock);
		submit_stage(pipeline, &pipeline->finish);
	}
	for (i = 0; !picture->slice_bytes && i < pipeline->lane_count; i++) {
		pipeline->lanes[i].row = i;
		submit_lane(&pipeline->lanes[i]);
	}
}

bool kavc_h264_pipeline_done(const struct kavc_pipeline *pipeline)
{
	const struct kavc_stage *last = pipeline->picture->reference ?
						&pipeline->finish :
						&pipeline->write;

	return kavc_progress_read(&last->progress) == height_of(pipeline);
}

static size_t lanes_size(const struct kavc_pipeline *pipeline)
{
	return pipeline->lane_count * sizeof(*pipeline->lanes);
}

static size_t rows_size(const struct kavc_pipeline *pipeline)
{
	return height_of(pipeline) * sizeof(*pipeline->rows);
}

static size_t levels_size(const struct kavc_pipeline *pipeline)
{
	return pipeline->level_rows * width_of(pipeline) * KAVC_QUEUED_PER_MB *
	       sizeof(*pipeline->levels);
}

static size_t scratch_size(const struct kavc_pipeline *pipeline)
{
	return KAVC_FINISH_SCRATCH(width_of(pipeline)) * sizeof(s16);
}

bool kavc_h264_init_pipeline(struct kavc_pipeline *pipeline,
			     struct kavc_scheduler *scheduler,
			     const struct kavc_enc_picture *picture,
			     enum kavc_cpu cpu, int threads)
{
	struct kavc_host *host = scheduler->host;
	int i;

	pipeline->scheduler = scheduler;
	pipeline->picture = picture;
	pipeline->cpu = cpu;
	pipeline->slices.cpu = cpu;
	pipeline->slices.picture = picture;
	kavc_cabac_init_steps(&pipeline->slices.entropy.cabac);
	pipeline->lane_count = kavc_min(threads > 1 ? threads + SPARE_LANES : 1,
					height_of(pipeline));
	pipeline->level_rows = pipeline->lane_count + SPARE_LEVEL_ROWS;
	pipeline->lanes = kavc_alloc(host, lanes_size(pipeline));
	pipeline->rows = kavc_alloc(host, rows_size(pipeline));
	pipeline->levels = kavc_alloc(host, levels_size(pipeline));
	pipeline->finish_scratch = kavc_alloc(host, scratch_size(pipeline));
	if (!pipeline->lanes || !pipeline->rows || !pipeline->levels ||
	    !pipeline->finish_scratch)
		return false;

	for (i = 0; i < pipeline->lane_count; i++) {
		pipeline->lanes[i].coder.picture = picture;
		pipeline->lanes[i].task.run = run_lane;
		pipeline->lanes[i].pipeline = pipeline;
	}
	return true;
}

void kavc_h264_free_pipeline(struct kavc_pipeline *pipeline)
{
	struct kavc_host *host = pipeline->scheduler->host;

	kavc_free(host, pipeline->lanes, lanes_size(pipeline));
	kavc_free(host, pipeline->rows, rows_size(pipeline));
	kavc_free(host, pipeline->levels, levels_size(pipeline));
	kavc_free(host, pipeline->finish_scratch, scratch_size(pipeline));
}
