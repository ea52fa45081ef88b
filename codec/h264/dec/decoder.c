// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The H.264 decoder's life and its events. */
#include "codec/core/convert.h"
#include "codec/h264/dec/context.h"

/* More pictures than threads, so that a stalled one leaves no thread idle. */
#define PICTURES_PER_THREAD 2
#define SLICES_PER_THREAD 6
#define MAX_PICTURES 16

/*
 * A dropped frame is work that the client neither sees nor paces. So many may
 * be dropped at once, and each frame handed out makes up for so many.
 */
#define DROP_BURST (2 * KAVC_MAX_DPB_FRAMES)
#define DROPS_PER_FRAME 4

static void *h264_create(struct kavc_host *host,
			 const struct kavc_decoder_config *config)
{
	struct kavc_h264_decoder *made = kavc_alloc(host, sizeof(*made));

	if (!made)
		return NULL;
	kavc_scheduler_init(&made->scheduler, host);
	made->config = *config;
	made->frames.scheduler = &made->scheduler;
	made->max_pictures = 1;
	made->max_slices = 1;
	if (config->threads > 1) {
		made->max_pictures =
			kavc_min(PICTURES_PER_THREAD * config->threads,
				 MAX_PICTURES);
		made->max_slices = kavc_min(SLICES_PER_THREAD * config->threads,
					    KAVC_MAX_SLICES);
	}
	kavc_cavlc_build_lookup(&made->cavlc);
	return made;
}

static void h264_reset(void *state)
{
	struct kavc_h264_decoder *decoder = state;
	struct kavc_nal nal = decoder->input.nal;
	int i;

	kavc_keep_pending_set(decoder);
	kavc_scheduler_init(&decoder->scheduler, decoder->scheduler.host);
	for (i = 0; i < KAVC_MAX_SLICES && decoder->slices[i]; i++)
		kavc_slice_abandon(decoder->slices[i]);
	while (decoder->stream.in_flight)
		kavc_recycle_picture(decoder);
	kavc_frame_pool_reset(&decoder->frames);
	memset(&decoder->stream, 0, sizeof(decoder->stream));
	nal.size = 0;
	decoder->input = (struct kavc_input){ .nal = nal };
}

static void h264_destroy(void *state)
{
	struct kavc_h264_decoder *decoder = state;
	struct kavc_host *host = decoder->scheduler.host;
	int i;

	while (decoder->stream.in_flight)
		kavc_recycle_picture(decoder);
	while (decoder->idle_pictures) {
		struct kavc_dec_picture *picture = decoder->idle_pictures;

		decoder->idle_pictures = picture->next;
		kavc_dec_picture_free(picture);
	}
	for (i = 0; i < KAVC_MAX_SLICES && decoder->slices[i]; i++)
		kavc_slice_free(host, decoder->slices[i]);
	kavc_frame_pool_free(&decoder->frames);
	kavc_free_param_sets(host, &decoder->sets);
	kavc_nal_free(host, &decoder->input.nal);
	kavc_free(host, decoder, sizeof(*decoder));
}

static bool is_complete(struct kavc_frame *frame)
{
	return !frame->undecided &&
	       !kavc_frame_lacks(frame, KAVC_BOTH_FIELDS, KAVC_LINES_ALL);
}

/* Also gives the scheduler's count of tasks at that moment. */
static bool is_working(struct kavc_h264_decoder *decoder, u32 *readied)
{
	const struct kavc_dec_picture *picture;
	struct kavc_frame *frame;
	bool working = false;
	int i;

	kavc_lock(decoder->scheduler.host);
	for (i = 0; i < KAVC_MAX_SLICES && decoder->slices[i]; i++)
		working |= decoder->slices[i]->state == KAVC_SLICE_RUNNING;
	for (picture = decoder->stream.in_flight; picture;
	     picture = picture->next)
		working |= picture->state.claimed;
	for (frame = decoder->frames.frames; frame; frame = frame->next_in_pool)
		working |= kavc_frame_is_filling(frame);
	*readied = decoder->scheduler.readied;
	kavc_unlock(decoder->scheduler.host);
	return working;
}

static u32 count_mbs(const struct kavc_frame *frame)
{
	return frame->geometry.width_mbs * frame->geometry.height_mbs;
}

/* It leans on pictures from before decoding began. */
static bool lacks_its_past(struct kavc_frame *frame)
{
	return frame->expendable && is_complete(frame) && frame->info.damaged;
}

static bool may_drop(const struct kavc_stream *stream, struct kavc_frame *frame)
{
	return (frame->withdrawn || lacks_its_past(frame)) &&
	       stream->dropped_mbs < DROP_BURST * count_mbs(frame);
}

/* The event that needs a release, if there is one. */
static bool find_report(struct kavc_h264_decoder *decoder,
			struct kavc_decoder_event *event)
{
	struct kavc_stream *stream = &decoder->stream;
	struct kavc_frame *frame = stream->dpb.output;

	event->format = frame ? frame->format : stream->format;
	if (stream->has_format &&
	    !kavc_same_format(&event->format, &decoder->announced)) {
		event->type = KAVC_EVENT_FORMAT;
		return true;
	}
	if (frame) {
		event->type = KAVC_EVENT_FRAME;
		event->frame = frame->info;
		if (!is_complete(frame) || may_drop(stream, frame))
			return false;
		if (lacks_its_past(frame))
			kavc_note_damage(decoder,
					 "a reference picture is missing");
		return true;
	}
	event->type = KAVC_EVENT_DRAINED;
	event->at_end_mark = stream->at_end_mark;
	return stream->draining && !stream->error && !stream->in_flight &&
	       !decoder->input.ended;
}

static bool drop_frame(struct kavc_stream *stream)
{
	struct kavc_frame *frame = stream->dpb.output;

	if (!frame || !may_drop(stream, frame))
		return false;
	stream->dropped_mbs += count_mbs(frame);
	kavc_dpb_pop_output(&stream->dpb);
	return true;
}

static void release_frame(struct kavc_stream *stream)
{
	u32 earned = DROPS_PER_FRAME * count_mbs(stream->dpb.output);

	stream->dropped_mbs -= min_t(u32, stream->dropped_mbs, earned);
	kavc_dpb_pop_output(&stream->dpb);
}

static void h264_next_event(void *state, struct kavc_decoder_event *event)
{
	struct kavc_h264_decoder *decoder = state;
	struct kavc_stream *stream = &decoder->stream;
	u32 before, after;
	/* Work that ends during this call counts too: its outcome is unseen. */
	bool working = is_working(decoder, &before), hungry;

	do
		hungry = kavc_advance(decoder);
	while (drop_frame(stream));
	if (!stream->reported)
		stream->reported = find_report(decoder, &stream->event);

	*event = stream->event;
	event->working = working || is_working(decoder, &after) ||
			 after != before;
	if (stream->reported)
		return;
	event->type = hungry ? KAVC_EVENT_NEED_INPUT : KAVC_EVENT_BUSY;
	if (stream->error && !stream->in_flight && !stream->dpb.output) {
		event->type = KAVC_EVENT_FAILED;
		event->error = stream->error;
		event->message = decoder->failure.text;
	}
}

static void h264_release(void *state)
{
	struct kavc_h264_decoder *decoder = state;
	struct kavc_stream *stream = &decoder->stream;

	if (!stream->reported)
		return;
	stream->reported = false;
	if (stream->event.type == KAVC_EVENT_FORMAT) {
		decoder->announced = stream->event.format;
	} else if (stream->event.type == KAVC_EVENT_FRAME) {
		release_frame(stream);
	} else {
		stream->draining = false;
		stream->at_end_mark = false;
	}
}

static int h264_copy_out(void *state, const struct kavc_picture *picture)
{
	struct kavc_h264_decoder *decoder = state;
	const struct kavc_stream *stream = &decoder->stream;
	struct kavc_picture view;

	if (!stream->reported || stream->event.type != KAVC_EVENT_FRAME)
		return -EINVAL;
	kavc_frame_view(stream->dpb.output, &view);
	if (!kavc_picture_takes(picture, view.width, view.height))
		return -EINVAL;
	kavc_convert_picture(decoder->config.cpu, picture, &view, NULL);
	return 0;
}

static const char *h264_damage(void *state)
{
	const struct kavc_h264_decoder *decoder = state;
	const struct kavc_stream *stream = &decoder->stream;

	if (!stream->damage && stream->dpb.rule.misled)
		return "frames came out of order, since the stream reorders them unannounced";
	return stream->damage;
}

static bool h264_run_task(void *state)
{
	struct kavc_h264_decoder *decoder = state;

	return kavc_scheduler_run(&decoder->scheduler);
}

static void h264_observe(void *state, const struct kavc_observer *observer)
{
	struct kavc_h264_decoder *decoder = state;

	decoder->observer = observer;
}

const struct kavc_decoder_format kavc_h264_decoder_format = {
	.create = h264_create,
	.destroy = h264_destroy,
	.next_event = h264_next_event,
	.release = h264_release,
	.copy_out = h264_copy_out,
	.send = kavc_h264_send,
	.pause = kavc_h264_pause,
	.drain = kavc_h264_drain,
	.reset = h264_reset,
	.damage = h264_damage,
	.run_task = h264_run_task,
	.observe = KAVC_HAS_HOOKS ? h264_observe : NULL,
};
