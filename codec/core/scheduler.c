// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The ready list and parking. Users keep the number of live tasks small. */
#include "codec/core/scheduler.h"

static void make_ready(struct kavc_scheduler *scheduler, struct kavc_task *task)
{
	struct kavc_task **link = &scheduler->ready;

	while (*link && (*link)->rank <= task->rank)
		link = &(*link)->next;
	task->next = *link;
	*link = task;
	scheduler->ready_count++;
	scheduler->readied++;
}

bool kavc_scheduler_run(struct kavc_scheduler *scheduler)
{
	struct kavc_task **link = &scheduler->ready;
	struct kavc_task *task;
	u32 skip = 0;

	kavc_lock(scheduler->host);
	if (scheduler->ready_count > 1)
		skip = kavc_pick_task(scheduler->host, scheduler->ready_count);
	while (skip--)
		link = &(*link)->next;
	task = *link;
	if (task) {
		*link = task->next;
		scheduler->ready_count--;
	}
	kavc_unlock(scheduler->host);

	if (!task)
		return false;
	task->run(task);
	return true;
}

void kavc_task_submit(struct kavc_scheduler *scheduler, struct kavc_task *task)
{
	kavc_lock(scheduler->host);
	make_ready(scheduler, task);
	kavc_unlock(scheduler->host);
	kavc_wake_worker(scheduler->host);
}

void kavc_task_submit_after(struct kavc_scheduler *scheduler,
			    struct kavc_task *task,
			    struct kavc_progress *progress, int value)
{
	bool ready;

	kavc_lock(scheduler->host);
	ready = progress->value >= value;
	if (ready) {
		make_ready(scheduler, task);
	} else {
		task->awaited = value;
		task->next = progress->parked;
		progress->parked = task;
	}
	kavc_unlock(scheduler->host);
	if (ready)
		kavc_wake_worker(scheduler->host);
}

void kavc_progress_publish(struct kavc_scheduler *scheduler,
			   struct kavc_progress *progress, int value)
{
	struct kavc_task **link = &progress->parked;
	u32 readied = 0;

	kavc_lock(scheduler->host);
	while (*link) {
		struct kavc_task *task = *link;

		if (task->awaited > value) {
			link = &task->next;
			continue;
		}
		*link = task->next;
		make_ready(scheduler, task);
		readied++;
	}
	/* Pairs with the acquire in kavc_progress_read(). */
	smp_store_release(&progress->value, value);
	kavc_unlock(scheduler->host);

	while (readied--)
		kavc_wake_worker(scheduler->host);
}
