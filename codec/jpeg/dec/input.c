// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Follows the markers through the client's bytes, which may be cut anywhere
 * (B.1.1). Segments are parsed as they end, and scans go into the open picture.
 */
#include "codec/jpeg/dec/context.h"

/* What one kavc_decoder_send() takes at most: in all, and between yields. */
#define SEND_BYTES (256 * 1024)
#define STEP_BYTES (16 * 1024)

static void note_damage(struct kavc_jpeg_stream *stream, const char *text)
{
	kavc_jpeg_note_damage(stream->open ? &stream->open->damage :
					     &stream->header_damage,
			      text);
}

static void end_interval(struct kavc_jpeg_stream *stream)
{
	struct kavc_jpeg_picture *picture = stream->open;

	kavc_store32(picture->data + stream->interval,
		     stream->interval_number << KAVC_JPEG_NUMBER_SHIFT |
			     (picture->size - stream->interval -
			      KAVC_JPEG_INTERVAL_HEADER));
	picture->scans[picture->scan_count - 1].end = picture->size;
	stream->place = KAVC_JPEG_BETWEEN_SEGMENTS;
}

/* The picture's bytes are those before @end. */
static void end_picture(struct kavc_jpeg_decoder *decoder, u64 end, bool at_eoi)
{
	struct kavc_jpeg_stream *stream = &decoder->stream;

	if (stream->place == KAVC_JPEG_IN_SCAN)
		end_interval(stream);
	if (stream->open) {
		/* A progressive picture may leave out detail on purpose. */
		if (!at_eoi && !kavc_jpeg_has_all_scans(&decoder->headers.seen))
			note_damage(stream, "a picture is cut short");
		stream->open->info.cookie = stream->cookie;
		stream->open->info.stats.bytes = min_t(u64, end - stream->start,
						       U32_MAX);
		kavc_jpeg_queue_picture(decoder);
	} else if (stream->place > KAVC_JPEG_AFTER_SOI) {
		kavc_jpeg_note_damage(&stream->damage,
				      stream->header_damage ?:
					      "a picture has no scan");
	}
	stream->place = KAVC_JPEG_OUTSIDE;
}

/* Returns false if there is no such room, and so no open picture any more. */
static bool make_room(struct kavc_jpeg_decoder *decoder, u32 bytes)
{
	struct kavc_jpeg_stream *stream = &decoder->stream;
	int error = kavc_jpeg_reserve(stream->open, bytes);

	if (error == -ENOMEM) {
		kavc_jpeg_note_no_memory(decoder);
	} else if (error) {
		note_damage(stream,
			    "a picture has more data than any of its size");
		end_picture(decoder, stream->offset, false);
	}
	return !error;
}

static void begin_interval(struct kavc_jpeg_decoder *decoder, u32 number)
{
	struct kavc_jpeg_stream *stream = &decoder->stream;

	if (!make_room(decoder, KAVC_JPEG_INTERVAL_HEADER))
		return;
	stream->interval = stream->open->size;
	stream->interval_number = number;
	stream->open->size += KAVC_JPEG_INTERVAL_HEADER;
	stream->place = KAVC_JPEG_IN_SCAN;
}

static void latch_steps(struct kavc_jpeg_headers *headers,
			struct kavc_jpeg_picture *picture, int component)
{
	int slot = picture->frame.components[component].step_slot;

	if (!(headers->seen.begun & BIT(component)))
		memcpy(picture->planes[component].steps, headers->steps[slot],
		       sizeof(headers->steps[slot]));
	headers->seen.begun |= BIT(component);
}

static void begin_scan(struct kavc_jpeg_decoder *decoder)
{
	struct kavc_jpeg_headers *headers = &decoder->headers;
	struct kavc_jpeg_stream *stream = &decoder->stream;
	struct kavc_jpeg_scan *scan;
	const char *damage;
	int i;

	if (!headers->seen.frame.count) {
		note_damage(stream, "a picture has no frame header");
		return;
	}
	if (!stream->open)
		kavc_jpeg_open_picture(decoder);
	if (stream->error)
		return;
	scan = &stream->open->scans[stream->open->scan_count];
	damage = kavc_jpeg_read_scan_header(headers, &decoder->segment, scan);
	if (damage) {
		note_damage(stream, damage);
		return;
	}
	if (stream->open->scan_count++ == KAVC_JPEG_MAX_SCANS) {
		stream->error =
			kavc_fail(&decoder->failure, -E2BIG,
				  "a picture's scans pass the limit of %d",
				  KAVC_JPEG_MAX_SCANS);
		return;
	}
	for (i = 0; i < scan->count; i++)
		latch_steps(headers, stream->open, scan->components[i]);
	scan->begin = stream->open->size;
	scan->end = scan->begin;
	stream->last_scan = kavc_jpeg_has_all_scans(&headers->seen);
	begin_interval(decoder, KAVC_JPEG_FIRST_NUMBER);
}

static void read_frame_header(struct kavc_jpeg_decoder *decoder)
{
	struct kavc_jpeg_frame *frame = &decoder->headers.seen.frame;
	struct kavc_jpeg_stream *stream = &decoder->stream;
	int code;

	if (frame->count) {
		note_damage(stream, "a picture has a second frame header");
		return;
	}
	code = kavc_jpeg_read_frame_header(frame, &decoder->segment,
					   &decoder->failure);
	if (code == -EINVAL)
		note_damage(stream, "a frame header is invalid");
	else
		stream->error = code;
}

static void end_segment(struct kavc_jpeg_decoder *decoder)
{
	const struct kavc_jpeg_segment *segment = &decoder->segment;

	decoder->stream.place = KAVC_JPEG_BETWEEN_SEGMENTS;
	if (segment->marker == KAVC_JPEG_SOS)
		begin_scan(decoder);
	else if (kavc_jpeg_is_frame_header(segment->marker))
		read_frame_header(decoder);
	else
		note_damage(&decoder->stream,
			    kavc_jpeg_read_tables(&decoder->headers, segment));
}

static bool is_remark(u8 marker)
{
	return (marker >= KAVC_JPEG_APP0 && marker <= KAVC_JPEG_APP15) ||
	       marker == KAVC_JPEG_COM || marker == KAVC_JPEG_DNL;
}

static bool begins_segment(u8 marker)
{
	return is_remark(marker) || kavc_jpeg_is_frame_header(marker) ||
	       marker == KAVC_JPEG_DHT || marker == KAVC_JPEG_DAC ||
	       marker == KAVC_JPEG_SOS || marker == KAVC_JPEG_DQT ||
	       marker == KAVC_JPEG_DRI;
}

static void begin_segment(struct kavc_jpeg_decoder *decoder, u8 marker)
{
	decoder->segment.marker = marker;
	decoder->stream.place = KAVC_JPEG_LENGTH_HIGH;
}

static void take_marker_in_scan(struct kavc_jpeg_decoder *decoder, u8 marker)
{
	struct kavc_jpeg_stream *stream = &decoder->stream;

	if (marker == KAVC_JPEG_STUFFING) {
		if (make_room(decoder, 1))
			stream->open->data[stream->open->size++] = 0xff;
		return;
	}
	end_interval(stream);
	if (marker >= KAVC_JPEG_RST0 && marker <= KAVC_JPEG_RST7) {
		begin_interval(decoder, marker - KAVC_JPEG_RST0);
	} else if (begins_segment(marker) && !stream->last_scan) {
		begin_segment(decoder, marker);
	} else {
		/* Believing a length here could cost the next picture. */
		if (!is_remark(marker))
			note_damage(stream, "a scan has a marker in it");
		begin_interval(decoder, KAVC_JPEG_NO_NUMBER);
	}
}

static void take_marker(struct kavc_jpeg_decoder *decoder, u8 marker)
{
	struct kavc_jpeg_stream *stream = &decoder->stream;

	if (marker == KAVC_JPEG_SOI) {
		end_picture(decoder, stream->offset - 2, false);
		stream->place = KAVC_JPEG_AFTER_SOI;
		stream->start = stream->offset - 2;
		stream->cookie = stream->ff_cookie;
	} else if (marker == KAVC_JPEG_EOI) {
		end_picture(decoder, stream->offset, true);
	} else if (stream->place == KAVC_JPEG_IN_SCAN) {
		take_marker_in_scan(decoder, marker);
	} else if (stream->place == KAVC_JPEG_AFTER_SOI) {
		memset(&decoder->headers.seen, 0,
		       sizeof(decoder->headers.seen));
		stream->header_damage = NULL;
		stream->place = KAVC_JPEG_OUTSIDE;
		if (begins_segment(marker))
			begin_segment(decoder, marker);
	} else if (stream->place == KAVC_JPEG_BETWEEN_SEGMENTS &&
		   begins_segment(marker)) {
		begin_segment(decoder, marker);
	}
}

/*
 * Sound segments of these kinds never hold the bytes of an SOI, so it can be
 * seen where one is cut short. Progressive pictures have them throughout.
 */
static bool shows_cuts(u8 marker)
{
	return marker == KAVC_JPEG_DHT || marker == KAVC_JPEG_SOS ||
	       kavc_jpeg_is_frame_header(marker);
}

static void take_segment_byte(struct kavc_jpeg_decoder *decoder, u8 byte)
{
	struct kavc_jpeg_segment *segment = &decoder->segment;
	struct kavc_jpeg_stream *stream = &decoder->stream;

	stream->after_ff = byte == KAVC_JPEG_FILL &&
			   shows_cuts(segment->marker);
	if (stream->place == KAVC_JPEG_LENGTH_HIGH) {
		segment->size = byte << 8;
		stream->place = KAVC_JPEG_LENGTH_LOW;
		return;
	}
	if (stream->place == KAVC_JPEG_LENGTH_LOW) {
		/* The length counts itself. */
		segment->size = kavc_max(segment->size + byte, 2) - 2;
		stream->filled = 0;
		stream->place = KAVC_JPEG_IN_SEGMENT;
	} else {
		segment->data[stream->filled++] = byte;
	}
	if (stream->filled == segment->size)
		end_segment(decoder);
}

static void take_byte(struct kavc_jpeg_decoder *decoder, u8 byte, u64 cookie)
{
	struct kavc_jpeg_stream *stream = &decoder->stream;

	if (byte == KAVC_JPEG_FILL)
		stream->ff_cookie = cookie;
	if (stream->place >= KAVC_JPEG_LENGTH_HIGH &&
	    !(stream->after_ff && byte == KAVC_JPEG_SOI)) {
		take_segment_byte(decoder, byte);
	} else if (byte == KAVC_JPEG_FILL) {
		stream->after_ff = true;
	} else if (stream->after_ff) {
		stream->after_ff = false;
		take_marker(decoder, byte);
	} else if (stream->place == KAVC_JPEG_IN_SCAN) {
		if (make_room(decoder, 1))
			stream->open->data[stream->open->size++] = byte;
	} else if (stream->place == KAVC_JPEG_AFTER_SOI) {
		stream->place = KAVC_JPEG_OUTSIDE;
	}
}

/*
 * This and the next two are shortcuts for take_byte(), and return the bytes that
 * they took. This one takes plain and stuffed bytes, and leaves markers, the last
 * bytes and a full buffer. No decision rests on a byte that it does not take.
 */
static size_t copy_scan(struct kavc_jpeg_picture *picture, const u8 *data,
			size_t size)
{
	size_t room = picture->capacity - picture->size - KAVC_BITS_PADDING;
	const u8 *from = data, *end = data + min_t(size_t, size, room);
	u8 *to = picture->data + picture->size;

	while (end - from > sizeof(u64) + 1) {
		u64 word = kavc_load64(from), found = kavc_jpeg_find_ff(word);
		int plain;

		kavc_store64(to, word);
		if (likely(!found)) {
			from += sizeof(u64);
			to += sizeof(u64);
			continue;
		}
		plain = __builtin_ctzll(found) / 8;
		from += plain;
		to += plain;
		if (from[1] != KAVC_JPEG_STUFFING)
			break;
		from += 2;
		to++;
	}
	picture->size = to - picture->data;
	return from - data;
}

/* Bytes that mean nothing, such as those that pad a buffer. */
static size_t skip_junk(const u8 *data, size_t size)
{
	size_t used = 0;

	while (size - used >= sizeof(u64) &&
	       !kavc_jpeg_find_ff(kavc_load64(data + used)))
		used += sizeof(u64);
	return used;
}

/* All but a segment's last byte. */
static size_t copy_segment(struct kavc_jpeg_decoder *decoder, const u8 *data,
			   size_t size)
{
	struct kavc_jpeg_segment *segment = &decoder->segment;
	u32 *filled = &decoder->stream.filled;

	size = min_t(size_t, size, segment->size - *filled - 1);
	memcpy(segment->data + *filled, data, size);
	*filled += size;
	return size;
}

static size_t take_shortcut(struct kavc_jpeg_decoder *decoder, const u8 *data,
			    size_t size)
{
	const struct kavc_jpeg_stream *stream = &decoder->stream;

	if (stream->after_ff)
		return 0;
	if (stream->place == KAVC_JPEG_IN_SCAN)
		return copy_scan(stream->open, data, size);
	if (stream->place == KAVC_JPEG_OUTSIDE)
		return skip_junk(data, size);
	if (stream->place == KAVC_JPEG_IN_SEGMENT &&
	    !shows_cuts(decoder->segment.marker))
		return copy_segment(decoder, data, size);
	return 0;
}

/* The start of a picture may cost an allocation, so it ends a call. */
static bool may_go_on(const struct kavc_jpeg_decoder *decoder, u64 sequence)
{
	return decoder->stream.sequence == sequence &&
	       kavc_jpeg_wants_input(decoder);
}

size_t kavc_jpeg_send(void *state, const u8 *data, size_t size, u64 cookie)
{
	struct kavc_jpeg_decoder *decoder = state;
	struct kavc_jpeg_stream *stream = &decoder->stream;
	u64 sequence = stream->sequence;
	size_t used = 0, step_end = 0, count;

	size = min_t(size_t, size, SEND_BYTES);
	while (used < size && may_go_on(decoder, sequence)) {
		if (used == step_end) {
			step_end = min_t(size_t, size, used + STEP_BYTES);
			kavc_yield();
		}
		count = take_shortcut(decoder, data + used,
				      step_end - used - 1);
		used += count + 1;
		stream->offset += count + 1;
		take_byte(decoder, READ_ONCE(data[used - 1]), cookie);
	}
	return used;
}

void kavc_jpeg_drain(void *state)
{
	struct kavc_jpeg_decoder *decoder = state;
	struct kavc_jpeg_stream *stream = &decoder->stream;

	if (!stream->error)
		end_picture(decoder, stream->offset, false);
	if (stream->offset && !stream->sequence)
		kavc_jpeg_note_damage(&stream->damage,
				      "there are bytes but no picture");
	stream->after_ff = false;
	stream->draining = true;
}
