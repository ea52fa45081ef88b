// SPDX-License-Identifier: GPL-2.0
/* The full search, and two ways to its answer with fewer operations. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "probe.h"

/* A cell costs three additions and a difference, so a smaller one saves nothing. */
#define SMALLEST_CELL 4
#define CELL_OPERATIONS 4

void kavc_search_full(struct kavc_probe *probe)
{
	const struct kavc_reach_box *window = &probe->window;

	for (int y = window->min_y; y <= window->max_y; y++)
		for (int x = window->min_x; x <= window->max_x; x++)
			kavc_probe_try(probe, x, y);
}

static void sift_down(u64 *heap, u32 count, u32 at)
{
	u64 key = heap[at];

	for (u32 child; (child = 2 * at + 1) < count; at = child) {
		child += child + 1 < count && heap[child + 1] < heap[child];
		if (key < heap[child])
			break;
		heap[at] = heap[child];
	}
	heap[at] = key;
}

static u32 index_of(u64 key)
{
	return (u32)key >> 8;
}

/* A key's low byte counts its steps. */
u64 kavc_race(u64 *keys, u32 count, u8 steps,
	      u32 (*step_of)(void *context, u32 index, u8 step), void *context)
{
	for (u32 at = count / 2; at--;)
		sift_down(keys, count, at);
	while ((u8)*keys < steps) {
		*keys += kavc_race_key(step_of(context, index_of(*keys),
					       (u8)*keys),
				       0) +
			 1;
		sift_down(keys, count, 0);
	}
	return *keys;
}

static struct kavc_whole_vector vector_at(const struct kavc_reach_box *window,
					  int index)
{
	int width = kavc_box_width(window);

	return (struct kavc_whole_vector){ window->min_x + index % width,
					   window->min_y + index / width };
}

static u32 line_sad(void *context, u32 index, u8 line)
{
	struct kavc_probe *probe = context;
	struct kavc_whole_vector vector = vector_at(&probe->window, index);

	probe->counts.candidates += !line;
	return kavc_probe_sad(probe, vector.x, vector.y, line, 1);
}

/* Winner-update: only the candidate with the least sum so far gets another line. */
void kavc_search_winner(struct kavc_probe *probe)
{
	const struct kavc_reach_box *window = &probe->window;
	u64 keys[KAVC_WINDOW_SIDE * KAVC_WINDOW_SIDE], winner;
	u32 count = 0;

	for (int y = window->min_y; y <= window->max_y; y++)
		for (int x = window->min_x; x <= window->max_x; x++, count++)
			keys[count] =
				kavc_race_key(kavc_probe_price(probe, x, y),
					      count);
	winner = kavc_race(keys, count, probe->request->height, line_sad,
			   probe);
	probe->best = vector_at(window, index_of(winner));
	probe->counts.cost = winner >> 32;
}

/* Each entry is the sum of the samples above it and to its left. */
struct sums {
	int stride;
	int *entries;
};

static void add_up(struct kavc_probe *probe, struct sums *sums, const u8 *from,
		   ptrdiff_t stride, int width, int height)
{
	int *to = sums->entries;

	sums->stride = width + 1;
	memset(to, 0, sums->stride * sizeof(*to));
	for (int y = 0; y < height; y++, from += stride) {
		int line = 0;

		to += sums->stride;
		to[0] = 0;
		for (int x = 1; x <= width; x++) {
			line += from[x - 1];
			to[x] = to[x - sums->stride] + line;
		}
	}
	probe->counts.operations += 2 * width * height;
}

static int cell_sum(const struct sums *sums, int x, int y, int side)
{
	const int *top = sums->entries + y * sums->stride + x;
	const int *bottom = top + side * sums->stride;

	return bottom[side] - bottom[0] - top[side] + top[0];
}

/* The block's own sums are the same for every candidate, and are not counted again. */
static u32 lower_bound(struct kavc_probe *probe, const struct sums *block,
		       const struct sums *area, int left, int top, int side)
{
	u32 bound = 0;

	for (int y = 0; y < probe->request->height; y += side) {
		for (int x = 0; x < probe->request->width; x += side) {
			bound += abs(cell_sum(block, x, y, side) -
				     cell_sum(area, left + x, top + y, side));
			probe->counts.operations += CELL_OPERATIONS;
		}
	}
	return bound;
}

static bool survives(struct kavc_probe *probe, const struct sums *block,
		     const struct sums *area, int x, int y)
{
	const struct kavc_search_request *request = probe->request;
	u32 price = kavc_probe_price(probe, x, y);

	if (!kavc_probe_would_win(probe, x, y, price))
		return false;
	for (int side = MIN(request->width, request->height);
	     side >= SMALLEST_CELL; side /= 2) {
		u32 bound = lower_bound(probe, block, area,
					x - probe->window.min_x,
					y - probe->window.min_y, side);

		if (!kavc_probe_would_win(probe, x, y, price + bound)) {
			probe->counts.candidates++;
			return false;
		}
	}
	return true;
}

/* No level of a pyramid of sums differs by more than the level below it does. */
void kavc_search_pyramid(struct kavc_probe *probe)
{
	const struct kavc_search_request *request = probe->request;
	const struct kavc_reach_box *window = &probe->window;
	int block_entries[17 * 17];
	int area_entries[(KAVC_AREA_SIDE + 1) * (KAVC_AREA_SIDE + 1)];
	struct sums block = { .entries = block_entries };
	struct sums area = { .entries = area_entries };

	add_up(probe, &block, request->source, request->source_stride,
	       request->width, request->height);
	add_up(probe, &area,
	       request->reference + window->min_y * request->reference_stride +
		       window->min_x,
	       request->reference_stride,
	       kavc_box_width(window) + request->width - 1,
	       kavc_box_height(window) + request->height - 1);
	kavc_probe_try(probe, probe->centre.x, probe->centre.y);
	for (int y = window->min_y; y <= window->max_y; y++)
		for (int x = window->min_x; x <= window->max_x; x++)
			if ((x != probe->centre.x || y != probe->centre.y) &&
			    survives(probe, &block, &area, x, y))
				kavc_probe_try(probe, x, y);
}
