// SPDX-License-Identifier: GPL-2.0
/* The platform seam's memory, lock and workers. cpu.c has the rest. */
#include <linux/log2.h>
#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "platform.h"

static_assert(KAVC_MAX_THREADS <= BITS_PER_LONG);

static void *allocate(size_t size)
{
	const gfp_t gfp = GFP_KERNEL | __GFP_ZERO | __GFP_NOWARN;

	/* Pictures get guard pages. */
	if (size > PAGE_SIZE)
		return __vmalloc(size, gfp);

	/* Only a power of two is sure to be aligned to its size. */
	return kmalloc(roundup_pow_of_two(ALIGN(size, KAVC_ALLOC_ALIGN)), gfp);
}

void *kavc_alloc(struct kavc_host *host, size_t size)
{
	void *memory = allocate(size);

	if (memory)
		host->bytes += size;
	return memory;
}

void kavc_free(struct kavc_host *host, void *memory, size_t size)
{
	if (memory)
		host->bytes -= size;
	kvfree(memory);
}

void kavc_lock(struct kavc_host *host) __acquires(&host->task_lock)
{
	spin_lock(&host->task_lock);
}

void kavc_unlock(struct kavc_host *host) __releases(&host->task_lock)
{
	spin_unlock(&host->task_lock);
}

u32 kavc_pick_task(struct kavc_host *host, u32 ready)
{
	return 0;
}

void kavc_wake_client(struct kavc_host *host)
{
	host->wake_client(host);
}

void kavc_wake_worker(struct kavc_host *host)
{
	spin_lock(&host->worker_lock);
	if (host->idle) {
		unsigned int index = __ffs(host->idle);

		__clear_bit(index, &host->idle);
		queue_work(host->workqueue, &host->workers[index].work);
	} else {
		host->missed_wake = true;
	}
	spin_unlock(&host->worker_lock);
}

/* Fails if a task may have become ready since the worker last looked. */
static bool try_to_idle(struct kavc_worker *worker)
{
	struct kavc_host *host = worker->host;
	bool missed_wake;

	spin_lock(&host->worker_lock);
	missed_wake = host->missed_wake;
	host->missed_wake = false;
	if (!missed_wake && host->threads)
		__set_bit(worker - host->workers, &host->idle);
	spin_unlock(&host->worker_lock);
	return !missed_wake;
}

static void run_worker(struct work_struct *work)
{
	struct kavc_worker *worker = container_of(work, typeof(*worker), work);
	unsigned long deadline = jiffies + KAVC_TIME_SLICE;
	struct kavc_host *host = worker->host;

	while (READ_ONCE(host->threads)) {
		if (!host->run_task(host) && try_to_idle(worker))
			return;

		cond_resched();
		if (time_after(jiffies, deadline)) {
			queue_work(host->workqueue, work);
			return;
		}
	}
}

/* The workers are stopped at first. */
void kavc_host_init(struct kavc_host *host, struct workqueue_struct *workqueue,
		    bool (*run_task)(struct kavc_host *host),
		    void (*wake_client)(struct kavc_host *host))
{
	unsigned int i;

	host->workqueue = workqueue;
	host->run_task = run_task;
	host->wake_client = wake_client;
	spin_lock_init(&host->task_lock);
	spin_lock_init(&host->worker_lock);
	for (i = 0; i < KAVC_MAX_THREADS; i++) {
		INIT_WORK(&host->workers[i].work, run_worker);
		host->workers[i].host = host;
	}
}

static void set_threads(struct kavc_host *host, unsigned int threads)
{
	spin_lock(&host->worker_lock);
	WRITE_ONCE(host->threads, threads);
	host->idle = threads ? GENMASK(threads - 1, 0) : 0;
	spin_unlock(&host->worker_lock);
}

/* Puts stopped workers into service, for a core that has no task yet. */
void kavc_host_start(struct kavc_host *host, unsigned int threads)
{
	set_threads(host, threads);
}

/* Returns once no worker is in the core, and none can enter it. */
void kavc_host_stop(struct kavc_host *host)
{
	unsigned int threads = host->threads;

	set_threads(host, 0);
	while (threads--)
		cancel_work_sync(&host->workers[threads].work);
}
