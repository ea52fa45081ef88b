// SPDX-License-Identifier: GPL-2.0
/*
 * The videobuf2 queues. The client can write to a buffer at any time, so its
 * memory only ever goes to calls of the core that copy it in or out.
 */
#include <media/videobuf2-vmalloc.h>

#include "compat.h"
#include "queue.h"

/* Room for the largest picture at the widest stride. */
#define MAX_BUFFER_SIZE SZ_256M

#define STAMP_FLAGS (V4L2_BUF_FLAG_TIMECODE | V4L2_BUF_FLAG_TSTAMP_SRC_MASK)

static struct kavc_buffer *to_buffer(struct vb2_v4l2_buffer *vbuf)
{
	return vbuf ? container_of(vbuf, struct kavc_buffer, m2m.vb) : NULL;
}

static int queue_setup(struct vb2_queue *queue, unsigned int *buffer_count,
		       unsigned int *plane_count, unsigned int sizes[],
		       struct device *alloc_devs[])
{
	struct kavc_session *session = vb2_get_drv_priv(queue);
	u32 size;

	mutex_lock(&session->state_lock);
	size = session->format[kavc_side_of(queue->type)]
		       .plane_fmt[0]
		       .sizeimage;
	mutex_unlock(&session->state_lock);

	if (!*plane_count) {
		*plane_count = 1;
		sizes[0] = size;
	}
	if (*plane_count != 1 || sizes[0] < size || sizes[0] > MAX_BUFFER_SIZE)
		return -EINVAL;
	return 0;
}

/*
 * A CAPTURE buffer is checked only when it is filled: the size needed can
 * change while it is queued.
 */
static int buf_prepare(struct vb2_buffer *vb)
{
	struct kavc_session *session = vb2_get_drv_priv(vb->vb2_queue);
	struct kavc_buffer *buffer = to_buffer(to_vb2_v4l2_buffer(vb));
	bool valid;

	if (!vb2_plane_vaddr(vb, 0))
		return -EINVAL;
	if (kavc_side_of(vb->type) == KAVC_CAPTURE)
		return 0;

	mutex_lock(&session->state_lock);
	buffer->m2m.vb.field = session->format[KAVC_OUTPUT].field;
	valid = !session->role->is_valid_input ||
		session->role->is_valid_input(session, vb);
	mutex_unlock(&session->state_lock);
	if (!valid)
		return -EINVAL;

	buffer->bytes_taken = 0;
	buffer->force_key = atomic_xchg(&session->force_key, false);
	return 0;
}

static void buf_queue(struct vb2_buffer *vb)
{
	struct kavc_session *session = vb2_get_drv_priv(vb->vb2_queue);
	struct kavc_buffer *buffer = to_buffer(to_vb2_v4l2_buffer(vb));

	/* The request may have come between PREPARE_BUF and QBUF. */
	if (kavc_side_of(vb->type) == KAVC_OUTPUT &&
	    vb2_is_streaming(vb->vb2_queue))
		buffer->force_key |= atomic_xchg(&session->force_key, false);

	v4l2_m2m_buf_queue(session->fh.m2m_ctx, &buffer->m2m.vb);
	kavc_job_wake(session);
}

static void buf_finish(struct vb2_buffer *vb)
{
	struct kavc_session *session = vb2_get_drv_priv(vb->vb2_queue);

	if (READ_ONCE(session->awaits_dequeue))
		kavc_job_wake(session);
}

static struct vb2_v4l2_buffer *remove_ready(struct kavc_session *session,
					    enum kavc_side side)
{
	return side == KAVC_OUTPUT ?
		       v4l2_m2m_src_buf_remove(session->fh.m2m_ctx) :
		       v4l2_m2m_dst_buf_remove(session->fh.m2m_ctx);
}

static void return_buffers(struct kavc_session *session, enum kavc_side side,
			   enum vb2_buffer_state state)
{
	struct vb2_v4l2_buffer *vbuf;

	while ((vbuf = remove_ready(session, side)))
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
	ret = session->role->start(session, side);
	if (ret) {
		return_buffers(session, side, VB2_BUF_STATE_QUEUED);
		goto unlock;
	}

	session->sequence[side] = 0;
	kavc_state_apply(state, side == KAVC_OUTPUT ? KAVC_OUTPUT_ON :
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
	kavc_state_apply(&session->state, side == KAVC_OUTPUT ?
						  KAVC_OUTPUT_OFF :
						  KAVC_CAPTURE_OFF);
	session->role->stop(session, side);
	return_buffers(session, side, VB2_BUF_STATE_ERROR);
	kavc_job_wake(session);
	mutex_unlock(&session->state_lock);
}

static const struct vb2_ops queue_ops = {
	.queue_setup = queue_setup,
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
	queue->io_modes = VB2_MMAP;
	queue->drv_priv = session;
	queue->buf_struct_size = sizeof(struct kavc_buffer);
	queue->ops = &queue_ops;
	queue->mem_ops = &vb2_vmalloc_memops;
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

	return init_queue(session, capture,
			  multiplanar ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE :
					V4L2_BUF_TYPE_VIDEO_CAPTURE);
}

/* Returns the OUTPUT buffer that the core may have now, or NULL. */
struct kavc_buffer *kavc_queue_next_input(struct kavc_session *session)
{
	if (!kavc_state_takes_input(&session->state))
		return NULL;
	return to_buffer(v4l2_m2m_next_src_buf(session->fh.m2m_ctx));
}

/* videobuf2 has seen to it that data_offset <= bytesused <= length. */
u8 *kavc_queue_payload(struct kavc_buffer *buffer, u32 *size)
{
	struct vb2_buffer *vb = kavc_buffer_vb(buffer);

	*size = vb2_get_plane_payload(vb, 0) - vb->planes[0].data_offset;
	return vb2_plane_vaddr(vb, 0) + vb->planes[0].data_offset;
}

static void finish(struct kavc_session *session, enum kavc_side side,
		   bool error)
{
	struct vb2_v4l2_buffer *vbuf = remove_ready(session, side);

	vbuf->sequence = session->sequence[side]++;
	v4l2_m2m_buf_done(vbuf,
			  error ? VB2_BUF_STATE_ERROR : VB2_BUF_STATE_DONE);
}

/* Hands back the buffer of kavc_queue_next_input(). */
void kavc_queue_finish_input(struct kavc_session *session, bool error)
{
	finish(session, KAVC_OUTPUT, error);
	kavc_state_apply(&session->state, KAVC_BUFFER_USED);
}

/* Returns the CAPTURE buffer to fill next, or NULL. */
struct kavc_buffer *kavc_queue_next_capture(struct kavc_session *session)
{
	if (!session->state.capture_on)
		return NULL;
	return to_buffer(v4l2_m2m_next_dst_buf(session->fh.m2m_ctx));
}

/* Returns a CAPTURE buffer's memory, or NULL if it holds less than @size. */
u8 *kavc_queue_space(struct kavc_buffer *buffer, size_t size)
{
	struct vb2_buffer *vb = kavc_buffer_vb(buffer);

	return vb2_plane_size(vb, 0) >= size ? vb2_plane_vaddr(vb, 0) : NULL;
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

/* Hands back the buffer of kavc_queue_next_capture(). */
void kavc_queue_finish_capture(struct kavc_session *session,
			       const struct kavc_result *result)
{
	struct vb2_v4l2_buffer *vbuf =
		&kavc_queue_next_capture(session)->m2m.vb;

	vb2_set_plane_payload(&vbuf->vb2_buf, 0, result->size);
	vbuf->vb2_buf.timestamp = result->stamp.timestamp;
	vbuf->timecode = result->stamp.timecode;
	vbuf->flags &= ~STAMP_FLAGS;
	vbuf->flags |= result->stamp.flags | picture_flags(result);
	vbuf->field = result->field;
	finish(session, KAVC_CAPTURE, result->error);
}

/* Hands back that buffer empty, as the last one. */
void kavc_queue_finish_last(struct kavc_session *session)
{
	const struct kavc_result nothing = {
		.field = session->format[KAVC_CAPTURE].field,
	};

	kavc_queue_next_capture(session)->m2m.vb.flags |= V4L2_BUF_FLAG_LAST;
	kavc_queue_finish_capture(session, &nothing);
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
