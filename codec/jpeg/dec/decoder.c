// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The JPEG decoder's life, its queue of pictures and its events. */
#include "codec/core/decoder_format.h"
#include "codec/jpeg/dec/context.h"
#include "codec/jpeg/dec/observe.h"
#include "codec/jpeg/dec/output.h"

/* Threads get pictures of their own only as far as this many pixels go. */
#define MAX_QUEUED_PIXELS KAVC_DECODER_MAX_PIXELS
#define MAX_PICTURES 16

static void *jpeg_create(struct kavc_host *host,
			 const struct kavc_decoder_config *config)
{
	struct kavc_jpeg_decoder *made = kavc_alloc(host, sizeof(*made));

	if (!made)
		return NULL;
	kavc_scheduler_init(&made->scheduler, host);
	made->config = *config;
	made->max_pictures = 1;
	return made;
}

static void free_pictures(struct kavc_jpeg_picture **list)
{
	while (*list) {
		struct kavc_jpeg_picture *picture = *list;

		*list = picture->next;
		kavc_jpeg_free_picture(picture);
	}
}

/* Unfinished pictures are not kept, since their coefficients are not zero. */
static void jpeg_reset(void *state)
{
	struct kavc_jpeg_decoder *decoder = state;

	kavc_scheduler_init(&decoder->scheduler, decoder->scheduler.host);
	free_pictures(&decoder->stream.open);
	free_pictures(&decoder->stream.queue);
	memset(&decoder->stream, 0, sizeof(decoder->stream));
}

static void jpeg_destroy(void *state)
{
	struct kavc_jpeg_decoder *decoder = state;

	jpeg_reset(decoder);
	free_pictures(&decoder->idle);
	kavc_free(decoder->scheduler.host, decoder, sizeof(*decoder));
}

void kavc_jpeg_note_no_memory(struct kavc_jpeg_decoder *decoder)
{
	const struct kavc_jpeg_frame *frame = &decoder->headers.seen.frame;

	decoder->stream.error =
		kavc_fail(&decoder->failure, -ENOMEM,
			  "there is not enough memory for a picture of %ux%u",
			  frame->width, frame->height);
}

/* One for each thread, and one that the client fills or empties. */
static u32 count_pictures(const struct kavc_decoder_config *config,
			  const struct kavc_stream_format *format)
{
	u32 room = MAX_QUEUED_PIXELS /
		   (format->coded_width * format->coded_height);

	if (config->threads <= 1)
		return 1;
	return kavc_min(kavc_min(config->threads + 1, MAX_PICTURES), room);
}

static struct kavc_jpeg_picture *take_picture(struct kavc_jpeg_decoder *decoder)
{
	struct kavc_jpeg_picture *picture = decoder->idle;

	if (picture)
		decoder->idle = picture->next;
	else
		picture = kavc_alloc(decoder->scheduler.host, sizeof(*picture));
	if (picture) {
		picture->next = NULL;
		picture->scheduler = &decoder->scheduler;
		picture->cpu = decoder->config.cpu;
	}
	return picture;
}

void kavc_jpeg_open_picture(struct kavc_jpeg_decoder *decoder)
{
	const struct kavc_jpeg_seen *seen = &decoder->headers.seen;
	struct kavc_jpeg_stream *stream = &decoder->stream;
	struct kavc_stream_format format;
	u32 max_pictures;

	stream->error = kavc_jpeg_describe(seen, &decoder->config, &format,
					   &decoder->failure);
	if (stream->error)
		return;
	max_pictures = count_pictures(&decoder->config, &format);
	if (max_pictures != decoder->max_pictures)
		free_pictures(&decoder->idle);
	decoder->max_pictures = max_pictures;

	stream->open = take_picture(decoder);
	if (!stream->open ||
	    !kavc_jpeg_prepare_picture(stream->open, &seen->frame)) {
		kavc_jpeg_note_no_memory(decoder);
		return;
	}
	stream->open->format = format;
	stream->open->damage = stream->header_damage;
	stream->open->task.rank = stream->sequence++;
}

void kavc_jpeg_queue_picture(struct kavc_jpeg_decoder *decoder)
{
	struct kavc_jpeg_stream *stream = &decoder->stream;
	struct kavc_jpeg_picture **link = &stream->queue;

	while (*link)
		link = &(*link)->next;
	*link = stream->open;
	stream->open = NULL;
	stream->queued++;
	if (KAVC_HAS_HOOKS && decoder->observer)
		kavc_jpeg_see_picture(*link, decoder->observer);
	kavc_jpeg_submit_picture(*link, decoder->headers.seen.begun);
}

static bool is_working(const struct kavc_jpeg_stream *stream)
{
	const struct kavc_jpeg_picture *picture;

	for (picture = stream->queue; picture; picture = picture->next)
		if (!kavc_jpeg_is_done(picture))
			return true;
	return false;
}

/* The event that needs a release, if there is one. */
static bool find_report(struct kavc_jpeg_decoder *decoder,
			struct kavc_decoder_event *event)
{
	struct kavc_jpeg_stream *stream = &decoder->stream;
	const struct kavc_jpeg_picture *picture = stream->queue;

	if (!picture && !stream->error)
		picture = stream->open;
	if (!picture) {
		event->type = KAVC_EVENT_DRAINED;
		return stream->draining && !stream->error;
	}
	event->format = picture->format;
	if (!kavc_same_format(&event->format, &decoder->announced)) {
		event->type = KAVC_EVENT_FORMAT;
		return true;
	}
	if (!kavc_jpeg_is_done(picture))
		return false;
	event->type = KAVC_EVENT_FRAME;
	event->frame = picture->info;
	kavc_jpeg_note_damage(&stream->damage, picture->damage);
	return true;
}

static void jpeg_next_event(void *state, struct kavc_decoder_event *event)
{
	struct kavc_jpeg_decoder *decoder = state;
	struct kavc_jpeg_stream *stream = &decoder->stream;
	/* Work that ends during this call counts too: its outcome is unseen. */
	bool working = is_working(stream);

	if (!stream->reported)
		stream->reported = find_report(decoder, &stream->event);
	*event = stream->event;
	event->working = working;
	if (stream->reported)
		return;
	event->type = kavc_jpeg_wants_input(decoder) ? KAVC_EVENT_NEED_INPUT :
						       KAVC_EVENT_BUSY;
	if (stream->error && !stream->queue) {
		event->type = KAVC_EVENT_FAILED;
		event->error = stream->error;
		event->message = decoder->failure.text;
	}
}

static void release_frame(struct kavc_jpeg_decoder *decoder)
{
	struct kavc_jpeg_stream *stream = &decoder->stream;
	struct kavc_jpeg_picture *picture = stream->queue;

	stream->queue = picture->next;
	if (stream->queued-- > decoder->max_pictures) {
		kavc_jpeg_free_picture(picture);
		return;
	}
	picture->next = decoder->idle;
	decoder->idle = picture;
}

static void jpeg_release(void *state)
{
	struct kavc_jpeg_decoder *decoder = state;
	struct kavc_jpeg_stream *stream = &decoder->stream;

	if (!stream->reported)
		return;
	stream->reported = false;
	if (stream->event.type == KAVC_EVENT_FORMAT)
		decoder->announced = stream->event.format;
	else if (stream->event.type == KAVC_EVENT_FRAME)
		release_frame(decoder);
	else
		stream->draining = false;
}

static int jpeg_copy_out(void *state, const struct kavc_picture *picture)
{
	struct kavc_jpeg_decoder *decoder = state;
	const struct kavc_jpeg_stream *stream = &decoder->stream;

	if (!stream->reported || stream->event.type != KAVC_EVENT_FRAME)
		return -EINVAL;
	return kavc_jpeg_copy_out(stream->queue, picture);
}

/* A picture marks its own end, so nothing waits for the next. */
static void jpeg_pause(void *state)
{
}

static const char *jpeg_damage(void *state)
{
	const struct kavc_jpeg_decoder *decoder = state;

	return decoder->stream.damage;
}

static bool jpeg_run_task(void *state)
{
	struct kavc_jpeg_decoder *decoder = state;

	return kavc_scheduler_run(&decoder->scheduler);
}

static void jpeg_observe(void *state, const struct kavc_observer *observer)
{
	struct kavc_jpeg_decoder *decoder = state;

	decoder->observer = observer;
}

const struct kavc_decoder_format kavc_jpeg_decoder_format = {
	.create = jpeg_create,
	.destroy = jpeg_destroy,
	.next_event = jpeg_next_event,
	.release = jpeg_release,
	.copy_out = jpeg_copy_out,
	.send = kavc_jpeg_send,
	.pause = jpeg_pause,
	.drain = kavc_jpeg_drain,
	.reset = jpeg_reset,
	.damage = jpeg_damage,
	.run_task = jpeg_run_task,
	.observe = KAVC_HAS_HOOKS ? jpeg_observe : NULL,
};
