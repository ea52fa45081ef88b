// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Start codes and emulation prevention, on input that may end anywhere. */
#include "codec/h264/dec/bytestream.h"

#define FIRST_CAPACITY 4000

/* Copies whole words while none holds two zeros in a row or ends in one. */
static size_t copy_plain_words(u8 *to, const u8 *from, size_t size)
{
	const u64 ones = 0x0101010101010101ULL;
	size_t done;

	for (done = 0; done + 8 <= size; done += 8) {
		u64 word = kavc_load64(from + done);
		u64 pairs = word | word >> 8;

		if ((pairs - ones) & ~pairs & ones << 7)
			break;
		kavc_store64(to + done, word);
	}
	return done;
}

/* Takes one byte, unless it belongs to a unit of @full bytes or more. */
static enum kavc_split_stop take_byte(struct kavc_bytestream *stream,
				      struct kavc_nal *nal, u32 full, u8 byte)
{
	bool was_inside = stream->inside;
	bool escape = stream->zeros == 2 && byte == 3;

	if (!byte) {
		if (stream->zeros < 2) {
			stream->zeros++;
			return KAVC_SPLIT_INPUT_USED;
		}
		stream->zeros = 3;
		stream->inside = false;
		return was_inside ? KAVC_SPLIT_UNIT_ENDED :
				    KAVC_SPLIT_INPUT_USED;
	}
	if (byte == 1 && stream->zeros >= 2) {
		stream->zeros = 0;
		stream->inside = true;
		return was_inside ? KAVC_SPLIT_UNIT_ENDED :
				    KAVC_SPLIT_INPUT_USED;
	}

	if (!was_inside) {
		stream->stray = true;
	} else if (nal) {
		if (nal->size >= full)
			return KAVC_SPLIT_NO_ROOM;
		kavc_store16(nal->data + nal->size, 0);
		nal->size += stream->zeros;
		if (escape)
			nal->escapes++;
		else
			nal->data[nal->size++] = byte;
	}
	stream->zeros = 0;
	return KAVC_SPLIT_INPUT_USED;
}

/* Looks at the new bytes only: cabac_zero_words may come without end. */
static void seal(struct kavc_nal *nal, u32 old_size)
{
	u32 end = nal->size;

	kavc_fill(nal->data + end, 0, KAVC_BITS_PADDING);
	while (end > old_size && !nal->data[end - 1])
		end--;
	if (end > old_size)
		nal->last = end - 1;
	else if (!old_size)
		nal->last = 0;
}

/* A byte may bring two zeros with it. */
static u32 full_size(const struct kavc_bytestream *stream,
		     const struct kavc_nal *nal)
{
	u32 room = min_t(u32, nal->capacity, stream->max_room ?: U32_MAX);

	return room - min_t(u32, room, 2);
}

enum kavc_split_stop kavc_split_bytestream(struct kavc_bytestream *stream,
					   struct kavc_nal *nal, const u8 *data,
					   size_t size, size_t *used)
{
	enum kavc_split_stop stop = KAVC_SPLIT_INPUT_USED;
	bool writable = nal && nal->capacity;
	u32 old_size = writable ? nal->size : 0;
	u32 full = writable ? full_size(stream, nal) : 0;
	size_t at = *used;

	if (writable && !old_size)
		nal->escapes = 0;
	while (at < size && stop == KAVC_SPLIT_INPUT_USED) {
		if (writable && stream->inside && !stream->zeros &&
		    nal->size < full) {
			size_t room = full - nal->size;
			size_t plain = copy_plain_words(nal->data + nal->size,
							data + at,
							min_t(size_t,
							      size - at - 1,
							      room));

			nal->size += plain;
			at += plain;
		}
		stop = take_byte(stream, nal, full, READ_ONCE(data[at]));
		at += stop != KAVC_SPLIT_NO_ROOM;
	}
	if (writable)
		seal(nal, old_size);
	*used = at;
	return stop;
}

int kavc_nal_grow(struct kavc_host *host, struct kavc_nal *nal, u32 limit)
{
	struct kavc_nal larger = {
		.size = nal->size,
		.last = nal->last,
		.escapes = nal->escapes,
		.capacity = min_t(u32,
				  max_t(u32, 2 * nal->capacity, FIRST_CAPACITY),
				  limit),
	};
	u32 done;

	if (larger.capacity <= nal->capacity)
		return -E2BIG;
	larger.data = kavc_alloc(host, larger.capacity + KAVC_BITS_PADDING);
	if (!larger.data)
		return -ENOMEM;
	for (done = 0; done < nal->size; done += KAVC_BYTES_PER_YIELD) {
		memcpy(larger.data + done, nal->data + done,
		       min_t(u32, nal->size - done, KAVC_BYTES_PER_YIELD));
		kavc_yield();
	}
	kavc_nal_free(host, nal);
	*nal = larger;
	return 0;
}

void kavc_nal_free(struct kavc_host *host, struct kavc_nal *nal)
{
	if (nal->data)
		kavc_free(host, nal->data, nal->capacity + KAVC_BITS_PADDING);
	*nal = (struct kavc_nal){ 0 };
}

void kavc_nal_open_reader(struct kavc_bit_reader *bits,
			  const struct kavc_nal *nal)
{
	u32 last = nal->last;

	kavc_bits_init(bits, nal->data, nal->size);
	bits->position = 8;
	bits->end = last ? 8 * last + 7 - __builtin_ctz(nal->data[last]) : 0;
}
