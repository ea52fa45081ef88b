// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Start codes and emulation prevention (7.4.1, B.1). */
#include "codec/h264/enc/byte_stream.h"

void kavc_h264_begin_nal(struct kavc_byte_stream *stream)
{
	static const u8 start_code[KAVC_START_CODE_BYTES] = { 0, 0, 0, 1 };

	kavc_copy(stream->packet + stream->size, start_code,
		  sizeof(start_code));
	stream->size += sizeof(start_code);
	stream->zeros = 0;
	kavc_writer_init(&stream->writer, stream->staged);
}

static bool has_zero_byte(u64 word)
{
	return (word - 0x0101010101010101ULL) & ~word & 0x8080808080808080ULL;
}

void kavc_h264_flush_nal(struct kavc_byte_stream *stream)
{
	const u8 *from = stream->staged, *end = stream->writer.next;
	u8 *to = stream->packet + stream->size;
	int zeros = stream->zeros;

	while (from < end) {
		if (!zeros && end - from >= 8 &&
		    !has_zero_byte(kavc_load64(from))) {
			kavc_copy(to, from, 8);
			from += 8;
			to += 8;
			continue;
		}
		if (zeros == 2 && *from <= 3) {
			*to++ = 3;
			zeros = 0;
		}
		zeros = *from ? 0 : zeros + 1;
		*to++ = *from++;
	}
	stream->size = to - stream->packet;
	stream->zeros = zeros;
	stream->writer.next = stream->staged;
}
