// SPDX-License-Identifier: GPL-2.0
/* Threads that mix sensible steps with wild calls. */
#include "handles.h"
#include "modes.h"
#include "random.h"

#define THREADS 4
/* Each thread has a handle of its own, and all have one of each node. */
#define HANDLES (THREADS + 4)
/* So many turns have the same share of wild calls. */
#define SPELL 64

static_assert(HANDLES == 2 * DECODER_HANDLES, "each has its dma-bufs");

static struct handle handles[HANDLES];
static void (*between_spells)(void);
static u32 first_seed, goal;

static void take_turns(u32 thread)
{
	set_context("seed %u, thread %u", first_seed, thread);
	seed_random(first_seed, thread);
	while (counted(IOCTLS) < goal) {
		u32 wild_tenths = 3 + below(8);

		if (!thread && between_spells)
			between_spells();
		for (int turn = 0; turn < SPELL; turn++) {
			struct handle *handle =
				&handles[one_in(2) ? thread :
						     THREADS + below(4)];

			if (below(10) < wild_tenths)
				make_wild_call(handle);
			else
				take_sensible_step(handle);
		}
	}
}

static void *run_thread(void *number)
{
	watch_this_thread(true);
	take_turns((uintptr_t)number);
	return NULL;
}

void make_random_calls(u32 seed, u32 ioctls, void (*now_and_then)(void))
{
	pthread_t threads[THREADS];

	first_seed = seed;
	goal = ioctls;
	between_spells = now_and_then;
	set_context("around the random calls");
	seed_random(seed, THREADS);
	make_dma_bufs();
	for (int i = 0; i < HANDLES; i++)
		init_handle(&handles[i], i % 2, i / 2);
	for (int i = THREADS; i < HANDLES; i++)
		list_controls(&handles[i]);

	for (uintptr_t i = 0; i < THREADS; i++)
		if (pthread_create(&threads[i], NULL, run_thread, (void *)i))
			die("cannot start a thread");
	for (int i = 0; i < THREADS; i++)
		pthread_join(threads[i], NULL);
	for (int i = 0; i < HANDLES; i++)
		call_close(handles[i].fd);
}
