// SPDX-License-Identifier: GPL-2.0
/* What videobuf2 asks of the queues. It holds the queue lock meanwhile. */
#include "compat.h"
#include "import.h"
#include "planes.h"
#include "queue.h"
#include "trace.h"

static void propose_buffers(struct vb2_queue *queue, unsigned int *buffer_count,
			    unsigned int *plane_count, unsigned int sizes[])
{
	struct kavc_session *session = vb2_get_drv_priv(queue);
	enum kavc_side side = kavc_side_of(queue->type);
	const struct v4l2_pix_format_mplane *pix = &session->format[side];
	unsigned int plane;

	*plane_count = pix->num_planes;
	for (plane = 0; plane < pix->num_planes; plane++)
		sizes[plane] = pix->plane_fmt[plane].sizeimage;

	if (side == kavc_raw_side(session))
		*buffer_count = max(*buffer_count,
				    kavc_quirk(session, KAVC_MIN_BUFFERS));
	if (session->role->adjust_request)
		session->role->adjust_request(session, queue, buffer_count,
					      sizes);
}

static int queue_setup(struct vb2_queue *queue, unsigned int *buffer_count,
		       unsigned int *plane_count, unsigned int sizes[],
		       struct device *alloc_devs[])
{
	struct kavc_session *session = vb2_get_drv_priv(queue);
	enum kavc_side side = kavc_side_of(queue->type);
	const struct v4l2_pix_format_mplane *pix = &session->format[side];
	unsigned int plane;
	bool fits;

	mutex_lock(&session->state_lock);
	if (!*plane_count)
		propose_buffers(queue, buffer_count, plane_count, sizes);

	fits = *plane_count == pix->num_planes;
	for (plane = 0; fits && plane < pix->num_planes; plane++)
		fits = sizes[plane] >= pix->plane_fmt[plane].sizeimage &&
		       sizes[plane] <= KAVC_MAX_BUFFER;
	mutex_unlock(&session->state_lock);

	if (side != kavc_raw_side(session) &&
	    sizes[0] > kavc_limit_bytes(KAVC_LIMIT_CODED_BUFFER)) {
		session->buffer_refusal = KAVC_LIMIT_CODED_BUFFER;
		return -E2BIG;
	}
	return fits ? 0 : -EINVAL;
}

/* This is also called whenever a buffer gets another dma-buf. */
static int buf_init(struct vb2_buffer *vb)
{
	struct kavc_session *session = vb2_get_drv_priv(vb->vb2_queue);
	struct kavc_buffer *buffer = kavc_buffer_of(to_vb2_v4l2_buffer(vb));

	mutex_lock(&session->state_lock);
	if (session->role->decoding && session->state.capture_on &&
	    buffer->filled_in_run == session->capture_run)
		kavc_breach(
			session,
			"QBUF gives CAPTURE buffer %u another dma-buf while streaming; hardware keeps references by index",
			vb->index);
	mutex_unlock(&session->state_lock);
	return 0;
}

/* For a single-planar dma-buf, videobuf2 goes by the length of the one before. */
static bool planes_are_sound(struct vb2_buffer *vb)
{
	unsigned int plane;

	for (plane = 0; plane < vb->num_planes; plane++) {
		const struct vb2_plane *bounds = &vb->planes[plane];

		if (!vb2_plane_vaddr(vb, plane))
			return false;
		if (V4L2_TYPE_IS_OUTPUT(vb->type) &&
		    (bounds->bytesused > bounds->length ||
		     bounds->data_offset > bounds->bytesused))
			return false;
	}
	return true;
}

static bool prepare_input(struct kavc_session *session,
			  struct kavc_buffer *buffer)
{
	bool valid;

	mutex_lock(&session->state_lock);
	buffer->m2m.vb.field = session->format[KAVC_OUTPUT].field;
	buffer->bytes_taken = 0;
	valid = !session->role->prepare_input ||
		session->role->prepare_input(session, buffer);
	mutex_unlock(&session->state_lock);
	return valid;
}

/*
 * A CAPTURE buffer's size is checked only when it is filled: the size needed can
 * change while it is queued.
 */
static int buf_prepare(struct vb2_buffer *vb)
{
	struct kavc_session *session = vb2_get_drv_priv(vb->vb2_queue);
	struct kavc_buffer *buffer = kavc_buffer_of(to_vb2_v4l2_buffer(vb));
	bool is_input = kavc_side_of(vb->type) == KAVC_OUTPUT;
	int ret = kavc_import_check(vb);

	if (ret)
		return ret;
	if (!planes_are_sound(vb) ||
	    (is_input && !prepare_input(session, buffer)))
		return -EINVAL;

	ret = kavc_import_begin(vb);
	if (!ret && is_input)
		buffer->force_key = atomic_xchg(&session->force_key, false);
	return ret;
}

static void buf_queue(struct vb2_buffer *vb)
{
	struct kavc_session *session = vb2_get_drv_priv(vb->vb2_queue);
	struct kavc_buffer *buffer = kavc_buffer_of(to_vb2_v4l2_buffer(vb));

	/* The request may have come between PREPARE_BUF and QBUF. */
	if (kavc_side_of(vb->type) == KAVC_OUTPUT &&
	    vb2_is_streaming(vb->vb2_queue))
		buffer->force_key |= atomic_xchg(&session->force_key, false);

	buffer->queued = ktime_get();
	trace_kavc_buffer_queued(session->status.id, vb, 0);
	v4l2_m2m_buf_queue(session->fh.m2m_ctx, &buffer->m2m.vb);
	kavc_job_wake(session);
}

static void buf_finish(struct vb2_buffer *vb)
{
	struct kavc_session *session = vb2_get_drv_priv(vb->vb2_queue);

	kavc_import_end(vb);
	if (READ_ONCE(session->awaits_dequeue))
		kavc_job_wake(session);
}

static void return_buffers(struct kavc_session *session, enum kavc_side side,
			   enum vb2_buffer_state state)
{
	struct vb2_v4l2_buffer *vbuf;

	while ((vbuf = kavc_queue_remove_ready(session, side)))
		v4l2_m2m_buf_done(vbuf, state);
}

static int start_streaming(struct vb2_queue *queue, unsigned int count)
{
	struct kavc_session *session = vb2_get_drv_priv(queue);
	enum kavc_side side = kavc_side_of(queue->type);
	struct vb2_queue *capture = kavc_queue(session, KAVC_CAPTURE);
	struct kavc_state *state = &session->state;
	int ret;

	mutex_lock(&session->state_lock);
	kavc_strict_stream_on(session, side);
	/* FFmpeg does not survive an error while it sets CAPTURE up. */
	if (state->phase == KAVC_PHASE_FAILED && kavc_is_strict(session))
		ret = -EIO;
	else
		ret = session->role->start(session, side);
	if (ret) {
		return_buffers(session, side, VB2_BUF_STATE_QUEUED);
		goto unlock;
	}

	session->sequence[side] = 0;
	session->capture_run += side == KAVC_CAPTURE;
	kavc_session_apply(session, side == KAVC_OUTPUT ? KAVC_OUTPUT_ON :
							  KAVC_CAPTURE_ON);
	if (state->phase == KAVC_PHASE_CODING)
		vb2_clear_last_buffer_dequeued(capture);
	else if (state->phase == KAVC_PHASE_FAILED)
		vb2_queue_error(queue);
	kavc_job_wake(session);
unlock:
	mutex_unlock(&session->state_lock);
	return ret;
}

/* Between its steps, the control item holds no buffer. */
static void stop_streaming(struct vb2_queue *queue)
{
	struct kavc_session *session = vb2_get_drv_priv(queue);
	enum kavc_side side = kavc_side_of(queue->type);

	mutex_lock(&session->state_lock);
	kavc_session_apply(session, side == KAVC_OUTPUT ? KAVC_OUTPUT_OFF :
							  KAVC_CAPTURE_OFF);
	session->role->stop(session, side);
	return_buffers(session, side, VB2_BUF_STATE_ERROR);
	if (side == KAVC_CAPTURE)
		session->last_undequeued = 0;
	/* That aborts a drain, unless it is part of a source change. */
	if (side == KAVC_OUTPUT || !kavc_state_draining(&session->state))
		session->conduct.drain_open = false;
	kavc_job_wake(session);
	mutex_unlock(&session->state_lock);
}

static const struct vb2_ops queue_ops = {
	.queue_setup = queue_setup,
	.buf_init = buf_init,
	.buf_prepare = buf_prepare,
	.buf_queue = buf_queue,
	.buf_finish = buf_finish,
	.start_streaming = start_streaming,
	.stop_streaming = stop_streaming,
	KAVC_VB2_WAIT_OPS /* None on later kernels. */
};

static int init_queue(struct kavc_session *session, struct vb2_queue *queue,
		      enum v4l2_buf_type type)
{
	queue->type = type;
	queue->io_modes = VB2_MMAP | VB2_DMABUF;
	queue->drv_priv = session;
	queue->buf_struct_size = sizeof(struct kavc_buffer);
	queue->ops = &queue_ops;
	queue->mem_ops = &kavc_mem_ops;
	queue->timestamp_flags = V4L2_BUF_FLAG_TIMESTAMP_COPY;
	queue->lock = &session->queue_lock;
	return vb2_queue_init(queue);
}

int kavc_queue_init(void *priv, struct vb2_queue *output,
		    struct vb2_queue *capture)
{
	struct kavc_session *session = priv;
	bool multiplanar = session->device->multiplanar;
	int ret;

	ret = init_queue(session, output,
			 multiplanar ? V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE :
				       V4L2_BUF_TYPE_VIDEO_OUTPUT);
	if (ret)
		return ret;

	if (!session->role->decoding)
		kavc_vb2_allow_buffers(capture, KAVC_MAX_PACKET_BUFFERS);
	return init_queue(session, capture,
			  multiplanar ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE :
					V4L2_BUF_TYPE_VIDEO_CAPTURE);
}
