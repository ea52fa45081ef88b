// SPDX-License-Identifier: GPL-2.0
/* The decoder nodes, after dev-decoder.rst. */
#include <media/v4l2-event.h>

#include "codec/include/decoder.h"
#include "decoder_controls.h"
#include "decoder_format.h"
#include "offer.h"
#include "queue.h"
#include "refusal.h"
#include "session.h"
#include "uapi/kavc.h"

/* A buffer is held after it is sent if the core's answer may yet flag it. */
enum input_stage {
	INPUT_UNTOUCHED,
	INPUT_BEGUN,
	INPUT_SENT,
};

/**
 * struct decoder_session - a session of a decoder node
 * @base: what every session has
 * @controls: the decoder's own
 * @core: exists from STREAMON on OUTPUT until the stream is forgotten
 * @damage: what the damage control last said
 * @paused: the core knows that it has had all the input at hand
 * @framed: each OUTPUT buffer is a whole frame, so @core is drained after it
 * @skips_refusals: a picture that @core refuses costs only its own buffer
 * @input: how far the first of the waiting OUTPUT buffers has got
 * @answered: a frame has come out since that buffer was begun
 * @decoded: one has since the node was opened
 * @loss: why a buffer last gave no frame since OUTPUT was started, or empty
 */
struct decoder_session {
	struct kavc_session base;
	struct kavc_decoder_controls controls;
	struct kavc_decoder *core;
	const char *damage;
	bool paused;
	bool framed;
	bool skips_refusals;
	enum input_stage input;
	bool answered;
	bool decoded;
	char loss[KAVC_TEXT_SIZE];
};

static struct decoder_session *to_decoder(struct kavc_session *session)
{
	return container_of(session, struct decoder_session, base);
}

static void init(struct kavc_session *session)
{
	const struct v4l2_area *size = &session->node->pair->default_size;

	session->format[KAVC_OUTPUT].width = size->width;
	session->format[KAVC_OUTPUT].height = size->height;
	kavc_decoder_controls_add(&to_decoder(session)->controls, session);
}

static void report_damage(struct decoder_session *decoder)
{
	const char *damage = kavc_decoder_damage(decoder->core);

	if (damage != decoder->damage)
		v4l2_ctrl_s_ctrl_string(decoder->controls.damage, damage ?: "");
	decoder->damage = damage;
}

static int create_core(struct decoder_session *decoder)
{
	struct kavc_session *session = &decoder->base;
	const struct kavc_coding *coding = kavc_offer_coding(session);
	const struct kavc_size_limits sizes = kavc_offer_sizes(session,
							       coding->fourcc);
	bool byte_stream = v4l2_ctrl_g_ctrl(decoder->controls.byte_stream);
	struct kavc_decoder_config config = {
		.codec = coding->codec,
		.cpu = v4l2_ctrl_g_ctrl(session->controls.cpu),
		.threads = v4l2_ctrl_g_ctrl(session->controls.threads),
		.max_side = sizes.max_side,
		.max_pixels = sizes.max_pixels,
		.drain_at_end_mark = kavc_is_strict(session) &&
				     kavc_is_stateful(session),
	};
	struct kavc_error error;
	int ret;

	kavc_decoder_controls_read(&decoder->controls, &config);
	decoder->framed = !byte_stream &&
			  !(coding->decoder.flags &
			    V4L2_FMT_FLAG_CONTINUOUS_BYTESTREAM);
	decoder->skips_refusals = !byte_stream && coding->skips_refusals;
	ret = kavc_decoder_create(&session->host, &config, &decoder->core,
				  &error);
	if (ret) {
		decoder->core = NULL;
		return kavc_refusal_of_core(session, ret, error.text);
	}
	kavc_host_start(&session->host, config.threads);
	return 0;
}

static void destroy_core(struct kavc_session *session)
{
	struct decoder_session *decoder = to_decoder(session);

	kavc_host_stop(&session->host);
	kavc_decoder_destroy(decoder->core);
	decoder->core = NULL;
	session->follows_stream = false;
}

static int start(struct kavc_session *session, enum kavc_side side)
{
	struct decoder_session *decoder = to_decoder(session);
	int ret;

	if (side == KAVC_CAPTURE) {
		/* Nothing would tell such a client to read the format again. */
		if (kavc_decoder_ignores_events(session))
			kavc_session_apply(session, KAVC_FORMAT_READ);
		return 0;
	}

	kavc_controls_set_failure(&session->controls, "");
	*decoder->loss = '\0';
	ret = decoder->core ? 0 : create_core(decoder);
	if (!ret)
		report_damage(decoder);
	return ret;
}

static void reset_core(struct decoder_session *decoder)
{
	struct kavc_host *host = &decoder->base.host;
	unsigned int threads = host->threads;

	kavc_host_stop(host);
	kavc_decoder_reset(decoder->core);
	kavc_host_start(host, threads);
	decoder->input = INPUT_UNTOUCHED;
}

/* Stopping CAPTURE loses nothing that the core holds. OUTPUT is a seek. */
static void stop(struct kavc_session *session, enum kavc_side side)
{
	if (side == KAVC_OUTPUT)
		reset_core(to_decoder(session));
}

static bool run_task(struct kavc_host *host)
{
	return kavc_decoder_run_task(to_decoder(kavc_host_session(host))->core);
}

static void finish_input(struct decoder_session *decoder, bool error)
{
	if (decoder->input != INPUT_UNTOUCHED)
		kavc_queue_finish_input(&decoder->base, error);
	decoder->input = INPUT_UNTOUCHED;
}

static void end_buffer(struct decoder_session *decoder)
{
	decoder->input = INPUT_SENT;
	if (decoder->framed)
		kavc_decoder_drain(decoder->core);
	else if (decoder->base.state.header_seen && !decoder->skips_refusals)
		finish_input(decoder, false);
}

static enum kavc_progress feed_buffer(struct decoder_session *decoder,
				      struct kavc_buffer *buffer)
{
	struct kavc_session *session = &decoder->base;
	u8 *payload;
	u32 size;

	if (decoder->input == INPUT_UNTOUCHED) {
		if (kavc_queue_spoil_input(session))
			return KAVC_ADVANCED;
		kavc_queue_keep_stamp(session, buffer);
		decoder->input = INPUT_BEGUN;
		decoder->answered = false;
	}

	if (decoder->input == INPUT_BEGUN) {
		payload = kavc_queue_payload(buffer, 0, &size);
		buffer->bytes_taken +=
			kavc_decoder_send(decoder->core,
					  payload + buffer->bytes_taken,
					  size - buffer->bytes_taken,
					  kavc_buffer_vb(buffer)->timestamp);
		decoder->paused = false;
		if (buffer->bytes_taken == size)
			end_buffer(decoder);
	} else if (!decoder->paused &&
		   (!session->state.header_seen || decoder->skips_refusals)) {
		/*
		 * If the first header ends this buffer, its event has to come
		 * before the buffer does: with both queues empty, poll() fails.
		 * And a refusal has to come before the core takes the next.
		 */
		kavc_decoder_pause(decoder->core);
		decoder->paused = true;
	} else {
		finish_input(decoder, false);
	}
	return KAVC_ADVANCED;
}

/* GStreamer and FFmpeg would end without a word, and with success. */
static bool ends_in_vain(struct decoder_session *decoder)
{
	return kavc_state_input_ended(&decoder->base.state) && *decoder->loss &&
	       !decoder->decoded && !kavc_is_strict(&decoder->base);
}

static enum kavc_progress feed(struct decoder_session *decoder, bool working)
{
	struct kavc_session *session = &decoder->base;
	struct kavc_buffer *buffer = kavc_queue_next_input(session);

	if (buffer)
		return feed_buffer(decoder, buffer);

	if (ends_in_vain(decoder)) {
		if (working)
			return KAVC_WAITING_FOR_CORE;
		if (kavc_queue_all_dequeued(session))
			kavc_session_fail(session, KAVC_NO_LIMIT,
					  decoder->loss);
		return KAVC_WAITING_FOR_CLIENT;
	}
	if (kavc_state_input_ended(&session->state)) {
		kavc_decoder_drain(decoder->core);
		kavc_session_apply(session, KAVC_CORE_FLUSHING);
		return KAVC_ADVANCED;
	}
	if (!decoder->paused) {
		kavc_decoder_pause(decoder->core);
		decoder->paused = true;
		return KAVC_ADVANCED;
	}
	return working ? KAVC_WAITING_FOR_CORE : KAVC_WAITING_FOR_CLIENT;
}

/* For a client that needs no source change, or would not heed one. */
static enum kavc_progress
take_format_quietly(struct decoder_session *decoder,
		    const struct kavc_stream_format *format)
{
	struct kavc_session *session = &decoder->base;

	if (!kavc_decoder_is_deaf(session))
		kavc_decoder_follow_stream(session, format);
	kavc_decoder_controls_describe(&decoder->controls, format);
	kavc_session_apply(session, KAVC_CORE_EXPECTED);
	kavc_decoder_release(decoder->core);
	return KAVC_ADVANCED;
}

/* A change that leaves the buffers alone needs no stop, and raises no event. */
static enum kavc_progress take_format(struct decoder_session *decoder,
				      const struct kavc_stream_format *format)
{
	static const struct v4l2_event source_change = {
		.type = V4L2_EVENT_SOURCE_CHANGE,
		.u.src_change.changes = V4L2_EVENT_SRC_CH_RESOLUTION,
	};
	struct kavc_session *session = &decoder->base;
	bool new_size = kavc_decoder_needs_new_format(session, format);

	if (kavc_decoder_is_deaf(session) ||
	    kavc_decoder_is_expected(session, format))
		return take_format_quietly(decoder, format);

	/* GStreamer stops CAPTURE at the event, and loses what is in there. */
	if (new_size && !kavc_is_strict(session) &&
	    !kavc_queue_all_dequeued(session))
		return KAVC_WAITING_FOR_CLIENT;

	kavc_decoder_follow_stream(session, format);
	kavc_decoder_controls_describe(&decoder->controls, format);

	if (new_size || !session->state.header_seen) {
		v4l2_event_queue_fh(&session->fh, &source_change);
		session->status.source_changes++;
		/* A client that gave the size may skip the first event. */
		if (session->state.header_seen || !session->conduct.size_given)
			session->conduct.raw_format_unread = true;
	}
	kavc_session_apply(session,
			   new_size ? KAVC_CORE_NEW_SIZE : KAVC_CORE_SAME_SIZE);
	kavc_decoder_release(decoder->core);
	return KAVC_ADVANCED;
}

static enum v4l2_field field_of(enum kavc_field_order order)
{
	if (order == KAVC_PROGRESSIVE)
		return V4L2_FIELD_NONE;
	return order == KAVC_TOP_FIRST ? V4L2_FIELD_INTERLACED_TB :
					 V4L2_FIELD_INTERLACED_BT;
}

/* Fails for a buffer that a client has kept from a smaller format. */
static bool copy_frame(struct decoder_session *decoder,
		       struct kavc_buffer *buffer, u32 *sizes)
{
	struct kavc_session *session = &decoder->base;
	const struct v4l2_pix_format_mplane *raw =
		&session->format[KAVC_CAPTURE];
	const struct kavc_strides strides = kavc_format_strides(raw);
	u8 *memory[KAVC_MAX_PLANES] = {};
	struct v4l2_rect rect = session->visible;
	struct kavc_picture picture;
	unsigned int plane;

	for (plane = 0; plane < raw->num_planes; plane++) {
		u32 size = raw->plane_fmt[plane].sizeimage;

		memory[plane] = kavc_queue_space(buffer, plane, size);
		if (!memory[plane]) {
			kavc_breach(
				session,
				"decoding was resumed with a CAPTURE buffer below the format's %u bytes",
				size);
			return false;
		}
	}

	/* In YUYV, the last pixel of an odd line needs the whole of its pair. */
	rect.width = ALIGN(rect.width, 2);
	kavc_format_view(&picture, raw, &strides, &rect, memory);
	if (kavc_decoder_copy_out(decoder->core, &picture))
		return false;

	for (plane = 0; plane < raw->num_planes; plane++)
		sizes[plane] = raw->plane_fmt[plane].sizeimage;
	return true;
}

/*
 * GStreamer and FFmpeg take an empty buffer for the end of the stream, even if it
 * is flagged. GStreamer drops one that is short.
 */
static void mark_frame_lost(struct kavc_session *session,
			    struct kavc_result *result)
{
	result->size[0] = !kavc_is_strict(session);
	result->error = true;
}

static enum kavc_progress deliver_frame(struct decoder_session *decoder,
					const struct kavc_decoder_event *event)
{
	const struct kavc_frame_info *frame = &event->frame;
	struct kavc_session *session = &decoder->base;
	struct kavc_buffer *buffer = kavc_queue_next_capture(session);
	struct kavc_result result = {
		.stamp = kavc_queue_find_stamp(session, frame->cookie),
		.type = frame->type,
		.stats = frame->stats,
		.field = field_of(frame->field_order),
		.key = frame->key,
	};

	if (!buffer)
		return KAVC_WAITING_FOR_CLIENT;

	decoder->answered = true;
	decoder->decoded = true;
	if (kavc_decoder_place_frame(session, &event->format))
		result.error = !copy_frame(decoder, buffer, result.size) ||
			       frame->damaged;
	else
		mark_frame_lost(session, &result);

	/* Clients of a JPEG codec expect the two buffers together. */
	if (decoder->framed && decoder->input == INPUT_SENT)
		finish_input(decoder, false);
	kavc_queue_finish_capture(session, &result);
	kavc_decoder_release(decoder->core);
	return KAVC_ADVANCED;
}

static bool can_answer(struct kavc_session *session)
{
	return !session->state.capture_on || kavc_queue_next_capture(session);
}

/* The latest OUTPUT buffer gives no frame. A client may wait on either queue. */
static void answer_with_error(struct decoder_session *decoder,
			      const char *cause)
{
	struct kavc_session *session = &decoder->base;
	struct kavc_result result = {
		.stamp = *kavc_queue_stamp(session, session->stamp_count - 1),
		.field = session->format[KAVC_CAPTURE].field,
	};

	strscpy(decoder->loss, cause, sizeof(decoder->loss));
	kavc_refuse(session, KAVC_NO_LIMIT, cause);
	finish_input(decoder, true);
	mark_frame_lost(session, &result);
	if (session->state.capture_on)
		kavc_queue_finish_capture(session, &result);
}

static enum kavc_progress end_drain(struct decoder_session *decoder,
				    const struct kavc_decoder_event *event)
{
	if (decoder->framed && decoder->input == INPUT_SENT) {
		if (decoder->answered)
			finish_input(decoder, false);
		else if (can_answer(&decoder->base))
			answer_with_error(decoder, "a buffer holds no picture");
		else
			return KAVC_WAITING_FOR_CLIENT;
	}
	kavc_decoder_release(decoder->core);
	kavc_session_drained(&decoder->base, event->at_end_mark ?
						     KAVC_CORE_ENDED :
						     KAVC_CORE_DRAINED);
	return KAVC_ADVANCED;
}

static enum kavc_progress skip_refusal(struct decoder_session *decoder,
				       const char *cause)
{
	struct kavc_session *session = &decoder->base;

	if (!can_answer(session))
		return KAVC_WAITING_FOR_CLIENT;

	answer_with_error(decoder, cause);
	reset_core(decoder);
	/* If a drain was at work, that has ended it. */
	kavc_session_drained(session, KAVC_CORE_DRAINED);
	return KAVC_ADVANCED;
}

static enum kavc_progress take_failure(struct decoder_session *decoder,
				       const struct kavc_decoder_event *event)
{
	char side[KAVC_LIMIT_NAME_SIZE], pixels[KAVC_LIMIT_NAME_SIZE];
	struct kavc_session *session = &decoder->base;
	const char *cause = event->message;
	char text[KAVC_TEXT_SIZE];

	if (event->error == -E2BIG) {
		scnprintf(text, sizeof(text), "%s (%s, %s)", cause,
			  kavc_limit_name(KAVC_LIMIT_SIDE, side),
			  kavc_limit_name(KAVC_LIMIT_PIXELS, pixels));
		cause = text;
	}
	if (decoder->skips_refusals && event->error != -ENOMEM)
		return skip_refusal(decoder, cause);

	/* The frames before the cause are good. */
	if (kavc_queue_all_dequeued(session))
		kavc_session_fail(session,
				  kavc_limit_of_core(session, event->error),
				  cause);
	return KAVC_WAITING_FOR_CLIENT;
}

static enum kavc_progress step(struct kavc_session *session)
{
	struct decoder_session *decoder = to_decoder(session);
	struct kavc_decoder_event event;

	if (!session->state.output_on)
		return KAVC_WAITING_FOR_CLIENT;

	kavc_decoder_next_event(decoder->core, &event);
	report_damage(decoder);

	switch (event.type) {
	case KAVC_EVENT_NEED_INPUT:
		return feed(decoder, event.working);
	case KAVC_EVENT_BUSY:
		return KAVC_WAITING_FOR_CORE;
	case KAVC_EVENT_FORMAT:
		return take_format(decoder, &event.format);
	case KAVC_EVENT_FRAME:
		return deliver_frame(decoder, &event);
	case KAVC_EVENT_DRAINED:
		return end_drain(decoder, &event);
	case KAVC_EVENT_FAILED:
		return take_failure(decoder, &event);
	}
	return KAVC_WAITING_FOR_CLIENT;
}

const struct kavc_role kavc_decoder_role = {
	.name = "decoder",
	.decoding = true,
	.session_size = sizeof(struct decoder_session),
	.default_colorspace = V4L2_COLORSPACE_REC709,
	.init = init,
	.try_format = kavc_decoder_try_format,
	.set_format = kavc_decoder_set_format,
	.get_selection = kavc_decoder_get_selection,
	.set_selection = kavc_decoder_set_selection,
	.start = start,
	.stop = stop,
	.step = step,
	.run_task = run_task,
	.destroy_core = destroy_core,
};
