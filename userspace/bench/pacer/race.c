// SPDX-License-Identifier: GPL-2.0
/* Keeps the times of a race. */
#include <err.h>
#include <stdlib.h>
#include <time.h>

#include "pacer.h"
#include "userspace/cli/frames.h"

static u64 now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000000000ULL + time.tv_nsec;
}

bool race_may_send(const struct race *race)
{
	return !race->lockstep || race->sent == race->done;
}

u32 race_send(struct race *race)
{
	/* Reading the clock is a system call in a guest. */
	if (race->lockstep)
		race->laps[race->sent].sent = now();
	return race->sent++ % race->chunk_count;
}

void race_take(struct race *race, const u8 *data, u32 size)
{
	struct lap *lap = &race->laps[race->done++];

	lap->done = now();
	lap->size = size;
	if (race->save && (fwrite(&size, sizeof(size), 1, race->save) != 1 ||
			   fwrite(data, 1, size, race->save) != size))
		err(EXIT_FAILURE, "cannot save a result");
}

/* A frame without padding. */
struct kavc_picture race_picture(const struct race *race, u8 *memory)
{
	struct kavc_picture picture = {
		.layout = KAVC_LAYOUT_NV12,
		.width = race->params.width,
		.height = race->params.height,
	};

	kavc_picture_place(&picture, memory, picture.width, picture.height);
	return picture;
}
