// SPDX-License-Identifier: GPL-2.0
/* Neighbouring locations (6.4.12), but for those to the top right. */
#include "userspace/fuzz/generator/state.h"

/* A macroblock, or the top one of a pair, if it is in the current slice. */
const struct mb *neighbour_unit(const struct generator *gen, int dx, int dy)
{
	int mbaff = gen->picture.mbaff, width = gen->sps.width;
	int unit = gen->address >> mbaff, other = unit + dy * width + dx;

	if (other < 0 || unit % width + dx < 0 ||
	    gen->mbs[other << mbaff].slice != gen->slice.id)
		return NULL;
	return &gen->mbs[other << mbaff];
}

/* Table 6-4, as a walk up the lines of a pair. Updates @y to be within it. */
static const struct mb *locate_in_pairs(const struct generator *gen, int x,
					int *y, int size)
{
	int bottom = gen->address & 1;
	int line = gen->mb->field ? 2 * *y + bottom : *y + bottom * size;
	const struct mb *pair = neighbour_unit(gen, -(x < 0), -(line < 0));

	if (!pair)
		return NULL;
	line &= 2 * size - 1;
	*y = pair->field ? line / 2 : line % size;
	return pair + (pair->field ? line % 2 : line / size);
}

/* The block that holds a sample, in a plane with macroblocks of @size. */
struct block locate(const struct generator *gen, int x, int y, int size)
{
	const struct mb *mb;

	if (x >= 0 && y >= 0)
		mb = gen->mb;
	else if (gen->picture.mbaff)
		mb = locate_in_pairs(gen, x, &y, size);
	else
		mb = neighbour_unit(gen, -(x < 0), -(y < 0));
	return (struct block){ mb,
			       (y & (size - 1) & ~3) + (x & (size - 1)) / 4 };
}
