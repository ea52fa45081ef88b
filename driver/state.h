/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Drain, seek and source change, for all nodes. This only keeps the state;
 * whoever reports an input also does the work that goes with it.
 */
#ifndef KAVC_DRIVER_STATE_H
#define KAVC_DRIVER_STATE_H

#include <linux/types.h>

/**
 * enum kavc_phase - what the session is doing
 * @KAVC_PHASE_CODING: passing buffers to and from the core
 * @KAVC_PHASE_ENDING_FORMAT: a new size is announced, and an empty LAST buffer
 *	has yet to end the old one
 * @KAVC_PHASE_AWAITING_CAPTURE: waiting for the client to take up a format
 * @KAVC_PHASE_ENDING_DRAIN: all is out but the EOS event and the LAST buffer
 * @KAVC_PHASE_STOPPED: drained, until the client restarts
 * @KAVC_PHASE_FAILED: the core gave up, until a seek
 */
enum kavc_phase {
	KAVC_PHASE_CODING,
	KAVC_PHASE_ENDING_FORMAT,
	KAVC_PHASE_AWAITING_CAPTURE,
	KAVC_PHASE_ENDING_DRAIN,
	KAVC_PHASE_STOPPED,
	KAVC_PHASE_FAILED,
};

/**
 * enum kavc_drain - how far a STOP command has got; it outlasts a source change
 * @KAVC_DRAIN_NONE: there is none
 * @KAVC_DRAIN_FEEDING: the buffers queued before it are going into the core
 * @KAVC_DRAIN_FLUSHING: the core is giving up what it holds
 */
enum kavc_drain {
	KAVC_DRAIN_NONE,
	KAVC_DRAIN_FEEDING,
	KAVC_DRAIN_FLUSHING,
};

/**
 * enum kavc_input - something that has happened
 * @KAVC_OUTPUT_ON: STREAMON on OUTPUT
 * @KAVC_OUTPUT_OFF: STREAMOFF on OUTPUT
 * @KAVC_CAPTURE_ON: STREAMON on CAPTURE
 * @KAVC_CAPTURE_OFF: STREAMOFF on CAPTURE
 * @KAVC_FORMAT_READ: the client has been told the CAPTURE format
 * @KAVC_NEW_STREAM: with OUTPUT off, the client starts all over
 * @KAVC_BUFFER_USED: an OUTPUT buffer has gone into the core
 * @KAVC_CORE_FLUSHING: the core has been told to drain
 * @KAVC_CORE_DRAINED: it has
 * @KAVC_CORE_ENDED: it has drained by itself, at a mark in the stream
 * @KAVC_CORE_EXPECTED: a header needs no source change, even as the first
 * @KAVC_CORE_SAME_SIZE: a header confirms the size on CAPTURE
 * @KAVC_CORE_NEW_SIZE: a header changes it
 * @KAVC_CORE_FAILED: the core cannot go on
 * @KAVC_LAST_SENT: the empty LAST buffer is done
 */
enum kavc_input {
	KAVC_OUTPUT_ON,
	KAVC_OUTPUT_OFF,
	KAVC_CAPTURE_ON,
	KAVC_CAPTURE_OFF,
	KAVC_FORMAT_READ,
	KAVC_NEW_STREAM,
	KAVC_BUFFER_USED,
	KAVC_CORE_FLUSHING,
	KAVC_CORE_DRAINED,
	KAVC_CORE_ENDED,
	KAVC_CORE_EXPECTED,
	KAVC_CORE_SAME_SIZE,
	KAVC_CORE_NEW_SIZE,
	KAVC_CORE_FAILED,
	KAVC_LAST_SENT,
};

/**
 * struct kavc_state - a session's state; zero but for @decoding at first
 * @decoding: follow dev-decoder.rst rather than dev-encoder.rst
 * @strict: and make no allowance for clients that do not
 * @output_on: OUTPUT is streaming
 * @capture_on: CAPTURE is streaming
 * @header_seen: the stream's format has been announced
 * @format_unread: the CAPTURE size changed after the client last asked for it
 * @last_deferred: a strict decoder owes the LAST buffer of its first source
 *	change to a client that starts CAPTURE for the size that it had guessed
 * @restarted: an encoder's OUTPUT was started again before its drain's LAST
 * @phase: what the session is doing
 * @drain: how far a STOP command has got
 * @buffers_to_drain: those that KAVC_DRAIN_FEEDING has yet to use
 */
struct kavc_state {
	bool decoding;
	bool strict;
	bool output_on;
	bool capture_on;
	bool header_seen;
	bool format_unread;
	bool last_deferred;
	bool restarted;
	enum kavc_phase phase;
	enum kavc_drain drain;
	unsigned int buffers_to_drain;
};

void kavc_state_apply(struct kavc_state *state, enum kavc_input input);
int kavc_state_stop(struct kavc_state *state, unsigned int buffers_queued);
int kavc_state_start(struct kavc_state *state);

static inline bool kavc_state_changing_format(const struct kavc_state *state)
{
	return state->phase == KAVC_PHASE_ENDING_FORMAT ||
	       state->phase == KAVC_PHASE_AWAITING_CAPTURE;
}

static inline bool kavc_state_draining(const struct kavc_state *state)
{
	return state->drain != KAVC_DRAIN_NONE ||
	       state->phase == KAVC_PHASE_ENDING_DRAIN;
}

/* The core has had all that came before a STOP, and is to be drained now. */
static inline bool kavc_state_input_ended(const struct kavc_state *state)
{
	return state->drain == KAVC_DRAIN_FEEDING && !state->buffers_to_drain;
}

static inline bool kavc_state_takes_input(const struct kavc_state *state)
{
	return state->output_on && state->phase == KAVC_PHASE_CODING &&
	       (state->drain == KAVC_DRAIN_NONE || state->buffers_to_drain);
}

#endif
