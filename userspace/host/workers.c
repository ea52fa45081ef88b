// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The threads that run the core's tasks. The client is one of them. */
#include <stdlib.h>
#include <string.h>

#include "userspace/host/private.h"

struct kavc_host *kavc_host_create(const struct kavc_host_config *config)
{
	static const struct kavc_host_config zero;
	struct kavc_host *host;

	if (memcmp(config->reserved, zero.reserved, sizeof(zero.reserved))) {
		errno = EINVAL;
		return NULL;
	}
	host = calloc(1, sizeof(*host));
	if (!host)
		return NULL;
	host->config = *config;
	if (host->config.threads > KAVC_MAX_THREADS)
		host->config.threads = KAVC_MAX_THREADS;
	host->shuffle_state = config->shuffle_seed;
	pthread_mutex_init(&host->core_lock, NULL);
	pthread_mutex_init(&host->wake_lock, NULL);
	pthread_cond_init(&host->worker_wake, NULL);
	pthread_cond_init(&host->client_wake, NULL);
	return host;
}

void kavc_host_destroy(struct kavc_host *host)
{
	if (!host)
		return;
	if (host->worker_count)
		kavc_breach("a running host was destroyed");
	if (host->usage.bytes)
		kavc_breach("the codec did not free all its memory");
	pthread_cond_destroy(&host->client_wake);
	pthread_cond_destroy(&host->worker_wake);
	pthread_mutex_destroy(&host->wake_lock);
	pthread_mutex_destroy(&host->core_lock);
	free(host);
}

static bool run_task(struct kavc_host *host)
{
	bool ran;

	kavc_context = KAVC_IN_TASK;
	if (host->encoder)
		ran = kavc_encoder_run_task(host->encoder);
	else
		ran = kavc_decoder_run_task(host->decoder);
	if (kavc_context != KAVC_IN_TASK)
		kavc_breach("a task kept the lock or a vector section");
	kavc_context = 0;
	return ran;
}

static bool workers_are_done(const struct kavc_host *host)
{
	return host->idle_workers == host->worker_count && !host->wakeups;
}

static void *worker_main(void *argument)
{
	struct kavc_host *host = argument;

	pthread_mutex_lock(&host->wake_lock);
	while (!host->stopping) {
		if (!host->wakeups) {
			pthread_cond_wait(&host->worker_wake, &host->wake_lock);
			continue;
		}
		host->wakeups--;
		host->idle_workers--;
		pthread_mutex_unlock(&host->wake_lock);

		while (run_task(host) &&
		       !__atomic_load_n(&host->stopping, __ATOMIC_RELAXED))
			;

		pthread_mutex_lock(&host->wake_lock);
		host->idle_workers++;
		if (workers_are_done(host))
			pthread_cond_signal(&host->client_wake);
	}
	pthread_mutex_unlock(&host->wake_lock);
	return NULL;
}

static void start_workers(struct kavc_host *host)
{
	u32 count = 0;

	pthread_mutex_lock(&host->wake_lock);
	host->stopping = false;
	while (count + 1 < host->config.threads &&
	       !pthread_create(&host->workers[count], NULL, worker_main, host))
		count++;
	host->worker_count = count;
	host->idle_workers = count;
	/* Tasks may be left from before a stop. */
	host->wakeups = count;
	pthread_mutex_unlock(&host->wake_lock);
}

void kavc_host_start_encoder(struct kavc_host *host,
			     struct kavc_encoder *encoder)
{
	host->encoder = encoder;
	host->decoder = NULL;
	start_workers(host);
}

void kavc_host_start_decoder(struct kavc_host *host,
			     struct kavc_decoder *decoder)
{
	host->encoder = NULL;
	host->decoder = decoder;
	start_workers(host);
}

void kavc_host_stop(struct kavc_host *host)
{
	pthread_mutex_lock(&host->wake_lock);
	__atomic_store_n(&host->stopping, true, __ATOMIC_RELAXED);
	pthread_cond_broadcast(&host->worker_wake);
	pthread_mutex_unlock(&host->wake_lock);

	for (u32 i = 0; i < host->worker_count; i++)
		pthread_join(host->workers[i], NULL);
	host->worker_count = 0;
	host->idle_workers = 0;
	host->wakeups = 0;
}

void kavc_host_work(struct kavc_host *host)
{
	if (run_task(host))
		return;

	pthread_mutex_lock(&host->wake_lock);
	while (!host->client_has_news) {
		/* In the module this would be a session that hangs. */
		if (workers_are_done(host))
			kavc_breach("the codec is busy but has no task");
		pthread_cond_wait(&host->client_wake, &host->wake_lock);
	}
	host->client_has_news = false;
	pthread_mutex_unlock(&host->wake_lock);
}

void kavc_wake_worker(struct kavc_host *host)
{
	bool for_client;

	kavc_forbid(__func__, KAVC_IN_LOCK | KAVC_IN_SECTION);
	pthread_mutex_lock(&host->wake_lock);
	for_client = host->wakeups >= host->idle_workers;
	host->client_has_news |= for_client;
	/* A busy worker may just have seen an empty queue: it looks again. */
	if (host->wakeups < host->worker_count)
		host->wakeups++;
	pthread_mutex_unlock(&host->wake_lock);
	pthread_cond_signal(for_client ? &host->client_wake :
					 &host->worker_wake);
}

void kavc_wake_client(struct kavc_host *host)
{
	kavc_forbid(__func__, KAVC_IN_LOCK | KAVC_IN_SECTION);
	pthread_mutex_lock(&host->wake_lock);
	host->client_has_news = true;
	pthread_mutex_unlock(&host->wake_lock);
	pthread_cond_signal(&host->client_wake);
}

void kavc_lock(struct kavc_host *host)
{
	kavc_forbid(__func__, KAVC_IN_LOCK | KAVC_IN_SECTION);
	pthread_mutex_lock(&host->core_lock);
	kavc_context |= KAVC_IN_LOCK;
}

void kavc_unlock(struct kavc_host *host)
{
	kavc_forbid(__func__, KAVC_IN_SECTION);
	if (!(kavc_context & KAVC_IN_LOCK))
		kavc_breach("no lock to release");
	kavc_context &= ~KAVC_IN_LOCK;
	pthread_mutex_unlock(&host->core_lock);
}

u32 kavc_pick_task(struct kavc_host *host, u32 ready)
{
	if (!(kavc_context & KAVC_IN_LOCK))
		kavc_breach("a task was picked without the lock");
	if (!host->config.shuffle_seed)
		return 0;
	/* A linear congruential generator; only its high bits are good. */
	host->shuffle_state = host->shuffle_state * 6364136223846793005ULL + 1;
	return (host->shuffle_state >> 32) * ready >> 32;
}
