/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Tasks for the host's workers. A task never waits for another, since blocking
 * in a bounded pool deadlocks: it parks on a progress counter and returns, and
 * becomes ready again when the counter gets there.
 */
#ifndef KAVC_CORE_SCHEDULER_H
#define KAVC_CORE_SCHEDULER_H

#include "codec/core/base.h"

/* A task is idle, ready, parked or running, and on one list at most. */
struct kavc_task {
	void (*run)(struct kavc_task *task);
	/* Lower runs first; equal ones run in the order of their submission. */
	u64 rank;
	struct kavc_task *next;
	int awaited;
};

/* A counter that only rises while anyone can see it. */
struct kavc_progress {
	int value;
	struct kavc_task *parked;
};

/* The host's lock guards this, and each progress counter's list. */
struct kavc_scheduler {
	struct kavc_host *host;
	struct kavc_task *ready;
	u32 ready_count;
	/* Counts every time that a task became ready, and wraps. */
	u32 readied;
};

/* Also forgets every ready task, which needs the workers stopped. */
static inline void kavc_scheduler_init(struct kavc_scheduler *scheduler,
				       struct kavc_host *host)
{
	*scheduler = (struct kavc_scheduler){ .host = host };
}

/* For a counter that no running task can see. Forgets parked tasks. */
static inline void kavc_progress_init(struct kavc_progress *progress, int value)
{
	*progress = (struct kavc_progress){ .value = value };
}

/* What was written before the value was published may be read after this. */
static inline int kavc_progress_read(const struct kavc_progress *progress)
{
	/* Pairs with the release in kavc_progress_publish(). */
	return smp_load_acquire(&progress->value);
}

/* Runs one ready task. Returns false if there is none. */
bool kavc_scheduler_run(struct kavc_scheduler *scheduler);

/*
 * Makes a task ready. A running task may submit itself to yield; another
 * worker may then take it at once, so it must touch nothing of its own after.
 */
void kavc_task_submit(struct kavc_scheduler *scheduler, struct kavc_task *task);

/* The same, but not before @progress has reached @value. */
void kavc_task_submit_after(struct kavc_scheduler *scheduler,
			    struct kavc_task *task,
			    struct kavc_progress *progress, int value);

/*
 * Raises the counter and readies the tasks that waited for that. Once the new
 * value can be read, @progress is not touched again, so a reader may free it.
 */
void kavc_progress_publish(struct kavc_scheduler *scheduler,
			   struct kavc_progress *progress, int value);

#endif
