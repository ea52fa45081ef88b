// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Hands a batch's pieces out to its workers. */
#include "codec/core/batch.h"

static void run_piece(struct kavc_task *task)
{
	struct kavc_batch *batch =
		container_of(task, struct kavc_batch_worker, task)->batch;
	struct kavc_host *host = batch->scheduler->host;
	bool more, last;
	int piece;

	kavc_lock(host);
	piece = batch->next_piece++;
	kavc_unlock(host);
	if (piece < batch->pieces)
		batch->run(batch, piece);

	kavc_lock(host);
	more = batch->next_piece < batch->pieces;
	last = !more && batch->busy_workers == 1;
	if (!more)
		/* Pairs with the acquire in kavc_batch_running(). */
		smp_store_release(&batch->busy_workers,
				  batch->busy_workers - 1);
	kavc_unlock(host);

	if (more)
		kavc_task_submit(batch->scheduler, task);
	else if (last)
		kavc_wake_client(host);
}

void kavc_start_batch(struct kavc_batch *batch,
		      void (*run)(struct kavc_batch *batch, int piece),
		      int pieces, int workers)
{
	int i;

	workers = kavc_min(workers, pieces);
	batch->run = run;
	batch->pieces = pieces;
	batch->next_piece = 0;
	batch->busy_workers = workers;
	for (i = 0; i < workers; i++) {
		batch->workers[i] = (struct kavc_batch_worker){
			{ .run = run_piece, .rank = U32_MAX }, batch
		};
		kavc_task_submit(batch->scheduler, &batch->workers[i].task);
	}
}
