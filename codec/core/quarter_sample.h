/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Given planes of half-sample luma, any quarter-sample prediction is the mean
 * of two blocks (H.264 8.4.2.2.1), which is what a search can afford.
 */
#ifndef KAVC_CORE_QUARTER_SAMPLE_H
#define KAVC_CORE_QUARTER_SAMPLE_H

#include "codec/core/compare.h"

/* The planes lie in this order, a fixed distance apart. */
enum kavc_luma_plane {
	KAVC_PLANE_WHOLE, /* G */
	KAVC_PLANE_RIGHT, /* b */
	KAVC_PLANE_BELOW, /* h */
	KAVC_PLANE_CENTRE, /* j */
	KAVC_LUMA_PLANES,
};

/* For each fraction, 4 * y + x, from the whole sample to the two blocks. */
struct kavc_quarter_offsets {
	s32 first[16];
	s32 second[16];
};

/* @x and @y are in half samples. */
static inline s32 kavc_half_offset(int x, int y, s32 stride, s32 plane_size)
{
	return (y >> 1) * stride + (x >> 1) +
	       ((x & 1) + 2 * (y & 1)) * plane_size;
}

static inline void kavc_init_quarter_offsets(
	struct kavc_quarter_offsets *offsets, s32 stride, s32 plane_size)
{
	int i;

	for (i = 0; i < 16; i++) {
		int x = i & 3, y = i >> 2;
		/*
		 * Of the four around a diagonal position, the two that count
		 * have one whole and one half coordinate.
		 */
		int rising = ~(x >> 1 ^ y >> 1) & 1;

		offsets->first[i] = kavc_half_offset(x >> 1, (y + rising) >> 1,
						     stride, plane_size);
		offsets->second[i] = kavc_half_offset((x + 1) >> 1,
						      (y + 1 - rising) >> 1,
						      stride, plane_size);
	}
}

/* For the block at @whole, moved by (@x, @y) quarter samples. */
static __always_inline struct kavc_prediction
kavc_quarter_sample(const struct kavc_quarter_offsets *offsets, const u8 *whole,
		    ptrdiff_t stride, int x, int y)
{
	int fraction = 4 * (y & 3) + (x & 3);

	whole += (y >> 2) * stride + (x >> 2);
	return (struct kavc_prediction){
		.first = whole + offsets->first[fraction],
		.second = whole + offsets->second[fraction],
		.stride = stride,
		.mean = true,
	};
}

#endif
