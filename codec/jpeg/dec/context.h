/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The JPEG decoder's state. Only the client thread touches it. */
#ifndef KAVC_JPEG_DEC_CONTEXT_H
#define KAVC_JPEG_DEC_CONTEXT_H

#include "codec/jpeg/dec/picture.h"

/* What the next byte of input is. */
enum kavc_jpeg_place {
	KAVC_JPEG_OUTSIDE,
	/* Junk can hold an SOI, so it counts only if a likely marker follows. */
	KAVC_JPEG_AFTER_SOI,
	KAVC_JPEG_BETWEEN_SEGMENTS,
	KAVC_JPEG_IN_SCAN,
	/* The rest are parts of a segment. */
	KAVC_JPEG_LENGTH_HIGH,
	KAVC_JPEG_LENGTH_LOW,
	KAVC_JPEG_IN_SEGMENT,
};

/* What a reset forgets, by zeroing it. */
struct kavc_jpeg_stream {
	enum kavc_jpeg_place place;
	/* The last byte was a 0xff that may begin a marker, with this cookie. */
	bool after_ff;
	u64 ff_cookie;
	/* Bytes taken: in all, and before the picture's SOI. */
	u64 offset;
	u64 start;
	u64 cookie;
	/* The bytes of the segment so far. */
	u32 filled;
	/* What was wrong with the picture's headers before its first scan. */
	const char *header_damage;

	/* The picture whose scans are being collected, if one has begun. */
	struct kavc_jpeg_picture *open;
	/* The header of its last interval: where it goes, and its number. */
	u32 interval;
	u32 interval_number;
	/* No other scan can follow this one. */
	bool last_scan;

	/* Those submitted and not yet released, the oldest first. */
	struct kavc_jpeg_picture *queue;
	u32 queued;
	/* Counts the pictures opened. */
	u64 sequence;

	bool draining;
	bool reported;
	struct kavc_decoder_event event;
	int error;
	const char *damage;
};

struct kavc_jpeg_decoder {
	struct kavc_scheduler scheduler;
	struct kavc_decoder_config config;
	const struct kavc_observer *observer;
	struct kavc_jpeg_stream stream;
	struct kavc_stream_format announced;
	struct kavc_error failure;
	struct kavc_jpeg_picture *idle;
	/* The most that may be queued or open, at the latest picture's size. */
	u32 max_pictures;
	struct kavc_jpeg_headers headers;
	struct kavc_jpeg_segment segment;
};

static inline bool
kavc_jpeg_wants_input(const struct kavc_jpeg_decoder *decoder)
{
	const struct kavc_jpeg_stream *stream = &decoder->stream;

	return !stream->draining && !stream->error &&
	       (stream->open || stream->queued < decoder->max_pictures);
}

/* Makes a picture of the headers so far the open one, or sets the error. */
void kavc_jpeg_open_picture(struct kavc_jpeg_decoder *decoder);

/* Puts the open picture in the queue, and has it decoded. */
void kavc_jpeg_queue_picture(struct kavc_jpeg_decoder *decoder);

void kavc_jpeg_note_no_memory(struct kavc_jpeg_decoder *decoder);

size_t kavc_jpeg_send(void *state, const u8 *data, size_t size, u64 cookie);
void kavc_jpeg_drain(void *state);

#endif
