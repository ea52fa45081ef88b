/* SPDX-License-Identifier: GPL-2.0 */
/* One block's search: what the methods share, and the methods. */
#ifndef KAVC_CLI_PROBE_H
#define KAVC_CLI_PROBE_H

#include "search.h"

#define KAVC_WINDOW_SIDE (2 * KAVC_SEARCH_MAX_RANGE + 1)
/* Of the samples that all candidates in a window cover. */
#define KAVC_AREA_SIDE (KAVC_WINDOW_SIDE + 15)

/**
 * struct kavc_probe - a search under way
 * @request: the block
 * @centre: the allowed vector that is nearest to the predicted one
 * @limit: what the searcher's range leaves of the allowed vectors
 * @range: how far a method may go from @centre
 * @window: what that leaves of @limit
 * @best: the cheapest vector so far; of equals, the first in raster order
 * @counts: the work so far, and the cost of @best
 * @tried: a bit for each vector of @limit whose SAD has been taken
 */
struct kavc_probe {
	const struct kavc_search_request *request;
	struct kavc_whole_vector centre;
	struct kavc_reach_box limit;
	int range;
	struct kavc_reach_box window;
	struct kavc_whole_vector best;
	struct kavc_search_counts counts;
	u8 tried[KAVC_WINDOW_SIDE * KAVC_WINDOW_SIDE / 8 + 1];
};

static inline int kavc_box_width(const struct kavc_reach_box *box)
{
	return box->max_x - box->min_x + 1;
}

static inline int kavc_box_height(const struct kavc_reach_box *box)
{
	return box->max_y - box->min_y + 1;
}

static inline bool kavc_box_has(const struct kavc_reach_box *box, int x, int y)
{
	return x >= box->min_x && x <= box->max_x && y >= box->min_y &&
	       y <= box->max_y;
}

/* In probe.c. */
void kavc_probe_begin(struct kavc_probe *probe,
		      const struct kavc_search_request *request, int range);
void kavc_probe_set_range(struct kavc_probe *probe, int range);

/* Of the vector's bits, in the unit of SAD. */
u32 kavc_probe_price(const struct kavc_probe *probe, int x, int y);

/* Of so many @lines from @first on. It is counted. */
u32 kavc_probe_sad(struct kavc_probe *probe, int x, int y, int first,
		   int lines);

bool kavc_probe_would_win(const struct kavc_probe *probe, int x, int y,
			  u32 cost);

/* Takes a vector's whole cost, unless it is outside the window or known. */
void kavc_probe_try(struct kavc_probe *probe, int x, int y);

/* In exact.c: these find the window's best. */
void kavc_search_full(struct kavc_probe *probe);
void kavc_search_winner(struct kavc_probe *probe);
void kavc_search_pyramid(struct kavc_probe *probe);

/* A candidate in a race. Keys rank by their sum, and then by their index. */
static inline u64 kavc_race_key(u32 sum, u32 index)
{
	return (u64)sum << 32 | index << 8;
}

/*
 * Adds a step to whichever of @count keys is the least, until that one has had
 * all @steps. Returns its key.
 */
u64 kavc_race(u64 *keys, u32 count, u8 steps,
	      u32 (*step_of)(void *context, u32 index, u8 step), void *context);

/* In patterns.c. */
void kavc_search_three_step(struct kavc_probe *probe);
void kavc_search_diamond(struct kavc_probe *probe);
void kavc_search_hex(struct kavc_probe *probe);
void kavc_search_squares(struct kavc_probe *probe);
void kavc_try_square(struct kavc_probe *probe, struct kavc_whole_vector around,
		     int distance);

/* In hierarchical.c. */
void kavc_search_hierarchical(struct kavc_probe *probe);

#endif
