// SPDX-License-Identifier: GPL-2.0
/* Runs the study's trials on a pool of threads, and tells how far it is. */
#include <pthread.h>

#include "experiment.h"
#include "userspace/cli/process.h"

#define SILENT_SECONDS 5

/* @lock guards all that follows it. */
struct pool {
	const struct kavc_study *study;
	enum kavc_cpu cpu;
	int total;
	pthread_mutex_t lock;
	int begun;
	int done;
	int done_in[KAVC_EXPERIMENTS];
	double last_line;
	int status;
};

static int count_trials(const struct kavc_section *section)
{
	return section->count * section->experiment->trials;
}

static void tell_progress(struct pool *pool, const struct kavc_section *section)
{
	int done = ++pool->done_in[section->number - 1];
	double seconds = kavc_progress_seconds();

	pool->done++;
	if (done < count_trials(section) &&
	    seconds < pool->last_line + SILENT_SECONDS)
		return;
	pool->last_line = seconds;
	kavc_note("%4.0f s, trial %d of %d: %d%% of experiment %d, %s", seconds,
		  pool->done, pool->total, 100 * done / count_trials(section),
		  section->number, section->experiment->title);
}

static void *work(void *context)
{
	struct pool *pool = context;

	pthread_mutex_lock(&pool->lock);
	while (!pool->status && pool->begun < pool->total) {
		const struct kavc_section *section = pool->study->sections;
		int nth = pool->begun++, trials, status;
		struct kavc_trial trial;

		pthread_mutex_unlock(&pool->lock);
		while (nth >= count_trials(section))
			nth -= count_trials(section++);
		trials = section->experiment->trials;
		trial = (struct kavc_trial){
			.clip = section->clips[nth / trials],
			.cpu = pool->cpu,
			.number = nth % trials,
			.result = section->results[nth / trials],
		};
		status = section->experiment->run(&trial);
		pthread_mutex_lock(&pool->lock);
		pool->status = pool->status ?: status;
		if (!pool->status)
			tell_progress(pool, section);
	}
	pthread_mutex_unlock(&pool->lock);
	return NULL;
}

int kavc_run_trials(const struct kavc_study *study,
		    const struct kavc_options *options)
{
	struct pool pool = { .study = study,
			     .cpu = options->cpu,
			     .lock = PTHREAD_MUTEX_INITIALIZER };
	u32 wanted = kavc_process_threads(options), started = 0;
	pthread_t threads[KAVC_MAX_THREADS];

	for (int i = 0; i < study->section_count; i++)
		pool.total += count_trials(&study->sections[i]);
	kavc_note("running %d trial%s on %d clip%s", pool.total,
		  pool.total == 1 ? "" : "s", study->clip_count,
		  study->clip_count == 1 ? "" : "s");
	/* Threads that the system refuses are done without. */
	while (started + 1 < wanted &&
	       !pthread_create(&threads[started], NULL, work, &pool))
		started++;
	work(&pool);
	while (started)
		pthread_join(threads[--started], NULL);
	return pool.status;
}
