// SPDX-License-Identifier: GPL-2.0
/* The frames that `kavc encode` codes. */
#include <stdlib.h>
#include <string.h>

#include "frames.h"
#include "report.h"
#include "signals.h"
#include "source.h"

static bool fits(const struct kavc_source *source,
		 const struct kavc_picture *picture)
{
	const struct kavc_planar *shape = &source->shape;

	if (source->kind == KAVC_CONTENT_RAW)
		return true;
	return kavc_planar_is_420(shape) && shape->width == picture->width &&
	       shape->height == picture->height &&
	       shape->width == source->video.width &&
	       shape->height == source->video.height;
}

static int make_staging(struct kavc_source *source)
{
	size_t bytes = kavc_planar_bytes(&source->shape);

	if (bytes <= source->staging_bytes)
		return KAVC_DONE;
	free(source->staging);
	source->staging = malloc(bytes);
	source->staging_bytes = source->staging ? bytes : 0;
	if (!source->staging)
		return kavc_failed("no memory for a frame of %ux%u",
				   source->shape.width, source->shape.height);
	return KAVC_DONE;
}

static void convert_staging(const struct kavc_source *source,
			    const struct kavc_picture *picture)
{
	kavc_resample(picture, source->video.width, source->video.height,
		      source->staging, &source->shape);
}

static size_t stored_bytes(const struct kavc_source *source,
			   const struct kavc_picture *picture)
{
	return source->kind == KAVC_CONTENT_RAW ?
		       kavc_picture_tight_size(picture) :
		       kavc_planar_bytes(&source->shape);
}

static int read_samples(struct kavc_source *source,
			const struct kavc_picture *picture)
{
	size_t wanted = stored_bytes(source, picture), got = 0;
	bool direct = fits(source, picture);
	int status;

	if (direct) {
		status = kavc_picture_read(source->input, picture, &got);
	} else {
		status = make_staging(source);
		if (!status)
			status = kavc_input_read(source->input, source->staging,
						 wanted, &got);
	}
	if (status)
		return status;
	source->ended = got < wanted;
	if (source->ended)
		snprintf(source->damage, sizeof(source->damage),
			 "frame %llu is cut off after %zu of its %zu bytes%s",
			 source->count + 1, got, wanted,
			 source->kind == KAVC_CONTENT_RAW ?
				 "; is --size right?" :
				 "");
	else if (!direct)
		convert_staging(source, picture);
	return KAVC_DONE;
}

static int read_stored(struct kavc_source *source,
		       const struct kavc_picture *picture)
{
	struct kavc_input *input = source->input;
	int status = kavc_input_want(input, 1);

	source->ended = !input->size;
	if (status || source->ended)
		return status;
	if (source->kind == KAVC_CONTENT_Y4M)
		status = kavc_y4m_read_marker(input);
	if (status != KAVC_DAMAGED)
		return status ?: read_samples(source, picture);
	source->ended = true;
	snprintf(source->damage, sizeof(source->damage), "frame %llu %s",
		 source->count + 1,
		 input->ended && !input->size ? "is cut off" :
						"has no FRAME marker");
	return KAVC_DONE;
}

static int poll_stored(struct kavc_source *source,
		       const struct kavc_picture *picture, bool *ready)
{
	size_t bytes = stored_bytes(source, picture);
	struct kavc_input *input = source->input;

	if (kavc_input_gather(input, bytes))
		return KAVC_FAILED;
	if (source->kind == KAVC_CONTENT_Y4M && input->size >= bytes) {
		bytes += kavc_y4m_marker_bytes(input);
		if (kavc_input_gather(input, bytes))
			return KAVC_FAILED;
	}
	*ready = input->size >= bytes || input->ended;
	return KAVC_DONE;
}

static int copy_decoded(struct kavc_source *source,
			const struct kavc_picture *picture)
{
	struct kavc_picture to = *picture;
	bool direct = fits(source, picture);

	if (!direct) {
		if (make_staging(source))
			return KAVC_FAILED;
		to.width = source->shape.width;
		to.height = source->shape.height;
		kavc_picture_place(&to, source->staging, to.width, to.height);
	}
	if (kavc_decoder_copy_out(source->decoder.core, &to))
		return kavc_failed("cannot copy a frame out");
	kavc_decoder_release(source->decoder.core);
	if (!direct)
		convert_staging(source, picture);
	return KAVC_DONE;
}

static const char *stream_damage(const struct kavc_source *source)
{
	return kavc_feed_damage(&source->feed,
				kavc_decoder_damage(source->decoder.core));
}

static int read_decoded(struct kavc_source *source,
			const struct kavc_picture *picture)
{
	const struct kavc_decoder_event *event = &source->decoder.event;
	const struct kavc_stream_format *format = &event->format;
	const struct kavc_video *first = &source->video;

	for (;;) {
		if (kavc_process_pull(&source->decoder, &source->feed, true))
			return KAVC_FAILED;
		source->ended = event->type == KAVC_EVENT_DRAINED;
		/* An interrupt may have cut the input inside a frame. */
		if (source->ended || !event->frame.damaged ||
		    !kavc_interrupted())
			break;
		kavc_decoder_release(source->decoder.core);
	}
	if (source->ended) {
		if (*stream_damage(source))
			snprintf(source->damage, sizeof(source->damage),
				 "the stream is damaged: %s",
				 stream_damage(source));
		return KAVC_DONE;
	}
	if (!source->scaled && (format->width != first->width ||
				format->height != first->height)) {
		source->scaled = true;
		kavc_note(
			"frame %llu of %s is %ux%u; every frame is scaled to the first one's %ux%u",
			source->count + 1, source->input->name, format->width,
			format->height, first->width, first->height);
	}
	source->shape = kavc_planar_420(format->width, format->height);
	return copy_decoded(source, picture);
}

static int open_coded(struct kavc_source *source,
		      const struct kavc_content *content,
		      const struct kavc_options *options)
{
	struct kavc_process_decoder *decoder = &source->decoder;
	int status = kavc_feed_open(&source->feed, source->input, content, NULL,
				    KAVC_FEED_AS_READ);

	status = status ?:
			  kavc_process_decoder_open(decoder, options,
						    source->feed.codec);
	status = status ?: kavc_process_pull(decoder, &source->feed, true);
	if (status)
		return status;
	if (decoder->event.type == KAVC_EVENT_DRAINED)
		return kavc_feed_had_no_picture(&source->feed,
						stream_damage(source));
	source->video = kavc_process_video(decoder);
	source->chroma = decoder->event.format.chroma;
	kavc_feed_describe(&source->feed, &source->video);
	source->shape = kavc_planar_420(source->video.width,
					source->video.height);
	return KAVC_DONE;
}

static int open_raw(struct kavc_source *source,
		    const struct kavc_encoder_params *params)
{
	const char *name = source->input->name;

	source->video = (struct kavc_video){
		.width = params->width,
		.height = params->height,
		.colour = KAVC_UNKNOWN_COLOUR,
	};
	if (params->width)
		return KAVC_DONE;
	if (kavc_y4m_named(name))
		return kavc_failed("%s has no Y4M header", name);
	return kavc_misused(
		"%s is neither Y4M nor a coded stream; raw frames need --size WxH",
		name);
}

int kavc_source_open(struct kavc_source *source, struct kavc_input *input,
		     const struct kavc_options *options)
{
	struct kavc_content content;

	source->input = input;
	if (kavc_recognise(input,
			   options->params.width ? KAVC_EXPECT_RAW :
						   KAVC_EXPECT_NOTHING,
			   &content))
		return KAVC_FAILED;
	source->kind = content.kind;
	switch (content.kind) {
	case KAVC_CONTENT_Y4M:
		return kavc_y4m_read_header(input, &source->video,
					    &source->shape);
	case KAVC_CONTENT_CODED:
		return open_coded(source, &content, options);
	default:
		return open_raw(source, &options->params);
	}
}

void kavc_source_close(struct kavc_source *source)
{
	kavc_process_decoder_close(&source->decoder);
	kavc_feed_close(&source->feed);
	free(source->staging);
}

int kavc_source_poll(struct kavc_source *source,
		     const struct kavc_picture *picture, bool *ready)
{
	*ready = true;
	if (source->input->regular || kavc_interrupted())
		return KAVC_DONE;
	if (source->kind != KAVC_CONTENT_CODED)
		return poll_stored(source, picture, ready);
	if (kavc_process_pull(&source->decoder, &source->feed, false))
		return KAVC_FAILED;
	*ready = source->decoder.event.type != KAVC_EVENT_NEED_INPUT;
	return KAVC_DONE;
}

int kavc_source_read(struct kavc_source *source,
		     const struct kavc_picture *picture)
{
	int status;

	/* A stream's feed ends by itself, and its decoder is then drained. */
	source->ended = kavc_interrupted() &&
			source->kind != KAVC_CONTENT_CODED;
	if (source->ended)
		return KAVC_DONE;
	status = source->kind == KAVC_CONTENT_CODED ?
			 read_decoded(source, picture) :
			 read_stored(source, picture);
	source->count += !status && !source->ended;
	/* The user has cut the input, not an accident. */
	if (kavc_interrupted())
		*source->damage = '\0';
	return status;
}
