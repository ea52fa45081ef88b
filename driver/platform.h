/* SPDX-License-Identifier: GPL-2.0 */
/* What serves one instance of the core in the kernel: memory and workers. */
#ifndef KAVC_DRIVER_PLATFORM_H
#define KAVC_DRIVER_PLATFORM_H

#include <linux/jiffies.h>
#include <linux/sched.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>

#include "budget.h"
#include "codec/include/platform.h"

/* After this long, a work item goes to the back of the queue. */
#define KAVC_TIME_SLICE msecs_to_jiffies(4)

struct kavc_worker {
	struct work_struct work;
	struct kavc_host *host;
};

/**
 * struct kavc_host - the module's side of the platform seam
 * @workqueue: where the workers run
 * @budget: what pays for the memory
 * @run_task: calls the core's *_run_task()
 * @wake_client: does the work of kavc_wake_client()
 * @task_lock: the core's lock
 * @worker_lock: guards @idle, @active, @missed_wake and @threads; nothing nests
 *	in it
 * @idle: a bit for each worker that is neither queued nor running
 * @active: how many others are in service
 * @missed_wake: a task became ready, and no worker was woken for it
 * @bytes: the memory that the core has; only its client thread changes it
 * @refusal: the limit that last failed an allocation, or KAVC_NO_LIMIT if that was
 *	the kernel; for the client thread too
 * @threads: how many workers are in service; 0 while they are stopped
 * @cpu_ns: the CPU time of the workers and the control item
 * @workers: the work items
 */
struct kavc_host {
	struct workqueue_struct *workqueue;
	struct kavc_budget *budget;
	bool (*run_task)(struct kavc_host *host);
	void (*wake_client)(struct kavc_host *host);
	spinlock_t task_lock; /* See above. */
	spinlock_t worker_lock; /* See above. */
	unsigned long idle;
	unsigned int active;
	bool missed_wake;
	size_t bytes;
	enum kavc_limit refusal;
	unsigned int threads;
	atomic64_t cpu_ns;
	struct kavc_worker workers[KAVC_MAX_THREADS];
};

/* The scheduler brings this up to date at each tick and switch. */
static inline u64 kavc_cpu_clock(void)
{
	return READ_ONCE(current->se.sum_exec_runtime);
}

/* For the end of a work item that began at @start, by that clock. */
static inline void kavc_host_count_time(struct kavc_host *host, u64 start)
{
	atomic64_add(kavc_cpu_clock() - start, &host->cpu_ns);
}

void kavc_host_init(struct kavc_host *host, struct workqueue_struct *workqueue,
		    struct kavc_budget *budget,
		    bool (*run_task)(struct kavc_host *host),
		    void (*wake_client)(struct kavc_host *host));
void kavc_host_start(struct kavc_host *host, unsigned int threads);
void kavc_host_stop(struct kavc_host *host);

#endif
