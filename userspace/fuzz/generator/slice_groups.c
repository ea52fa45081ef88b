// SPDX-License-Identifier: GPL-2.0
/*
 * Slice groups: their syntax in a PPS, and their maps (8.2.2). A map is made
 * from any values, since they may be false or meant for another picture size.
 */
#include "userspace/fuzz/generator/state.h"

enum {
	INTERLEAVED,
	DISPERSED,
	FOREGROUND,
	BOX_OUT,
	RASTER,
	WIPE,
	EXPLICIT
};

static int map_units(const struct sps *sps)
{
	return sps->width * sps->map_height;
}

static void write_rectangle(struct generator *gen, struct slice_groups *groups,
			    int group)
{
	int width = gen->sps.width, last = map_units(&gen->sps) - 1;
	int first = pick(gen, last + 1);
	int right = between(gen, first % width, width - 1);
	int bottom = between(gen, first / width, last / width);

	groups->top_left[group] = header_ue(gen, first, last);
	groups->bottom_right[group] = header_ue(gen, bottom * width + right,
						last);
}

static void write_ids(struct generator *gen, struct slice_groups *groups)
{
	u32 last = map_units(&gen->sps) - 1, i;

	last = header_ue(gen, last, last);
	for (i = 0; i <= last && i < GENERATOR_MAX_MBS; i++)
		groups->ids[i] = header_bits(gen,
					     kavc_log2(groups->count - 1) + 1,
					     pick(gen, groups->count));
}

void write_slice_groups(struct generator *gen, struct slice_groups *groups)
{
	int last = map_units(&gen->sps) - 1, i;

	groups->type = pick(gen, EXPLICIT + 1);
	if (groups->type >= BOX_OUT && groups->type <= WIPE && !oddity(gen, 4))
		groups->count = kavc_min(groups->count, 2);
	groups->count = 1 + at_most(header_ue(gen, groups->count - 1, 7),
				    MAX_REPEATS);
	if (groups->count == 1)
		return;
	switch (header_ue(gen, groups->type, EXPLICIT)) {
	case INTERLEAVED:
		for (i = 0; i < groups->count; i++)
			groups->run[i % 8] = header_ue(gen, skewed(gen, last),
						       last);
		break;
	case FOREGROUND:
		for (i = 0; i < groups->count - 1; i++)
			write_rectangle(gen, groups, i % 8);
		break;
	case BOX_OUT:
	case RASTER:
	case WIPE:
		groups->reverse = any_flag(gen, 128);
		groups->rate = 1 + header_ue(gen, skewed(gen, last), last) %
					   BIT(20);
		break;
	case EXPLICIT:
		write_ids(gen, groups);
		break;
	}
	groups->count = kavc_min(groups->count, 8);
}

/* Zero if slices have no slice_group_change_cycle. */
u32 last_change_cycle(const struct generator *gen)
{
	u32 rate = gen->picture.pps->groups.rate;

	return rate ? DIV_ROUND_UP(map_units(&gen->sps), rate) : 0;
}

static int interleaved_group(const struct slice_groups *groups, u32 unit)
{
	int group = 0;

	for (; unit > groups->run[group]; group = (group + 1) % groups->count)
		unit -= groups->run[group] + 1;
	return group;
}

static int foreground_group(const struct slice_groups *groups, u32 x, u32 y,
			    u32 width)
{
	int group;

	for (group = 0; group < groups->count - 1; group++)
		if (x >= groups->top_left[group] % width &&
		    y >= groups->top_left[group] / width &&
		    x <= groups->bottom_right[group] % width &&
		    y <= groups->bottom_right[group] / width)
			break;
	return group;
}

/* 8.2.2.4 is a spiral from the centre, less what falls outside the picture. */
static void map_box_out(u8 *map, const struct sps *sps, bool reverse, int size)
{
	int x = (sps->width - reverse) / 2, y = (sps->map_height - reverse) / 2;
	int dx = reverse - 1, dy = reverse, leg, step;

	memset(map, 1, map_units(sps));
	for (leg = 2; size; leg++) {
		for (step = 0; step < leg / 2 && size; step++) {
			if (x >= 0 && x < sps->width && y >= 0 &&
			    y < sps->map_height) {
				map[y * sps->width + x] = 0;
				size--;
			}
			x += dx;
			y += dy;
		}
		swap(dx, dy);
		if (reverse)
			dy = -dy;
		else
			dx = -dx;
	}
}

static int group_of(const struct slice_groups *groups, const struct sps *sps,
		    int unit, int size)
{
	int x = unit % sps->width, y = unit / sps->width;
	int upper_left = groups->reverse ? map_units(sps) - size : size;

	switch (groups->type) {
	case INTERLEAVED:
		return interleaved_group(groups, unit);
	case DISPERSED:
		return (x + y * groups->count / 2) % groups->count;
	case FOREGROUND:
		return foreground_group(groups, x, y, sps->width);
	case RASTER:
		return (unit >= upper_left) ^ groups->reverse;
	case WIPE:
		return (x * sps->map_height + y >= upper_left) ^
		       groups->reverse;
	default:
		return groups->ids[unit] % groups->count;
	}
}

void map_slice_groups(struct generator *gen)
{
	struct picture *picture = &gen->picture;
	const struct slice_groups *groups = &picture->pps->groups;
	const struct sps *sps = &gen->sps;
	int units = map_units(sps), width = sps->width, i;
	int size = kavc_min(picture->change_cycle * groups->rate, units);
	u8 *map = picture->groups;

	if (groups->count == 1) {
		memset(map, 0, picture->units);
		return;
	}
	if (groups->type == BOX_OUT)
		map_box_out(map, sps, groups->reverse, size);
	else
		for (i = 0; i < units; i++)
			map[i] = group_of(groups, sps, i, size);
	/* 8.2.2.8: a map unit is then two macroblocks. */
	if (picture->units > units)
		for (i = picture->units - 1; i >= 0; i--)
			map[i] = map[i / width / 2 * width + i % width];
}

/* Past the picture's end, it goes on counting. */
int next_unit(const struct picture *picture, int unit)
{
	int next = unit + 1;

	while (next < picture->units &&
	       picture->groups[next] != picture->groups[unit])
		next++;
	return next;
}
