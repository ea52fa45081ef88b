/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Codes a picture's rows as a wavefront. Each lane is a task that takes every so
 * many rows, stays behind the row above, and adds each finished row's bits to
 * the packet. So the bytes are those of a single thread.
 */
#ifndef KAVC_DCT_ENC_ROWS_H
#define KAVC_DCT_ENC_ROWS_H

#include "codec/core/scheduler.h"
#include "codec/dct/enc/coder.h"

/* Each takes the columns from @first to before @end, at most a batch. */
struct kavc_dct_row_ops {
	/* Runs macroblock_tmpl.c, within a vector section. */
	void (*code)(struct kavc_dct_coder *coder, int first, int end);
	/* Writes what that left in the row's records and levels. */
	void (*write)(struct kavc_dct_row *row, int first, int end);
};

struct kavc_dct_lane;

struct kavc_dct_rows {
	struct kavc_scheduler *scheduler;
	const struct kavc_dct_enc_picture *picture;
	struct kavc_dct_row_ops ops;
	struct kavc_dct_lane *lanes;
	int lane_count;
	int batch;

	u8 *packet;
	size_t capacity;
	/* All that follows belongs to the row that finishes next. */
	struct kavc_bit_writer writer;
	bool out_of_room;
	u32 intra_mbs;
	u32 skipped_mbs;
};

/*
 * @scheduler, @picture, @ops and @capacity are set. Returns false if memory is
 * short, and must be undone even then.
 */
bool kavc_dct_init_rows(struct kavc_dct_rows *rows, int threads);
void kavc_dct_free_rows(struct kavc_dct_rows *rows);

/* The writer has the picture's header. The client is woken at the end. */
void kavc_dct_start_rows(struct kavc_dct_rows *rows);

/* Once this is true, no task touches the picture any more. */
bool kavc_dct_rows_done(const struct kavc_dct_rows *rows);

#endif
