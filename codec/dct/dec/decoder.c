// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The decoder's life and its events. */
#include "codec/core/convert.h"
#include "codec/dct/dec/context.h"

struct kavc_ratio kavc_dct_ratio(u32 num, u32 den)
{
	u32 divisor;

	if (!num || !den)
		return (struct kavc_ratio){ 0, 0 };
	divisor = gcd(num, den);
	return (struct kavc_ratio){ num / divisor, den / divisor };
}

void *kavc_dct_create(struct kavc_host *host,
		      const struct kavc_decoder_config *config,
		      const struct kavc_dct_syntax *syntax)
{
	struct kavc_dct_decoder *dec = kavc_alloc(host, syntax->size);

	if (!dec)
		return NULL;
	dec->syntax = syntax;
	dec->config = *config;
	kavc_scheduler_init(&dec->scheduler, host);
	memset(dec->grey, 128, sizeof(dec->grey));
	syntax->init(dec);
	return dec;
}

void kavc_dct_destroy(void *state)
{
	struct kavc_dct_decoder *dec = state;

	kavc_dct_free_frames(dec);
	kavc_dct_free_unit(dec);
	kavc_free(dec->scheduler.host, dec, dec->syntax->size);
}

void kavc_dct_reset(void *state)
{
	struct kavc_dct_decoder *dec = state;

	kavc_scheduler_init(&dec->scheduler, dec->scheduler.host);
	memset(&dec->stream, 0, sizeof(dec->stream));
	dec->unit = (struct kavc_dct_unit){ .data = dec->unit.data,
					    .capacity = dec->unit.capacity };
}

/* The event that needs a release, if there is one. */
static bool find_report(struct kavc_dct_decoder *dec,
			struct kavc_decoder_event *event)
{
	const struct kavc_dct_stream *stream = &dec->stream;

	/* Only the first format is told ahead of its frames. */
	event->format = dec->announced.width ? dec->announced : dec->format;
	if (stream->queued)
		event->format = stream->queue[0]->format;
	if (!kavc_same_format(&event->format, &dec->announced)) {
		event->type = KAVC_EVENT_FORMAT;
		return true;
	}
	if (stream->queued) {
		event->type = KAVC_EVENT_FRAME;
		event->frame = stream->queue[0]->info;
		return true;
	}
	event->type = KAVC_EVENT_DRAINED;
	return stream->draining && !stream->error && !stream->running;
}

void kavc_dct_next_event(void *state, struct kavc_decoder_event *event)
{
	struct kavc_dct_decoder *dec = state;
	struct kavc_dct_stream *stream = &dec->stream;
	bool hungry = kavc_dct_advance(dec);

	if (!stream->reported)
		stream->reported = find_report(dec, &stream->event);
	*event = stream->event;
	event->working = stream->running;
	if (stream->reported)
		return;
	event->type = hungry ? KAVC_EVENT_NEED_INPUT : KAVC_EVENT_BUSY;
	if (stream->error && !stream->running) {
		event->type = KAVC_EVENT_FAILED;
		event->error = stream->error;
		event->message = dec->failure.text;
	}
}

void kavc_dct_release(void *state)
{
	struct kavc_dct_decoder *dec = state;
	struct kavc_dct_stream *stream = &dec->stream;

	if (!stream->reported)
		return;
	stream->reported = false;
	if (stream->event.type == KAVC_EVENT_FORMAT)
		dec->announced = stream->event.format;
	else if (stream->event.type == KAVC_EVENT_FRAME)
		memmove(stream->queue, stream->queue + 1,
			--stream->queued * sizeof(*stream->queue));
	else
		stream->draining = false;
}

int kavc_dct_copy_out(void *state, const struct kavc_picture *picture)
{
	const struct kavc_dct_decoder *dec = state;
	const struct kavc_dct_frame *frame = dec->stream.queue[0];
	struct kavc_picture view;

	if (!dec->stream.reported || dec->stream.event.type != KAVC_EVENT_FRAME)
		return -EINVAL;
	view = (struct kavc_picture){
		.layout = KAVC_LAYOUT_NV12,
		.width = frame->format.width,
		.height = frame->format.height,
		.plane = { frame->planes.luma, frame->planes.chroma },
		.stride = { frame->planes.stride, frame->planes.stride },
	};
	if (!kavc_picture_takes(picture, view.width, view.height))
		return -EINVAL;
	kavc_convert_picture(dec->config.cpu, picture, &view, NULL);
	return 0;
}

const char *kavc_dct_damage(void *state)
{
	const struct kavc_dct_decoder *dec = state;

	return dec->stream.damage;
}

bool kavc_dct_run_task(void *state)
{
	struct kavc_dct_decoder *dec = state;

	return kavc_scheduler_run(&dec->scheduler);
}
