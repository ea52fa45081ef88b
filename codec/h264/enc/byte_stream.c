// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Start codes and emulation prevention (7.4.1, B.1). */
#include "codec/h264/enc/byte_stream.h"

void kavc_h264_begin_nal(struct kavc_byte_stream *stream,
			 struct kavc_bit_writer *writer)
{
	static const u8 start_code[KAVC_START_CODE_BYTES] = { 0, 0, 0, 1 };
	u8 *next = stream->packet + stream->size;

	kavc_copy(next, start_code, sizeof(start_code));
	kavc_writer_init(writer, next + sizeof(start_code));
}

static bool has_zero_byte(u64 word)
{
	return (word - 0x0101010101010101ULL) & ~word & 0x8080808080808080ULL;
}

/* Returns whether @byte needs an escape before it. */
static __always_inline bool follow_zeros(int *zeros, u8 byte)
{
	bool escaped = *zeros == 2 && byte <= 3;

	*zeros = byte ? 0 : 1 + (escaped ? 0 : *zeros);
	return escaped;
}

void kavc_h264_count_escapes(struct kavc_escape_count *count, const u8 *end)
{
	struct kavc_escape_count at = *count;

	while (at.next < end) {
		if (!at.zeros && end - at.next >= 8 &&
		    !has_zero_byte(kavc_load64(at.next)))
			at.next += 8;
		else
			at.escapes += follow_zeros(&at.zeros, *at.next++);
	}
	*count = at;
}

bool kavc_h264_end_nal(struct kavc_byte_stream *stream, const u8 *end)
{
	u8 *to = stream->packet + stream->size + KAVC_START_CODE_BYTES;
	struct kavc_escape_count count = { to };
	const u8 *from;
	int zeros = 0;

	kavc_h264_count_escapes(&count, end);
	if (end + count.escapes > stream->packet + stream->capacity)
		return false;
	stream->size = end + count.escapes - stream->packet;
	if (!count.escapes)
		return true;

	/* The copy catches up with what it copies at the last escape. */
	from = memmove(to + count.escapes, to, end - to);
	while (to < from) {
		if (follow_zeros(&zeros, *from))
			*to++ = 3;
		*to++ = *from++;
	}
	return true;
}
