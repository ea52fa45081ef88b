/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Trellis quantisation: of all ways to lower a block's levels by one, and to
 * cut off its end, the one with the least rate-distortion cost. CABAC codes
 * magnitudes from the last to the first, each in a context that depends on
 * those before, so a Viterbi search runs that way with a state for each
 * context. Zeros are paid for in kavc_level_prices.end, and need no step.
 */
#ifndef KAVC_H264_DSP_TRELLIS_H
#define KAVC_H264_DSP_TRELLIS_H

#include "codec/h264/dsp/quantiser.h"

/* A path's cost has the scan position of its last level below it. */
#define KAVC_PATH_SHIFT 6
#define KAVC_NO_PATH ((s64)BIT_ULL(60))

struct kavc_path {
	s64 cost;
	/* By scan position. */
	u64 lowered;
};

static __always_inline struct kavc_path kavc_extend_path(struct kavc_path path,
							 s64 cost, u64 lowered)
{
	return (struct kavc_path){ path.cost + cost, path.lowered | lowered };
}

/* Without a branch: which is cheaper is hard to foresee. */
static __always_inline struct kavc_path kavc_cheaper_path(struct kavc_path a,
							  struct kavc_path b)
{
	u64 second = (b.cost - a.cost) >> 63;

	return (struct kavc_path){
		a.cost + ((b.cost - a.cost) & second),
		a.lowered ^ ((a.lowered ^ b.lowered) & second),
	};
}

/* Into each state but the first, by a level of one that costs @cost. */
static __always_inline void kavc_trellis_one(struct kavc_path *to,
					     const struct kavc_path *from,
					     const s64 *one, s64 cost,
					     u64 lowered)
{
	to[1] = kavc_extend_path(from[0], one[0] + cost, lowered);
	to[2] = kavc_extend_path(kavc_cheaper_path(kavc_extend_path(from[1],
								    one[1], 0),
						   kavc_extend_path(from[2],
								    one[2], 0)),
				 cost, lowered);
	to[3] = kavc_extend_path(from[3], one[3] + cost, lowered);
}

/* Into the last state, by a level of two. */
static __always_inline struct kavc_path
kavc_trellis_two(const struct kavc_path *from, const s16 *two, s64 lambda)
{
	struct kavc_path best = kavc_extend_path(from[0], two[0] * lambda, 0);
	int state;

#pragma GCC unroll 4
	for (state = 1; state < KAVC_TRELLIS_STATES; state++)
		best = kavc_cheaper_path(best,
					 kavc_extend_path(from[state],
							  two[state] * lambda,
							  0));
	return best;
}

/* Returns the mask of the levels that are left. */
static __always_inline u64 kavc_follow_path(s16 *levels, u64 mask, int count,
					    struct kavc_path path)
{
	int last = path.cost & (BIT(KAVC_PATH_SHIFT) - 1);
	u64 cut = mask & ~1ULL << last;
	u64 changed;

	for (changed = cut | path.lowered; changed; changed &= changed - 1) {
		int position = __builtin_ctzll(changed);
		s16 *level = &levels[kavc_scan_of(count)[position]];
		int lower = *level - (*level >> 15 | 1);

		*level = lower & ((cut >> position & 1) - 1);
		mask ^= *level ? 0 : BIT_ULL(position);
	}
	return mask;
}

/*
 * Improves the @levels in *@mask. A cost is @lambda times the price less
 * @weight times the gain. Returns the cost saved against an empty block; if
 * that is 0, the levels are stale.
 */
static __always_inline s64 kavc_trellis(s16 *levels, u64 *mask,
					const s16 *coefs, int count,
					const struct kavc_quantiser *quantiser,
					const struct kavc_level_prices *prices,
					s64 lambda, s64 weight)
{
	struct kavc_path path[KAVC_TRELLIS_STATES], next[KAVC_TRELLIS_STATES];
	s64 one[KAVC_TRELLIS_STATES];
	u64 left, bit;
	int state;

	lambda <<= KAVC_PATH_SHIFT;
	weight <<= KAVC_PATH_SHIFT;
#pragma GCC unroll 4
	for (state = 0; state < KAVC_TRELLIS_STATES; state++) {
		path[state] = (struct kavc_path){ KAVC_NO_PATH };
		one[state] = prices->one[state] * lambda;
	}
	for (left = *mask; left; left ^= bit) {
		int position = 63 - __builtin_clzll(left);
		int place = kavc_scan_of(count)[position];
		int size = kavc_abs(coefs[place]);
		int level = kavc_abs(levels[place]);
		s64 base = prices->place[place] * lambda;
		s64 kept = base - weight * kavc_level_gain(quantiser, count,
							   place, size, level);
		struct kavc_path large;
		s64 lower;

		bit = BIT_ULL(position);
		path[0].cost = prices->end[position + 1] * lambda + position;
		if (level == 1) {
			kavc_trellis_one(next, path, one, kept, 0);
#pragma GCC unroll 4
			for (state = 1; state < KAVC_TRELLIS_STATES; state++)
				path[state] = kavc_cheaper_path(
					kavc_extend_path(path[state], 0, bit),
					next[state]);
			continue;
		}

		lower = base - weight * kavc_level_gain(quantiser, count, place,
							size, level - 1);
		large = kavc_trellis_two(path, prices->two, lambda);
		if (level == 2) {
			kavc_trellis_one(next, path, one, lower, bit);
		} else {
			s64 step = prices->step * lambda;

			kept += kavc_min(level - 2, 14) * step;
			lower += kavc_min(level - 3, 14) * step;
			next[1] = (struct kavc_path){ KAVC_NO_PATH };
			next[2] = next[1];
			next[3] = kavc_extend_path(large, lower, bit);
		}
		path[1] = next[1];
		path[2] = next[2];
		path[3] = kavc_cheaper_path(next[3],
					    kavc_extend_path(large, kept, 0));
	}

	path[0] = kavc_cheaper_path(kavc_cheaper_path(path[1], path[2]),
				    path[3]);
	if (path[0].cost >= 0)
		return 0;
	*mask = kavc_follow_path(levels, *mask, count, path[0]);
	return -(path[0].cost >> KAVC_PATH_SHIFT);
}

#endif
