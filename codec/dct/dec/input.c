// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Collects units, and acts on each when it is whole or the client pauses. */
#include "codec/dct/dec/context.h"

/* Bytes are copied before they are searched, and so some are copied twice. */
#define STEP_BYTES 4096
/* One kavc_decoder_send() takes so many steps at most. */
#define SEND_STEPS 64

#define FIRST_CAPACITY (4 * STEP_BYTES)
/* Above the worst coding of any picture; the rest of a unit is dropped. */
#define UNIT_BYTES_PER_PIXEL 6
#define MAX_UNIT_BYTES (64 << 20)

/* How far headers may reach, and how far each pause looks for their end. */
#define HEADER_BYTES (64 * 1024)
#define PAUSED_HEADER_BYTES (8 * 1024)

#define TAIL KAVC_START_CODE_TAIL

/* The bytes after a picture that are looked at, and how many may look like data. */
#define TRAILER_BYTES 64
#define MAX_STRAY_BYTES 8

void kavc_dct_free_unit(struct kavc_dct_decoder *dec)
{
	kavc_free(dec->scheduler.host, dec->unit.data,
		  dec->unit.capacity + KAVC_BITS_PADDING);
}

/* Returns false if the unit is at its limit, or memory is short. */
static bool grow(struct kavc_dct_decoder *dec)
{
	struct kavc_dct_unit *unit = &dec->unit;
	u32 limit = clamp_t(u32, UNIT_BYTES_PER_PIXEL * dec->config.max_pixels,
			    HEADER_BYTES, MAX_UNIT_BYTES);
	u32 capacity = clamp_t(u32, 2 * unit->capacity, FIRST_CAPACITY, limit);
	u32 done;
	u8 *data;

	if (capacity == unit->capacity)
		return false;
	data = kavc_alloc(dec->scheduler.host, capacity + KAVC_BITS_PADDING);
	if (!data) {
		kavc_dct_note_no_memory(dec);
		return false;
	}
	for (done = 0; done < unit->size; done += KAVC_BYTES_PER_YIELD) {
		memcpy(data + done, unit->data + done,
		       min_t(u32, unit->size - done, KAVC_BYTES_PER_YIELD));
		kavc_yield();
	}
	kavc_dct_free_unit(dec);
	unit->data = data;
	unit->capacity = capacity;
	return true;
}

/* Whether two neighbours among the eight bytes at @at are zero. */
static bool has_zero_pair(const u8 *at)
{
	u64 word = kavc_load64(at);

	word |= word >> 8 | 0xffULL << 56;
	return (word - 0x0101010101010101ULL) & ~word & 0x8080808080808080ULL;
}

/* Returns the offset of the first from @from on, or -1. */
static int find_start_code(const struct kavc_dct_decoder *dec, int from)
{
	const u8 *data = dec->unit.data;
	int end = (int)dec->unit.size - TAIL, at;

	for (; from < end; from += 7) {
		if (likely(!has_zero_pair(data + from)))
			continue;
		for (at = from; at < kavc_min(from + 7, end); at++)
			if (!kavc_load16(data + at) && data[at + 2] &&
			    dec->syntax->begins_unit(dec, data + at))
				return at;
	}
	return -1;
}

static void keep_tail(struct kavc_dct_unit *unit)
{
	if (unit->size <= TAIL)
		return;
	memmove(unit->data, unit->data + unit->size - TAIL, TAIL);
	unit->size = TAIL;
}

/*
 * Returns the bytes taken. A unit keeps the tail that begins the next start
 * code, so that it holds all that a pause may have shown of it.
 */
static size_t collect(struct kavc_dct_decoder *dec, const u8 *data, size_t size,
		      u64 cookie)
{
	struct kavc_dct_unit *unit = &dec->unit;
	bool unwanted = unit->state == KAVC_UNIT_UNWANTED;
	int before, found;

	if (unwanted)
		keep_tail(unit);
	if (unit->size == unit->capacity && !grow(dec)) {
		unit->whole = true;
		return 0;
	}
	before = unit->size;
	size = min_t(size_t, size,
		     kavc_min(unit->capacity - before, STEP_BYTES));
	memcpy(unit->data + before, data, size);
	unit->size += size;
	memset(unit->data + unit->size, 0, KAVC_BITS_PADDING);
	unit->grown = true;
	unit->pausing = false;

	found = find_start_code(dec, kavc_max(before - TAIL, 0));
	if (found < 0)
		return size;
	memcpy(unit->next_code, unit->data + found, KAVC_START_CODE_BYTES);
	unit->next_cookie = cookie;
	unit->followed = true;
	unit->whole = true;
	unit->size = found + TAIL;
	memset(unit->data + unit->size, 0, KAVC_BITS_PADDING);
	return found + KAVC_START_CODE_BYTES - before;
}

static void begin_next_unit(struct kavc_dct_decoder *dec)
{
	struct kavc_dct_unit *unit = &dec->unit;

	unit->whole = dec->stream.draining && unit->followed;
	if (!unit->followed) {
		if (dec->stream.draining)
			unit->size = 0;
		return;
	}
	memcpy(unit->code, unit->next_code, KAVC_START_CODE_BYTES);
	memcpy(unit->data, unit->code, KAVC_START_CODE_BYTES);
	unit->size = KAVC_START_CODE_BYTES;
	memset(unit->data + unit->size, 0, KAVC_BITS_PADDING);
	unit->cookie = unit->next_cookie;
	unit->state = KAVC_UNIT_UNREAD;
	unit->followed = false;
	unit->grown = true;
}

static void check_limits(struct kavc_dct_decoder *dec,
			 const struct kavc_stream_format *before)
{
	dec->stream.error =
		kavc_check_size(&dec->config, dec->format.coded_width,
				dec->format.coded_height, &dec->failure);
	if (dec->stream.error)
		dec->format = *before;
}

static void note_lost_picture(struct kavc_dct_decoder *dec, const char *what)
{
	kavc_dct_note_damage(dec, what);
	if (dec->stream.anchors[1])
		dec->stream.anchors[1]->outdated = true;
}

/* Every kind of stuffing makes bytes with at most one 1, or one 0. */
static void check_trailer(struct kavc_dct_decoder *dec)
{
	struct kavc_dct_unit *unit = &dec->unit;
	u32 end = min_t(u32, dec->picture.bytes + TRAILER_BYTES, unit->size);
	u32 stray = 0, at;

	for (at = dec->picture.bytes; at < end; at++) {
		int ones = kavc_count_bits(unit->data[at]);

		stray += ones > 1 && ones < 7;
	}
	if (stray > MAX_STRAY_BYTES)
		note_lost_picture(dec, "a picture's start code is lost");
	unit->state = KAVC_UNIT_UNWANTED;
}

/* Returns false if it must wait for the task. */
static bool read_headers(struct kavc_dct_decoder *dec)
{
	const struct kavc_stream_format before = dec->format;
	struct kavc_dct_unit *unit = &dec->unit;
	enum kavc_dct_reading reading;
	struct kavc_bit_reader bits;

	kavc_bits_init(&bits, unit->data,
		       min_t(u32, unit->size,
			     unit->whole ? HEADER_BYTES : PAUSED_HEADER_BYTES));
	reading = dec->syntax->read_headers(dec, &bits);
	check_limits(dec, &before);
	if (reading == KAVC_READ_UNSUPPORTED && !kavc_bits_ok(&bits))
		reading = kavc_dct_malformed(dec, "a header is malformed");

	if (reading == KAVC_READ_PICTURE) {
		dec->header_bits = bits.position;
		unit->state = KAVC_UNIT_WAITING;
	} else if (reading == KAVC_READ_UNSUPPORTED) {
		dec->stream.error = kavc_fail(&dec->failure, -EOPNOTSUPP,
					      "%s not supported", dec->why);
	} else if (reading == KAVC_READ_SEQUENCE_END) {
		if (!kavc_dct_flush(dec))
			return false;
		unit->state = KAVC_UNIT_UNWANTED;
	} else if (unit->whole) {
		if (reading == KAVC_READ_DAMAGE)
			note_lost_picture(dec, dec->why);
		unit->state = KAVC_UNIT_UNWANTED;
	} else {
		unit->grown = false;
	}
	return true;
}

/* Returns false if it is still running. */
static bool collect_task(struct kavc_dct_decoder *dec)
{
	if (!kavc_progress_read(&dec->stopped))
		return false;
	dec->stream.running = false;
	if (dec->picture.phase != KAVC_PHASE_DONE)
		return true;
	kavc_dct_finish_picture(dec);
	if (dec->unit.state == KAVC_UNIT_DECODING)
		dec->unit.state = KAVC_UNIT_TRAILING;
	return true;
}

/* Returns false if it must wait for the task or the client. */
static bool act_on_unit(struct kavc_dct_decoder *dec)
{
	switch (dec->unit.state) {
	case KAVC_UNIT_UNWANTED:
		begin_next_unit(dec);
		return true;
	case KAVC_UNIT_UNREAD:
		return read_headers(dec);
	case KAVC_UNIT_WAITING:
		return kavc_dct_start_picture(dec) || dec->stream.error;
	case KAVC_UNIT_TRAILING:
		check_trailer(dec);
		return true;
	default:
		kavc_dct_start_task(dec);
		return true;
	}
}

static bool is_due(const struct kavc_dct_decoder *dec)
{
	const struct kavc_dct_unit *unit = &dec->unit;

	if (unit->whole || unit->state == KAVC_UNIT_UNWANTED)
		return unit->whole;
	if (unit->state == KAVC_UNIT_TRAILING)
		return unit->size >= dec->picture.bytes + TRAILER_BYTES;
	return unit->pausing && unit->grown;
}

bool kavc_dct_advance(struct kavc_dct_decoder *dec)
{
	struct kavc_dct_stream *stream = &dec->stream;

	while (!stream->running || collect_task(dec)) {
		if (stream->error || !is_due(dec)) {
			if (!stream->error && !stream->draining)
				return true;
			kavc_dct_flush(dec);
			break;
		}
		if (!act_on_unit(dec))
			break;
	}
	return false;
}

size_t kavc_dct_send(void *state, const u8 *data, size_t size, u64 cookie)
{
	struct kavc_dct_decoder *dec = state;
	int steps = SEND_STEPS;
	size_t used = 0;

	while (kavc_dct_advance(dec) && used < size && steps--) {
		used += collect(dec, data + used, size - used, cookie);
		kavc_yield();
	}
	return used;
}

void kavc_dct_pause(void *state)
{
	struct kavc_dct_decoder *dec = state;

	dec->unit.pausing = true;
	kavc_dct_advance(dec);
}

void kavc_dct_drain(void *state)
{
	struct kavc_dct_decoder *dec = state;

	dec->stream.draining = true;
	dec->unit.whole = true;
	kavc_dct_advance(dec);
}
