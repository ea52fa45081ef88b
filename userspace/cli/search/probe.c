// SPDX-License-Identifier: GPL-2.0
/* The cost of a vector, which is the same for every method. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "probe.h"

static struct kavc_reach_box narrow(const struct kavc_reach_box *box,
				    struct kavc_whole_vector centre, int range)
{
	return (struct kavc_reach_box){
		.min_x = MAX(box->min_x, centre.x - range),
		.max_x = MIN(box->max_x, centre.x + range),
		.min_y = MAX(box->min_y, centre.y - range),
		.max_y = MIN(box->max_y, centre.y + range),
	};
}

static int nearest_within(int quarters, int low, int high)
{
	return MAX(low, MIN((quarters + 2) >> 2, high));
}

void kavc_probe_begin(struct kavc_probe *probe,
		      const struct kavc_search_request *request, int range)
{
	const struct kavc_reach_box *allowed = &request->allowed;

	probe->request = request;
	probe->centre.x = nearest_within(request->predicted_x, allowed->min_x,
					 allowed->max_x);
	probe->centre.y = nearest_within(request->predicted_y, allowed->min_y,
					 allowed->max_y);
	probe->limit = narrow(allowed, probe->centre, range);
	kavc_probe_set_range(probe, range);
	probe->best = probe->centre;
	probe->counts = (struct kavc_search_counts){ .blocks = 1,
						     .cost = UINT32_MAX };
	memset(probe->tried, 0,
	       kavc_box_width(&probe->limit) * kavc_box_height(&probe->limit) /
			       8 +
		       1);
}

void kavc_probe_set_range(struct kavc_probe *probe, int range)
{
	probe->range = range;
	probe->window = narrow(&probe->limit, probe->centre, range);
}

/* As a signed Exp-Golomb code. */
static int difference_bits(int difference)
{
	return 63 - 2 * __builtin_clz(2 * abs(difference) + 1);
}

u32 kavc_probe_price(const struct kavc_probe *probe, int x, int y)
{
	const struct kavc_search_request *request = probe->request;
	int bits = difference_bits(4 * x - request->predicted_x) +
		   difference_bits(4 * y - request->predicted_y);

	return request->lambda * bits >> 4;
}

/* The compiler makes vectors of a constant @width. */
static __always_inline u32 sad_of(const struct kavc_search_request *request,
				  const u8 *source, const u8 *reference,
				  int width, int lines)
{
	int sad = 0;

	for (; lines; lines--) {
		for (int x = 0; x < width; x++)
			sad += abs(source[x] - reference[x]);
		source += request->source_stride;
		reference += request->reference_stride;
	}
	return sad;
}

u32 kavc_probe_sad(struct kavc_probe *probe, int x, int y, int first, int lines)
{
	const struct kavc_search_request *request = probe->request;
	const u8 *source = request->source + first * request->source_stride;
	const u8 *reference = request->reference +
			      (y + first) * request->reference_stride + x;

	probe->counts.operations += request->width * lines;
	if (request->width == 16)
		return sad_of(request, source, reference, 16, lines);
	if (request->width == 8)
		return sad_of(request, source, reference, 8, lines);
	return sad_of(request, source, reference, 4, lines);
}

bool kavc_probe_would_win(const struct kavc_probe *probe, int x, int y,
			  u32 cost)
{
	if (cost != probe->counts.cost)
		return cost < probe->counts.cost;
	return y != probe->best.y ? y < probe->best.y : x < probe->best.x;
}

void kavc_probe_try(struct kavc_probe *probe, int x, int y)
{
	const struct kavc_reach_box *limit = &probe->limit;
	u32 bit = (y - limit->min_y) * kavc_box_width(limit) + x - limit->min_x;
	u32 cost;

	if (!kavc_box_has(&probe->window, x, y) ||
	    probe->tried[bit / 8] & (1 << bit % 8))
		return;
	probe->tried[bit / 8] |= 1 << bit % 8;
	probe->counts.candidates++;
	cost = kavc_probe_sad(probe, x, y, 0, probe->request->height) +
	       kavc_probe_price(probe, x, y);
	if (kavc_probe_would_win(probe, x, y, cost)) {
		probe->best = (struct kavc_whole_vector){ x, y };
		probe->counts.cost = cost;
	}
}
