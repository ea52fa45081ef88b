// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Line copies. The including unit supplies copy_line(), and split_run() and
 * merge_run() for RUN chroma pairs at a time.
 */
#include "codec/core/convert.h"

static void split_line(u8 *cb, u8 *cr, const u8 *pairs, int count)
{
	int x;

	for (x = 0; x + RUN <= count; x += RUN)
		split_run(cb + x, cr + x, pairs + 2 * x);
	for (; x < count; x++) {
		cb[x] = pairs[2 * x];
		cr[x] = pairs[2 * x + 1];
	}
}

static void merge_line(u8 *pairs, const u8 *cb, const u8 *cr, int count)
{
	int x;

	for (x = 0; x + RUN <= count; x += RUN)
		merge_run(pairs + 2 * x, cb + x, cr + x);
	for (; x < count; x++) {
		pairs[2 * x] = cb[x];
		pairs[2 * x + 1] = cr[x];
	}
}

static u8 *line_of(const struct kavc_picture *picture, int plane, u32 y)
{
	return picture->plane[plane] + (size_t)y * picture->stride[plane];
}

void KAVC_ISA(kavc_convert_lines)(const struct kavc_picture *to,
				  const struct kavc_picture *from, u32 first,
				  u32 end)
{
	int pairs = DIV_ROUND_UP(from->width, 2);
	u32 y;

	for (y = first; y < end; y++)
		copy_line(line_of(to, 0, y), line_of(from, 0, y), from->width);

	for (y = first / 2; y < DIV_ROUND_UP(end, 2); y++) {
		if (to->layout == KAVC_LAYOUT_I420)
			split_line(line_of(to, 1, y), line_of(to, 2, y),
				   line_of(from, 1, y), pairs);
		else if (from->layout == KAVC_LAYOUT_I420)
			merge_line(line_of(to, 1, y), line_of(from, 1, y),
				   line_of(from, 2, y), pairs);
		else
			copy_line(line_of(to, 1, y), line_of(from, 1, y),
				  2 * pairs);
	}
}
