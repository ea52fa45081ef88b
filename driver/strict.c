// SPDX-License-Identifier: GPL-2.0
/*
 * Strict mode: the rules of dev-decoder.rst and dev-encoder.rst on the order of
 * calls. Where a breach is refused or forgiven elsewhere, it is logged there.
 */
#include <linux/ratelimit.h>
#include <media/v4l2-event.h>

#include "queue.h"
#include "session.h"
#include "trace.h"

#define BREACHES_PER_SECOND 100

/* Whoever can open a node can cause these lines. */
static DEFINE_RATELIMIT_STATE(log_limit, HZ, BREACHES_PER_SECOND);

void kavc_breach(struct kavc_session *session, const char *format, ...)
{
	struct va_format text = { .fmt = format };
	va_list args;

	if (!kavc_is_strict(session))
		return;

	session->conduct.breaches++;
	trace_kavc_breach(session->status.id, session->conduct.breaches);
	if (!__ratelimit(&log_limit))
		return;

	va_start(args, format);
	text.va = &args;
	dev_notice(session->device->v4l2_dev.dev, "strict: %s: %pV\n",
		   session->status.name, &text);
	va_end(args);
}

static void check_raw_format_read(struct kavc_session *session,
				  const char *call)
{
	if (session->conduct.raw_format_unread)
		kavc_breach(
			session,
			"%s without G_FMT or S_FMT on %s, whose format may have changed",
			call, kavc_side_name(kavc_raw_side(session)));
}

/* REQBUFS or CREATE_BUFS has made buffers. Needs the queue lock too. */
void kavc_strict_allocate(struct kavc_session *session, const char *call,
			  enum kavc_side side)
{
	const struct kavc_conduct *conduct = &session->conduct;
	enum kavc_side raw = kavc_raw_side(session);
	bool decoding = session->role->decoding;

	if (!conduct->format_set[kavc_other_side(raw)])
		kavc_breach(session,
			    "%s before S_FMT has chosen the coded format on %s",
			    call, kavc_side_name(kavc_other_side(raw)));
	else if (!decoding && !conduct->format_set[raw])
		kavc_breach(
			session,
			"%s before S_FMT has chosen the raw format on OUTPUT",
			call);
	else if (side != raw || !kavc_is_stateful(session))
		return;
	else if (decoding && !vb2_is_busy(kavc_queue(session, KAVC_OUTPUT)))
		kavc_breach(session, "%s on CAPTURE before OUTPUT has buffers",
			    call);
	else if (decoding && !session->state.header_seen &&
		 !conduct->size_given)
		kavc_breach(
			session,
			"%s on CAPTURE before the source change event, although S_FMT gave no size",
			call);
	else
		check_raw_format_read(session, call);
}

/* QBUF has not yet looked at @buffer. */
void kavc_strict_queue(struct kavc_session *session,
		       const struct v4l2_buffer *buffer)
{
	u32 bytes_used = buffer->bytesused;

	if (V4L2_TYPE_IS_MULTIPLANAR(buffer->type)) {
		if (!buffer->length || !buffer->m.planes)
			return;
		bytes_used = buffer->m.planes[0].bytesused;
	}
	if (session->role->decoding && V4L2_TYPE_IS_OUTPUT(buffer->type) &&
	    !bytes_used)
		kavc_breach(
			session,
			"QBUF on OUTPUT with bytesused 0, which stands for the whole buffer; STOP ends a stream");
}

/* A decoder's CAPTURE is about to be used again. Needs the queue lock too. */
static void check_resumption(struct kavc_session *session, const char *call)
{
	u32 least = kavc_quirk(session, KAVC_MIN_BUFFERS);

	check_raw_format_read(session, call);
	if (least &&
	    !vb2_get_buffer(kavc_queue(session, KAVC_CAPTURE), least - 1))
		kavc_breach(
			session,
			"%s with fewer CAPTURE buffers than the %u of MIN_BUFFERS_FOR_CAPTURE",
			call, least);
}

void kavc_strict_stream_on(struct kavc_session *session, enum kavc_side side)
{
	if (session->role->decoding) {
		if (side == KAVC_CAPTURE)
			check_resumption(session, "STREAMON");
	} else if (side == KAVC_OUTPUT && kavc_is_stateful(session) &&
		   !session->conduct.interval_set) {
		kavc_breach(
			session,
			"STREAMON before S_PARM has set the frame interval on OUTPUT");
	}
}

/* A client that has not seen the event may be seeking, or leaving. */
void kavc_strict_stream_off(struct kavc_session *session, enum kavc_side side)
{
	const struct kavc_state *state = &session->state;

	if (side == KAVC_CAPTURE && kavc_state_changing_format(state) &&
	    !v4l2_event_pending(&session->fh) &&
	    (state->phase == KAVC_PHASE_ENDING_FORMAT ||
	     session->last_undequeued))
		kavc_breach(
			session,
			"STREAMOFF on CAPTURE after a source change, before the LAST buffer is dequeued; frames may be lost");
}

/* STOP or START is about to be obeyed. Returns 0, or the errno to fail with. */
int kavc_strict_command(struct kavc_session *session, bool stop, u32 flags)
{
	const struct kavc_state *state = &session->state;
	const char *command = stop ? "STOP" : "START";

	if (!kavc_is_strict(session))
		return 0;

	if (stop && flags)
		kavc_breach(session, "STOP with the flags %#x, not 0", flags);

	if (!stop && kavc_state_changing_format(state)) {
		if (state->capture_on)
			check_resumption(session, command);
		else
			kavc_breach(
				session,
				"START after a source change while CAPTURE is off; STREAMON resumes then");
	} else if (session->conduct.drain_open) {
		kavc_breach(
			session,
			"%s during a drain, before its LAST buffer is dequeued",
			command);
		return -EBUSY;
	} else if (stop && !(state->output_on && state->capture_on)) {
		kavc_breach(session,
			    "STOP while %s is not streaming starts no drain",
			    state->output_on ? "CAPTURE" : "OUTPUT");
	}
	return 0;
}
