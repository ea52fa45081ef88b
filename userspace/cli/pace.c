// SPDX-License-Identifier: GPL-2.0
/* Finds the time between frames. */
#include <limits.h>
#include <stdlib.h>

#include "pace.h"

static int compare(const void *left, const void *right)
{
	s64 a = *(const s64 *)left, b = *(const s64 *)right;

	return (a > b) - (a < b);
}

/* Pulldown makes a gap half as long again; a missing frame doubles it. */
static bool are_alike(s64 a, s64 b)
{
	return 4 * a < 7 * b && 4 * b < 7 * a;
}

u32 kavc_pace_measure(struct kavc_pace *pace, s64 *ticks)
{
	s64 gaps[KAVC_PACE_TIMES];
	u32 count = 0, frames = 0;

	qsort(pace->times, pace->count, sizeof(s64), compare);
	for (u32 i = 1; i < pace->count; i++) {
		u64 gap = (u64)pace->times[i] - pace->times[i - 1];

		if (gap && gap <= INT_MAX / KAVC_PACE_TIMES)
			gaps[count++] = gap;
	}
	qsort(gaps, count, sizeof(s64), compare);
	*ticks = 0;
	for (u32 i = 0; i < count; i++) {
		if (are_alike(gaps[i], gaps[(count - 1) / 2])) {
			*ticks += gaps[i];
			frames++;
		}
	}
	return frames;
}
