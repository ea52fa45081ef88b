// SPDX-License-Identifier: GPL-2.0
/* A session from open to close, and how its streams end. */
#include <linux/module.h>
#include <linux/slab.h>
#include <media/v4l2-event.h>
#include <media/v4l2-ioctl.h>

#include "colour.h"
#include "compat.h"
#include "queue.h"
#include "session.h"

#define DEFAULT_WIDTH 640
#define DEFAULT_HEIGHT 480

static const struct v4l2_event eos_event = { .type = V4L2_EVENT_EOS };

void kavc_session_try_format(struct kavc_session *session, enum kavc_side side,
			     struct v4l2_pix_format_mplane *pix)
{
	const struct kavc_format_list *list = kavc_session_formats(session,
								   side);

	if (!kavc_format_find(list, pix->pixelformat))
		pix->pixelformat = list->formats[0]->fourcc;

	if (side == KAVC_CAPTURE && pix->colorspace == V4L2_COLORSPACE_DEFAULT)
		kavc_colour_copy(pix, &session->format[KAVC_OUTPUT]);
	kavc_colour_validate(pix, session->role->default_colorspace);
	session->role->try_format(session, side, pix);
}

static enum kavc_progress send_last(struct kavc_session *session)
{
	if (!kavc_queue_next_capture(session))
		return KAVC_WAITING_FOR_CLIENT;

	if (session->state.phase == KAVC_PHASE_ENDING_DRAIN)
		v4l2_event_queue_fh(&session->fh, &eos_event);
	kavc_queue_finish_last(session);
	kavc_state_apply(&session->state, KAVC_LAST_SENT);
	return KAVC_ADVANCED;
}

enum kavc_progress kavc_session_step(struct kavc_session *session)
{
	enum kavc_progress progress = KAVC_WAITING_FOR_CLIENT;

	if (session->state.phase == KAVC_PHASE_CODING)
		progress = session->role->step(session);

	/* In the same step, so that poll() shows an event with its buffer. */
	if (session->state.phase == KAVC_PHASE_ENDING_FORMAT ||
	    session->state.phase == KAVC_PHASE_ENDING_DRAIN)
		progress = send_last(session);
	return progress;
}

/* The core has given up all that it held. */
void kavc_session_drained(struct kavc_session *session)
{
	kavc_state_apply(&session->state, KAVC_CORE_DRAINED);

	/* CAPTURE is off, so the event has no LAST buffer to wait for. */
	if (session->state.phase == KAVC_PHASE_STOPPED)
		v4l2_event_queue_fh(&session->fh, &eos_event);
}

/* vb2_queue_error() needs the queue lock, which the control item cannot take. */
static void mark_queues_failed(struct work_struct *work)
{
	struct kavc_session *session = container_of(work, struct kavc_session,
						    error_work);

	kavc_session_lock(session);
	if (session->state.phase == KAVC_PHASE_FAILED) {
		vb2_queue_error(kavc_queue(session, KAVC_OUTPUT));
		/* FFmpeg does not survive an error while it sets CAPTURE up. */
		if (session->state.capture_on)
			vb2_queue_error(kavc_queue(session, KAVC_CAPTURE));
	}
	kavc_session_unlock(session);
}

/* The stream cannot go on. Frames that are not yet dequeued are lost. */
void kavc_session_fail(struct kavc_session *session, const char *cause)
{
	dev_info_ratelimited(session->device->v4l2_dev.dev, "%s\n", cause);
	kavc_controls_set_failure(&session->controls, cause);
	kavc_state_apply(&session->state, KAVC_CORE_FAILED);
	v4l2_event_queue_fh(&session->fh, &eos_event);
	queue_work(session->device->workqueue, &session->error_work);
}

/* Forgets the stream. Both queues are off. */
void kavc_session_restart(struct kavc_session *session)
{
	session->role->destroy_core(session);
	kavc_state_apply(&session->state, KAVC_NEW_STREAM);
}

static __poll_t kavc_poll(struct file *file, poll_table *wait)
{
	struct kavc_session *session = kavc_file_session(file);
	__poll_t events;

	kavc_session_lock(session);
	events = v4l2_m2m_poll(file, session->fh.m2m_ctx, wait);

	/* FFmpeg spins on an error, unless it has seen the EOS event first. */
	if (session->state.phase == KAVC_PHASE_FAILED) {
		events &= poll_requested_events(wait);
		events = events & EPOLLPRI ? EPOLLPRI : EPOLLERR;
	}
	kavc_session_unlock(session);
	return events;
}

static void wake_client(struct kavc_host *host)
{
	kavc_job_wake(kavc_host_session(host));
}

static void set_default_format(struct kavc_session *session,
			       enum kavc_side side)
{
	struct v4l2_pix_format_mplane pix = {
		.width = DEFAULT_WIDTH,
		.height = DEFAULT_HEIGHT,
	};

	mutex_lock(&session->state_lock);
	kavc_session_try_format(session, side, &pix);
	/* Only buffers could stand in the way, and there are none. */
	session->role->set_format(session, side, &pix);
	mutex_unlock(&session->state_lock);
}

static void free_session(struct kavc_session *session)
{
	v4l2_fh_exit(&session->fh);
	v4l2_ctrl_handler_free(&session->controls.handler);
	mutex_destroy(&session->state_lock);
	mutex_destroy(&session->queue_lock);
	kfree(session);
}

static int kavc_open(struct file *file)
{
	struct kavc_node *node = video_drvdata(file);
	struct kavc_session *session;
	int ret;

	session = kzalloc(node->role->session_size, GFP_KERNEL_ACCOUNT);
	if (!session)
		return -ENOMEM;

	session->device = node->device;
	session->role = node->role;
	session->state.decoding = node->role->decoding;
	mutex_init(&session->queue_lock);
	mutex_init(&session->state_lock);
	INIT_WORK(&session->error_work, mark_queues_failed);
	kavc_host_init(&session->host, node->device->workqueue,
		       node->role->run_task, wake_client);
	v4l2_fh_init(&session->fh, video_devdata(file));

	ret = kavc_controls_init(session);
	if (!ret)
		ret = kavc_job_init(session);
	if (ret) {
		free_session(session);
		return ret;
	}

	set_default_format(session, KAVC_OUTPUT);
	set_default_format(session, KAVC_CAPTURE);
	kavc_fh_add(&session->fh, file);
	return 0;
}

static int kavc_release(struct file *file)
{
	struct kavc_session *session = kavc_file_session(file);
	enum kavc_side side;

	mutex_lock(&session->queue_lock);
	for (side = 0; side < KAVC_SIDES; side++)
		v4l2_m2m_streamoff(file, session->fh.m2m_ctx,
				   kavc_queue(session, side)->type);
	mutex_lock(&session->state_lock);
	kavc_session_restart(session);
	kavc_session_unlock(session);

	/* Without a core, nothing can fail any more. */
	cancel_work_sync(&session->error_work);
	kavc_job_exit(session);
	kavc_fh_del(&session->fh, file);
	free_session(session);
	return 0;
}

const struct v4l2_file_operations kavc_file_ops = {
	.owner = THIS_MODULE,
	.open = kavc_open,
	.release = kavc_release,
	.poll = kavc_poll,
	.unlocked_ioctl = video_ioctl2,
	.mmap = v4l2_m2m_fop_mmap,
};
