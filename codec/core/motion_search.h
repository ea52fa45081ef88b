/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The search for motion, which walks downhill from the best of some seeds: in
 * whole samples, and then in fractions over planes of half samples. Vectors are
 * in quarter samples; @width and @height are as in compare.h.
 */
#ifndef KAVC_CORE_MOTION_SEARCH_H
#define KAVC_CORE_MOTION_SEARCH_H

#include "codec/core/quarter_sample.h"

/* Above any real cost, yet three may be added up. */
#define KAVC_COST_NONE 0x20000000

/* Larger differences count as this one. */
#define KAVC_VECTOR_TABLE_REACH 256
extern const u8 kavc_vector_bits_table[2 * KAVC_VECTOR_TABLE_REACH + 1];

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
	const struct kavc_quarter_offsets *offsets;
	struct kavc_window window;
	/* Each bit of a vector's difference from this costs @lambda 16ths. */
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

/*
 * The bits of a difference, with those of the differences a step away beside.
 */
static __always_inline const u8 *kavc_bits_around(int difference)
{
	const int reach = KAVC_VECTOR_TABLE_REACH;

	return &kavc_vector_bits_table[reach + kavc_clip(difference, 4 - reach,
							 reach - 4)];
}

static __always_inline int kavc_vector_bits(const struct kavc_search *search,
					    int x, int y)
{
	return *kavc_bits_around(x - search->predicted_x) +
	       *kavc_bits_around(y - search->predicted_y);
}

static __always_inline int kavc_vector_cost(const struct kavc_search *search,
					    int x, int y)
{
	return search->lambda * kavc_vector_bits(search, x, y) >> 4;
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

/* Whether every vector within @distance of (@x, @y) is in the window. */
static __always_inline bool kavc_window_has_room(
	const struct kavc_window *window, int x, int y, int distance)
{
	return ((x - distance - window->min_x) |
		(window->max_x - distance - x) |
		(y - distance - window->min_y) |
		(window->max_y - distance - y)) >= 0;
}

/* The steps of a diamond go up, down, left and right. */
#define KAVC_DIAMOND_STEPS 4

static __always_inline int kavc_diamond_x(int step)
{
	return (s8)(0x01ff0000ULL >> 8 * step);
}

static __always_inline int kavc_diamond_y(int step)
{
	return (s8)(0x000001ffULL >> 8 * step);
}

/*
 * Takes the step of @distance, 4 at most, that lowers the cost most, given each
 * one's distortion. Returns false if none does.
 */
static __always_inline bool kavc_take_step(const struct kavc_search *search,
					   struct kavc_match *match,
					   const int *distortions, int distance)
{
	const u8 *across = kavc_bits_around(match->x - search->predicted_x);
	const u8 *down = kavc_bits_around(match->y - search->predicted_y);
	/*
	 * A cost with its step below it: the least tells both, without a
	 * branch.
	 */
	int rank = S32_MAX;
	int step;

#pragma GCC unroll 4
	for (step = 0; step < KAVC_DIAMOND_STEPS; step++) {
		int bits = across[distance * kavc_diamond_x(step)] +
			   down[distance * kavc_diamond_y(step)];
		int cost = distortions[step] + (search->lambda * bits >> 4);

		rank = kavc_min(rank, cost << 2 | step);
	}
	if (rank >> 2 >= match->cost)
		return false;
	match->x += distance * kavc_diamond_x(rank & 3);
	match->y += distance * kavc_diamond_y(rank & 3);
	match->cost = rank >> 2;
	return true;
}

static __always_inline struct kavc_prediction
kavc_whole_sample(const struct kavc_search *search, int x, int y)
{
	return kavc_samples_at(search->reference + y * search->stride + x,
			       search->stride);
}

/*
 * From the whole sample nearest to (@x, @y), which is in the window, moves by a
 * sample at a time while that pays, at most @range times.
 */
static __always_inline struct kavc_match
kavc_search_whole(const struct kavc_search *search, int x, int y, int range,
		  int width, int height)
{
	struct kavc_match best = { (x + 2) & ~3, (y + 2) & ~3 };

	best.cost =
		kavc_sad(search->source,
			 kavc_whole_sample(search, best.x >> 2, best.y >> 2),
			 width, height) +
		kavc_vector_cost(search, best.x, best.y);
	while (range-- &&
	       kavc_window_has_room(&search->window, best.x, best.y, 4)) {
		struct kavc_prediction from[KAVC_DIAMOND_STEPS];
		int sads[KAVC_DIAMOND_STEPS];
		int step;

#pragma GCC unroll 4
		for (step = 0; step < KAVC_DIAMOND_STEPS; step++)
			from[step] =
				kavc_whole_sample(search,
						  (best.x >> 2) +
							  kavc_diamond_x(step),
						  (best.y >> 2) +
							  kavc_diamond_y(step));
		kavc_sad4(sads, search->source, from, width, height);
		if (!kavc_take_step(search, &best, sads, 4))
			break;
	}
	return best;
}

static __always_inline struct kavc_prediction
kavc_search_at(const struct kavc_search *search, int x, int y)
{
	return kavc_quarter_sample(search->offsets, search->reference,
				   search->stride, x, y);
}

static __always_inline int kavc_sad_cost(const struct kavc_search *search,
					 int x, int y, int width, int height)
{
	return kavc_sad(search->source, kavc_search_at(search, x, y), width,
			height) +
	       kavc_vector_cost(search, x, y);
}

/* Moves @best by @distance at a time while that pays, at most @rounds times. */
static __always_inline void
kavc_search_fractions(const struct kavc_search *search, struct kavc_match *best,
		      int distance, int rounds, int width, int height)
{
	while (rounds-- && kavc_window_has_room(&search->window, best->x,
						best->y, distance)) {
		struct kavc_prediction from[KAVC_DIAMOND_STEPS];
		int sads[KAVC_DIAMOND_STEPS];
		int step;

#pragma GCC unroll 4
		for (step = 0; step < KAVC_DIAMOND_STEPS; step++) {
			int x = best->x + distance * kavc_diamond_x(step);
			int y = best->y + distance * kavc_diamond_y(step);

			from[step] = kavc_search_at(search, x, y);
		}
		kavc_sad4(sads, search->source, from, width, height);
		if (!kavc_take_step(search, best, sads, distance))
			break;
	}
}

/*
 * Looks along the axes through @best, at whole samples that double in distance
 * up to @reach, for motion that no walk would find.
 */
static __always_inline void kavc_search_far(const struct kavc_search *search,
					    struct kavc_match *best, int reach,
					    int width, int height)
{
	const struct kavc_window *window = &search->window;
	int centre_x = best->x & ~3, centre_y = best->y & ~3;
	int distance, step;

	for (distance = 8; distance <= 4 * reach; distance *= 2) {
		for (step = 0; step < KAVC_DIAMOND_STEPS; step++) {
			int x = centre_x + distance * kavc_diamond_x(step);
			int y = centre_y + distance * kavc_diamond_y(step);
			int sad;

			if (!kavc_in_window(window, x, y))
				continue;
			sad = kavc_sad(search->source,
				       kavc_whole_sample(search, x >> 2,
							 y >> 2),
				       width, height);
			kavc_keep_better(best, x, y,
					 sad + kavc_vector_cost(search, x, y));
		}
	}
}

#define KAVC_MAX_SEEDS 10

/* Vectors to start from, without repeats. A tie goes to the earlier. */
struct kavc_seeds {
	/* x in the low half, y in the high. */
	u32 vector[KAVC_MAX_SEEDS];
	int count;
};

static __always_inline u32 kavc_pack_vector(int x, int y)
{
	return (u16)x | (u32)y << 16;
}

static __always_inline void kavc_add_seed(struct kavc_seeds *seeds, u32 vector)
{
	bool known = false;
	int i;

	for (i = 0; i < seeds->count; i++)
		known |= seeds->vector[i] == vector;
	seeds->vector[seeds->count] = vector;
	seeds->count += !known;
}

static __always_inline struct kavc_match
kavc_best_seed(const struct kavc_search *search, const struct kavc_seeds *seeds,
	       int width, int height)
{
	const struct kavc_window *window = &search->window;
	struct kavc_match best = { .cost = KAVC_COST_NONE };
	int i;

	for (i = 0; i < seeds->count; i++) {
		s32 vector = seeds->vector[i];
		int x = kavc_clip((s16)vector, window->min_x, window->max_x);
		int y = kavc_clip(vector >> 16, window->min_y, window->max_y);

		kavc_keep_better(&best, x, y,
				 kavc_sad_cost(search, x, y, width, height));
	}
	return best;
}

#endif
