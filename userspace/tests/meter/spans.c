// SPDX-License-Identifier: GPL-2.0
/*
 * Counts and times what the core does between calls of the seam. The linker's
 * --wrap puts these functions before the host's, so no other program pays.
 *
 * One thread does all the work, so the n-th span of a kind is the same work in
 * every round. Its shortest time is the one that other programs disturbed least.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "codec/include/platform.h"
#include "meter.h"

#define PAGE_BYTES 4096

/* A stretch ends wherever the kernel could reschedule. A step is a call or task. */
enum kind {
	SECTION,
	LOCK,
	STRETCH,
	CALL,
	TASK,
	KINDS
};

struct spans {
	u64 began;
	size_t count;
	/* Of @shortest, which holds nanoseconds. */
	size_t known;
	size_t room;
	u64 *shortest;
};

struct counts {
	u64 yields;
	u64 allocated;
	u64 step_yields;
	u64 step_allocated;
	u64 most_yields[KINDS];
	u64 most_allocated;
};

static struct spans spans[KINDS];
static struct counts counts;
static bool timing;

static u64 now(void)
{
	struct timespec time = {};

	if (timing)
		clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
	return time.tv_sec * 1000000000ULL + time.tv_nsec;
}

static void begin(enum kind kind)
{
	spans[kind].began = now();
}

static void end(enum kind kind)
{
	struct spans *own = &spans[kind];
	u64 length = now() - own->began;
	size_t index = own->count++;

	if (!timing || (index < own->known && own->shortest[index] < length))
		return;
	if (index == own->room) {
		own->room = 2 * own->room + 1024;
		own->shortest = reallocarray(own->shortest, own->room,
					     sizeof(*own->shortest));
		if (!own->shortest)
			err(EXIT_FAILURE, "spans");
	}
	own->shortest[index] = length;
}

static void begin_step(enum kind kind)
{
	counts.step_yields = 0;
	counts.step_allocated = 0;
	begin(kind);
	begin(STRETCH);
}

static void end_step(enum kind kind)
{
	end(STRETCH);
	end(kind);
	if (counts.step_yields > counts.most_yields[kind])
		counts.most_yields[kind] = counts.step_yields;
	if (counts.step_allocated > counts.most_allocated)
		counts.most_allocated = counts.step_allocated;
}

void meter_begin_call(void)
{
	begin_step(CALL);
}

void meter_end_call(void)
{
	end_step(CALL);
}

void meter_begin_round(bool timed)
{
	for (int kind = 0; kind < KINDS; kind++) {
		struct spans *own = &spans[kind];

		if (own->known && own->known != own->count)
			errx(EXIT_FAILURE, "the rounds differ");
		own->known = own->count;
		own->count = 0;
	}
	counts = (struct counts){};
	timing = timed;
}

void meter_print(void)
{
	static const char *const names[KINDS] = { "section", "lock", "stretch",
						  "call", "task" };

	for (int kind = 0; kind < KINDS; kind++) {
		const struct spans *own = &spans[kind];
		u64 longest = 0;

		printf("%s_count %zu\n", names[kind], own->count);
		if (!timing)
			continue;
		for (size_t i = 0; i < own->count; i++)
			if (own->shortest[i] > longest)
				longest = own->shortest[i];
		printf("%s_ns %llu\n", names[kind], longest);
	}
	printf("yields %llu\n", counts.yields);
	printf("most_yields_in_call %llu\n", counts.most_yields[CALL]);
	printf("most_yields_in_task %llu\n", counts.most_yields[TASK]);
	printf("allocated %llu\n", counts.allocated);
	printf("most_allocated_in_call %llu\n", counts.most_allocated);
}

/* The two names that --wrap gives to each function. */
typeof(kavc_simd_begin) __real_kavc_simd_begin, __wrap_kavc_simd_begin;
typeof(kavc_simd_end) __real_kavc_simd_end, __wrap_kavc_simd_end;
typeof(kavc_lock) __real_kavc_lock, __wrap_kavc_lock;
typeof(kavc_unlock) __real_kavc_unlock, __wrap_kavc_unlock;
typeof(kavc_yield) __real_kavc_yield, __wrap_kavc_yield;
typeof(kavc_alloc) __real_kavc_alloc, __wrap_kavc_alloc;
typeof(kavc_free) __real_kavc_free, __wrap_kavc_free;
typeof(kavc_host_work) __real_kavc_host_work, __wrap_kavc_host_work;

void __wrap_kavc_simd_begin(void)
{
	__real_kavc_simd_begin();
	begin(SECTION);
}

void __wrap_kavc_simd_end(void)
{
	end(SECTION);
	__real_kavc_simd_end();
}

void __wrap_kavc_lock(struct kavc_host *host)
{
	__real_kavc_lock(host);
	begin(LOCK);
}

void __wrap_kavc_unlock(struct kavc_host *host)
{
	end(LOCK);
	__real_kavc_unlock(host);
}

void __wrap_kavc_yield(void)
{
	end(STRETCH);
	__real_kavc_yield();
	counts.yields++;
	counts.step_yields++;
	begin(STRETCH);
}

/* vmalloc() and vfree() reschedule as they go, and leave no page to fault in. */
void *__wrap_kavc_alloc(struct kavc_host *host, size_t size)
{
	u8 *memory;

	end(STRETCH);
	memory = __real_kavc_alloc(host, size);
	for (size_t at = 0; timing && memory && at < size; at += PAGE_BYTES)
		memory[at] = 0;
	counts.allocated += size;
	counts.step_allocated += size;
	begin(STRETCH);
	return memory;
}

void __wrap_kavc_free(struct kavc_host *host, void *memory, size_t size)
{
	end(STRETCH);
	__real_kavc_free(host, memory, size);
	begin(STRETCH);
}

/* With no workers, this runs one task. */
void __wrap_kavc_host_work(struct kavc_host *host)
{
	begin_step(TASK);
	__real_kavc_host_work(host);
	end_step(TASK);
}
