// SPDX-License-Identifier: GPL-2.0
/* Cuts a coded stream into chunks. */
#include "feed.h"
#include "coded_format.h"
#include "report.h"
#include "signals.h"
#include "values.h"

static int cut_stream(struct kavc_feed *feed)
{
	struct kavc_input *input = feed->input;
	size_t size = feed->cut;

	if (feed->cut == KAVC_FEED_ACCESS_UNITS) {
		if (kavc_measure_access_unit(kavc_coded_formats[feed->codec]
						     .syntax,
					     input, KAVC_FEED_MAX_BYTES, &size))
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
		   const struct kavc_content *content,
		   const enum kavc_codec *named, u32 cut)
{
	*feed = (struct kavc_feed){ input, cut, .data = (const u8 *)"" };
	if (content->container) {
		if (kavc_demux_open(&feed->demux, input, content->container,
				    named ? 1 << *named : KAVC_FOR_ALL,
				    &feed->track))
			return KAVC_FAILED;
		feed->codec = feed->track.codec;
	} else if (named || content->scent.known) {
		feed->codec = named ? *named : content->scent.codec;
	} else {
		/* The likeliest format to go on for so long without a header. */
		feed->codec = KAVC_CODEC_H264;
		feed->guessed = true;
	}
	if (!kavc_codec_is_built(feed->codec))
		return kavc_failed(
			"%s holds %s, which was left out of this build",
			input->name, kavc_codec_name(feed->codec));
	return KAVC_DONE;
}

int kavc_feed_open_coded(struct kavc_feed *feed, struct kavc_input *input,
			 const enum kavc_codec *named, u32 cut)
{
	struct kavc_content content;

	if (kavc_recognise(input, named ? KAVC_EXPECT_NAMED : KAVC_EXPECT_CODED,
			   &content))
		return KAVC_FAILED;
	if (content.kind == KAVC_CONTENT_Y4M)
		return kavc_failed("%s is Y4M, not a coded stream",
				   input->name);
	return kavc_feed_open(feed, input, &content, named, cut);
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
	const struct kavc_coded_format *coded =
		&kavc_coded_formats[feed->codec];
	const struct kavc_track *track = &feed->track;
	struct kavc_ratio rate = track->frame_rate;

	video->centred_chroma = coded->centred_chroma;
	video->colour.full_range |= coded->range == KAVC_RANGE_FULL;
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
	if (feed->guessed)
		return kavc_failed(
			"%s holds no H.264 picture, and no header of H.263, MPEG-4, MPEG-2 or JPEG%s%s",
			feed->input->name, *damage ? "; as H.264: " : "",
			damage);
	return kavc_failed("%s holds no %s picture%s%s", feed->input->name,
			   kavc_codec_name(feed->codec), *damage ? ": " : "",
			   damage);
}
