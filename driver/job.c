// SPDX-License-Identifier: GPL-2.0
/*
 * The control item moves buffers to and from the core, a step at a time. While
 * both queues stream it does so within a v4l2-mem2mem job, which lasts until
 * only the client can move things on. With one queue off there are no jobs, yet
 * a decoder has headers to parse and an encoder a drain to end: for those the
 * control item runs by itself.
 */
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "compat.h"
#include "queue.h"
#include "session.h"

/*
 * A v4l2_m2m_dev runs one job at a time, so each session needs its own. They
 * are pooled because a finished job leaves a work item inside that nobody can
 * cancel.
 */
struct kavc_scheduler {
	struct list_head link;
	struct v4l2_m2m_dev *m2m_dev;
};

static LIST_HEAD(idle_schedulers);
static DEFINE_MUTEX(idle_schedulers_lock);

static struct kavc_scheduler *borrow_scheduler(void)
{
	struct kavc_scheduler *scheduler;

	mutex_lock(&idle_schedulers_lock);
	scheduler = list_first_entry_or_null(&idle_schedulers,
					     struct kavc_scheduler, link);
	if (scheduler)
		list_del(&scheduler->link);
	mutex_unlock(&idle_schedulers_lock);
	if (scheduler)
		return scheduler;

	scheduler = kzalloc(sizeof(*scheduler), GFP_KERNEL);
	if (!scheduler)
		return NULL;

	scheduler->m2m_dev = v4l2_m2m_init(&kavc_m2m_ops);
	if (IS_ERR(scheduler->m2m_dev)) {
		kfree(scheduler);
		return NULL;
	}
	return scheduler;
}

static void return_scheduler(struct kavc_scheduler *scheduler)
{
	mutex_lock(&idle_schedulers_lock);
	list_add(&scheduler->link, &idle_schedulers);
	mutex_unlock(&idle_schedulers_lock);
}

/* For when the module is unloaded, and no session is left. */
void kavc_job_free_schedulers(void)
{
	struct kavc_scheduler *scheduler, *next;

	kavc_flush_scheduled_work();
	list_for_each_entry_safe(scheduler, next, &idle_schedulers, link) {
		list_del(&scheduler->link);
		v4l2_m2m_release(scheduler->m2m_dev);
		kfree(scheduler);
	}
}

/* Both under the lock, so that the session cannot go away in between. */
static void set_and_wake(struct kavc_session *session, bool *flag)
{
	struct kavc_job *job = &session->job;

	spin_lock(&job->lock);
	WRITE_ONCE(*flag, true);
	if (!job->closed)
		queue_work(session->device->control_queue, &job->work);
	spin_unlock(&job->lock);
}

static void clear_flag(struct kavc_job *job, bool *flag)
{
	spin_lock(&job->lock);
	WRITE_ONCE(*flag, false);
	spin_unlock(&job->lock);
}

/* Has the control item look at the session again. */
void kavc_job_wake(struct kavc_session *session)
{
	set_and_wake(session, &session->job.news);
}

static void ring_alarm(struct work_struct *work)
{
	kavc_job_wake(container_of(work, struct kavc_session, job.alarm.work));
}

/* The same after @delay jiffies. Only the control item calls this. */
void kavc_job_wake_after(struct kavc_session *session, unsigned long delay)
{
	mod_delayed_work(session->device->control_queue, &session->job.alarm,
			 delay);
}

static int job_ready(void *priv)
{
	struct kavc_session *session = priv;

	/* The helper tests for streaming too, but outside its lock. */
	return READ_ONCE(session->job.news) &&
	       vb2_is_streaming(kavc_queue(session, KAVC_OUTPUT)) &&
	       vb2_is_streaming(kavc_queue(session, KAVC_CAPTURE));
}

static void device_run(void *priv)
{
	struct kavc_session *session = priv;

	set_and_wake(session, &session->job.running);
}

static void job_abort(void *priv)
{
	struct kavc_session *session = priv;

	set_and_wake(session, &session->job.aborting);
}

const struct v4l2_m2m_ops kavc_m2m_ops = {
	.job_ready = job_ready,
	.device_run = device_run,
	.job_abort = job_abort,
};

static void finish_job(struct kavc_session *session)
{
	struct kavc_job *job = &session->job;

	spin_lock(&job->lock);
	/* An abort that came too late for the last job must not lose work. */
	if (job->aborting)
		WRITE_ONCE(job->news, true);
	WRITE_ONCE(job->aborting, false);
	WRITE_ONCE(job->running, false);
	spin_unlock(&job->lock);

	v4l2_m2m_job_finish(job->scheduler->m2m_dev, session->fh.m2m_ctx);
}

/* Returns false if there is no more to do until the next wake. */
static bool take_step(struct kavc_session *session)
{
	enum kavc_progress progress = KAVC_WAITING_FOR_CLIENT;
	struct kavc_job *job = &session->job;
	bool in_job = READ_ONCE(job->running);
	bool needs_job;

	mutex_lock(&session->state_lock);
	needs_job = session->state.output_on && session->state.capture_on;
	if (in_job ? !READ_ONCE(job->aborting) : !needs_job) {
		clear_flag(job, &job->news);
		progress = kavc_session_step(session);
	}
	mutex_unlock(&session->state_lock);

	if (progress == KAVC_ADVANCED) {
		/* If the next step needs a job, job_ready() has to agree. */
		WRITE_ONCE(job->news, true);
		return true;
	}

	if (in_job && progress == KAVC_WAITING_FOR_CLIENT)
		finish_job(session);
	else if (!in_job && needs_job)
		v4l2_m2m_try_schedule(session->fh.m2m_ctx);
	return false;
}

static void run_control_item(struct work_struct *work)
{
	struct kavc_session *session = container_of(work, struct kavc_session,
						    job.work);
	unsigned long deadline = jiffies + KAVC_TIME_SLICE;
	u64 start = kavc_cpu_clock();

	while (take_step(session)) {
		cond_resched();
		if (time_after(jiffies, deadline)) {
			kavc_job_wake(session);
			break;
		}
	}
	kavc_host_count_time(&session->host, start);
}

/* Gives the session its v4l2-mem2mem context, and with it its queues. */
int kavc_job_init(struct kavc_session *session)
{
	struct kavc_job *job = &session->job;
	struct v4l2_m2m_ctx *m2m_ctx;

	spin_lock_init(&job->lock);
	INIT_WORK(&job->work, run_control_item);
	INIT_DELAYED_WORK(&job->alarm, ring_alarm);
	job->scheduler = borrow_scheduler();
	if (!job->scheduler)
		return -ENOMEM;

	m2m_ctx = v4l2_m2m_ctx_init(job->scheduler->m2m_dev, session,
				    kavc_queue_init);
	if (IS_ERR(m2m_ctx)) {
		return_scheduler(job->scheduler);
		return PTR_ERR(m2m_ctx);
	}

	/* The core holds frames, so a job may need a buffer on one side only. */
	v4l2_m2m_set_src_buffered(m2m_ctx, true);
	v4l2_m2m_set_dst_buffered(m2m_ctx, true);
	session->fh.m2m_ctx = m2m_ctx;
	return 0;
}

/* Both queues are off, so no job is running or can start. */
void kavc_job_exit(struct kavc_session *session)
{
	struct kavc_job *job = &session->job;

	/* v4l2_m2m_job_finish() uses the context after the job has ended. */
	set_and_wake(session, &job->closed);
	cancel_work_sync(&job->work);
	cancel_delayed_work_sync(&job->alarm);

	v4l2_m2m_ctx_release(session->fh.m2m_ctx);
	return_scheduler(job->scheduler);
}
