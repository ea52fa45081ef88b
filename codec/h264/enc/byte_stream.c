// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Start codes and emulation prevention (7.4.1, B.1). */
#include "codec/h264/enc/byte_stream.h"

/* Between yields, where the work may go a byte at a time. */
#define BYTES_PER_STRETCH (64 * 1024)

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

/* The end of the next stretch of work on the bytes from @next to @end. */
static const u8 *stretch_end(const u8 *next, const u8 *end)
{
	return next + min_t(size_t, end - next, BYTES_PER_STRETCH);
}

/* From the back, since the two places may overlap. */
static void move_up(u8 *bytes, size_t size, size_t distance)
{
	while (size) {
		size_t part = min_t(size_t, size, KAVC_BYTES_PER_YIELD);

		size -= part;
		memmove(bytes + size + distance, bytes + size, part);
		kavc_yield();
	}
}

bool kavc_h264_end_nal(struct kavc_byte_stream *stream, const u8 *end)
{
	u8 *to = stream->packet + stream->size + KAVC_START_CODE_BYTES;
	struct kavc_escape_count count = { to };
	const u8 *from;
	int zeros = 0;

	while (count.next < end) {
		kavc_h264_count_escapes(&count, stretch_end(count.next, end));
		kavc_yield();
	}
	if (end + count.escapes > stream->packet + stream->capacity)
		return false;
	stream->size = end + count.escapes - stream->packet;
	if (!count.escapes)
		return true;

	/* The copy catches up with what it copies at the last escape. */
	move_up(to, end - to, count.escapes);
	from = to + count.escapes;
	while (to < from) {
		const u8 *stop = stretch_end(from, end + count.escapes);

		while (to < from && from < stop) {
			if (follow_zeros(&zeros, *from))
				*to++ = 3;
			*to++ = *from++;
		}
		kavc_yield();
	}
	return true;
}
