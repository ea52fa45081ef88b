// SPDX-License-Identifier: GPL-2.0
/*
 * The ioctls. The nodes have no lock, so that sessions never wait for each
 * other. The V4L2 core takes the queue lock around the buffer ioctls; the
 * others lock for themselves.
 */
#include <linux/nospec.h>
#include <media/v4l2-event.h>
#include <media/v4l2-ioctl.h>

#include "encoder.h"
#include "ioctl.h"
#include "queue.h"
#include "session.h"
#include "uapi/kavc.h"

#define EVENT_QUEUE_DEPTH 2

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

static int enum_fmt(struct file *file, void *priv, struct v4l2_fmtdesc *desc)
{
	struct kavc_session *session = kavc_file_session(file);
	const struct kavc_format_list *list =
		kavc_session_formats(session, kavc_side_of(desc->type));
	const struct kavc_format *format;

	if (desc->index >= list->count)
		return -EINVAL;

	format = list->formats[array_index_nospec(desc->index, list->count)];
	desc->pixelformat = format->fourcc;
	if (format->coded && session->role->decoding)
		desc->flags = V4L2_FMT_FLAG_CONTINUOUS_BYTESTREAM |
			      V4L2_FMT_FLAG_DYN_RESOLUTION;
	return 0;
}

static bool offers_format(const struct kavc_device *device, u32 fourcc)
{
	return kavc_format_find(&device->raw_formats, fourcc) ||
	       kavc_format_find(&device->coded_formats, fourcc);
}

static int enum_framesizes(struct file *file, void *priv,
			   struct v4l2_frmsizeenum *sizes)
{
	struct kavc_session *session = kavc_file_session(file);
	const struct kavc_size_limits *limits = &session->role->limits;

	if (sizes->index ||
	    !offers_format(session->device, sizes->pixel_format))
		return -EINVAL;

	/* GStreamer holds the visible size against these, so not whole MBs. */
	sizes->type = V4L2_FRMSIZE_TYPE_STEPWISE;
	sizes->stepwise = (struct v4l2_frmsize_stepwise){
		.min_width = limits->min_side,
		.max_width = limits->max_side,
		.step_width = 2,
		.min_height = limits->min_side,
		.max_height = limits->max_side,
		.step_height = 2,
	};
	return 0;
}

static void report_format(struct kavc_session *session, struct v4l2_format *f)
{
	enum kavc_side side = kavc_side_of(f->type);

	kavc_format_export(f, &session->format[side]);
	if (side == KAVC_CAPTURE)
		kavc_state_apply(&session->state, KAVC_FORMAT_READ);
}

static int g_fmt(struct file *file, void *priv, struct v4l2_format *f)
{
	struct kavc_session *session = kavc_file_session(file);

	if (!is_queue_type(session, f->type))
		return -EINVAL;

	mutex_lock(&session->state_lock);
	report_format(session, f);
	mutex_unlock(&session->state_lock);
	return 0;
}

static int try_fmt(struct file *file, void *priv, struct v4l2_format *f)
{
	struct kavc_session *session = kavc_file_session(file);
	struct v4l2_pix_format_mplane pix;

	if (!is_queue_type(session, f->type))
		return -EINVAL;

	kavc_format_import(&pix, f);
	mutex_lock(&session->state_lock);
	kavc_session_try_format(session, kavc_side_of(f->type), &pix);
	mutex_unlock(&session->state_lock);
	kavc_format_export(f, &pix);
	return 0;
}

static int s_fmt(struct file *file, void *priv, struct v4l2_format *f)
{
	struct kavc_session *session = kavc_file_session(file);
	enum kavc_side side = kavc_side_of(f->type);
	struct v4l2_pix_format_mplane pix;
	int ret = -EBUSY;

	if (!is_queue_type(session, f->type))
		return -EINVAL;

	kavc_format_import(&pix, f);
	kavc_session_lock(session);
	if (!vb2_is_busy(kavc_queue(session, side))) {
		kavc_session_try_format(session, side, &pix);
		ret = session->role->set_format(session, side, &pix);
	}
	if (!ret)
		report_format(session, f);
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
	int ret = v4l2_m2m_ioctl_reqbufs(file, priv, request);

	if (ret || kavc_side_of(request->type) != KAVC_OUTPUT)
		return ret;

	/* With CAPTURE still on, new buffers are only part of a seek. */
	mutex_lock(&session->state_lock);
	if (!session->state.capture_on)
		kavc_session_restart(session);
	mutex_unlock(&session->state_lock);
	return 0;
}

static int streamoff(struct file *file, void *priv, enum v4l2_buf_type type)
{
	/* The helper would bar further jobs before it found the type wrong. */
	if (!is_queue_type(kavc_file_session(file), type))
		return -EINVAL;
	return v4l2_m2m_ioctl_streamoff(file, priv, type);
}

static int stop_or_start(struct file *file, bool stop)
{
	struct kavc_session *session = kavc_file_session(file);
	struct vb2_queue *capture = kavc_queue(session, KAVC_CAPTURE);
	unsigned int queued;
	int ret;

	kavc_session_lock(session);
	if (stop) {
		queued = v4l2_m2m_num_src_bufs_ready(session->fh.m2m_ctx);
		ret = kavc_state_stop(&session->state, queued);
	} else {
		ret = kavc_state_start(&session->state);
		if (!ret)
			vb2_clear_last_buffer_dequeued(capture);
	}
	kavc_session_unlock(session);
	kavc_job_wake(session);
	return ret;
}

static int encoder_cmd(struct file *file, void *priv,
		       struct v4l2_encoder_cmd *command)
{
	int ret = v4l2_m2m_ioctl_try_encoder_cmd(file, priv, command);

	if (ret)
		return ret;
	return stop_or_start(file, command->cmd == V4L2_ENC_CMD_STOP);
}

static int decoder_cmd(struct file *file, void *priv,
		       struct v4l2_decoder_cmd *command)
{
	int ret = v4l2_m2m_ioctl_try_decoder_cmd(file, priv, command);

	if (ret)
		return ret;
	return stop_or_start(file, command->cmd == V4L2_DEC_CMD_STOP);
}

static int subscribe_event(struct v4l2_fh *fh,
			   const struct v4l2_event_subscription *subscription)
{
	struct kavc_session *session = container_of(fh, typeof(*session), fh);

	switch (subscription->type) {
	case V4L2_EVENT_EOS:
		return v4l2_event_subscribe(fh, subscription, EVENT_QUEUE_DEPTH,
					    NULL);
	case V4L2_EVENT_SOURCE_CHANGE:
		if (!session->role->decoding)
			return -EINVAL;
		return v4l2_src_change_event_subscribe(fh, subscription);
	default:
		return v4l2_ctrl_subscribe_event(fh, subscription);
	}
}

static const struct v4l2_ioctl_ops ioctl_ops = {
	.vidioc_querycap = querycap,
	.vidioc_enum_fmt_vid_out = enum_fmt,
	.vidioc_enum_fmt_vid_cap = enum_fmt,
	.vidioc_enum_framesizes = enum_framesizes,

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
	.vidioc_create_bufs = v4l2_m2m_ioctl_create_bufs,
	.vidioc_querybuf = v4l2_m2m_ioctl_querybuf,
	.vidioc_expbuf = v4l2_m2m_ioctl_expbuf,
	.vidioc_prepare_buf = v4l2_m2m_ioctl_prepare_buf,
	.vidioc_qbuf = v4l2_m2m_ioctl_qbuf,
	.vidioc_dqbuf = v4l2_m2m_ioctl_dqbuf,
	.vidioc_streamon = v4l2_m2m_ioctl_streamon,
	.vidioc_streamoff = streamoff,

	.vidioc_try_encoder_cmd = v4l2_m2m_ioctl_try_encoder_cmd,
	.vidioc_encoder_cmd = encoder_cmd,
	.vidioc_try_decoder_cmd = v4l2_m2m_ioctl_try_decoder_cmd,
	.vidioc_decoder_cmd = decoder_cmd,

	.vidioc_subscribe_event = subscribe_event,
	.vidioc_unsubscribe_event = v4l2_event_unsubscribe,
};

/* Gives a node that is not yet registered the ioctls of its role. */
void kavc_ioctl_attach(struct video_device *vdev, const struct kavc_role *role)
{
	vdev->ioctl_ops = &ioctl_ops;
	if (role->decoding) {
		v4l2_disable_ioctl(vdev, VIDIOC_ENCODER_CMD);
		v4l2_disable_ioctl(vdev, VIDIOC_TRY_ENCODER_CMD);
		v4l2_disable_ioctl(vdev, VIDIOC_G_PARM);
		v4l2_disable_ioctl(vdev, VIDIOC_S_PARM);
	} else {
		v4l2_disable_ioctl(vdev, VIDIOC_DECODER_CMD);
		v4l2_disable_ioctl(vdev, VIDIOC_TRY_DECODER_CMD);
	}
}
