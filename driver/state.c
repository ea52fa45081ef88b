// SPDX-License-Identifier: GPL-2.0
/* The session's state machine; Documentation/protocol.rst has a table. */
#include <linux/errno.h>

#include "state.h"

static void cancel_drain(struct kavc_state *state)
{
	state->drain = KAVC_DRAIN_NONE;
	state->buffers_to_drain = 0;
}

static void end_drain(struct kavc_state *state)
{
	cancel_drain(state);
	if (state->capture_on)
		state->phase = KAVC_PHASE_ENDING_DRAIN;
	else if (state->header_seen || !state->decoding)
		state->phase = KAVC_PHASE_STOPPED;
}

static void output_on(struct kavc_state *state)
{
	state->output_on = true;
	state->restarted = kavc_state_draining(state);
	if (state->phase == KAVC_PHASE_STOPPED)
		state->phase = KAVC_PHASE_CODING;
}

static void output_off(struct kavc_state *state)
{
	state->output_on = false;
	state->restarted = false;
	if (!state->decoding) {
		/* An encoder's drain ends with what the core already has. */
		state->buffers_to_drain = 0;
		if (state->strict && state->drain != KAVC_DRAIN_NONE)
			end_drain(state);
		if (state->phase == KAVC_PHASE_FAILED)
			state->phase = KAVC_PHASE_CODING;
		return;
	}

	/* A seek. An announced format holds for what follows it too. */
	cancel_drain(state);
	if (!kavc_state_changing_format(state))
		state->phase = KAVC_PHASE_CODING;
}

static void capture_on(struct kavc_state *state)
{
	state->capture_on = true;

	/* FFmpeg sets up CAPTURE while the first header is being parsed. */
	if (kavc_state_changing_format(state) && state->format_unread) {
		if (state->strict)
			state->phase = state->last_deferred ?
					       KAVC_PHASE_ENDING_FORMAT :
					       KAVC_PHASE_CODING;
	} else if (kavc_state_changing_format(state) ||
		   state->phase == KAVC_PHASE_STOPPED) {
		state->phase = KAVC_PHASE_CODING;
	}
	state->last_deferred = false;
}

static void capture_off(struct kavc_state *state)
{
	state->capture_on = false;
	state->restarted = false;
	if (kavc_state_changing_format(state)) {
		state->phase = KAVC_PHASE_AWAITING_CAPTURE;
		return;
	}

	cancel_drain(state);
	if (state->phase == KAVC_PHASE_ENDING_DRAIN)
		state->phase = KAVC_PHASE_STOPPED;
	else if (state->phase == KAVC_PHASE_FAILED && !state->decoding)
		state->phase = KAVC_PHASE_CODING;
}

static void core_drained(struct kavc_state *state)
{
	/* The core finishes a drain even if the client has cancelled it. */
	if (state->drain == KAVC_DRAIN_FLUSHING)
		end_drain(state);
}

static void core_header(struct kavc_state *state, bool new_size)
{
	/* GStreamer would take a LAST buffer before any frame for the end. */
	bool owes_last = state->capture_on &&
			 (state->header_seen || state->strict);

	if (new_size || !state->header_seen)
		state->phase = owes_last ? KAVC_PHASE_ENDING_FORMAT :
					   KAVC_PHASE_AWAITING_CAPTURE;

	state->last_deferred = !state->header_seen && !owes_last;
	state->header_seen = true;
	state->format_unread |= new_size;
}

static void last_sent(struct kavc_state *state)
{
	if (kavc_state_changing_format(state))
		state->phase = KAVC_PHASE_AWAITING_CAPTURE;
	else if (state->restarted)
		state->phase = KAVC_PHASE_CODING;
	else
		state->phase = KAVC_PHASE_STOPPED;
	state->restarted = false;
}

void kavc_state_apply(struct kavc_state *state, enum kavc_input input)
{
	switch (input) {
	case KAVC_OUTPUT_ON:
		output_on(state);
		break;
	case KAVC_OUTPUT_OFF:
		output_off(state);
		break;
	case KAVC_CAPTURE_ON:
		capture_on(state);
		break;
	case KAVC_CAPTURE_OFF:
		capture_off(state);
		break;
	case KAVC_FORMAT_READ:
		state->format_unread = false;
		break;
	case KAVC_NEW_STREAM:
		*state = (struct kavc_state){ .decoding = state->decoding,
					      .strict = state->strict,
					      .capture_on = state->capture_on };
		break;
	case KAVC_BUFFER_USED:
		if (state->buffers_to_drain)
			state->buffers_to_drain--;
		break;
	case KAVC_CORE_FLUSHING:
		state->drain = KAVC_DRAIN_FLUSHING;
		break;
	case KAVC_CORE_DRAINED:
		core_drained(state);
		break;
	case KAVC_CORE_ENDED:
		/* A STOP that came later still wants the buffers up to there. */
		if (state->drain != KAVC_DRAIN_FEEDING)
			end_drain(state);
		break;
	case KAVC_CORE_EXPECTED:
		state->header_seen = true;
		break;
	case KAVC_CORE_SAME_SIZE:
	case KAVC_CORE_NEW_SIZE:
		core_header(state, input == KAVC_CORE_NEW_SIZE);
		break;
	case KAVC_CORE_FAILED:
		cancel_drain(state);
		state->phase = KAVC_PHASE_FAILED;
		break;
	case KAVC_LAST_SENT:
		last_sent(state);
		break;
	}
}

/* The STOP command, with @buffers_queued on OUTPUT. Returns 0 or an errno. */
int kavc_state_stop(struct kavc_state *state, unsigned int buffers_queued)
{
	if (state->phase == KAVC_PHASE_FAILED)
		return -EIO;
	if (kavc_state_draining(state))
		return -EBUSY;

	if (!state->output_on || state->phase == KAVC_PHASE_STOPPED)
		return 0;
	/* v4l2-ctl stops a short file before the decoder's CAPTURE is set up. */
	if (!state->capture_on && (!state->decoding || state->strict))
		return 0;

	state->drain = KAVC_DRAIN_FEEDING;
	state->buffers_to_drain = buffers_queued;
	return 0;
}

/* The START command. Returns 0 or an errno. */
int kavc_state_start(struct kavc_state *state)
{
	if (state->phase == KAVC_PHASE_FAILED)
		return -EIO;
	if (kavc_state_draining(state) && !kavc_state_changing_format(state))
		return -EBUSY;

	state->phase = KAVC_PHASE_CODING;
	return 0;
}
