// SPDX-License-Identifier: GPL-2.0
/* Turns H.264 as containers store it into a byte stream. */
#include <stdlib.h>
#include <string.h>

#include "annex_b.h"
#include "report.h"

/* AVCDecoderConfigurationRecord, ISO/IEC 14496-15 5.3.3.1. */
#define RECORD_VERSION 1
#define RECORD_LENGTH_SIZE_AT 4
#define RECORD_SETS_AT 5
#define RECORD_LENGTH_BYTES 2

struct bytes {
	const u8 *at;
	size_t left;
};

static int append(struct kavc_annex_b *stream, const void *data, size_t size)
{
	if (!size)
		return KAVC_DONE;
	if (stream->capacity - stream->size < size) {
		size_t capacity = 2 * stream->size + size;
		u8 *larger = realloc(stream->data, capacity);

		if (!larger)
			return kavc_failed("out of memory");
		stream->data = larger;
		stream->capacity = capacity;
	}
	memcpy(stream->data + stream->size, data, size);
	stream->size += size;
	return KAVC_DONE;
}

static u32 take_number(struct kavc_annex_b *stream, struct bytes *from,
		       u32 bytes)
{
	u32 number = 0;

	for (; bytes && from->left; bytes--, from->left--)
		number = number << 8 | *from->at++;
	stream->damaged |= bytes;
	return bytes ? 0 : number;
}

/* Of a unit that is cut off, the decoder gets what there is. */
static int add_unit(struct kavc_annex_b *stream, struct bytes *from,
		    u32 length_bytes)
{
	size_t size = take_number(stream, from, length_bytes);
	const u8 *unit = from->at;

	if (size > from->left) {
		stream->damaged = true;
		size = from->left;
	}
	from->at += size;
	from->left -= size;
	if (!size)
		return KAVC_DONE;
	return append(stream, "\0\0\0\1", 4) ?: append(stream, unit, size);
}

static int add_sets(struct kavc_annex_b *stream, struct bytes *from,
		    u8 count_mask)
{
	for (u32 count = take_number(stream, from, 1) & count_mask; count;
	     count--)
		if (add_unit(stream, from, RECORD_LENGTH_BYTES))
			return KAVC_FAILED;
	return KAVC_DONE;
}

int kavc_annex_b_add_config(struct kavc_annex_b *stream, const u8 *data,
			    size_t size)
{
	struct bytes sets;

	stream->length_bytes = 0;
	if (size <= RECORD_SETS_AT || data[0] != RECORD_VERSION)
		return append(stream, data, size);
	stream->length_bytes = (data[RECORD_LENGTH_SIZE_AT] & 3) + 1;
	sets = (struct bytes){ data + RECORD_SETS_AT, size - RECORD_SETS_AT };
	return add_sets(stream, &sets, 0x1f) ?: add_sets(stream, &sets, 0xff);
}

int kavc_annex_b_add_sample(struct kavc_annex_b *stream, const u8 *data,
			    size_t size)
{
	struct bytes sample = { data, size };

	if (!stream->length_bytes)
		return append(stream, data, size);
	while (sample.left)
		if (add_unit(stream, &sample, stream->length_bytes))
			return KAVC_FAILED;
	return KAVC_DONE;
}
