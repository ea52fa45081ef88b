/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Builds a packet of NAL units with start codes (7.4.1, B.1). A unit is written
 * where it belongs and escaped in place, since few need an escape at all.
 */
#ifndef KAVC_H264_ENC_BYTE_STREAM_H
#define KAVC_H264_ENC_BYTE_STREAM_H

#include "codec/core/bit_writer.h"

#define KAVC_START_CODE_BYTES 4

/* The most that @bytes become: a byte is inserted after every two zeros. */
#define KAVC_ESCAPED_BYTES(bytes) (3 * (bytes) / 2)

struct kavc_byte_stream {
	/* The user leaves room beyond @capacity for what overruns it. */
	u8 *packet;
	size_t capacity;
	/* Of the units that have ended. */
	size_t size;
};

/* How far a unit has been searched for places that need an escape. */
struct kavc_escape_count {
	const u8 *next;
	u32 escapes;
	/* The zero bytes just before @next. */
	int zeros;
};

/* Writes a start code, and sets @writer to the unit's first byte. */
void kavc_h264_begin_nal(struct kavc_byte_stream *stream,
			 struct kavc_bit_writer *writer);

/* Ends it before @end. Returns false, and leaves it out, if it does not fit. */
bool kavc_h264_end_nal(struct kavc_byte_stream *stream, const u8 *end);

void kavc_h264_count_escapes(struct kavc_escape_count *count, const u8 *end);

#endif
