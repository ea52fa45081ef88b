/* SPDX-License-Identifier: GPL-2.0 */
/* A session's control item, and the v4l2-mem2mem jobs that it runs in. */
#ifndef KAVC_DRIVER_JOB_H
#define KAVC_DRIVER_JOB_H

#include <linux/spinlock.h>
#include <linux/workqueue.h>
#include <media/v4l2-mem2mem.h>

struct kavc_scheduler;
struct kavc_session;

/**
 * enum kavc_progress - the outcome of one step of the control item
 * @KAVC_ADVANCED: something was done, so look again
 * @KAVC_WAITING_FOR_CORE: the workers will wake the control item
 * @KAVC_WAITING_FOR_CLIENT: the job is over
 */
enum kavc_progress {
	KAVC_ADVANCED,
	KAVC_WAITING_FOR_CORE,
	KAVC_WAITING_FOR_CLIENT,
};

/**
 * struct kavc_job - the state of the control item
 * @scheduler: the v4l2_m2m_dev that the session has borrowed
 * @work: the control item
 * @alarm: wakes it after a delay
 * @lock: guards the flags, and the queueing of @work
 * @news: something has happened since the last step began
 * @running: v4l2-mem2mem has started a job that is not yet finished
 * @aborting: it wants that job finished
 * @closed: @work is not to be queued again
 */
struct kavc_job {
	struct kavc_scheduler *scheduler;
	struct work_struct work;
	struct delayed_work alarm;
	spinlock_t lock; /* See above. */
	bool news;
	bool running;
	bool aborting;
	bool closed;
};

extern const struct v4l2_m2m_ops kavc_m2m_ops;

int kavc_job_init(struct kavc_session *session);
void kavc_job_exit(struct kavc_session *session);
void kavc_job_wake(struct kavc_session *session);
void kavc_job_wake_after(struct kavc_session *session, unsigned long delay);
void kavc_job_free_schedulers(void);

#endif
