/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the time between frames, where a container gives only timestamps. */
#ifndef KAVC_CLI_PACE_H
#define KAVC_CLI_PACE_H

#include "codec/include/common.h"

/* An even number of gaps, since those of pulled-down film alternate. */
#define KAVC_PACE_TIMES 17

/**
 * struct kavc_pace - the first timestamps of a track
 * @times: in any order
 * @count: how many there are
 */
struct kavc_pace {
	s64 times[KAVC_PACE_TIMES];
	u32 count;
};

/* Returns how many frames take @ticks, or 0 if the times do not tell. */
u32 kavc_pace_measure(struct kavc_pace *pace, s64 *ticks);

#endif
