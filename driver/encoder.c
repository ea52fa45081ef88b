// SPDX-License-Identifier: GPL-2.0
/* The encoder node, after dev-encoder.rst. */
#include <media/v4l2-common.h>

#include "codec/include/encoder.h"
#include "colour.h"
#include "encoder.h"
#include "encoder_controls.h"
#include "queue.h"
#include "session.h"

/* FFmpeg and v4l2-ctl send back the colours that they were given. */
#define UNTAGGED_COLORSPACE V4L2_COLORSPACE_SRGB

/* While a B picture waits, later ones come out and make room for yet more. */
static_assert(KAVC_ENCODER_MAX_HELD + KAVC_ENCODER_MAX_BFRAMES < KAVC_STAMPS);

static const struct v4l2_fract default_interval = { 1, 30 };
static const struct v4l2_fract min_interval = { 1, 1000 };
static const struct v4l2_fract max_interval = { 1000, 1 };

/**
 * struct encoder_session - a session of the encoder node
 * @base: what every session has
 * @controls: the encoder's own
 * @core: exists from when both queues stream until CAPTURE stops
 * @params: what @core was last given
 * @interval: seconds per frame
 * @error: why @core could not be created
 * @flushing: OUTPUT was stopped, and @core has yet to give up what it held
 * @needs_key: a packet was lost, so the next frame sent is to be a key frame
 * @broken: until a key packet comes, packets may depend on a lost one
 */
struct encoder_session {
	struct kavc_session base;
	struct kavc_encoder_controls controls;
	struct kavc_encoder *core;
	struct kavc_encoder_params params;
	struct v4l2_fract interval;
	struct kavc_error error;
	bool flushing;
	bool needs_key;
	bool broken;
};

static struct encoder_session *to_encoder(struct kavc_session *session)
{
	return container_of(session, struct encoder_session, base);
}

static void init(struct kavc_session *session)
{
	struct encoder_session *encoder = to_encoder(session);

	encoder->interval = default_interval;
	kavc_encoder_controls_add(&encoder->controls, &session->controls);
}

/* The coded size follows OUTPUT, and a buffer holds the worst of frames. */
static void fit_coded_format(struct kavc_session *session,
			     struct v4l2_pix_format_mplane *pix)
{
	const struct v4l2_pix_format_mplane *raw =
		&session->format[KAVC_OUTPUT];
	const struct kavc_format *format =
		kavc_format_find(&session->device->coded_formats,
				 pix->pixelformat);

	pix->width = ALIGN(raw->width, KAVC_MB_SIZE);
	pix->height = ALIGN(raw->height, KAVC_MB_SIZE);
	kavc_format_fill_coded(pix, kavc_encoder_max_packet(format->codec,
							    raw->width,
							    raw->height));
}

static void try_format(struct kavc_session *session, enum kavc_side side,
		       struct v4l2_pix_format_mplane *pix)
{
	pix->field = V4L2_FIELD_NONE;
	if (side == KAVC_CAPTURE) {
		fit_coded_format(session, pix);
		return;
	}

	/* Not rounded to macroblocks: FFmpeg would read past its frames. */
	kavc_format_limit_size(pix, &session->role->limits);
	kavc_format_fill_raw(pix);
}

static struct v4l2_rect whole_frame(const struct kavc_session *session)
{
	return (struct v4l2_rect){
		.width = session->format[KAVC_OUTPUT].width,
		.height = session->format[KAVC_OUTPUT].height,
	};
}

static int set_format(struct kavc_session *session, enum kavc_side side,
		      const struct v4l2_pix_format_mplane *pix)
{
	struct v4l2_pix_format_mplane *coded = &session->format[KAVC_CAPTURE];
	u32 coded_size = coded->plane_fmt[0].sizeimage;

	/* OUTPUT is left alone, since FFmpeg sets it first. */
	if (side == KAVC_CAPTURE) {
		if (pix->pixelformat != coded->pixelformat &&
		    vb2_is_busy(kavc_queue(session, KAVC_OUTPUT)))
			return -EBUSY;
		*coded = *pix;
		return 0;
	}

	session->format[KAVC_OUTPUT] = *pix;
	session->visible = whole_frame(session);
	kavc_colour_copy(coded, pix);
	kavc_session_try_format(session, KAVC_CAPTURE, coded);
	if (vb2_is_busy(kavc_queue(session, KAVC_CAPTURE)))
		coded->plane_fmt[0].sizeimage = coded_size;
	return 0;
}

static int get_selection(struct kavc_session *session,
			 struct v4l2_selection *selection)
{
	if (selection->type != V4L2_BUF_TYPE_VIDEO_OUTPUT)
		return -EINVAL;

	switch (selection->target) {
	case V4L2_SEL_TGT_CROP:
		selection->r = session->visible;
		return 0;
	case V4L2_SEL_TGT_CROP_DEFAULT:
	case V4L2_SEL_TGT_CROP_BOUNDS:
		selection->r = whole_frame(session);
		return 0;
	default:
		return -EINVAL;
	}
}

/* Fits one dimension of a crop, in whole chroma samples, into an even @limit. */
static void fit_span(s32 *start, u32 *length, u32 limit)
{
	*length =
		ALIGN_DOWN(clamp_t(u32, *length, KAVC_ENCODER_MIN_SIDE, limit),
			   2);
	*start = ALIGN_DOWN(clamp_t(s32, *start, 0, limit - *length), 2);
}

static int set_selection(struct kavc_session *session,
			 struct v4l2_selection *selection)
{
	struct v4l2_rect bounds = whole_frame(session);
	struct v4l2_rect *crop = &selection->r;

	if (selection->type != V4L2_BUF_TYPE_VIDEO_OUTPUT ||
	    selection->target != V4L2_SEL_TGT_CROP)
		return -EINVAL;
	if (session->state.output_on)
		return -EBUSY;

	fit_span(&crop->left, &crop->width, bounds.width);
	fit_span(&crop->top, &crop->height, bounds.height);
	session->visible = *crop;
	return 0;
}

/* There is one frame interval, and CAPTURE has no say in it. */
int kavc_encoder_g_parm(struct file *file, void *priv,
			struct v4l2_streamparm *parm)
{
	struct kavc_session *session = kavc_file_session(file);

	if (kavc_side_of(parm->type) != KAVC_OUTPUT)
		return -EINVAL;

	parm->parm.output = (struct v4l2_outputparm){
		.capability = V4L2_CAP_TIMEPERFRAME,
	};
	mutex_lock(&session->state_lock);
	parm->parm.output.timeperframe = to_encoder(session)->interval;
	mutex_unlock(&session->state_lock);
	return 0;
}

static struct v4l2_fract limit_interval(struct v4l2_fract interval)
{
	if (!interval.numerator || !interval.denominator)
		return default_interval;
	if (V4L2_FRACT_COMPARE(interval, <, min_interval))
		return min_interval;
	if (V4L2_FRACT_COMPARE(interval, >, max_interval))
		return max_interval;
	return interval;
}

int kavc_encoder_s_parm(struct file *file, void *priv,
			struct v4l2_streamparm *parm)
{
	struct kavc_session *session = kavc_file_session(file);

	if (kavc_side_of(parm->type) != KAVC_OUTPUT)
		return -EINVAL;

	mutex_lock(&session->state_lock);
	to_encoder(session)->interval =
		limit_interval(parm->parm.output.timeperframe);
	mutex_unlock(&session->state_lock);
	return kavc_encoder_g_parm(file, priv, parm);
}

static bool holds_frame(struct kavc_session *session, struct vb2_buffer *vb)
{
	u32 offset = vb->planes[0].data_offset;

	/* v4l2-ctl pads its lines, but counts only the samples in bytesused. */
	return vb2_plane_size(vb, 0) - offset >=
		       session->format[KAVC_OUTPUT].plane_fmt[0].sizeimage &&
	       vb2_get_plane_payload(vb, 0) - offset >=
		       kavc_format_raw_size(session->visible.width,
					    session->visible.height);
}

static struct kavc_colour
format_colour(const struct v4l2_pix_format_mplane *pix)
{
	if (pix->colorspace != UNTAGGED_COLORSPACE || pix->xfer_func ||
	    pix->ycbcr_enc || pix->quantization)
		return kavc_colour_from_v4l2(pix);

	return (struct kavc_colour){
		.primaries = KAVC_COLOUR_UNSPECIFIED,
		.transfer = KAVC_COLOUR_UNSPECIFIED,
		.matrix = KAVC_COLOUR_UNSPECIFIED,
	};
}

static void read_params(struct encoder_session *encoder,
			struct kavc_encoder_params *params)
{
	struct kavc_session *session = &encoder->base;
	struct kavc_colour colour =
		format_colour(&session->format[KAVC_OUTPUT]);

	/* The padding too, for memcmp(). */
	memset(params, 0, sizeof(*params));
	kavc_encoder_controls_read(&encoder->controls, &session->controls,
				   &session->visible, &colour, params);
	params->codec = kavc_session_format(session, KAVC_CAPTURE)->codec;
	params->frame_rate.num = encoder->interval.denominator;
	params->frame_rate.den = encoder->interval.numerator;
}

static void destroy_core(struct kavc_session *session)
{
	struct encoder_session *encoder = to_encoder(session);

	kavc_host_stop(&session->host);
	kavc_encoder_destroy(encoder->core);
	encoder->core = NULL;
	kavc_encoder_controls_grab(&encoder->controls, &session->controls,
				   false);
}

static int create_core(struct encoder_session *encoder)
{
	struct kavc_session *session = &encoder->base;
	int ret;

	kavc_encoder_controls_grab(&encoder->controls, &session->controls,
				   true);
	read_params(encoder, &encoder->params);
	ret = kavc_encoder_create(&session->host, &encoder->params,
				  &encoder->core, &encoder->error);
	kavc_controls_set_failure(&session->controls,
				  ret ? encoder->error.text : "");
	if (ret) {
		encoder->core = NULL;
		destroy_core(session);
		return ret;
	}

	encoder->flushing = false;
	encoder->needs_key = false;
	encoder->broken = false;
	kavc_host_start(&session->host, encoder->params.threads);
	return 0;
}

/* If OUTPUT alone was off, there is a core and its stream goes on. */
static int start(struct kavc_session *session, enum kavc_side side)
{
	struct encoder_session *encoder = to_encoder(session);
	const struct kavc_state *state = &session->state;

	if (encoder->core ||
	    !(side == KAVC_OUTPUT ? state->capture_on : state->output_on))
		return 0;
	return create_core(encoder);
}

static void stop(struct kavc_session *session, enum kavc_side side)
{
	struct encoder_session *encoder = to_encoder(session);

	if (side == KAVC_CAPTURE) {
		destroy_core(session);
	} else if (encoder->core) {
		/* The frames held must not wait for more that may never come. */
		kavc_encoder_drain(encoder->core);
		encoder->flushing = true;
	}
}

static bool run_task(struct kavc_host *host)
{
	return kavc_encoder_run_task(to_encoder(kavc_host_session(host))->core);
}

/* If the core refuses the new parameters, the old ones stay. */
static void follow_controls(struct encoder_session *encoder)
{
	struct kavc_encoder_params params;
	struct kavc_error error;

	read_params(encoder, &params);
	if (!memcmp(&params, &encoder->params, sizeof(params)))
		return;

	memcpy(&encoder->params, &params, sizeof(params));
	if (kavc_encoder_reconfigure(encoder->core, &params, &error))
		dev_info_ratelimited(encoder->base.device->v4l2_dev.dev, "%s\n",
				     error.text);
}

/* Returns false if the core has no room for the frame yet. */
static bool feed_buffer(struct encoder_session *encoder,
			struct kavc_buffer *buffer)
{
	struct kavc_session *session = &encoder->base;
	bool key = buffer->force_key || encoder->needs_key;
	struct kavc_picture picture;
	u32 size;
	int ret;

	if (encoder->flushing)
		return false;

	/* The size changes only while OUTPUT is off, so the core is empty. */
	if (encoder->params.width != session->visible.width ||
	    encoder->params.height != session->visible.height) {
		destroy_core(session);
		create_core(encoder);
		return true;
	}

	follow_controls(encoder);
	kavc_format_view(&picture, kavc_session_format(session, KAVC_OUTPUT),
			 &session->format[KAVC_OUTPUT], &session->visible,
			 kavc_queue_payload(buffer, &size));
	/* Timestamps may repeat, so the cookie is the number of the stamp. */
	ret = kavc_encoder_send(encoder->core, &picture, session->stamp_count,
				key ? KAVC_SEND_FORCE_KEY : 0);
	if (ret == -EAGAIN)
		return false;

	if (!ret) {
		encoder->needs_key = false;
		kavc_queue_keep_stamp(session, buffer);
	}
	kavc_queue_finish_input(session, ret);
	return true;
}

static bool feed(struct encoder_session *encoder)
{
	struct kavc_session *session = &encoder->base;
	struct kavc_buffer *buffer = kavc_queue_next_input(session);

	if (buffer)
		return feed_buffer(encoder, buffer);
	if (!kavc_state_input_ended(&session->state))
		return false;

	kavc_encoder_drain(encoder->core);
	kavc_state_apply(&session->state, KAVC_CORE_FLUSHING);
	return true;
}

static void fill_buffer(struct encoder_session *encoder,
			struct kavc_buffer *buffer,
			const struct kavc_packet *packet)
{
	struct kavc_session *session = &encoder->base;
	struct kavc_result result = {
		.stamp = *kavc_queue_stamp(session, packet->cookie),
		.type = packet->type,
		.field = V4L2_FIELD_NONE,
		.key = packet->key,
	};
	u8 *memory = kavc_queue_space(buffer, packet->size);

	/* Only a buffer from before a change of size can be too small. */
	if (memory) {
		memcpy(memory, packet->data, packet->size);
		result.size = packet->size;
		encoder->broken &= !packet->key;
	} else {
		encoder->needs_key = true;
		encoder->broken = true;
	}
	result.error = encoder->broken;
	kavc_queue_finish_capture(session, &result);
}

static bool deliver_packet(struct encoder_session *encoder,
			   const struct kavc_packet *packet)
{
	struct kavc_buffer *buffer = kavc_queue_next_capture(&encoder->base);

	/* Clients would take an empty buffer for the end of the stream. */
	if (packet->size) {
		if (!buffer)
			return false;
		fill_buffer(encoder, buffer, packet);
	}
	kavc_encoder_release(encoder->core);
	return true;
}

/* With both queues on, that means that none could be made for a new size. */
static enum kavc_progress step_without_core(struct encoder_session *encoder)
{
	struct kavc_session *session = &encoder->base;

	if (session->state.output_on && session->state.capture_on &&
	    kavc_queue_all_dequeued(session))
		kavc_session_fail(session, encoder->error.text);
	return KAVC_WAITING_FOR_CLIENT;
}

static enum kavc_progress step(struct kavc_session *session)
{
	struct encoder_session *encoder = to_encoder(session);
	struct kavc_packet packet;
	int ret;

	if (!encoder->core)
		return step_without_core(encoder);

	ret = kavc_encoder_receive(encoder->core, &packet);
	if (ret == -EPIPE) {
		encoder->flushing = false;
		kavc_session_drained(session);
		return KAVC_ADVANCED;
	}
	if ((!ret && deliver_packet(encoder, &packet)) || feed(encoder))
		return KAVC_ADVANCED;
	return ret == -EAGAIN ? KAVC_WAITING_FOR_CORE : KAVC_WAITING_FOR_CLIENT;
}

const struct kavc_role kavc_encoder_role = {
	.name = "kavc-encoder",
	.session_size = sizeof(struct encoder_session),
	.limits = {
		.min_side = KAVC_ENCODER_MIN_SIDE,
		.max_side = KAVC_ENCODER_MAX_SIDE,
		.max_pixels = KAVC_ENCODER_MAX_PIXELS,
	},
	.default_colorspace = UNTAGGED_COLORSPACE,
	.init = init,
	.try_format = try_format,
	.set_format = set_format,
	.get_selection = get_selection,
	.set_selection = set_selection,
	.is_valid_input = holds_frame,
	.start = start,
	.stop = stop,
	.step = step,
	.run_task = run_task,
	.destroy_core = destroy_core,
};
