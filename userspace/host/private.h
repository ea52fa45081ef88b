/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the files of the host share. */
#ifndef KAVC_HOST_PRIVATE_H
#define KAVC_HOST_PRIVATE_H

#include <pthread.h>

#include "codec/include/platform.h"
#include "userspace/host/host.h"

struct kavc_host {
	struct kavc_host_config config;
	struct kavc_host_usage usage;

	/* These change only while no worker exists. */
	struct kavc_encoder *encoder;
	struct kavc_decoder *decoder;
	pthread_t workers[KAVC_MAX_THREADS];

	/* kavc_lock(); it also guards the shuffle. */
	pthread_mutex_t core_lock;
	u64 shuffle_state;

	/* Guards all that follows. */
	pthread_mutex_t wake_lock;
	pthread_cond_t worker_wake;
	pthread_cond_t client_wake;
	u32 worker_count;
	u32 idle_workers;
	u32 wakeups; /* that no worker has answered yet */
	bool client_has_news;
	bool stopping;
};

/* Where a thread can be, as bits. */
#define KAVC_IN_TASK 0x1
#define KAVC_IN_LOCK 0x2
#define KAVC_IN_SECTION 0x4

extern _Thread_local unsigned int kavc_context;

_Noreturn void kavc_breach(const char *what);
void kavc_forbid(const char *function, unsigned int contexts);

#endif
