// SPDX-License-Identifier: GPL-2.0
/* A full search in a reduced copy, which each larger copy then refines. */
#include <stdlib.h>
#include <sys/param.h>

#include "probe.h"

#define MAX_LEVEL 2
#define HALF_AREA_SIDE (KAVC_AREA_SIDE / 2)

/* Each entry is the sum of a square of samples. */
struct layer {
	int width;
	int height;
	u16 entries[HALF_AREA_SIDE * HALF_AREA_SIDE];
};

/* The layers of level n are at n - 1. */
struct hierarchy {
	struct kavc_probe *probe;
	/* The vector that points at the area's first sample. */
	struct kavc_whole_vector origin;
	struct layer block[MAX_LEVEL];
	struct layer area[MAX_LEVEL];
};

/* Returns the additions. */
static int reduce(struct layer *layers, int levels, const u8 *from,
		  ptrdiff_t stride, int width, int height)
{
	struct layer *half = layers, *quarter = layers + 1;

	half->width = width / 2;
	half->height = height / 2;
	for (int y = 0; y < half->height; y++) {
		for (int x = 0; x < half->width; x++) {
			const u8 *at = from + 2 * (y * stride + x);

			half->entries[y * half->width + x] =
				at[0] + at[1] + at[stride] + at[stride + 1];
		}
	}
	quarter->width = half->width / 2;
	quarter->height = levels > 1 ? half->height / 2 : 0;
	for (int y = 0; y < quarter->height; y++) {
		for (int x = 0; x < quarter->width; x++) {
			const u16 *at = half->entries +
					2 * (y * half->width + x);

			quarter->entries[y * quarter->width + x] =
				at[0] + at[1] + at[half->width] +
				at[half->width + 1];
		}
	}
	return 3 *
	       (half->width * half->height + quarter->width * quarter->height);
}

static u32 cost_at(struct hierarchy *h, int level, int x, int y)
{
	const struct layer *block = &h->block[level - 1],
			   *area = &h->area[level - 1];
	const u16 *from = area->entries +
			  ((y - h->origin.y) >> level) * area->width +
			  ((x - h->origin.x) >> level);
	u32 cost = kavc_probe_price(h->probe, x, y);

	for (int line = 0; line < block->height; line++)
		for (int i = 0; i < block->width; i++)
			cost += abs(block->entries[line * block->width + i] -
				    from[line * area->width + i]);
	h->probe->counts.candidates++;
	h->probe->counts.operations += block->width * block->height;
	return cost;
}

/* Among the vectors that @level has within @reach of @around, which is one. */
static struct kavc_whole_vector best_at(struct hierarchy *h, int level,
					struct kavc_whole_vector around,
					int reach)
{
	const struct kavc_reach_box *window = &h->probe->window;
	int right = MIN(around.x + reach, window->max_x);
	int bottom = MIN(around.y + reach, window->max_y);
	struct kavc_whole_vector best = around;
	u32 least = UINT32_MAX;

	for (int y = MAX(around.y - reach, h->origin.y); y <= bottom;
	     y += 1 << level) {
		for (int x = MAX(around.x - reach, h->origin.x); x <= right;
		     x += 1 << level) {
			u32 cost = cost_at(h, level, x, y);

			if (cost < least) {
				best = (struct kavc_whole_vector){ x, y };
				least = cost;
			}
		}
	}
	return best;
}

void kavc_search_hierarchical(struct kavc_probe *probe)
{
	const struct kavc_search_request *request = probe->request;
	const struct kavc_reach_box *window = &probe->window;
	int levels = MIN(request->width, request->height) == 16 ? MAX_LEVEL : 1;
	struct kavc_whole_vector best = { window->min_x, window->min_y };
	ptrdiff_t stride = request->reference_stride;
	struct hierarchy h;

	h.probe = probe;
	h.origin = best;
	probe->counts.operations += reduce(h.block, levels, request->source,
					   request->source_stride,
					   request->width, request->height);
	probe->counts.operations +=
		reduce(h.area, levels,
		       request->reference + best.y * stride + best.x, stride,
		       kavc_box_width(window) + request->width - 1,
		       kavc_box_height(window) + request->height - 1);

	best = best_at(&h, levels, best, KAVC_WINDOW_SIDE);
	for (int level = levels - 1; level; level--)
		best = best_at(&h, level, best, 1 << level);
	kavc_try_square(probe, best, 1);
	/* The coarsest level need not have the predicted vector. */
	kavc_probe_try(probe, probe->centre.x, probe->centre.y);
}
