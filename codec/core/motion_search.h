/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The search for motion in whole samples: take the best of some seeds, then
 * walk downhill. A format refines the result with its own interpolation.
 * Vectors are in quarter samples; @width and @height are as in compare.h.
 */
#ifndef KAVC_CORE_MOTION_SEARCH_H
#define KAVC_CORE_MOTION_SEARCH_H

#include "codec/core/bit_writer.h"
#include "codec/core/compare.h"

/* Above any real cost, yet three may be added up. */
#define KAVC_COST_NONE (1 << 29)

/* The vectors allowed, bounds included. Each bound is whole samples. */
struct kavc_window {
	int min_x;
	int max_x;
	int min_y;
	int max_y;
};

struct kavc_search {
	const u8 *source;
	/* Where a zero vector points. All of @window may be read around it. */
	const u8 *reference;
	ptrdiff_t stride;
	struct kavc_window window;
	/* A vector costs @lambda for each bit of its difference from this. */
	int predicted_x;
	int predicted_y;
	int lambda;
};

struct kavc_match {
	int x;
	int y;
	int cost;
};

static __always_inline bool kavc_in_window(const struct kavc_window *window,
					   int x, int y)
{
	return ((x - window->min_x) | (window->max_x - x) |
		(y - window->min_y) | (window->max_y - y)) >= 0;
}

static __always_inline int kavc_vector_cost(const struct kavc_search *search,
					    int x, int y)
{
	return search->lambda * (kavc_se_bits(x - search->predicted_x) +
				 kavc_se_bits(y - search->predicted_y));
}

static __always_inline void kavc_keep_better(struct kavc_match *best, int x,
					     int y, int cost)
{
	/* Without a branch: which is better is hard to foresee. */
	int better = -(cost < best->cost);

	best->x ^= (best->x ^ x) & better;
	best->y ^= (best->y ^ y) & better;
	best->cost = kavc_min(best->cost, cost);
}

/* Tries the whole-sample vector in the window that is nearest to (@x, @y). */
static __always_inline void kavc_try_whole(const struct kavc_search *search,
					   struct kavc_match *best, int x,
					   int y, int width, int height)
{
	const struct kavc_window *window = &search->window;
	const u8 *at;

	x = kavc_clip((x + 2) & ~3, window->min_x, window->max_x);
	y = kavc_clip((y + 2) & ~3, window->min_y, window->max_y);
	at = search->reference + (y >> 2) * search->stride + (x >> 2);
	kavc_keep_better(best, x, y,
			 kavc_sad(search->source,
				  kavc_samples_at(at, search->stride), width,
				  height) +
				 kavc_vector_cost(search, x, y));
}

/* The four steps of a diamond. Step i ^ 1 undoes step i. */
static __always_inline int kavc_diamond_x(int step)
{
	return (s8)(0x01ff0000 >> 8 * step);
}

static __always_inline int kavc_diamond_y(int step)
{
	return (s8)(0x000001ff >> 8 * step);
}

/* Moves @best by a sample at a time while that pays, at most @range times. */
static __always_inline void kavc_walk_whole(const struct kavc_search *search,
					    struct kavc_match *best, int range,
					    int width, int height)
{
	while (range--) {
		struct kavc_match centre = *best;
		int step;

		for (step = 0; step < 4; step++)
			kavc_try_whole(search, best,
				       centre.x + 4 * kavc_diamond_x(step),
				       centre.y + 4 * kavc_diamond_y(step),
				       width, height);
		if (best->cost == centre.cost)
			break;
	}
}

#endif
