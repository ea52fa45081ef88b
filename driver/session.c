// SPDX-License-Identifier: GPL-2.0
/* A session from open to close, and how its streams end. */
#include <linux/module.h>
#include <linux/slab.h>
#include <media/v4l2-event.h>
#include <media/v4l2-ioctl.h>

#include "colour.h"
#include "compat.h"
#include "events.h"
#include "offer.h"
#include "planes.h"
#include "queue.h"
#include "refusal.h"
#include "session.h"
#include "trace.h"
#include "uapi/kavc.h"

/* v4l2-mem2mem's DST_QUEUE_OFF_BASE, which it keeps to itself. */
#define CAPTURE_OFFSET SZ_1G
#define LONG_SILENCE msecs_to_jiffies(400)

static const struct v4l2_event eos_event = { .type = V4L2_EVENT_EOS };

static void trace_change(const struct kavc_session *session,
			 const struct kavc_state *before)
{
	const struct kavc_state *state = &session->state;

	if (state->phase != before->phase || state->drain != before->drain ||
	    state->output_on != before->output_on ||
	    state->capture_on != before->capture_on)
		trace_kavc_state(session->status.id, state);
}

void kavc_session_apply(struct kavc_session *session, enum kavc_input input)
{
	const struct kavc_state before = session->state;

	session->state.strict = kavc_is_strict(session);
	kavc_state_apply(&session->state, input);
	trace_change(session, &before);
}

/* STOP or START; returns 0 or an errno. Needs the queue lock too. */
int kavc_session_command(struct kavc_session *session, bool stop, u32 flags)
{
	const struct kavc_state before = session->state;
	int ret = kavc_strict_command(session, stop, flags);

	if (ret)
		return ret;

	session->state.strict = kavc_is_strict(session);
	if (stop)
		ret = kavc_state_stop(&session->state,
				      kavc_queue_ready(session, KAVC_OUTPUT));
	else
		ret = kavc_state_start(&session->state);
	if (!ret && !stop)
		vb2_clear_last_buffer_dequeued(
			kavc_queue(session, KAVC_CAPTURE));
	if (!ret && stop && kavc_state_draining(&session->state))
		session->conduct.drain_open = true;
	trace_change(session, &before);
	return ret;
}

void kavc_session_try_format(struct kavc_session *session, enum kavc_side side,
			     struct v4l2_pix_format_mplane *pix)
{
	kavc_offer_choose(session, side, pix);
	if (side == KAVC_CAPTURE && pix->colorspace == V4L2_COLORSPACE_DEFAULT)
		kavc_colour_copy(pix, &session->format[KAVC_OUTPUT]);
	kavc_colour_validate(pix, session->role->default_colorspace);
	session->role->try_format(session, side, pix);
	kavc_offer_fix_colours(session, side, pix);
}

static enum kavc_progress send_last(struct kavc_session *session)
{
	bool drained = session->state.phase == KAVC_PHASE_ENDING_DRAIN;

	if (!kavc_queue_finish_last(session, drained ? &eos_event : NULL))
		return KAVC_WAITING_FOR_CLIENT;

	kavc_session_apply(session, KAVC_LAST_SENT);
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

/* The core has given up all that it held; @input tells why. */
void kavc_session_drained(struct kavc_session *session, enum kavc_input input)
{
	bool awaited = session->state.drain == KAVC_DRAIN_FLUSHING;

	kavc_session_apply(session, input);

	/* With CAPTURE off, the event has no LAST buffer to wait for. */
	if (awaited && !session->state.capture_on)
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
		if (session->state.capture_on || kavc_is_strict(session))
			vb2_queue_error(kavc_queue(session, KAVC_CAPTURE));
	}
	kavc_session_unlock(session);
}

/* The stream cannot go on. Frames that are not yet dequeued are lost. */
void kavc_session_fail(struct kavc_session *session, enum kavc_limit limit,
		       const char *cause)
{
	kavc_refuse(session, limit, cause);
	kavc_session_apply(session, KAVC_CORE_FAILED);
	if (!kavc_is_strict(session))
		v4l2_event_queue_fh(&session->fh, &eos_event);
	queue_work(session->device->control_queue, &session->error_work);
}

/* Forgets the stream. OUTPUT is off. */
void kavc_session_restart(struct kavc_session *session)
{
	session->role->destroy_core(session);
	kavc_events_drop_eos(session);
	kavc_session_apply(session, KAVC_NEW_STREAM);
}

/*
 * v4l2-ctl takes half a second of silence after STOP for the end. select() looks
 * once more as its time runs out; if OUTPUT seems ready then, v4l2-ctl gets
 * EAGAIN from DQBUF and waits anew.
 */
static bool is_giving_up(struct kavc_session *session, struct file *file)
{
	const struct kavc_state *state = &session->state;
	bool at_work = state->phase == KAVC_PHASE_CODING &&
		       (!state->capture_on ||
			kavc_queue_ready(session, KAVC_CAPTURE));

	return at_work && kavc_state_draining(state) &&
	       !kavc_is_strict(session) && file->f_flags & O_NONBLOCK &&
	       time_after(jiffies, session->last_poll + LONG_SILENCE);
}

static __poll_t kavc_poll(struct file *file, poll_table *wait)
{
	struct kavc_session *session = kavc_file_session(file);
	__poll_t events;

	kavc_session_lock(session);
	events = v4l2_m2m_poll(file, session->fh.m2m_ctx, wait);

	/* At an error, FFmpeg 5.1 walks CAPTURE buffers that it does not have. */
	if (session->role->decoding && !kavc_is_strict(session) &&
	    vb2_is_busy(kavc_queue(session, KAVC_OUTPUT)) &&
	    !vb2_is_busy(kavc_queue(session, KAVC_CAPTURE)))
		events &= ~EPOLLERR;

	if (!events && is_giving_up(session, file))
		events = EPOLLOUT | EPOLLWRNORM;
	session->last_poll = jiffies;

	/* FFmpeg spins on an error, unless it has seen the EOS event first. */
	if (session->state.phase == KAVC_PHASE_FAILED) {
		events &= poll_requested_events(wait) & EPOLLPRI;
		if (!events || kavc_is_strict(session))
			events |= EPOLLERR;
	}
	kavc_session_unlock(session);
	return events;
}

/*
 * videobuf2 of 6.12 shows mmap() a buffer that is still being allocated, and
 * frees it under no lock if that fails. To wait here would invert the lock order.
 */
static int kavc_mmap(struct file *file, struct vm_area_struct *vma)
{
	struct kavc_session *session = kavc_file_session(file);
	unsigned long offset = vma->vm_pgoff << PAGE_SHIFT;
	enum kavc_side side = offset < CAPTURE_OFFSET ? KAVC_OUTPUT :
							KAVC_CAPTURE;
	int ret;

	if (!down_read_trylock(&session->allocating[side]))
		return -EBUSY;
	ret = v4l2_m2m_fop_mmap(file, vma);
	up_read(&session->allocating[side]);
	return ret;
}

static void wake_client(struct kavc_host *host)
{
	kavc_job_wake(kavc_host_session(host));
}

static void set_default_format(struct kavc_session *session,
			       enum kavc_side side)
{
	struct v4l2_pix_format_mplane pix = session->format[side];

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
	kavc_planes_disown(&session->budget);
	kavc_budget_close(&session->budget);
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

	if (!kavc_budget_open(&session->budget)) {
		kfree(session);
		return kavc_refusal_of_session(node->device);
	}

	session->device = node->device;
	session->node = node;
	session->role = node->role;
	session->state.decoding = node->role->decoding;
	mutex_init(&session->queue_lock);
	init_rwsem(&session->allocating[KAVC_OUTPUT]);
	init_rwsem(&session->allocating[KAVC_CAPTURE]);
	mutex_init(&session->state_lock);
	INIT_WORK(&session->error_work, mark_queues_failed);
	kavc_host_init(&session->host, node->device->worker_queue,
		       &session->budget, node->role->run_task, wake_client);
	v4l2_fh_init(&session->fh, video_devdata(file));

	ret = kavc_controls_init(session);
	if (!ret)
		ret = kavc_job_init(session);
	if (ret) {
		free_session(session);
		return ret;
	}

	/* What the raw side offers depends on the coded format. */
	session->format[kavc_other_side(kavc_raw_side(session))].pixelformat =
		kavc_coding_at(node->codings, 0)->fourcc;
	set_default_format(session, KAVC_OUTPUT);
	set_default_format(session, KAVC_CAPTURE);
	kavc_status_open(session);
	kavc_fh_add(&session->fh, file);
	return 0;
}

static int kavc_release(struct file *file)
{
	struct kavc_session *session = kavc_file_session(file);
	enum kavc_side side;

	kavc_status_close(session);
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
	.mmap = kavc_mmap,
};
