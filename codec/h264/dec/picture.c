// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Follows a picture's slices with the filter, and publishes its progress. */
#include "codec/h264/dec/picture.h"
#include "codec/h264/common/deblock.h"
#include "codec/h264/dec/slice_groups.h"

/* Macroblocks to one vector section, and to one run of the picture's task. */
#define FILTER_SECTION_MBS 256
#define FILTER_TASK_MBS 2048
/* The filter changes up to six lines of the row above, and three of chroma. */
#define UNSETTLED_LINES 8

static size_t header_size(void)
{
	return ALIGN(sizeof(struct kavc_dec_picture), 64);
}

static size_t total_size(const struct kavc_geometry *geometry)
{
	size_t mbs = geometry->width_mbs * geometry->height_mbs;

	return header_size() + geometry->height_mbs * sizeof(u16) +
	       mbs * (sizeof(struct kavc_mb) + sizeof(u32) + 2 * sizeof(u8));
}

static bool must_conceal(const struct kavc_dec_picture *picture)
{
	return picture->state.closed && !picture->state.slices_running &&
	       picture->state.rows_decoded < picture->rows;
}

static int rows_to_filter(const struct kavc_dec_picture *picture)
{
	int last_is_needed = picture->state.rows_decoded < picture->rows;

	return picture->state.rows_decoded - last_is_needed -
	       picture->state.rows_filtered;
}

static void count_units(struct kavc_dec_picture *picture, int row, int count)
{
	picture->row_units[row] += count;
	while (picture->state.rows_decoded < picture->rows &&
	       picture->row_units[picture->state.rows_decoded] ==
		       picture->canvas.width_mbs)
		picture->state.rows_decoded++;
}

/* For the holder of the claim, without the lock. */
static void filter_rows(struct kavc_dec_picture *picture, int first, int end)
{
	const struct kavc_canvas *canvas = &picture->canvas;
	int step = FILTER_SECTION_MBS >> canvas->mbaff;
	bool field = picture->fields != KAVC_BOTH_FIELDS;
	int lines = end * kavc_row_lines(picture) - (UNSETTLED_LINES << field);
	int row, x;

	for (row = first; row < end; row++) {
		for (x = 0; x < canvas->width_mbs; x += step) {
			kavc_section_begin(picture->cpu);
			kavc_dispatch(picture->cpu, kavc_h264_deblock, canvas,
				      row, x,
				      kavc_min(x + step, canvas->width_mbs));
			kavc_section_end(picture->cpu);
			kavc_yield();
		}
	}
	kavc_progress_publish(picture->scheduler,
			      kavc_frame_lines(picture->frame,
					       picture->fields ==
						       KAVC_BOTTOM_FIELD),
			      end == picture->rows ? KAVC_LINES_ALL : lines);
}

/* With the lock and the claim: filters up to @limit rows, and drops the claim. */
static void filter_some(struct kavc_dec_picture *picture, int limit)
{
	struct kavc_host *host = picture->scheduler->host;
	int first = picture->state.rows_filtered;
	int end = first + kavc_min(rows_to_filter(picture), limit);

	kavc_unlock(host);
	filter_rows(picture, first, end);
	kavc_lock(host);
	picture->state.rows_filtered = end;
	picture->state.claimed = false;
}

void kavc_dec_picture_unlock(struct kavc_dec_picture *picture)
{
	struct kavc_scheduler *scheduler = picture->scheduler;
	bool submit = false, finished = false;

	if (!picture->state.claimed && !picture->state.finished) {
		submit = rows_to_filter(picture) > 0 || must_conceal(picture);
		finished = picture->state.rows_filtered == picture->rows &&
			   !picture->state.slices_running;
		picture->state.claimed = submit;
		picture->state.finished = finished;
	}
	kavc_unlock(scheduler->host);
	if (submit)
		kavc_task_submit(scheduler, &picture->task);
	if (finished)
		kavc_wake_client(scheduler->host);
}

void kavc_dec_picture_add_units(struct kavc_dec_picture *picture, int row,
				int count)
{
	kavc_lock(picture->scheduler->host);
	count_units(picture, row, count);
	/* Here and now, while the samples are in this processor's cache. */
	if (!picture->state.claimed && rows_to_filter(picture) > 0) {
		picture->state.claimed = true;
		filter_some(picture, 2);
	}
	kavc_dec_picture_unlock(picture);
}

/*
 * The filter always catches up before a row is concealed, so the outcome does
 * not depend on how the tasks were timed.
 */
static void run_picture(struct kavc_task *task)
{
	struct kavc_dec_picture *picture =
		container_of(task, struct kavc_dec_picture, task);
	struct kavc_scheduler *scheduler = picture->scheduler;
	int width = picture->canvas.width_mbs;
	struct kavc_progress *awaited = NULL;
	int row;

	kavc_lock(scheduler->host);
	if (rows_to_filter(picture) > 0) {
		filter_some(picture, DIV_ROUND_UP(FILTER_TASK_MBS, width));
		kavc_dec_picture_unlock(picture);
		/* This may have been the last work that the input allows. */
		kavc_wake_client(scheduler->host);
		return;
	}
	row = picture->state.rows_decoded;
	kavc_unlock(scheduler->host);

	if (picture->conceal_from)
		awaited = kavc_frame_lacks(picture->conceal_from,
					   picture->fields, KAVC_LINES_ALL);
	if (awaited) {
		kavc_task_submit_after(scheduler, task, awaited,
				       KAVC_LINES_ALL);
		return;
	}
	kavc_conceal_row(picture, row);

	kavc_lock(scheduler->host);
	count_units(picture, row, width - picture->row_units[row]);
	if (!picture->state.damage)
		picture->state.damage = "part of a picture is missing";
	picture->state.claimed = false;
	kavc_dec_picture_unlock(picture);
}

void kavc_dec_picture_close(struct kavc_dec_picture *picture)
{
	kavc_lock(picture->scheduler->host);
	picture->state.closed = true;
	kavc_dec_picture_unlock(picture);
}

struct kavc_dec_picture *
kavc_dec_picture_alloc(struct kavc_scheduler *scheduler, enum kavc_cpu cpu,
		       const struct kavc_geometry *geometry)
{
	size_t mbs = geometry->width_mbs * geometry->height_mbs;
	struct kavc_dec_picture *picture = kavc_alloc(scheduler->host,
						      total_size(geometry));

	if (!picture)
		return NULL;
	picture->task.run = run_picture;
	picture->scheduler = scheduler;
	picture->cpu = cpu;
	picture->geometry = *geometry;
	picture->canvas.mbs = (struct kavc_mb *)((u8 *)picture + header_size());
	picture->next_unit = (u32 *)(picture->canvas.mbs + mbs);
	picture->row_units = (u16 *)(picture->next_unit + mbs);
	picture->unit_state = (u8 *)(picture->row_units + geometry->height_mbs);
	picture->groups = picture->unit_state + mbs;
	return picture;
}

void kavc_dec_picture_free(struct kavc_dec_picture *picture)
{
	kavc_free(picture->scheduler->host, picture,
		  total_size(&picture->geometry));
}

static void set_canvas(struct kavc_dec_picture *picture, bool mbaff)
{
	struct kavc_canvas *canvas = &picture->canvas;
	const struct kavc_frame *frame = picture->frame;
	bool field = picture->fields != KAVC_BOTH_FIELDS;
	ptrdiff_t offset = picture->fields == KAVC_BOTTOM_FIELD ?
				   frame->stride :
				   0;

	canvas->luma = frame->luma + offset;
	canvas->chroma = frame->chroma + offset;
	canvas->stride = frame->stride << field;
	canvas->width_mbs = frame->geometry.width_mbs;
	canvas->height_mbs = frame->geometry.height_mbs >> field;
	canvas->mbaff = mbaff;
	canvas->monochrome = frame->geometry.monochrome;
	picture->rows = canvas->height_mbs >> mbaff;
	picture->units = picture->rows * canvas->width_mbs;
}

void kavc_dec_picture_begin(struct kavc_dec_picture *picture,
			    struct kavc_frame *frame,
			    const struct kavc_slice_header *header,
			    u64 sequence)
{
	picture->frame = kavc_frame_get(frame);
	picture->fields = header->id.fields;
	picture->intra = header->type == KAVC_SLICE_I;
	set_canvas(picture, header->mbaff);
	picture->col = header->id.reference ? frame->col : NULL;
	if (picture->col && picture->fields == KAVC_BOTTOM_FIELD)
		picture->col += picture->units *
				kavc_col_size(frame->geometry.col_mvs);

	memset(picture->unit_state, KAVC_UNIT_EMPTY, picture->units);
	memset(picture->row_units, 0, picture->rows * sizeof(u16));
	picture->state = (struct kavc_picture_state){ 0 };
	kavc_note_slice_type(&picture->state, header->type);
	picture->history =
		(struct kavc_picture_history){ .sequence = sequence };
	picture->task.rank = sequence;

	picture->has_groups = header->pps->groups.count > 1;
	if (picture->has_groups &&
	    !kavc_map_slice_groups(picture->groups, picture->next_unit,
				   picture->units, header))
		picture->state.damage =
			"a slice group map does not fit its picture";
}

void kavc_dec_picture_end(struct kavc_dec_picture *picture)
{
	int slot;

	for (slot = 0; slot < KAVC_SOURCES; slot++)
		kavc_frame_put(&picture->sources[slot]);
	kavc_frame_put(&picture->conceal_from);
	kavc_frame_put(&picture->frame);
}
