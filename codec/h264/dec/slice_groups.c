// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The seven kinds of slice group map (8.2.2.1 to 8.2.2.8). */
#include "codec/h264/dec/slice_groups.h"

/* A grid of map units. */
struct map {
	u8 *group;
	u32 width;
	u32 height;
	u32 size;
};

static void map_interleaved(const struct map *map,
			    const struct kavc_slice_groups *groups)
{
	u32 group = 0, run = 0, i;

	for (i = 0; i < map->size; i++, run++) {
		if (run == groups->run_length[group]) {
			group = (group + 1) % groups->count;
			run = 0;
		}
		map->group[i] = group;
	}
}

static void map_dispersed(const struct map *map, u32 count)
{
	u32 i;

	for (i = 0; i < map->size; i++)
		map->group[i] = (i % map->width + i / map->width * count / 2) %
				count;
}

static bool map_foreground(const struct map *map,
			   const struct kavc_slice_groups *groups)
{
	int group = groups->count - 1;

	memset(map->group, group, map->size);
	while (group--) {
		u32 first = groups->top_left[group];
		u32 last = groups->bottom_right[group];
		u32 left = first % map->width, right = last % map->width;

		if (first > last || last >= map->size || left > right)
			return false;
		for (; first <= last; first += map->width)
			memset(map->group + first, group, right - left + 1);
	}
	return true;
}

/*
 * Group 0 spirals out from the centre. A side that has met the picture's edge
 * is full already, and is passed in one step.
 */
static void map_box_out(const struct map *map, bool anticlockwise, u32 wanted)
{
	int position[2] = { (map->width - anticlockwise) / 2,
			    (map->height - anticlockwise) / 2 };
	int low[2] = { position[0], position[1] };
	int high[2] = { position[0], position[1] };
	int last[2] = { map->width - 1, map->height - 1 };
	int axis = anticlockwise, step = anticlockwise ? 1 : -1;

	memset(map->group, 1, map->size);
	while (wanted) {
		u8 *unit = &map->group[position[1] * map->width + position[0]];
		int *bound = step < 0 ? &low[axis] : &high[axis];
		bool blocked;

		wanted -= *unit;
		*unit = 0;
		if (position[axis] != *bound) {
			position[axis] += step;
			continue;
		}
		blocked = *bound == (step < 0 ? 0 : last[axis]);
		if (!blocked)
			*bound += step;
		position[axis] = *bound;
		if (axis != anticlockwise)
			step = -step;
		axis = !axis;
		if (blocked)
			position[axis] = step < 0 ? low[axis] : high[axis];
	}
}

/* Raster scan and wipe: one group takes the first units along the way. */
static void map_sweep(const struct map *map, bool reverse, u32 in_group0,
		      bool by_column)
{
	u32 leading = reverse ? map->size - in_group0 : in_group0;
	u32 i;

	for (i = 0; i < map->size; i++) {
		u32 at = by_column ? i % map->height * map->width +
					     i / map->height :
				     i;

		map->group[at] = i < leading ? reverse : !reverse;
	}
}

static bool map_explicit(const struct map *map,
			 const struct kavc_slice_groups *groups)
{
	struct kavc_bit_reader ids = groups->ids;
	bool valid = groups->id_count == map->size;
	u32 i;

	for (i = 0; i < map->size; i++) {
		map->group[i] =
			kavc_read_bits(&ids, kavc_log2(groups->count - 1) + 1);
		valid &= map->group[i] < groups->count;
	}
	return valid;
}

static bool fill_map(const struct map *map,
		     const struct kavc_slice_header *header)
{
	const struct kavc_slice_groups *groups = &header->pps->groups;
	u32 in_group0 =
		min_t(u32, map->size,
		      header->slice_group_change_cycle * groups->change_rate);

	switch (groups->map_type) {
	case KAVC_MAP_INTERLEAVED:
		map_interleaved(map, groups);
		return true;
	case KAVC_MAP_DISPERSED:
		map_dispersed(map, groups->count);
		return true;
	case KAVC_MAP_FOREGROUND:
		return map_foreground(map, groups);
	case KAVC_MAP_BOX_OUT:
		map_box_out(map, groups->change_direction_flag, in_group0);
		return true;
	case KAVC_MAP_EXPLICIT:
		return map_explicit(map, groups);
	default:
		map_sweep(map, groups->change_direction_flag, in_group0,
			  groups->map_type == KAVC_MAP_WIPE);
		return true;
	}
}

bool kavc_map_slice_groups(u8 *groups, u32 *next, u32 count,
			   const struct kavc_slice_header *header)
{
	const struct kavc_sps *sps = header->sps;
	u32 width = sps->width_mbs;
	u32 height = sps->height_mbs >> !sps->frame_mbs_only_flag;
	struct map map = { groups, width, height, width * height };
	bool valid = fill_map(&map, header);
	u32 following[KAVC_MAX_SLICE_GROUPS];
	u32 i;

	kavc_yield();
	for (i = 0; i < KAVC_MAX_SLICE_GROUPS; i++)
		following[i] = count;
	for (i = count; i--;) {
		/* In a frame of an interlaced sequence, a unit is two rows. */
		if (count > map.size)
			groups[i] = groups[i / (2 * width) * width + i % width];
		next[i] = following[groups[i]];
		following[groups[i]] = i;
	}
	return valid;
}
