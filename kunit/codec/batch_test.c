// SPDX-License-Identifier: GPL-2.0
/* Pieces of work, with the case as the only thread. */
#include "codec/core/batch.h"
#include "kunit/codec/harness.h"
#include "kunit/codec/host.h"

#define MAX_PIECES 40

struct bench {
	struct kavc_scheduler scheduler;
	struct kavc_batch batch;
	struct kavc_task other;
	int order[MAX_PIECES];
	int done;
	int done_before_other;
};

static void log_piece(struct kavc_batch *batch, int piece)
{
	struct bench *b = container_of(batch, struct bench, batch);

	b->order[b->done++ % MAX_PIECES] = piece;
}

static struct bench *start(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));

	kavc_scheduler_init(&b->scheduler, test->priv);
	b->batch.scheduler = &b->scheduler;
	return b;
}

static void check_batch(struct kunit *test, struct bench *b, int pieces,
			int workers)
{
	int i;

	b->done = 0;
	kavc_start_batch(&b->batch, log_piece, pieces, workers);
	KUNIT_ASSERT_EQ(test, b->scheduler.ready_count,
			kavc_min(pieces, workers));
	while (kavc_batch_running(&b->batch))
		KUNIT_ASSERT_TRUE(test, kavc_scheduler_run(&b->scheduler));
	/* A task left over would be on the list twice in the next batch. */
	KUNIT_ASSERT_EQ(test, b->scheduler.ready_count, 0);
	KUNIT_ASSERT_EQ(test, b->done, pieces);
	for (i = 0; i < pieces; i++)
		KUNIT_ASSERT_EQ(test, b->order[i], i);
}

static void each_piece_runs_once(struct kunit *test)
{
	struct bench *b = start(test);
	int pieces, workers;

	KUNIT_EXPECT_FALSE(test, kavc_batch_running(&b->batch));
	for (pieces = 1; pieces <= MAX_PIECES; pieces++)
		for (workers = 1; workers <= KAVC_MAX_THREADS; workers++)
			check_batch(test, b, pieces, workers);
}

static void run_other(struct kavc_task *task)
{
	struct bench *b = container_of(task, struct bench, other);

	b->done_before_other = b->done;
}

static void other_tasks_go_first(struct kunit *test)
{
	struct bench *b = start(test);

	b->other = (struct kavc_task){ .run = run_other, .rank = 1000 };
	kavc_start_batch(&b->batch, log_piece, 5, 2);
	kavc_scheduler_run(&b->scheduler);
	kavc_task_submit(&b->scheduler, &b->other);
	while (kavc_scheduler_run(&b->scheduler))
		;
	KUNIT_EXPECT_EQ(test, b->done_before_other, 1);
	KUNIT_EXPECT_EQ(test, b->done, 5);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(each_piece_runs_once),
	KUNIT_CASE(other_tasks_go_first),
	{},
};

static struct kunit_suite batch_suite = {
	.name = "kavc-batch",
	.init = kavc_test_create_host,
	.exit = kavc_test_destroy_host,
	.test_cases = cases,
};

kunit_test_suite(batch_suite);
