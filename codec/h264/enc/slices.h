/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Writes a picture's slices, each as a NAL unit (7.3.2.8). */
#ifndef KAVC_H264_ENC_SLICES_H
#define KAVC_H264_ENC_SLICES_H

#include "codec/h264/common/tally.h"
#include "codec/h264/enc/byte_stream.h"
#include "codec/h264/enc/entropy.h"
#include "codec/h264/enc/headers.h"

/* How far past a stream's capacity its slices may write. */
#define KAVC_SLICE_OVERRUN (KAVC_MB_OVERRUN + KAVC_H264_MAX_HEADER_BYTES)

struct kavc_slices {
	struct kavc_entropy entropy;
	struct kavc_byte_stream stream;
	const struct kavc_enc_sequence *sequence;
	const struct kavc_enc_picture *picture;
	struct kavc_enc_slice header;
	enum kavc_cpu cpu;
	/* The first states of the contexts, which each slice starts from. */
	u8 first_states[KAVC_CABAC_CONTEXTS];
	/* Of the slices that have ended, and the rows that are written. */
	struct kavc_tally tally;

	/* The slice that is open. */
	u32 first_mb;
	struct kavc_escape_count escapes;
	/* Where it stood at kavc_h264_mark_slice(). */
	u8 marked[KAVC_ENTROPY_STATE_BYTES];
	struct kavc_escape_count marked_escapes;
};

/* Opens the first slice, after whatever is in the stream. */
void kavc_h264_begin_slices(struct kavc_slices *slices);

/* Ends the slice that is open, and opens one at macroblock @address. */
void kavc_h264_next_slice(struct kavc_slices *slices, u32 address);

void kavc_h264_end_slices(struct kavc_slices *slices);

/*
 * Writes those of @row from column @first to before @end, with the levels at
 * entropy.levels. A slice that has its most macroblocks is followed by another.
 */
void kavc_h264_write_mbs(struct kavc_slices *slices, int row, int first,
			 int end);

/* No fewer than the bytes of the open slice's unit, ended before @address. */
u32 kavc_h264_slice_bytes(struct kavc_slices *slices, u32 address);

/* So that what is written to the open slice from here can be taken back. */
void kavc_h264_mark_slice(struct kavc_slices *slices);
void kavc_h264_rewind_slice(struct kavc_slices *slices);

#endif
