// SPDX-License-Identifier: GPL-2.0
/* The order of tasks, and parking, with the case as the only worker. */
#include "codec/core/scheduler.h"
#include "kunit/codec/harness.h"
#include "kunit/codec/host.h"

#define JOBS 6
#define STEPS 20

struct job {
	struct kavc_task task;
	struct kavc_progress progress;
	struct bench *bench;
	int steps_done;
};

struct bench {
	struct kavc_scheduler scheduler;
	struct job jobs[JOBS];
	/* A letter for each job that has run. */
	char log[32];
	int logged;
	int early_steps;
};

static void log_job(struct kavc_task *task)
{
	struct job *job = container_of(task, struct job, task);
	struct bench *b = job->bench;

	if (b->logged < sizeof(b->log) - 1)
		b->log[b->logged++] = 'a' + (job - b->jobs);
}

static struct bench *new_bench(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	int i;

	kavc_scheduler_init(&b->scheduler, test->priv);
	for (i = 0; i < JOBS; i++)
		b->jobs[i] = (struct job){ .task.run = log_job, .bench = b };
	return b;
}

static void expect_to_run(struct kunit *test, struct bench *b,
			  const char *letters)
{
	b->logged = 0;
	while (kavc_scheduler_run(&b->scheduler))
		;
	b->log[b->logged] = 0;
	KUNIT_EXPECT_STREQ(test, (const char *)b->log, letters);
	KUNIT_EXPECT_EQ(test, b->scheduler.ready_count, 0);
}

static void rank_then_submission_orders_tasks(struct kunit *test)
{
	static const u64 ranks[JOBS] = { 5, BIT_ULL(40), 5, 0, 9, 5 };
	struct bench *b = new_bench(test);
	int i;

	expect_to_run(test, b, "");
	for (i = 0; i < JOBS; i++) {
		b->jobs[i].task.rank = ranks[i];
		kavc_task_submit(&b->scheduler, &b->jobs[i].task);
	}
	expect_to_run(test, b, "dacfeb");
}

static void tasks_stay_parked_until_their_value(struct kunit *test)
{
	static const int awaited[JOBS] = { 7, 3, 2, 4, 7, 8 };
	struct bench *b = new_bench(test);
	struct kavc_progress progress;
	int i;

	kavc_progress_init(&progress, 2);
	for (i = 0; i < JOBS; i++) {
		b->jobs[i].task.rank = i;
		kavc_task_submit_after(&b->scheduler, &b->jobs[i].task,
				       &progress, awaited[i]);
	}
	expect_to_run(test, b, "c");
	kavc_progress_publish(&b->scheduler, &progress, 3);
	expect_to_run(test, b, "b");
	kavc_progress_publish(&b->scheduler, &progress, 7);
	KUNIT_EXPECT_EQ(test, kavc_progress_read(&progress), 7);
	expect_to_run(test, b, "ade");
	kavc_progress_publish(&b->scheduler, &progress, INT_MAX);
	expect_to_run(test, b, "f");
	KUNIT_EXPECT_NULL(test, progress.parked);
}

static void init_forgets_tasks(struct kunit *test)
{
	struct bench *b = new_bench(test);
	struct kavc_progress *progress = &b->jobs[0].progress;

	kavc_task_submit(&b->scheduler, &b->jobs[0].task);
	kavc_task_submit_after(&b->scheduler, &b->jobs[1].task, progress, 1);
	kavc_scheduler_init(&b->scheduler, b->scheduler.host);
	kavc_progress_init(progress, 0);
	kavc_progress_publish(&b->scheduler, progress, 1);
	expect_to_run(test, b, "");

	kavc_task_submit(&b->scheduler, &b->jobs[1].task);
	expect_to_run(test, b, "b");
}

/* Like a picture, a job stays two steps behind the one before it. */
static void follow(struct kavc_task *task)
{
	struct job *job = container_of(task, struct job, task);
	struct bench *b = job->bench;
	int needed = kavc_min(job->steps_done + 2, STEPS);

	if (job > b->jobs && kavc_progress_read(&job[-1].progress) < needed) {
		kavc_task_submit_after(&b->scheduler, task, &job[-1].progress,
				       needed);
		return;
	}
	b->early_steps += job > b->jobs && job[-1].steps_done < needed;
	kavc_progress_publish(&b->scheduler, &job->progress, ++job->steps_done);
	if (job->steps_done < STEPS)
		kavc_task_submit(&b->scheduler, task);
}

static void a_chain_finishes_under_any_ranks(struct kunit *test)
{
	struct bench *b = new_bench(test);
	u64 seed = 1;
	int round, i;

	for (round = 0; round < 50; round++) {
		for (i = 0; i < JOBS; i++) {
			b->jobs[i] = (struct job){
				.task.run = follow,
				.task.rank = kavc_test_draw(&seed, 0, 3),
				.bench = b,
			};
			kavc_task_submit(&b->scheduler, &b->jobs[i].task);
		}
		/* A step parks once at most; more runs would be spinning. */
		for (i = 0; kavc_scheduler_run(&b->scheduler); i++)
			KUNIT_ASSERT_LT(test, i, 2 * JOBS * STEPS);
		for (i = 0; i < JOBS; i++)
			KUNIT_ASSERT_EQ(test, b->jobs[i].steps_done, STEPS);
	}
	KUNIT_EXPECT_EQ(test, b->early_steps, 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(rank_then_submission_orders_tasks),
	KUNIT_CASE(tasks_stay_parked_until_their_value),
	KUNIT_CASE(init_forgets_tasks),
	KUNIT_CASE(a_chain_finishes_under_any_ranks),
	{},
};

static struct kunit_suite scheduler_suite = {
	.name = "kavc-scheduler",
	.init = kavc_test_create_host,
	.exit = kavc_test_destroy_host,
	.test_cases = cases,
};

kunit_test_suite(scheduler_suite);
