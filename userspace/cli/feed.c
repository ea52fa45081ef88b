// SPDX-License-Identifier: GPL-2.0
/* Cuts a coded stream into chunks. */
#include <string.h>

#include "feed.h"
#include "report.h"

/* A start code, the NAL header and the first byte of a slice header. */
#define UNIT_HEAD 5

static bool is_slice(const u8 *nal)
{
	return (*nal & 0x1f) >= 1 && (*nal & 0x1f) <= 5;
}

/*
 * H.264 7.4.1.2.3, as clients approximate it: SEI, a parameter set, a
 * delimiter, or a slice with first_mb_in_slice of 0. No picture depends on
 * where a stream is cut.
 */
static bool can_open_access_unit(const u8 *nal)
{
	if (is_slice(nal))
		return nal[1] & 0x80;
	return (*nal & 0x1f) >= 6 && (*nal & 0x1f) <= 9;
}

static int measure_access_unit(struct kavc_input *input, size_t *size)
{
	bool has_slice = false;
	size_t at = 0;

	while (at < KAVC_FEED_MAX_BYTES) {
		const u8 *code;

		if (kavc_input_want(input, at + UNIT_HEAD))
			return KAVC_FAILED;
		if (input->size < at + UNIT_HEAD)
			break;
		code = memmem(input->data + at, input->size - at - 2, "\0\0\1",
			      3);
		if (!code) {
			at = input->size - (UNIT_HEAD - 1);
			continue;
		}
		if (has_slice && can_open_access_unit(code + 3)) {
			/* A zero_byte belongs to the unit that follows it. */
			*size = code - input->data - !code[-1];
			return KAVC_DONE;
		}
		has_slice |= is_slice(code + 3);
		at = code + 3 - input->data;
	}
	*size = input->size;
	return KAVC_DONE;
}

int kavc_feed_next(struct kavc_feed *feed)
{
	struct kavc_input *input = feed->input;
	size_t size = feed->cut;

	if (feed->cut == KAVC_FEED_ACCESS_UNITS) {
		if (measure_access_unit(input, &size))
			return KAVC_FAILED;
	} else if (kavc_input_want(input, size ?: 1)) {
		return KAVC_FAILED;
	}
	feed->size = size && size < input->size ? size : input->size;
	feed->data = kavc_input_take(input, feed->size);
	feed->total += feed->size;
	feed->ended = !feed->size;
	return KAVC_DONE;
}

void kavc_feed_take(struct kavc_feed *feed, size_t size)
{
	feed->data += size;
	feed->size -= size;
}

bool kavc_feed_ready(const struct kavc_feed *feed)
{
	return feed->input->size || kavc_input_ready(feed->input);
}
