// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Allocates and recycles frames. A pool never serves a second session. */
#include "codec/h264/dec/frame.h"

#define GREY 128
/* Edge emulation and the vector routines read this far past a line at most. */
#define LINE_SLACK 32
/* Of a field, to one run of the task that fills it, and between yields. */
#define FILL_TASK_LINES 256
#define FILL_STEP_LINES 16

void kavc_geometry_of(struct kavc_geometry *geometry,
		      const struct kavc_sps *sps)
{
	/* Fields need more than the corners, even with inference (8.4.1.2.1). */
	bool corners = sps->direct_8x8_inference_flag &&
		       sps->frame_mbs_only_flag;

	geometry->width_mbs = sps->width_mbs;
	geometry->height_mbs = sps->height_mbs;
	geometry->col_mvs = kavc_sps_is_baseline(sps) ? 0 : corners ? 4 : 16;
	geometry->monochrome = !sps->chroma_format_idc;
}

/* An odd number of cache lines, so that a column spreads over all sets. */
static size_t stride_of(const struct kavc_geometry *geometry)
{
	return ALIGN(16 * (size_t)geometry->width_mbs + LINE_SLACK, 64) | 64;
}

static size_t luma_size(const struct kavc_geometry *geometry)
{
	return stride_of(geometry) * 16 * geometry->height_mbs;
}

static size_t header_size(void)
{
	return ALIGN(sizeof(struct kavc_frame), 64);
}

static size_t total_size(const struct kavc_geometry *geometry)
{
	size_t mbs = geometry->width_mbs * geometry->height_mbs;

	return header_size() + luma_size(geometry) * 3 / 2 +
	       (geometry->col_mvs ? mbs * kavc_col_size(geometry->col_mvs) : 0);
}

static bool is_idle(struct kavc_frame *frame)
{
	return !frame->users && !kavc_frame_is_filling(frame);
}

static void free_frame(struct kavc_frame **link)
{
	struct kavc_frame *frame = *link;

	*link = frame->next_in_pool;
	kavc_free(frame->pool->scheduler->host, frame,
		  total_size(&frame->geometry));
}

static struct kavc_frame *find_idle(struct kavc_frame_pool *pool,
				    const struct kavc_geometry *geometry)
{
	struct kavc_frame **link = &pool->frames, *found = NULL;

	while (*link) {
		if (is_idle(*link)) {
			if (!kavc_same_geometry(&(*link)->geometry, geometry)) {
				free_frame(link);
				continue;
			}
			/* The latest is the likeliest to be in the cache. */
			if (!found || (*link)->sequence > found->sequence)
				found = *link;
		}
		link = &(*link)->next_in_pool;
	}
	return found;
}

static void paint_grey(u8 *samples, size_t size)
{
	size_t done;

	for (done = 0; done < size; done += KAVC_BYTES_PER_YIELD) {
		memset(samples + done, GREY,
		       min_t(size_t, size - done, KAVC_BYTES_PER_YIELD));
		kavc_yield();
	}
}

struct kavc_frame *kavc_frame_take(struct kavc_frame_pool *pool,
				   const struct kavc_geometry *geometry)
{
	struct kavc_frame *frame = find_idle(pool, geometry), *next;
	size_t plane = luma_size(geometry);
	bool fresh = !frame;

	if (fresh) {
		frame = kavc_alloc(pool->scheduler->host, total_size(geometry));
		if (!frame)
			return NULL;
		frame->next_in_pool = pool->frames;
		pool->frames = frame;
	}
	next = frame->next_in_pool;
	memset(frame, 0, sizeof(*frame));
	frame->next_in_pool = next;
	frame->pool = pool;
	frame->geometry = *geometry;
	frame->stride = stride_of(geometry);
	frame->luma = (u8 *)frame + header_size();
	frame->chroma = frame->luma + plane;
	frame->col = geometry->col_mvs ? frame->chroma + plane / 2 : NULL;
	frame->users = 1;
	if (fresh && geometry->monochrome)
		paint_grey(frame->chroma, plane / 2);
	return frame;
}

struct kavc_frame *kavc_frame_take_grey(struct kavc_frame_pool *pool,
					const struct kavc_geometry *geometry)
{
	struct kavc_frame *frame = kavc_frame_take(pool, geometry);

	if (frame) {
		paint_grey(frame->luma, luma_size(geometry) * 3 / 2);
		kavc_progress_init(&frame->lines[0], KAVC_LINES_ALL);
	}
	return frame;
}

static void fill_field(struct kavc_task *task)
{
	struct kavc_frame *frame = container_of(task, struct kavc_frame, fill);
	struct kavc_scheduler *scheduler = frame->pool->scheduler;
	int parity = frame->absent_parity;

	/* Chroma follows luma at the same stride. */
	while (frame->filled_lines < 12 * frame->geometry.height_mbs) {
		int y = 2 * frame->filled_lines++ + parity;

		memcpy(frame->luma + y * frame->stride,
		       frame->luma + (y ^ 1) * frame->stride,
		       16 * frame->geometry.width_mbs);
		if (!(frame->filled_lines % FILL_TASK_LINES)) {
			kavc_task_submit(scheduler, task);
			return;
		}
		if (!(frame->filled_lines % FILL_STEP_LINES))
			kavc_yield();
	}
	kavc_progress_publish(scheduler, &frame->lines[parity], KAVC_LINES_ALL);
	kavc_wake_client(scheduler->host);
}

void kavc_frame_fill_field(struct kavc_frame *frame, int absent_parity)
{
	frame->absent_parity = absent_parity;
	frame->fill.run = fill_field;
	kavc_task_submit_after(frame->pool->scheduler, &frame->fill,
			       &frame->lines[!absent_parity], KAVC_LINES_ALL);
}

void kavc_frame_view(const struct kavc_frame *frame, struct kavc_picture *view)
{
	ptrdiff_t stride = frame->stride;

	*view = (struct kavc_picture){
		.layout = KAVC_LAYOUT_NV12,
		.width = frame->format.width,
		.height = frame->format.height,
		.plane = { frame->luma + frame->crop_top * stride +
				   frame->crop_left,
			   frame->chroma + frame->crop_top / 2 * stride +
				   frame->crop_left / 2 * 2 },
		.stride = { stride, stride },
	};
}

void kavc_frame_pool_reset(struct kavc_frame_pool *pool)
{
	struct kavc_frame *frame;

	for (frame = pool->frames; frame; frame = frame->next_in_pool) {
		frame->users = 0;
		frame->fill.run = NULL;
	}
}

void kavc_frame_pool_free(struct kavc_frame_pool *pool)
{
	while (pool->frames)
		free_frame(&pool->frames);
}
