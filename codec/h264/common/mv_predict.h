/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Motion vector prediction (8.4.1.1, 8.4.1.3). The record of the current
 * macroblock holds the references and vectors of its earlier partitions.
 */
#ifndef KAVC_H264_MV_PREDICT_H
#define KAVC_H264_MV_PREDICT_H

#include "codec/h264/common/neighbours.h"

static __always_inline union kavc_mv kavc_median_mv(struct kavc_motion a,
						    struct kavc_motion b,
						    struct kavc_motion c,
						    int ref_idx)
{
	bool from_a = a.ref_idx == ref_idx;
	bool from_b = b.ref_idx == ref_idx;
	bool from_c = c.ref_idx == ref_idx;
	union kavc_mv median;
	u32 only;

	if (unlikely(b.ref_idx == KAVC_REF_ABSENT &&
		     c.ref_idx == KAVC_REF_ABSENT))
		return a.mv;

	/* Selected without a branch: which case holds is hard to foresee. */
	only = (a.mv.word & -from_a) | (b.mv.word & -from_b) |
	       (c.mv.word & -from_c);
	median.x = kavc_median(a.mv.x, b.mv.x, c.mv.x);
	median.y = kavc_median(a.mv.y, b.mv.y, c.mv.y);
	median.word ^= (median.word ^ only) & -(from_a + from_b + from_c == 1);
	return median;
}

/* For the partition of @width by @height blocks at block (@x, @y). */
static __always_inline union kavc_mv kavc_predict_mv(
	const struct kavc_neighbours *around, const struct kavc_mb *mb,
	int list, int ref_idx, int x, int y, int width, int height, bool mbaff)
{
	struct kavc_motion a = kavc_motion_left(around, mb, list, x, y, mbaff);
	struct kavc_motion b = kavc_motion_above(around, mb, list, x, y, mbaff);
	struct kavc_motion c = kavc_motion_diagonal(around, mb, list, x, y,
						    width, mbaff);

	if (width == 4 && height == 2) {
		if ((y ? a : b).ref_idx == ref_idx)
			return (y ? a : b).mv;
	} else if (width == 2 && height == 4) {
		if ((x ? c : a).ref_idx == ref_idx)
			return (x ? c : a).mv;
	}
	return kavc_median_mv(a, b, c, ref_idx);
}

static __always_inline union kavc_mv
kavc_predict_skip_mv(const struct kavc_neighbours *around,
		     const struct kavc_mb *mb, bool mbaff)
{
	struct kavc_motion a = kavc_motion_left(around, mb, 0, 0, 0, mbaff);
	struct kavc_motion b = kavc_motion_above(around, mb, 0, 0, 0, mbaff);

	if (a.ref_idx == KAVC_REF_ABSENT || b.ref_idx == KAVC_REF_ABSENT ||
	    !(a.ref_idx | a.mv.word) || !(b.ref_idx | b.mv.word))
		return (union kavc_mv){ .word = 0 };
	return kavc_median_mv(a, b,
			      kavc_motion_diagonal(around, mb, 0, 0, 0, 4,
						   mbaff),
			      0);
}

#endif
