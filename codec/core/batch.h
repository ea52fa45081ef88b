/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Work in numbered pieces, which the client starts and then polls. */
#ifndef KAVC_CORE_BATCH_H
#define KAVC_CORE_BATCH_H

#include "codec/core/scheduler.h"

struct kavc_batch_worker {
	struct kavc_task task;
	struct kavc_batch *batch;
};

/* Starts out zeroed, but for @scheduler. */
struct kavc_batch {
	struct kavc_scheduler *scheduler;
	void (*run)(struct kavc_batch *batch, int piece);
	int pieces;
	/* The host's lock guards these two. */
	int next_piece;
	int busy_workers;
	struct kavc_batch_worker workers[KAVC_MAX_THREADS];
};

/*
 * Runs each of at least one piece, behind all other tasks. With one worker,
 * they run in order. The client is woken at the end.
 */
void kavc_start_batch(struct kavc_batch *batch,
		      void (*run)(struct kavc_batch *batch, int piece),
		      int pieces, int workers);

/* Once this is false, no task touches the batch or its data any more. */
static inline bool kavc_batch_running(const struct kavc_batch *batch)
{
	/* Pairs with the release in run_piece(). */
	return smp_load_acquire(&batch->busy_workers);
}

#endif
