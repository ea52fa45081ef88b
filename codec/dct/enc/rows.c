// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The lanes of the wavefront, and what is done to each row that they finish. */
#include "codec/dct/enc/rows.h"

/* Every level as MPEG-4's longest escape, and more than any header. */
#define WORST_MB_BYTES (KAVC_DCT_ENC_BLOCKS * KAVC_COEFFICIENTS * 30 / 8 + 64)
/* A vector is predicted from above right, and overlapping decides one ahead. */
#define LAG_MBS 2
#define MIN_BATCH 4
#define MBS_PER_TASK 128
/* For the stuffing at the end of a picture. */
#define TAIL_BYTES 2
#define EVERY_BYTE 0x0101010101010101ULL

struct kavc_dct_lane {
	struct kavc_dct_coder coder;
	struct kavc_task task;
	struct kavc_dct_rows *rows;
	/* The next column of the coder's row, and that row's bits. */
	int x;
	u8 *bits;
	/* The address up to which its row is done. */
	struct kavc_progress progress __aligned(64);
};

static size_t row_bytes(const struct kavc_dct_rows *rows)
{
	return rows->picture->width_mbs * WORST_MB_BYTES + KAVC_WRITER_SLACK;
}

bool kavc_dct_init_rows(struct kavc_dct_rows *rows, int threads)
{
	const struct kavc_dct_enc_picture *picture = rows->picture;
	struct kavc_host *host = rows->scheduler->host;
	int width = picture->width_mbs, i;

	/* A lane trails the one above by two batches. */
	rows->batch = kavc_clip(width / (2 * threads), MIN_BATCH,
				KAVC_DCT_MAX_BATCH);
	rows->lane_count = kavc_min(kavc_min(threads, picture->height_mbs),
				    DIV_ROUND_UP(width, 2 * rows->batch));
	rows->packet = kavc_alloc(host, rows->capacity + KAVC_WRITER_SLACK);
	rows->lanes = kavc_alloc(host, rows->lane_count * sizeof(*rows->lanes));
	for (i = 0; rows->lanes && i < rows->lane_count; i++) {
		rows->lanes[i].bits = kavc_alloc(host, row_bytes(rows));
		if (!rows->lanes[i].bits)
			return false;
	}
	return rows->packet && rows->lanes;
}

void kavc_dct_free_rows(struct kavc_dct_rows *rows)
{
	struct kavc_host *host = rows->scheduler->host;
	int i;

	for (i = 0; rows->lanes && i < rows->lane_count; i++)
		kavc_free(host, rows->lanes[i].bits, row_bytes(rows));
	kavc_free(host, rows->lanes, rows->lane_count * sizeof(*rows->lanes));
	kavc_free(host, rows->packet, rows->capacity + KAVC_WRITER_SLACK);
}

static struct kavc_progress *progress_of(const struct kavc_dct_rows *rows,
					 int y)
{
	return &rows->lanes[y % rows->lane_count].progress;
}

static void begin_row(struct kavc_dct_lane *lane, int y)
{
	struct kavc_dct_row *row = &lane->coder.row;

	row->y = y;
	row->mbs = row->picture->recon->mbs + y * row->picture->width_mbs;
	kavc_writer_init(&row->writer, lane->bits);
	lane->x = 0;
	lane->task.rank = y;
}

static void append_bits(struct kavc_dct_rows *rows, const u8 *bits, u32 count)
{
	struct kavc_bit_writer writer = rows->writer;

	if (writer.next - rows->packet + count / 8 + TAIL_BYTES >=
	    rows->capacity)
		rows->out_of_room = true;
	if (rows->out_of_room)
		return;
	for (; count >= 56; count -= 56, bits += 7)
		kavc_put_bits(&writer, 56,
			      __builtin_bswap64(kavc_load64(bits)) >> 8);
	if (count)
		kavc_put_bits(&writer, count,
			      __builtin_bswap64(kavc_load64(bits)) >>
				      (64 - count));
	rows->writer = writer;
}

/* Repeats the edges of the luma in row @y. */
static void extend_row(const struct kavc_planes *planes, int y)
{
	const int border = KAVC_DCT_ENC_BORDER;
	ptrdiff_t stride = planes->stride;
	u8 *line = planes->luma + 16 * y * stride;
	int width = planes->width, x, i;

	for (i = 0; i < 16; i++, line += stride) {
		u64 left = line[0] * EVERY_BYTE,
		    right = line[width - 1] * EVERY_BYTE;

		for (x = 0; x < border; x += 8) {
			kavc_store64(line - border + x, left);
			kavc_store64(line + width + x, right);
		}
	}
	for (i = 1; !y && i <= border; i++)
		memcpy(planes->luma - border - i * stride,
		       planes->luma - border, width + 2 * border);
	for (i = 0; 16 * (y + 1) == planes->height && i < border; i++)
		memcpy(line - border + i * stride, line - border - stride,
		       width + 2 * border);
}

static void end_row(struct kavc_dct_rows *rows, struct kavc_dct_lane *lane)
{
	const struct kavc_dct_enc_picture *picture = rows->picture;
	const struct kavc_dct_row *row = &lane->coder.row;
	int x;

	append_bits(rows, lane->bits,
		    kavc_bits_written(&row->writer, lane->bits));
	for (x = 0; x < picture->width_mbs; x++) {
		rows->intra_mbs += !!(row->mbs[x].flags & KAVC_DCT_INTRA);
		rows->skipped_mbs += !!(row->mbs[x].flags & KAVC_DCT_SKIPPED);
	}
	if (picture->type != KAVC_PICTURE_B)
		extend_row(&picture->recon->planes, row->y);
}

/* Returns false if the lane has been parked behind the row above. */
static bool may_code_to(struct kavc_dct_lane *lane, int end)
{
	const struct kavc_dct_rows *rows = lane->rows;
	int y = lane->coder.row.y, width = rows->picture->width_mbs;
	int needed = (y - 1) * width + kavc_min(end + LAG_MBS, width);

	if (!y || kavc_progress_read(progress_of(rows, y - 1)) >= needed)
		return true;
	kavc_task_submit_after(rows->scheduler, &lane->task,
			       progress_of(rows, y - 1), needed);
	return false;
}

static void code_batch(struct kavc_dct_lane *lane, int end)
{
	const struct kavc_dct_rows *rows = lane->rows;

	kavc_section_begin(rows->picture->cpu);
	rows->ops.code(&lane->coder, lane->x, end);
	kavc_section_end(rows->picture->cpu);
	rows->ops.write(&lane->coder.row, lane->x, end);
	lane->x = end;
	kavc_yield();
}

static void run_lane(struct kavc_task *task)
{
	struct kavc_dct_lane *lane = container_of(task, struct kavc_dct_lane,
						  task);
	struct kavc_dct_rows *rows = lane->rows;
	struct kavc_scheduler *scheduler = rows->scheduler;
	struct kavc_host *host = scheduler->host;
	int width = rows->picture->width_mbs,
	    height = rows->picture->height_mbs;
	int y = lane->coder.row.y, next = y + rows->lane_count;
	int stop = lane->x + MBS_PER_TASK;

	for (;;) {
		int end = kavc_min(lane->x + rows->batch, width);

		if (!may_code_to(lane, end))
			return;
		code_batch(lane, end);
		if (end == width)
			break;
		if (rows->lane_count > 1)
			kavc_progress_publish(scheduler, &lane->progress,
					      y * width + end);
		if (end >= stop) {
			kavc_task_submit(scheduler, task);
			return;
		}
	}

	end_row(rows, lane);
	/* After a lane's last row, this may let the client free everything. */
	kavc_progress_publish(scheduler, &lane->progress, (y + 1) * width);
	if (next < height) {
		begin_row(lane, next);
		kavc_task_submit(scheduler, task);
	} else if (y == height - 1) {
		kavc_wake_client(host);
	}
}

void kavc_dct_start_rows(struct kavc_dct_rows *rows)
{
	int i;

	rows->out_of_room = false;
	rows->intra_mbs = 0;
	rows->skipped_mbs = 0;
	for (i = 0; i < rows->lane_count; i++) {
		struct kavc_dct_lane *lane = &rows->lanes[i];

		lane->rows = rows;
		lane->task = (struct kavc_task){ .run = run_lane };
		lane->coder.row.picture = rows->picture;
		kavc_progress_init(&lane->progress, 0);
		begin_row(lane, i);
	}
	for (i = 0; i < rows->lane_count; i++)
		kavc_task_submit(rows->scheduler, &rows->lanes[i].task);
}

bool kavc_dct_rows_done(const struct kavc_dct_rows *rows)
{
	int height = rows->picture->height_mbs;

	return kavc_progress_read(progress_of(rows, height - 1)) ==
	       height * rows->picture->width_mbs;
}
