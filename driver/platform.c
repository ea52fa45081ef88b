// SPDX-License-Identifier: GPL-2.0
/* The platform seam's memory, lock and workers. cpu.c has the rest. */
#include <linux/cpumask.h>
#include <linux/log2.h>
#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/sched/mm.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "planes.h"
#include "platform.h"

static_assert(KAVC_MAX_THREADS <= BITS_PER_LONG);

/* Those with a worker that is queued or running. */
static atomic_t busy_hosts;

/* What an allocation really takes. */
static size_t rounded(size_t size)
{
	if (size > PAGE_SIZE)
		return PAGE_ALIGN(size);

	/* Only a power of two is sure to be aligned to its size. */
	return roundup_pow_of_two(ALIGN(size, KAVC_ALLOC_ALIGN));
}

/* Whoever calls, the opener's cgroup pays. A stream wakes no OOM killer. */
static void *allocate(struct mem_cgroup *memcg, size_t size)
{
	const gfp_t gfp = GFP_KERNEL_ACCOUNT | __GFP_ZERO | __GFP_NOWARN |
			  __GFP_RETRY_MAYFAIL;
	struct mem_cgroup *before = set_active_memcg(memcg);
	/* Pictures get guard pages. */
	void *memory = size > PAGE_SIZE ? __vmalloc(size, gfp) :
					  kmalloc(rounded(size), gfp);

	set_active_memcg(before);
	return memory;
}

void *kavc_alloc(struct kavc_host *host, size_t size)
{
	enum kavc_limit passed;
	void *memory = NULL;

	passed = kavc_planes_charge(host->budget, rounded(size));
	if (!passed)
		memory = allocate(host->budget->memcg, size);
	if (memory) {
		host->bytes += rounded(size);
		return memory;
	}

	if (!passed)
		kavc_budget_refund(host->budget, rounded(size));
	host->refusal = passed;
	return NULL;
}

void kavc_free(struct kavc_host *host, void *memory, size_t size)
{
	if (!memory)
		return;

	kvfree(memory);
	host->bytes -= rounded(size);
	kavc_budget_refund(host->budget, rounded(size));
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

/* These two need the worker lock. */
static void set_active(struct kavc_host *host, unsigned int active)
{
	if (!active != !host->active)
		atomic_add(active ? 1 : -1, &busy_hosts);
	host->active = active;
}

/*
 * The scheduler shares time among workers, not sessions. So the busier the
 * module, the fewer each session may have, down to one.
 */
static unsigned int fair_share(const struct kavc_host *host)
{
	return DIV_ROUND_UP(max(num_online_cpus(), host->threads),
			    max(atomic_read(&busy_hosts), 1));
}

void kavc_wake_worker(struct kavc_host *host)
{
	spin_lock(&host->worker_lock);
	if (host->idle && host->active < fair_share(host)) {
		unsigned int index = __ffs(host->idle);

		__clear_bit(index, &host->idle);
		set_active(host, host->active + 1);
		queue_work(host->workqueue, &host->workers[index].work);
	} else {
		host->missed_wake = true;
	}
	spin_unlock(&host->worker_lock);
}

static void set_idle(struct kavc_worker *worker)
{
	struct kavc_host *host = worker->host;

	if (!host->threads)
		return;
	__set_bit(worker - host->workers, &host->idle);
	set_active(host, host->active - 1);
}

/* Fails if a task may have become ready since the worker last looked. */
static bool try_to_idle(struct kavc_worker *worker)
{
	struct kavc_host *host = worker->host;
	bool missed_wake;

	spin_lock(&host->worker_lock);
	missed_wake = host->missed_wake;
	host->missed_wake = false;
	if (!missed_wake)
		set_idle(worker);
	spin_unlock(&host->worker_lock);
	return !missed_wake;
}

/* If the session has more than its share, leaves the tasks to the others. */
static bool try_to_give_way(struct kavc_worker *worker)
{
	struct kavc_host *host = worker->host;
	bool surplus;

	spin_lock(&host->worker_lock);
	surplus = host->active > fair_share(host);
	if (surplus) {
		host->missed_wake = true;
		set_idle(worker);
	}
	spin_unlock(&host->worker_lock);
	return surplus;
}

static void run_worker(struct work_struct *work)
{
	struct kavc_worker *worker = container_of(work, typeof(*worker), work);
	unsigned long deadline = jiffies + KAVC_TIME_SLICE;
	struct kavc_host *host = worker->host;
	u64 start = kavc_cpu_clock();

	while (READ_ONCE(host->threads)) {
		if (!host->run_task(host) && try_to_idle(worker))
			break;

		cond_resched();
		if (time_after(jiffies, deadline)) {
			if (!try_to_give_way(worker))
				queue_work(host->workqueue, work);
			break;
		}
	}
	kavc_host_count_time(host, start);
}

/* The workers are stopped at first. */
void kavc_host_init(struct kavc_host *host, struct workqueue_struct *workqueue,
		    struct kavc_budget *budget,
		    bool (*run_task)(struct kavc_host *host),
		    void (*wake_client)(struct kavc_host *host))
{
	unsigned int i;

	host->workqueue = workqueue;
	host->budget = budget;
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
	set_active(host, 0);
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
