// SPDX-License-Identifier: GPL-2.0
/* The encoder nodes, after dev-encoder.rst. */
#include "codec/include/encoder.h"
#include "encoder_controls.h"
#include "encoder_format.h"
#include "queue.h"
#include "refusal.h"
#include "session.h"

static const struct v4l2_area default_size = { 640, 480 };

/* While a B picture waits, later ones come out and make room for yet more. */
static_assert(KAVC_ENCODER_MAX_HELD + KAVC_ENCODER_MAX_BFRAMES < KAVC_STAMPS);

/**
 * struct encoder_session - a session of an encoder node
 * @base: what every session has
 * @controls: the encoder's own
 * @core: exists from when both queues stream until CAPTURE stops
 * @params: what @core was last given
 * @error: why @core could not be created
 * @limit: the one behind that, if any
 * @holds_frames: some have gone into @core since it was last drained
 * @holds_input: the first OUTPUT buffer is in @core, and waits for its packet.
 *	v4l2-compliance never ends if a JPEG codec gives it back sooner.
 * @flushing: OUTPUT was stopped, and @core has yet to give up what it held
 * @needs_key: a packet was lost, so the next frame sent is to be a key frame
 * @broken: until a key packet comes, packets may depend on a lost one
 */
struct encoder_session {
	struct kavc_session base;
	struct kavc_encoder_controls controls;
	struct kavc_encoder *core;
	struct kavc_encoder_params params;
	struct kavc_error error;
	enum kavc_limit limit;
	bool holds_frames;
	bool holds_input;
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
	const struct kavc_coding *first = kavc_coding_at(session->node->codings,
							 0);
	/* The defaults must be fit to stream. */
	const struct v4l2_area *size = first->encoder.only_sizes ?:
								   &default_size;
	struct encoder_session *encoder = to_encoder(session);

	session->format[KAVC_OUTPUT].width = size->width;
	session->format[KAVC_OUTPUT].height = size->height;
	kavc_encoder_reset_intervals(session);
	kavc_encoder_controls_add(&encoder->controls, session);
}

static void read_params(struct encoder_session *encoder,
			struct kavc_encoder_params *params)
{
	struct kavc_session *session = &encoder->base;
	u8 *matrix = &params->colour.matrix;

	/* The padding too, for memcmp(). */
	memset(params, 0, sizeof(*params));
	kavc_encoder_controls_read(&encoder->controls, session, params);

	/* The stream has to name the matrix that the core will use. */
	if (kavc_layout_is_rgb(
		    kavc_format_of(&session->format[KAVC_OUTPUT])->layout) &&
	    *matrix != KAVC_MATRIX_BT709 && *matrix != KAVC_MATRIX_BT470BG)
		*matrix = KAVC_MATRIX_BT601;
}

static void destroy_core(struct kavc_session *session)
{
	struct encoder_session *encoder = to_encoder(session);

	kavc_host_stop(&session->host);
	kavc_encoder_destroy(encoder->core);
	encoder->core = NULL;
	kavc_encoder_controls_grab(&encoder->controls, false);
}

static int create_core(struct encoder_session *encoder)
{
	struct kavc_session *session = &encoder->base;
	int ret;

	kavc_encoder_controls_grab(&encoder->controls, true);
	read_params(encoder, &encoder->params);
	ret = kavc_encoder_create(&session->host, &encoder->params,
				  &encoder->core, &encoder->error);
	if (ret) {
		encoder->limit = kavc_limit_of_core(session, ret);
		encoder->core = NULL;
		destroy_core(session);
		return ret;
	}

	kavc_controls_set_failure(&session->controls, "");
	encoder->holds_frames = false;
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
	int ret;

	if (encoder->core ||
	    !(side == KAVC_OUTPUT ? state->capture_on : state->output_on))
		return 0;

	ret = create_core(encoder);
	return ret ? kavc_refusal_of_core(session, ret, encoder->error.text) :
		     0;
}

static void stop(struct kavc_session *session, enum kavc_side side)
{
	struct encoder_session *encoder = to_encoder(session);

	encoder->holds_input = false;

	/* By the book, a drain that is cut short gives nothing more but LAST. */
	if (side == KAVC_CAPTURE ||
	    (session->state.strict && encoder->holds_frames &&
	     session->state.phase == KAVC_PHASE_ENDING_DRAIN)) {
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

static void view_frame(struct kavc_picture *picture,
		       struct kavc_session *session, struct kavc_buffer *buffer)
{
	const struct v4l2_pix_format_mplane *raw =
		&session->format[KAVC_OUTPUT];
	u8 *memory[KAVC_MAX_PLANES] = {};
	u32 plane, size;

	for (plane = 0; plane < raw->num_planes; plane++)
		memory[plane] = kavc_queue_payload(buffer, plane, &size);
	kavc_format_view(picture, raw, &buffer->strides, &session->visible,
			 memory);
}

/* Returns false if the core has no room for the frame yet. */
static bool feed_buffer(struct encoder_session *encoder,
			struct kavc_buffer *buffer)
{
	struct kavc_session *session = &encoder->base;
	bool key = buffer->force_key || encoder->needs_key;
	struct kavc_picture picture;
	int ret;

	if (encoder->flushing || encoder->holds_input)
		return false;
	if (kavc_queue_spoil_input(session)) {
		encoder->needs_key = key;
		return true;
	}

	/* The size changes only while OUTPUT is off, so the core is empty. */
	if (encoder->params.width != session->visible.width ||
	    encoder->params.height != session->visible.height) {
		destroy_core(session);
		create_core(encoder);
		return true;
	}

	follow_controls(encoder);
	view_frame(&picture, session, buffer);
	/* Timestamps may repeat, so the cookie is the number of the stamp. */
	ret = kavc_encoder_send(encoder->core, &picture, session->stamp_count,
				key ? KAVC_SEND_FORCE_KEY : 0);
	if (ret == -EAGAIN)
		return false;

	if (!ret) {
		encoder->holds_frames = true;
		encoder->needs_key = false;
		kavc_queue_keep_stamp(session, buffer);
		encoder->holds_input = !kavc_is_stateful(session);
	}
	if (!encoder->holds_input)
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
	kavc_session_apply(session, KAVC_CORE_FLUSHING);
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
		.stats = packet->stats,
		.field = V4L2_FIELD_NONE,
		.key = packet->key,
	};
	u8 *memory = kavc_queue_space(buffer, 0, packet->size);

	/* Only the limit, or a change of size since, makes a buffer too small. */
	if (packet->size > kavc_limit_bytes(KAVC_LIMIT_CODED_BUFFER))
		kavc_refuse(session, KAVC_LIMIT_CODED_BUFFER,
			    "a coded frame is too large for a buffer");
	if (memory) {
		memcpy(memory, packet->data, packet->size);
		result.size[0] = packet->size;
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
	if (packet->size && !buffer)
		return false;

	if (encoder->holds_input)
		kavc_queue_finish_input(&encoder->base, false);
	encoder->holds_input = false;
	if (packet->size)
		fill_buffer(encoder, buffer, packet);
	kavc_encoder_release(encoder->core);
	return true;
}

/* With both queues on, that means that none could be made for a new size. */
static enum kavc_progress step_without_core(struct encoder_session *encoder)
{
	struct kavc_session *session = &encoder->base;

	if (session->state.output_on && session->state.capture_on &&
	    kavc_queue_all_dequeued(session))
		kavc_session_fail(session, encoder->limit, encoder->error.text);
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
		encoder->holds_frames = false;
		encoder->flushing = false;
		kavc_session_drained(session, KAVC_CORE_DRAINED);
		return KAVC_ADVANCED;
	}
	if ((!ret && deliver_packet(encoder, &packet)) || feed(encoder))
		return KAVC_ADVANCED;
	return ret == -EAGAIN ? KAVC_WAITING_FOR_CORE : KAVC_WAITING_FOR_CLIENT;
}

const struct kavc_role kavc_encoder_role = {
	.name = "encoder",
	.session_size = sizeof(struct encoder_session),
	.default_colorspace = KAVC_UNTAGGED_COLORSPACE,
	.init = init,
	.try_format = kavc_encoder_try_format,
	.set_format = kavc_encoder_set_format,
	.get_selection = kavc_encoder_get_selection,
	.set_selection = kavc_encoder_set_selection,
	.adjust_request = kavc_encoder_adjust_request,
	.prepare_input = kavc_encoder_prepare_input,
	.start = start,
	.stop = stop,
	.step = step,
	.run_task = run_task,
	.destroy_core = destroy_core,
};
