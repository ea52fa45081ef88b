/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Builds a packet of NAL units with start codes (7.4.1, B.1). */
#ifndef KAVC_H264_ENC_BYTE_STREAM_H
#define KAVC_H264_ENC_BYTE_STREAM_H

#include "codec/core/bit_writer.h"

#define KAVC_START_CODE_BYTES 4

/* The most that @bytes become: a byte is inserted after every two zeros. */
#define KAVC_ESCAPED_BYTES(bytes) (3 * (bytes) / 2)

/* Both buffers are the user's, sized for the worst case. */
struct kavc_byte_stream {
	/* Writes to @staged, whose complete bytes a flush moves to @packet. */
	struct kavc_bit_writer writer;
	u8 *staged;
	u8 *packet;
	size_t size;
	/* How many zero bytes end @packet. */
	int zeros;
};

/* The previous unit has been ended and flushed. */
void kavc_h264_begin_nal(struct kavc_byte_stream *stream);

/* Adds emulation prevention bytes on the way. */
void kavc_h264_flush_nal(struct kavc_byte_stream *stream);

#endif
