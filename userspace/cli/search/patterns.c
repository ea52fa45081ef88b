// SPDX-License-Identifier: GPL-2.0
/* The searches that move a pattern downhill, and may end in a local minimum. */
#include "probe.h"

/* Each ends with the centre. */
static const struct kavc_whole_vector square[] = {
	{ -1, -1 }, { 0, -1 }, { 1, -1 }, { -1, 0 }, { 1, 0 },
	{ -1, 1 },  { 0, 1 },  { 1, 1 },  { 0, 0 },
};

static const struct kavc_whole_vector small_diamond[] = {
	{ 0, -1 }, { -1, 0 }, { 1, 0 }, { 0, 1 }, { 0, 0 },
};

static const struct kavc_whole_vector large_diamond[] = {
	{ 0, -2 }, { -1, -1 }, { 1, -1 }, { -2, 0 }, { 2, 0 },
	{ -1, 1 }, { 1, 1 },   { 0, 2 },  { 0, 0 },
};

static const struct kavc_whole_vector hexagon[] = {
	{ -1, -2 }, { 1, -2 }, { -2, 0 }, { 2, 0 },
	{ -1, 2 },  { 1, 2 },  { 0, 0 },
};

static void try_pattern(struct kavc_probe *probe,
			struct kavc_whole_vector around,
			const struct kavc_whole_vector *point, int scale)
{
	for (;; point++) {
		kavc_probe_try(probe, around.x + scale * point->x,
			       around.y + scale * point->y);
		if (!point->x && !point->y)
			return;
	}
}

static void walk(struct kavc_probe *probe,
		 const struct kavc_whole_vector *pattern)
{
	struct kavc_whole_vector around;

	do {
		around = probe->best;
		try_pattern(probe, around, pattern, 1);
	} while (around.x != probe->best.x || around.y != probe->best.y);
}

void kavc_try_square(struct kavc_probe *probe, struct kavc_whole_vector around,
		     int distance)
{
	try_pattern(probe, around, square, distance);
}

/* Three steps reach 7 samples; a longer range takes more. */
void kavc_search_three_step(struct kavc_probe *probe)
{
	int distance = 1;

	while (2 * distance < probe->range)
		distance *= 2;
	for (; distance; distance /= 2)
		kavc_try_square(probe, probe->best, distance);
}

void kavc_search_diamond(struct kavc_probe *probe)
{
	walk(probe, large_diamond);
	try_pattern(probe, probe->best, small_diamond, 1);
}

void kavc_search_hex(struct kavc_probe *probe)
{
	walk(probe, hexagon);
	try_pattern(probe, probe->best, small_diamond, 1);
}

void kavc_search_squares(struct kavc_probe *probe)
{
	walk(probe, square);
}
