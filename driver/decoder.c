// SPDX-License-Identifier: GPL-2.0
/* The decoder node, after dev-decoder.rst. */
#include <media/v4l2-event.h>

#include "codec/include/decoder.h"
#include "colour.h"
#include "decoder_controls.h"
#include "queue.h"
#include "session.h"

/*
 * FFmpeg cuts off a packet that its buffer cannot hold. H.264's Annex A allows
 * a macroblock 3200 bits; the floor serves clients that give no size.
 */
#define MAX_BYTES_PER_MB 400
#define MIN_CODED_BUFFER SZ_2M

/**
 * struct decoder_session - a session of the decoder node
 * @base: what every session has
 * @controls: the decoder's own
 * @core: exists from STREAMON on OUTPUT until the stream is forgotten
 * @damage: what the damage control last said
 * @paused: the core knows that it has had all the input at hand
 */
struct decoder_session {
	struct kavc_session base;
	struct kavc_decoder_controls controls;
	struct kavc_decoder *core;
	const char *damage;
	bool paused;
};

static struct decoder_session *to_decoder(struct kavc_session *session)
{
	return container_of(session, struct decoder_session, base);
}

static void init(struct kavc_session *session)
{
	kavc_decoder_controls_add(&to_decoder(session)->controls,
				  &session->controls);
}

static void try_coded_format(struct kavc_session *session,
			     struct v4l2_pix_format_mplane *pix)
{
	u32 mbs;

	kavc_format_limit_size(pix, &session->role->limits);
	mbs = DIV_ROUND_UP(pix->width, KAVC_MB_SIZE) *
	      DIV_ROUND_UP(pix->height, KAVC_MB_SIZE);
	kavc_format_fill_coded(pix, max_t(u32, mbs * MAX_BYTES_PER_MB,
					  MIN_CODED_BUFFER));

	/* GStreamer insists on the fields that its demuxer has told it of. */
	if (pix->field != V4L2_FIELD_INTERLACED &&
	    pix->field != V4L2_FIELD_INTERLACED_TB &&
	    pix->field != V4L2_FIELD_INTERLACED_BT)
		pix->field = V4L2_FIELD_NONE;
}

/* The client chooses the pixel format and stride; the stream, all the rest. */
static void try_raw_format(struct kavc_session *session,
			   struct v4l2_pix_format_mplane *pix)
{
	const struct v4l2_pix_format_mplane *raw =
		&session->format[KAVC_CAPTURE];

	pix->width = raw->width;
	pix->height = raw->height;
	pix->field = raw->field;
	if (session->state.header_seen)
		kavc_colour_copy(pix, raw);
	kavc_format_fill_raw(pix);
}

static void try_format(struct kavc_session *session, enum kavc_side side,
		       struct v4l2_pix_format_mplane *pix)
{
	if (side == KAVC_OUTPUT)
		try_coded_format(session, pix);
	else
		try_raw_format(session, pix);
}

/* Buffers have the coded size, with the visible part at their top left. */
static void set_capture_size(struct kavc_session *session, u32 coded_width,
			     u32 coded_height, u32 width, u32 height)
{
	struct v4l2_pix_format_mplane *raw = &session->format[KAVC_CAPTURE];

	session->visible = (struct v4l2_rect){ .width = width,
					       .height = height };

	/* If the size stays, FFmpeg goes on with the stride that it knows. */
	if (raw->width == coded_width && raw->height == coded_height)
		return;

	raw->width = coded_width;
	raw->height = coded_height;
	raw->plane_fmt[0].bytesperline = 0;
	kavc_format_fill_raw(raw);
}

static int set_format(struct kavc_session *session, enum kavc_side side,
		      const struct v4l2_pix_format_mplane *pix)
{
	struct v4l2_pix_format_mplane *raw = &session->format[KAVC_CAPTURE];

	if (side == KAVC_CAPTURE) {
		*raw = *pix;
		return 0;
	}
	if (vb2_is_busy(kavc_queue(session, KAVC_CAPTURE)))
		return -EBUSY;

	/* Until there is a header, CAPTURE follows what the client expects. */
	kavc_session_restart(session);
	session->format[KAVC_OUTPUT] = *pix;
	set_capture_size(session, ALIGN(pix->width, KAVC_MB_SIZE),
			 ALIGN(pix->height, KAVC_MB_SIZE), pix->width,
			 pix->height);
	raw->field = pix->field;
	kavc_colour_copy(raw, pix);
	return 0;
}

static int get_selection(struct kavc_session *session,
			 struct v4l2_selection *selection)
{
	if (selection->type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
		return -EINVAL;

	switch (selection->target) {
	case V4L2_SEL_TGT_CROP_BOUNDS:
		selection->r = (struct v4l2_rect){
			.width = session->format[KAVC_CAPTURE].width,
			.height = session->format[KAVC_CAPTURE].height,
		};
		return 0;
	case V4L2_SEL_TGT_CROP:
	case V4L2_SEL_TGT_CROP_DEFAULT:
	case V4L2_SEL_TGT_COMPOSE:
	case V4L2_SEL_TGT_COMPOSE_DEFAULT:
	case V4L2_SEL_TGT_COMPOSE_BOUNDS:
	case V4L2_SEL_TGT_COMPOSE_PADDED:
		selection->r = session->visible;
		return 0;
	default:
		return -EINVAL;
	}
}

/* Nothing can be changed, but FFmpeg reads CROP only after it could set it. */
static int set_selection(struct kavc_session *session,
			 struct v4l2_selection *selection)
{
	if (selection->target != V4L2_SEL_TGT_CROP &&
	    selection->target != V4L2_SEL_TGT_COMPOSE)
		return -EINVAL;
	return get_selection(session, selection);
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
	const struct kavc_decoder_config config = {
		.codec = kavc_session_format(session, KAVC_OUTPUT)->codec,
		.cpu = v4l2_ctrl_g_ctrl(session->controls.cpu),
		.threads = v4l2_ctrl_g_ctrl(session->controls.threads),
		.max_side = session->role->limits.max_side,
		.max_pixels = session->role->limits.max_pixels,
	};
	struct kavc_error error;
	int ret;

	ret = kavc_decoder_create(&session->host, &config, &decoder->core,
				  &error);
	if (ret) {
		decoder->core = NULL;
		kavc_controls_set_failure(&session->controls, error.text);
		return ret;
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
}

static int start(struct kavc_session *session, enum kavc_side side)
{
	struct decoder_session *decoder = to_decoder(session);
	int ret;

	if (side == KAVC_CAPTURE)
		return 0;

	kavc_controls_set_failure(&session->controls, "");
	ret = decoder->core ? 0 : create_core(decoder);
	if (!ret)
		report_damage(decoder);
	return ret;
}

/* Stopping CAPTURE loses nothing that the core holds. OUTPUT is a seek. */
static void stop(struct kavc_session *session, enum kavc_side side)
{
	unsigned int threads = session->host.threads;

	if (side == KAVC_CAPTURE)
		return;

	kavc_host_stop(&session->host);
	kavc_decoder_reset(to_decoder(session)->core);
	kavc_host_start(&session->host, threads);
}

static bool run_task(struct kavc_host *host)
{
	return kavc_decoder_run_task(to_decoder(kavc_host_session(host))->core);
}

static enum kavc_progress feed_buffer(struct decoder_session *decoder,
				      struct kavc_buffer *buffer)
{
	struct kavc_session *session = &decoder->base;
	size_t taken;
	u8 *payload;
	u32 size;

	payload = kavc_queue_payload(buffer, &size);
	if (buffer->bytes_taken < size) {
		if (!buffer->bytes_taken)
			kavc_queue_keep_stamp(session, buffer);
		taken = kavc_decoder_send(decoder->core,
					  payload + buffer->bytes_taken,
					  size - buffer->bytes_taken,
					  kavc_buffer_vb(buffer)->timestamp);
		buffer->bytes_taken += taken;
		decoder->paused = false;
		if (buffer->bytes_taken < size || !session->state.header_seen)
			return KAVC_ADVANCED;
	} else if (!session->state.header_seen && !decoder->paused) {
		/*
		 * If the first header ends this buffer, its event has to come
		 * before the buffer does: with both queues empty, poll() fails.
		 */
		kavc_decoder_pause(decoder->core);
		decoder->paused = true;
		return KAVC_ADVANCED;
	}

	kavc_queue_finish_input(session, false);
	return KAVC_ADVANCED;
}

static enum kavc_progress feed(struct decoder_session *decoder, bool working)
{
	struct kavc_session *session = &decoder->base;
	struct kavc_buffer *buffer = kavc_queue_next_input(session);

	if (buffer)
		return feed_buffer(decoder, buffer);

	if (kavc_state_input_ended(&session->state)) {
		kavc_decoder_drain(decoder->core);
		kavc_state_apply(&session->state, KAVC_CORE_FLUSHING);
		return KAVC_ADVANCED;
	}
	if (!decoder->paused) {
		kavc_decoder_pause(decoder->core);
		decoder->paused = true;
		return KAVC_ADVANCED;
	}
	return working ? KAVC_WAITING_FOR_CORE : KAVC_WAITING_FOR_CLIENT;
}

static bool is_new_size(const struct kavc_session *session,
			const struct kavc_stream_format *format)
{
	return format->coded_width != session->format[KAVC_CAPTURE].width ||
	       format->coded_height != session->format[KAVC_CAPTURE].height ||
	       format->width != session->visible.width ||
	       format->height != session->visible.height;
}

/* A change that leaves the size alone needs no stop, and raises no event. */
static enum kavc_progress take_format(struct decoder_session *decoder,
				      const struct kavc_stream_format *format)
{
	static const struct v4l2_event source_change = {
		.type = V4L2_EVENT_SOURCE_CHANGE,
		.u.src_change.changes = V4L2_EVENT_SRC_CH_RESOLUTION,
	};
	struct kavc_session *session = &decoder->base;
	struct v4l2_pix_format_mplane *coded = &session->format[KAVC_OUTPUT];
	struct v4l2_pix_format_mplane *raw = &session->format[KAVC_CAPTURE];
	bool new_size = is_new_size(session, format);

	/* GStreamer stops CAPTURE at the event, and loses what is in there. */
	if (new_size && !kavc_queue_all_dequeued(session))
		return KAVC_WAITING_FOR_CLIENT;

	coded->width = format->coded_width;
	coded->height = format->coded_height;
	set_capture_size(session, format->coded_width, format->coded_height,
			 format->width, format->height);
	raw->field = format->interlaced ? V4L2_FIELD_INTERLACED :
					  V4L2_FIELD_NONE;
	kavc_colour_copy(raw, coded);
	kavc_colour_to_v4l2(raw, &format->colour);
	kavc_decoder_controls_describe(&decoder->controls, format);

	if (new_size || !session->state.header_seen)
		v4l2_event_queue_fh(&session->fh, &source_change);
	kavc_state_apply(&session->state,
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
		       struct kavc_buffer *buffer)
{
	struct kavc_session *session = &decoder->base;
	const struct v4l2_pix_format_mplane *raw =
		&session->format[KAVC_CAPTURE];
	u8 *memory = kavc_queue_space(buffer, raw->plane_fmt[0].sizeimage);
	struct kavc_picture picture;

	if (!memory)
		return false;

	kavc_format_view(&picture, kavc_session_format(session, KAVC_CAPTURE),
			 raw, &session->visible, memory);
	return !kavc_decoder_copy_out(decoder->core, &picture);
}

static enum kavc_progress deliver_frame(struct decoder_session *decoder,
					const struct kavc_frame_info *frame)
{
	struct kavc_session *session = &decoder->base;
	struct kavc_buffer *buffer = kavc_queue_next_capture(session);
	struct kavc_result result = {
		.stamp = kavc_queue_find_stamp(session, frame->cookie),
		.type = frame->type,
		.field = field_of(frame->field_order),
		.key = frame->key,
		.error = true,
	};

	if (!buffer)
		return KAVC_WAITING_FOR_CLIENT;

	if (copy_frame(decoder, buffer)) {
		result.size =
			session->format[KAVC_CAPTURE].plane_fmt[0].sizeimage;
		result.error = frame->damaged;
	}
	kavc_queue_finish_capture(session, &result);
	kavc_decoder_release(decoder->core);
	return KAVC_ADVANCED;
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
		return deliver_frame(decoder, &event.frame);
	case KAVC_EVENT_DRAINED:
		kavc_decoder_release(decoder->core);
		kavc_session_drained(session);
		return KAVC_ADVANCED;
	case KAVC_EVENT_FAILED:
		/* The frames before the cause are good. */
		if (kavc_queue_all_dequeued(session))
			kavc_session_fail(session, event.message);
		break;
	}
	return KAVC_WAITING_FOR_CLIENT;
}

const struct kavc_role kavc_decoder_role = {
	.name = "kavc-decoder",
	.decoding = true,
	.session_size = sizeof(struct decoder_session),
	.limits = {
		.min_side = KAVC_MB_SIZE,
		.max_side = KAVC_DECODER_MAX_SIDE,
		.max_pixels = KAVC_DECODER_MAX_PIXELS,
	},
	.default_colorspace = V4L2_COLORSPACE_REC709,
	.init = init,
	.try_format = try_format,
	.set_format = set_format,
	.get_selection = get_selection,
	.set_selection = set_selection,
	.start = start,
	.stop = stop,
	.step = step,
	.run_task = run_task,
	.destroy_core = destroy_core,
};
