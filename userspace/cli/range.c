// SPDX-License-Identifier: GPL-2.0
/* Moves samples between limited and full range. */
#include <math.h>

#include "frames.h"
#include "range.h"

/* The values of black and of no colour, and how far from black white lies. */
struct scale {
	double zero[2];
	double span[2];
};

static const struct scale limited = { { 16, 128 }, { 219, 224 } };
static const struct scale full = { { 0, 128 }, { 255, 255 } };

static void rescale(const struct kavc_picture *picture, const struct scale *to,
		    const struct scale *from)
{
	for (u32 i = 0; i < kavc_layout_planes(picture->layout); i++) {
		struct kavc_runs runs = kavc_picture_runs(picture, i);
		u8 *run = picture->plane[i], table[256];
		bool chroma = i;

		for (int value = 0; value < 256; value++) {
			double share = (value - from->zero[chroma]) /
				       from->span[chroma];
			double exact = to->zero[chroma] +
				       share * to->span[chroma];

			table[value] = lround(fmin(fmax(exact, 0), 255));
		}
		for (; runs.count--; run += picture->stride[i])
			for (size_t x = 0; x < runs.bytes; x++)
				run[x] = table[run[x]];
	}
}

void kavc_expand_range(const struct kavc_picture *picture)
{
	rescale(picture, &full, &limited);
}

void kavc_limit_range(const struct kavc_picture *picture)
{
	rescale(picture, &limited, &full);
}
