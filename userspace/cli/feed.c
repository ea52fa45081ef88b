// SPDX-License-Identifier: GPL-2.0
/* Cuts a coded stream into chunks. */
#include <string.h>

#include "annex_b.h"
#include "feed.h"
#include "report.h"
#include "signals.h"
#include "values.h"

/* A start code, the NAL header and the first byte of a slice header. */
#define UNIT_HEAD 5

/*
 * H.264 7.4.1.2.3, as clients approximate it: SEI, a parameter set, a
 * delimiter, or a slice with first_mb_in_slice of 0. No picture depends on
 * where a stream is cut.
 */
static bool can_open_access_unit(const u8 *nal)
{
	if (kavc_nal_is_slice(*nal))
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
		has_slice |= kavc_nal_is_slice(code[3]);
		at = code + 3 - input->data;
	}
	*size = input->size;
	return KAVC_DONE;
}

static int cut_stream(struct kavc_feed *feed)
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
	return KAVC_DONE;
}

/* No chunk spans two samples, since their cookies may differ. */
static int cut_sample(struct kavc_feed *feed)
{
	struct kavc_sample *sample = &feed->sample;

	if (!sample->size && kavc_demux_read(feed->demux, sample))
		return KAVC_FAILED;
	if (!sample->size)
		return KAVC_DONE;
	feed->data = sample->data;
	feed->size = feed->cut && feed->cut < sample->size ? feed->cut :
							     sample->size;
	feed->cookie = sample->hidden ? KAVC_FEED_HIDDEN : 0;
	sample->data += feed->size;
	sample->size -= feed->size;
	return KAVC_DONE;
}

int kavc_feed_open(struct kavc_feed *feed, struct kavc_input *input,
		   const struct kavc_container *container, u32 cut)
{
	*feed = (struct kavc_feed){ input, cut, .data = (const u8 *)"" };
	if (!container)
		return KAVC_DONE;
	return kavc_demux_open(&feed->demux, input, container, &feed->track);
}

void kavc_feed_close(struct kavc_feed *feed)
{
	kavc_demux_close(feed->demux);
}

int kavc_feed_next(struct kavc_feed *feed)
{
	if (!kavc_interrupted() &&
	    (feed->demux ? cut_sample(feed) : cut_stream(feed)))
		return KAVC_FAILED;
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
	if (feed->demux && (feed->sample.size || kavc_demux_ready(feed->demux)))
		return true;
	return feed->input->size || kavc_input_ready(feed->input);
}

/* Within 5%, since timestamps are rounded. */
static bool is_times(struct kavc_ratio rate, u32 times, struct kavc_ratio other)
{
	double scaled = (double)rate.num * other.den / rate.den / times;

	return other.num && scaled > 0.95 * other.num &&
	       scaled < 1.05 * other.num;
}

void kavc_feed_describe(const struct kavc_feed *feed, struct kavc_video *video)
{
	const struct kavc_track *track = &feed->track;
	struct kavc_ratio rate = track->frame_rate;

	if (track->sample_aspect.num)
		video->sample_aspect = track->sample_aspect;
	/* A stream may declare a clock in place of a rate. */
	if (!rate.num && track->measured_rate.num &&
	    !is_times(track->measured_rate, 1, video->frame_rate))
		rate = track->measured_rate;
	if (!rate.num)
		return;
	/* Each field may be a sample of its own. */
	if (video->field_order == KAVC_PROGRESSIVE ||
	    !is_times(rate, 2, video->frame_rate))
		video->frame_rate = kavc_usual_rate(rate);
}

const char *kavc_feed_damage(const struct kavc_feed *feed, const char *decoders)
{
	return *feed->track.damage || !decoders ? feed->track.damage : decoders;
}

int kavc_feed_had_no_picture(const struct kavc_feed *feed, const char *damage)
{
	if (kavc_interrupted())
		return kavc_failed("stopped before the first frame");
	return kavc_failed("%s holds no H.264 picture%s%s", feed->input->name,
			   *damage ? ": " : "", damage);
}
