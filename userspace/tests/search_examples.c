// SPDX-License-Identifier: GPL-2.0
/* Runs the textbook searches on made-up blocks, for test_search.py. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "userspace/cli/search/probe.h"

/* Of the reference, whose middle the zero vector points at. */
#define REACH 24
#define SIDE (2 * REACH + 16)

static u32 step_of(void *context, u32 index, u8 step)
{
	char **differences = context;

	printf("%u.%d ", index + 1, step + 1);
	return atoi(differences[3 * index + step]);
}

/* Prints the order in which four vectors of three differences are looked at. */
static void race(char **differences)
{
	u64 keys[4], winner;

	for (u32 index = 0; index < 4; index++)
		keys[index] = kavc_race_key(0, index);
	winner = kavc_race(keys, 4, 3, step_of, differences);
	printf("winner=%u sum=%llu\n", ((u32)winner >> 8) + 1, winner >> 32);
}

static bool read_request(struct kavc_search_request *r)
{
	struct kavc_reach_box *box = &r->allowed;

	return scanf("%d %d %d %d %d %d %d %d %d", &r->width, &r->height,
		     &box->min_x, &box->max_x, &box->min_y, &box->max_y,
		     &r->predicted_x, &r->predicted_y, &r->lambda) == 9 &&
	       getchar() == '\n';
}

/*
 * Each request is a line, a block and a reference; a width of 0 alone begins a
 * picture. The copy that is searched ends where the allowed vectors do, for ASan.
 */
static void search(struct kavc_searcher *searcher)
{
	struct kavc_search_request r = { .source_stride = 16 };
	static u8 block[16 * 16], plane[SIDE * SIDE];

	while (read_request(&r)) {
		int width = kavc_box_width(&r.allowed) + r.width - 1;
		int height = kavc_box_height(&r.allowed) + r.height - 1;
		struct kavc_whole_vector found;
		u8 *area;

		if (!r.width) {
			kavc_search_begin_picture(searcher);
			continue;
		}
		area = malloc(width * height);
		if (!area || !fread(block, sizeof(block), 1, stdin) ||
		    !fread(plane, sizeof(plane), 1, stdin))
			abort();
		for (int y = 0; y < height; y++)
			memcpy(area + y * width,
			       plane + (REACH + r.allowed.min_y + y) * SIDE +
				       REACH + r.allowed.min_x,
			       width);
		r.source = block;
		r.reference = area - r.allowed.min_y * width - r.allowed.min_x;
		r.reference_stride = width;
		searcher->counts = (struct kavc_search_counts){};
		found = kavc_search_block(searcher, &r);
		printf("%d %d %llu %llu %llu\n", found.x, found.y,
		       searcher->counts.cost, searcher->counts.candidates,
		       searcher->counts.operations);
		free(area);
	}
}

/* "race" and twelve differences; or a method, a range and perhaps "adaptive". */
int main(int argc, char **argv)
{
	struct kavc_searcher searcher = { .adaptive = argc > 3 };

	if (!strcmp(argv[1], "race")) {
		race(argv + 2);
		return 0;
	}
	while (strcmp(kavc_search_names[searcher.method].name, argv[1]))
		searcher.method++;
	searcher.range = atoi(argv[2]);
	search(&searcher);
	return 0;
}
