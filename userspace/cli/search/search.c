// SPDX-License-Identifier: GPL-2.0
/* Chooses a block's method and range, and adds up the work. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "probe.h"

/* In hundredths of a percent: what a range of 4 covered in five test clips. */
#define COVERAGE 9117
#define WIDEST_COVERING (KAVC_SEARCH_DISTANCES - 2)

/* Above these MADs, a block has medium and high motion. */
#define MEDIUM_MAD 4
#define HIGH_MAD 10

const struct kavc_choice kavc_search_names[KAVC_SEARCH_METHODS + 1] = {
	{ "preset", KAVC_SEARCH_PRESET },
	{ "full", KAVC_SEARCH_FULL },
	{ "winner", KAVC_SEARCH_WINNER },
	{ "pyramid", KAVC_SEARCH_PYRAMID },
	{ "three-step", KAVC_SEARCH_THREE_STEP },
	{ "diamond", KAVC_SEARCH_DIAMOND },
	{ "hex", KAVC_SEARCH_HEX },
	{ "hierarchical", KAVC_SEARCH_HIERARCHICAL },
	{ "mad", KAVC_SEARCH_MAD },
};

static void search_by_mad(struct kavc_probe *probe)
{
	struct kavc_whole_vector centre = probe->centre;
	u32 samples = probe->request->width * probe->request->height, sad;

	kavc_probe_try(probe, centre.x, centre.y);
	sad = probe->counts.cost - kavc_probe_price(probe, centre.x, centre.y);
	if (sad <= MEDIUM_MAD * samples)
		kavc_probe_set_range(probe, (probe->range + 3) / 4);
	else if (sad <= HIGH_MAD * samples)
		kavc_probe_set_range(probe, (probe->range + 1) / 2);
	kavc_search_full(probe);
}

static void (*const methods[KAVC_SEARCH_METHODS])(struct kavc_probe *probe) = {
	[KAVC_SEARCH_FULL] = kavc_search_full,
	[KAVC_SEARCH_WINNER] = kavc_search_winner,
	[KAVC_SEARCH_PYRAMID] = kavc_search_pyramid,
	[KAVC_SEARCH_THREE_STEP] = kavc_search_three_step,
	[KAVC_SEARCH_DIAMOND] = kavc_search_diamond,
	[KAVC_SEARCH_HEX] = kavc_search_hex,
	[KAVC_SEARCH_HIERARCHICAL] = kavc_search_hierarchical,
	[KAVC_SEARCH_MAD] = search_by_mad,
};

/* A picture without vectors leaves the range as it was. */
void kavc_search_begin_picture(struct kavc_searcher *searcher)
{
	u64 vectors = 0, covered = searcher->distances[0];
	int range = 0;

	for (int i = 0; i < KAVC_SEARCH_DISTANCES; i++)
		vectors += searcher->distances[i];
	if (!vectors)
		return;
	while (range < WIDEST_COVERING && 10000 * covered < COVERAGE * vectors)
		covered += searcher->distances[++range];
	searcher->covering = range;
	searcher->has_covering = true;
	memset(searcher->distances, 0, sizeof(searcher->distances));
}

static int distance_of(int x, int y)
{
	return MAX(abs(x), abs(y));
}

static void search_adaptively(const struct kavc_searcher *searcher,
			      struct kavc_probe *probe)
{
	int range = searcher->has_covering ? searcher->covering :
					     WIDEST_COVERING;

	kavc_probe_set_range(probe, range);
	methods[searcher->method](probe);
	if (distance_of(probe->best.x - probe->centre.x,
			probe->best.y - probe->centre.y) < probe->range)
		return;
	kavc_probe_set_range(probe, searcher->range);
	kavc_search_squares(probe);
}

static void add(u64 *sum, u64 part)
{
	__atomic_fetch_add(sum, part, __ATOMIC_RELAXED);
}

struct kavc_whole_vector
kavc_search_block(struct kavc_searcher *searcher,
		  const struct kavc_search_request *request)
{
	struct kavc_probe probe;
	int distance;

	kavc_probe_begin(&probe, request, searcher->range);
	if (searcher->adaptive)
		search_adaptively(searcher, &probe);
	else
		methods[searcher->method](&probe);

	distance = distance_of(probe.best.x, probe.best.y);
	add(&searcher->distances[MIN(distance, KAVC_SEARCH_DISTANCES - 1)], 1);
	add(&searcher->counts.blocks, probe.counts.blocks);
	add(&searcher->counts.candidates, probe.counts.candidates);
	add(&searcher->counts.operations, probe.counts.operations);
	add(&searcher->counts.cost, probe.counts.cost);
	return probe.best;
}

static void begin_hook(void *context)
{
	kavc_search_begin_picture(context);
}

static struct kavc_whole_vector
search_hook(void *context, const struct kavc_search_request *request)
{
	return kavc_search_block(context, request);
}

struct kavc_encoder_hooks kavc_search_hooks(struct kavc_searcher *searcher)
{
	return (struct kavc_encoder_hooks){ .context = searcher,
					    .begin_picture = begin_hook,
					    .search = search_hook };
}
