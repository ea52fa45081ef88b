// SPDX-License-Identifier: GPL-2.0
/*
 * Buffers on their way through the control item. The client can write to one at
 * any time, so its memory only goes to calls of the core that copy it in or out.
 */
#include <media/v4l2-event.h>

#include "queue.h"
#include "trace.h"
#include "uapi/kavc.h"

#define STAMP_FLAGS (V4L2_BUF_FLAG_TIMECODE | V4L2_BUF_FLAG_TSTAMP_SRC_MASK)
#define TRACED_FLAGS                                     \
	(V4L2_BUF_FLAG_KEYFRAME | V4L2_BUF_FLAG_PFRAME | \
	 V4L2_BUF_FLAG_BFRAME | V4L2_BUF_FLAG_LAST)

/* Like hardware that keeps its references in them, but for a drain. */
static bool lacks_buffers(struct kavc_session *session, enum kavc_side side)
{
	return side == kavc_raw_side(session) &&
	       !kavc_state_draining(&session->state) &&
	       kavc_queue_ready(session, side) <
		       kavc_quirk(session, KAVC_MIN_BUFFERS);
}

/* If so, the control item is woken when the time has come. */
static bool is_too_early(struct kavc_session *session,
			 const struct kavc_buffer *buffer)
{
	u32 latency_ms = kavc_quirk(session, KAVC_LATENCY_MS);
	s64 left_us;

	if (!latency_ms)
		return false;

	left_us = ktime_us_delta(ktime_add_ms(buffer->queued, latency_ms),
				 ktime_get());
	if (left_us > 0)
		kavc_job_wake_after(session, usecs_to_jiffies(left_us));
	return left_us > 0;
}

/* The next buffer on @side is the one that is to get this kind of error. */
static bool is_doomed(struct kavc_session *session, enum kavc_side side,
		      enum v4l2_kavc_error_mode mode)
{
	return kavc_quirk(session, KAVC_ERROR_MODE) == mode &&
	       kavc_quirk(session, KAVC_ERROR_BUFFER) ==
		       session->status.buffers[side] + 1;
}

static void count(struct kavc_session *session, enum kavc_side side, bool error)
{
	session->status.buffers[side]++;
	session->status.errors[side] += error;
}

static void finish(struct kavc_session *session, enum kavc_side side,
		   bool error)
{
	struct vb2_v4l2_buffer *vbuf = kavc_queue_remove_ready(session, side);

	vbuf->sequence = session->sequence[side]++;
	trace_kavc_buffer_done(session->status.id, &vbuf->vb2_buf,
			       (vbuf->flags & TRACED_FLAGS) |
				       (error ? V4L2_BUF_FLAG_ERROR : 0));
	v4l2_m2m_buf_done(vbuf,
			  error ? VB2_BUF_STATE_ERROR : VB2_BUF_STATE_DONE);
}

/* Returns the OUTPUT buffer that the core may have now, or NULL. */
struct kavc_buffer *kavc_queue_next_input(struct kavc_session *session)
{
	struct kavc_buffer *buffer;

	if (!kavc_state_takes_input(&session->state) ||
	    lacks_buffers(session, KAVC_OUTPUT))
		return NULL;

	buffer = kavc_buffer_of(v4l2_m2m_next_src_buf(session->fh.m2m_ctx));
	return buffer && !is_too_early(session, buffer) ? buffer : NULL;
}

/* buf_prepare() has seen to it that data_offset <= bytesused <= length. */
u8 *kavc_queue_payload(struct kavc_buffer *buffer, unsigned int plane,
		       u32 *size)
{
	struct vb2_buffer *vb = kavc_buffer_vb(buffer);
	u32 offset = vb->planes[plane].data_offset;

	*size = vb2_get_plane_payload(vb, plane) - offset;
	return vb2_plane_vaddr(vb, plane) + offset;
}

/* Hands back the buffer of kavc_queue_next_input(). */
void kavc_queue_finish_input(struct kavc_session *session, bool error)
{
	count(session, KAVC_OUTPUT, error);
	finish(session, KAVC_OUTPUT, error);
	kavc_session_apply(session, KAVC_BUFFER_USED);
}

/*
 * Hands that buffer back unused if an error on it was asked for. Roles call this
 * before they feed the core.
 */
bool kavc_queue_spoil_input(struct kavc_session *session)
{
	if (!is_doomed(session, KAVC_OUTPUT, V4L2_KAVC_ERROR_OUTPUT))
		return false;

	kavc_queue_finish_input(session, true);
	return true;
}

static struct vb2_v4l2_buffer *first_capture(struct kavc_session *session)
{
	return session->state.capture_on ?
		       v4l2_m2m_next_dst_buf(session->fh.m2m_ctx) :
		       NULL;
}

/* Returns the CAPTURE buffer for a picture that is ready, or NULL. */
struct kavc_buffer *kavc_queue_next_capture(struct kavc_session *session)
{
	if (!first_capture(session) || lacks_buffers(session, KAVC_CAPTURE))
		return NULL;
	if (!is_doomed(session, KAVC_CAPTURE, V4L2_KAVC_ERROR_FATAL))
		return kavc_buffer_of(first_capture(session));

	if (kavc_queue_all_dequeued(session)) {
		count(session, KAVC_CAPTURE, true);
		kavc_session_fail(session, KAVC_NO_LIMIT,
				  "error_buffer asked for a failure");
	}
	return NULL;
}

/* Returns a CAPTURE plane's memory, or NULL if it holds less than @size. */
u8 *kavc_queue_space(struct kavc_buffer *buffer, unsigned int plane,
		     size_t size)
{
	struct vb2_buffer *vb = kavc_buffer_vb(buffer);

	return vb2_plane_size(vb, plane) >= size ? vb2_plane_vaddr(vb, plane) :
						   NULL;
}

/*
 * An OUTPUT buffer goes back before its frame comes out, so its metadata waits
 * here. The stamp's number is the stamp_count from before.
 */
void kavc_queue_keep_stamp(struct kavc_session *session,
			   const struct kavc_buffer *buffer)
{
	const struct vb2_v4l2_buffer *vbuf = &buffer->m2m.vb;

	*kavc_queue_stamp(session,
			  session->stamp_count++) = (struct kavc_stamp){
		.timestamp = vbuf->vb2_buf.timestamp,
		.timecode = vbuf->timecode,
		.flags = vbuf->flags & STAMP_FLAGS,
		.queued = buffer->queued,
	};
}

/*
 * The latest stamp with @timestamp. A decoder's frame can outlast any number of
 * buffers, so there may be none.
 */
struct kavc_stamp kavc_queue_find_stamp(struct kavc_session *session,
					u64 timestamp)
{
	u32 age;

	for (age = 1; age <= KAVC_STAMPS; age++) {
		const struct kavc_stamp *stamp =
			kavc_queue_stamp(session, session->stamp_count - age);

		if (stamp->timestamp == timestamp)
			return *stamp;
	}
	return (struct kavc_stamp){ .timestamp = timestamp };
}

static u32 picture_flags(const struct kavc_result *result)
{
	if (result->key)
		return V4L2_BUF_FLAG_KEYFRAME;
	if (result->type == KAVC_PICTURE_P)
		return V4L2_BUF_FLAG_PFRAME;
	return result->type == KAVC_PICTURE_B ? V4L2_BUF_FLAG_BFRAME : 0;
}

static void describe(struct vb2_v4l2_buffer *vbuf,
		     const struct kavc_result *result)
{
	unsigned int plane;

	for (plane = 0; plane < vbuf->vb2_buf.num_planes; plane++)
		vb2_set_plane_payload(&vbuf->vb2_buf, plane,
				      result->size[plane]);
	vbuf->vb2_buf.timestamp = result->stamp.timestamp;
	vbuf->timecode = result->stamp.timecode;
	vbuf->flags &= ~STAMP_FLAGS;
	vbuf->flags |= result->stamp.flags | picture_flags(result);
	vbuf->field = result->field;
}

/* Hands back the buffer of kavc_queue_next_capture(). */
void kavc_queue_finish_capture(struct kavc_session *session,
			       struct kavc_result *result)
{
	struct vb2_v4l2_buffer *vbuf = first_capture(session);

	if (is_doomed(session, KAVC_CAPTURE, V4L2_KAVC_ERROR_CAPTURE))
		result->error = true;

	describe(vbuf, result);
	kavc_buffer_of(vbuf)->filled_in_run = session->capture_run;
	kavc_status_report_picture(session, vbuf, result);
	count(session, KAVC_CAPTURE, result->error);
	finish(session, KAVC_CAPTURE, result->error);
}

/*
 * If a CAPTURE buffer is at hand, raises @event unless it is NULL, and hands the
 * buffer back empty, as the last one.
 */
bool kavc_queue_finish_last(struct kavc_session *session,
			    const struct v4l2_event *event)
{
	struct vb2_v4l2_buffer *vbuf = first_capture(session);
	const struct kavc_result nothing = {
		.field = session->format[KAVC_CAPTURE].field,
	};

	if (!vbuf)
		return false;

	if (event)
		v4l2_event_queue_fh(&session->fh, event);
	describe(vbuf, &nothing);
	vbuf->flags |= V4L2_BUF_FLAG_LAST;
	session->last_undequeued++;
	finish(session, KAVC_CAPTURE, false);
	return true;
}

/*
 * Tells whether the client has taken every finished CAPTURE buffer. If not, the
 * control item is woken as it takes them.
 */
bool kavc_queue_all_dequeued(struct kavc_session *session)
{
	struct vb2_queue *queue = kavc_queue(session, KAVC_CAPTURE);
	unsigned long flags;
	bool empty;

	if (!session->state.capture_on)
		return true;

	/* DQBUF takes this lock before it calls buf_finish(). */
	spin_lock_irqsave(&queue->done_lock, flags);
	empty = list_empty(&queue->done_list);
	WRITE_ONCE(session->awaits_dequeue, !empty);
	spin_unlock_irqrestore(&queue->done_lock, flags);
	return empty;
}
