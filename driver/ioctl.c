// SPDX-License-Identifier: GPL-2.0
/*
 * The ioctls. The nodes have no lock, so that sessions never wait for each
 * other. The V4L2 core takes the queue lock around the buffer ioctls; the
 * others lock for themselves.
 */
#include <media/v4l2-ioctl.h>

#include "encoder_format.h"
#include "events.h"
#include "import.h"
#include "ioctl.h"
#include "offer.h"
#include "queue.h"
#include "refusal.h"
#include "session.h"
#include "trace.h"
#include "uapi/kavc.h"

/* The V4L2 core lets the types of both plane APIs through. */
static bool is_queue_type(struct kavc_session *session, u32 type)
{
	return kavc_queue(session, kavc_side_of(type))->type == type;
}

static int querycap(struct file *file, void *priv, struct v4l2_capability *cap)
{
	strscpy(cap->driver, KAVC_DRIVER_NAME, sizeof(cap->driver));
	strscpy(cap->card, video_devdata(file)->name, sizeof(cap->card));
	return 0;
}

static void report_format(struct kavc_session *session, struct v4l2_format *f)
{
	enum kavc_side side = kavc_side_of(f->type);

	kavc_format_export(f, &session->format[side]);
	if (side == KAVC_CAPTURE)
		kavc_session_apply(session, KAVC_FORMAT_READ);
	if (side == kavc_raw_side(session))
		session->conduct.raw_format_unread = false;
}

static int g_fmt(struct file *file, void *priv, struct v4l2_format *f)
{
	struct kavc_session *session = kavc_file_session(file);

	if (!is_queue_type(session, f->type))
		return -EINVAL;

	mutex_lock(&session->state_lock);
	session->conduct.reads_formats = true;
	report_format(session, f);
	mutex_unlock(&session->state_lock);
	return 0;
}

/*
 * GStreamer tries each colorspace at the largest size (1.22) or the smallest
 * (1.26), and then refuses all video whose colours are not among the nine or so
 * answers. With no answer it refuses none.
 */
static bool is_colour_probe(const struct kavc_session *session,
			    const struct v4l2_pix_format_mplane *pix)
{
	const struct kavc_size_limits limits =
		kavc_offer_sizes(session, pix->pixelformat);

	return pix->width == pix->height &&
	       (pix->width == limits.min_side ||
		pix->width == limits.max_side) &&
	       pix->field == V4L2_FIELD_ANY && !pix->plane_fmt[0].sizeimage;
}

static int try_fmt(struct file *file, void *priv, struct v4l2_format *f)
{
	struct kavc_session *session = kavc_file_session(file);
	struct v4l2_pix_format_mplane pix;
	int ret = 0;

	if (!is_queue_type(session, f->type))
		return -EINVAL;

	kavc_format_import(&pix, f);
	mutex_lock(&session->state_lock);
	if (is_colour_probe(session, &pix) && !kavc_is_strict(session)) {
		ret = -EINVAL;
	} else {
		kavc_session_try_format(session, kavc_side_of(f->type), &pix);
		kavc_format_export(f, &pix);
	}
	mutex_unlock(&session->state_lock);
	return ret;
}

/*
 * After a source change, a decoder's client chooses its format before it frees
 * the old buffers, or goes on with them. Each is measured as it is filled.
 */
static bool buffers_allow(struct kavc_session *session, enum kavc_side side,
			  const struct v4l2_pix_format_mplane *pix)
{
	return !vb2_is_busy(kavc_queue(session, side)) ||
	       (side == KAVC_CAPTURE &&
		kavc_state_changing_format(&session->state) &&
		pix->num_planes == session->format[side].num_planes);
}

static void note_format(struct kavc_session *session, enum kavc_side side,
			bool has_size)
{
	struct kavc_conduct *conduct = &session->conduct;

	trace_kavc_format(session->status.id, side, &session->format[side]);
	conduct->format_set[side] = true;
	conduct->raw_format_unread = true;
	if (side == KAVC_OUTPUT)
		conduct->size_given = has_size;
}

static int s_fmt(struct file *file, void *priv, struct v4l2_format *f)
{
	struct kavc_session *session = kavc_file_session(file);
	enum kavc_side side = kavc_side_of(f->type);
	struct v4l2_pix_format_mplane pix;
	int ret = -EBUSY;
	bool has_size;

	if (!is_queue_type(session, f->type))
		return -EINVAL;

	kavc_format_import(&pix, f);
	has_size = pix.width && pix.height;
	kavc_session_lock(session);
	if (side == KAVC_OUTPUT && !session->role->decoding)
		kavc_refusal_of_size(session, pix.width, pix.height);
	kavc_session_try_format(session, side, &pix);
	if (buffers_allow(session, side, &pix))
		ret = session->role->set_format(session, side, &pix);
	if (!ret) {
		note_format(session, side, has_size);
		report_format(session, f);
	} else if (side == KAVC_OUTPUT ||
		   !kavc_state_changing_format(&session->state)) {
		kavc_breach(session, "S_FMT on %s while buffers are allocated",
			    kavc_side_name(side));
	}
	kavc_session_unlock(session);
	return ret;
}

static int g_selection(struct file *file, void *priv,
		       struct v4l2_selection *selection)
{
	struct kavc_session *session = kavc_file_session(file);
	int ret;

	mutex_lock(&session->state_lock);
	ret = session->role->get_selection(session, selection);
	mutex_unlock(&session->state_lock);
	return ret;
}

static int s_selection(struct file *file, void *priv,
		       struct v4l2_selection *selection)
{
	struct kavc_session *session = kavc_file_session(file);
	int ret;

	mutex_lock(&session->state_lock);
	ret = session->role->set_selection(session, selection);
	mutex_unlock(&session->state_lock);
	return ret;
}

static int reqbufs(struct file *file, void *priv,
		   struct v4l2_requestbuffers *request)
{
	struct kavc_session *session = kavc_file_session(file);
	enum kavc_side side = kavc_side_of(request->type);
	bool by_the_book;
	int ret;

	down_write(&session->allocating[side]);
	ret = v4l2_m2m_ioctl_reqbufs(file, priv, request);
	up_write(&session->allocating[side]);
	ret = kavc_refusal_of_buffers(session, ret);
	if (ret)
		return ret;

	mutex_lock(&session->state_lock);
	if (request->count)
		kavc_strict_allocate(session, "REQBUFS", side);

	/* With CAPTURE still on, new buffers are only part of a seek. */
	by_the_book = kavc_is_strict(session) && session->role->decoding &&
		      !request->count;
	if (side == KAVC_OUTPUT && (!session->state.capture_on || by_the_book))
		kavc_session_restart(session);
	mutex_unlock(&session->state_lock);
	return 0;
}

static int create_bufs(struct file *file, void *priv,
		       struct v4l2_create_buffers *create)
{
	struct kavc_session *session = kavc_file_session(file);
	enum kavc_side side = kavc_side_of(create->format.type);
	int ret;

	down_write(&session->allocating[side]);
	ret = v4l2_m2m_ioctl_create_bufs(file, priv, create);
	up_write(&session->allocating[side]);
	ret = kavc_refusal_of_buffers(session, ret);
	if (ret || !create->count)
		return ret;

	mutex_lock(&session->state_lock);
	kavc_strict_allocate(session, "CREATE_BUFS", side);
	mutex_unlock(&session->state_lock);
	return 0;
}

static int prepare_buf(struct file *file, void *priv,
		       struct v4l2_buffer *buffer)
{
	kavc_import_expect(kavc_queue(kavc_file_session(file), KAVC_OUTPUT),
			   buffer);
	return v4l2_m2m_ioctl_prepare_buf(file, priv, buffer);
}

static int qbuf(struct file *file, void *priv, struct v4l2_buffer *buffer)
{
	struct kavc_session *session = kavc_file_session(file);
	int ret;

	if (kavc_is_strict(session)) {
		mutex_lock(&session->state_lock);
		kavc_strict_queue(session, buffer);
		mutex_unlock(&session->state_lock);
	}
	kavc_import_expect(kavc_queue(session, KAVC_OUTPUT), buffer);
	ret = v4l2_m2m_ioctl_qbuf(file, priv, buffer);

	/* A worker may have finished it already; that is for DQBUF to tell. */
	if (!ret && buffer->flags & V4L2_BUF_FLAG_DONE) {
		buffer->flags &= ~(V4L2_BUF_FLAG_DONE | V4L2_BUF_FLAG_ERROR |
				   V4L2_BUF_FLAG_LAST);
		buffer->flags |= V4L2_BUF_FLAG_QUEUED;
	}
	return ret;
}

static int dqbuf(struct file *file, void *priv, struct v4l2_buffer *buffer)
{
	struct kavc_session *session = kavc_file_session(file);
	const struct kavc_state *state = &session->state;
	int ret = v4l2_m2m_ioctl_dqbuf(file, priv, buffer);

	if (ret || kavc_side_of(buffer->type) != KAVC_CAPTURE ||
	    !(buffer->flags & V4L2_BUF_FLAG_LAST))
		return ret;

	/* A client that resumed before it took this buffer must get no EPIPE. */
	mutex_lock(&session->state_lock);
	if (--session->last_undequeued ||
	    (state->phase != KAVC_PHASE_STOPPED &&
	     state->phase != KAVC_PHASE_AWAITING_CAPTURE))
		vb2_clear_last_buffer_dequeued(
			kavc_queue(session, KAVC_CAPTURE));
	if (!session->last_undequeued && !kavc_state_draining(state))
		session->conduct.drain_open = false;
	mutex_unlock(&session->state_lock);
	return 0;
}

static int streamoff(struct file *file, void *priv, enum v4l2_buf_type type)
{
	struct kavc_session *session = kavc_file_session(file);

	/* The helper would bar further jobs before it found the type wrong. */
	if (!is_queue_type(session, type))
		return -EINVAL;

	mutex_lock(&session->state_lock);
	kavc_strict_stream_off(session, kavc_side_of(type));
	mutex_unlock(&session->state_lock);
	return v4l2_m2m_ioctl_streamoff(file, priv, type);
}

static int stop_or_start(struct file *file, bool stop, u32 flags)
{
	struct kavc_session *session = kavc_file_session(file);
	int ret;

	kavc_session_lock(session);
	ret = kavc_session_command(session, stop, flags);
	kavc_session_unlock(session);
	kavc_job_wake(session);
	return ret;
}

static int encoder_cmd(struct file *file, void *priv,
		       struct v4l2_encoder_cmd *command)
{
	u32 flags = command->flags;
	int ret = v4l2_m2m_ioctl_try_encoder_cmd(file, priv, command);

	if (ret)
		return ret;
	return stop_or_start(file, command->cmd == V4L2_ENC_CMD_STOP, flags);
}

static int decoder_cmd(struct file *file, void *priv,
		       struct v4l2_decoder_cmd *command)
{
	u32 flags = command->flags;
	int ret = v4l2_m2m_ioctl_try_decoder_cmd(file, priv, command);

	if (ret)
		return ret;
	return stop_or_start(file, command->cmd == V4L2_DEC_CMD_STOP, flags);
}

static int log_status(struct file *file, void *priv)
{
	kavc_status_log(kavc_file_session(file));
	return 0;
}

static const struct v4l2_ioctl_ops ioctl_ops = {
	.vidioc_querycap = querycap,
	.vidioc_enum_fmt_vid_out = kavc_offer_enum_fmt,
	.vidioc_enum_fmt_vid_cap = kavc_offer_enum_fmt,
	.vidioc_enum_framesizes = kavc_offer_enum_framesizes,
	.vidioc_enum_frameintervals = kavc_encoder_enum_frameintervals,

	.vidioc_g_fmt_vid_out = g_fmt,
	.vidioc_g_fmt_vid_cap = g_fmt,
	.vidioc_g_fmt_vid_out_mplane = g_fmt,
	.vidioc_g_fmt_vid_cap_mplane = g_fmt,
	.vidioc_try_fmt_vid_out = try_fmt,
	.vidioc_try_fmt_vid_cap = try_fmt,
	.vidioc_try_fmt_vid_out_mplane = try_fmt,
	.vidioc_try_fmt_vid_cap_mplane = try_fmt,
	.vidioc_s_fmt_vid_out = s_fmt,
	.vidioc_s_fmt_vid_cap = s_fmt,
	.vidioc_s_fmt_vid_out_mplane = s_fmt,
	.vidioc_s_fmt_vid_cap_mplane = s_fmt,
	.vidioc_g_selection = g_selection,
	.vidioc_s_selection = s_selection,
	.vidioc_g_parm = kavc_encoder_g_parm,
	.vidioc_s_parm = kavc_encoder_s_parm,

	.vidioc_reqbufs = reqbufs,
	.vidioc_create_bufs = create_bufs,
	.vidioc_querybuf = v4l2_m2m_ioctl_querybuf,
	.vidioc_expbuf = v4l2_m2m_ioctl_expbuf,
	.vidioc_prepare_buf = prepare_buf,
	.vidioc_qbuf = qbuf,
	.vidioc_dqbuf = dqbuf,
	.vidioc_streamon = v4l2_m2m_ioctl_streamon,
	.vidioc_streamoff = streamoff,

	.vidioc_try_encoder_cmd = v4l2_m2m_ioctl_try_encoder_cmd,
	.vidioc_encoder_cmd = encoder_cmd,
	.vidioc_try_decoder_cmd = v4l2_m2m_ioctl_try_decoder_cmd,
	.vidioc_decoder_cmd = decoder_cmd,

	.vidioc_subscribe_event = kavc_events_subscribe,
	.vidioc_unsubscribe_event = kavc_events_unsubscribe,
	.vidioc_log_status = log_status,
};

/* Gives a node that is not yet registered the ioctls of its role. */
void kavc_ioctl_attach(const struct kavc_node *node)
{
	struct video_device *vdev = node->vdev;

	vdev->ioctl_ops = &ioctl_ops;
	if (node->role->decoding) {
		v4l2_disable_ioctl(vdev, VIDIOC_ENCODER_CMD);
		v4l2_disable_ioctl(vdev, VIDIOC_TRY_ENCODER_CMD);
	} else {
		v4l2_disable_ioctl(vdev, VIDIOC_DECODER_CMD);
		v4l2_disable_ioctl(vdev, VIDIOC_TRY_DECODER_CMD);
	}
	if (node->role->decoding ||
	    !(node->pair->stateful || node->device->jpeg_s_parm)) {
		v4l2_disable_ioctl(vdev, VIDIOC_ENUM_FRAMEINTERVALS);
		v4l2_disable_ioctl(vdev, VIDIOC_G_PARM);
		v4l2_disable_ioctl(vdev, VIDIOC_S_PARM);
	}
}
