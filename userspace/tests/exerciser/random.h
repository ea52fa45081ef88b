/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded choices. Each thread has its own sequence. */
#ifndef KAVC_EXERCISER_RANDOM_H
#define KAVC_EXERCISER_RANDOM_H

#include "codec/core/base.h"

extern __thread u64 random_state;

static inline u64 scramble(u64 value)
{
	value = (value ^ value >> 31) * 0x9fb21c651e98df25;
	value = (value ^ value >> 29) * 0xd6e8feb86659fd93;
	return value ^ value >> 32;
}

static inline void seed_random(u32 seed, u32 part)
{
	random_state = scramble((u64)seed << 32 | part);
}

static inline u32 random_word(void)
{
	return scramble(++random_state);
}

static inline u32 below(u32 limit)
{
	return (u64)random_word() * limit >> 32;
}

static inline bool one_in(u32 count)
{
	return !below(count);
}

/* Small, next to a power of two, just below zero, or anything. */
static inline u32 awkward_word(void)
{
	u32 power = 1U << below(32);

	switch (below(5)) {
	case 0:
		return below(4);
	case 1:
		return below(40);
	case 2:
		return power + below(3) - 1;
	case 3:
		return -1 - below(16);
	default:
		return random_word();
	}
}

#endif
