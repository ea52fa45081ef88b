// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Line copies. The including unit supplies copy_line(), and split_run(),
 * merge_run() and swap_run() for RUN chroma pairs at a time.
 */
#include "codec/core/convert.h"

#define NO_COLOUR 128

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

static void swap_line(u8 *to, const u8 *from, int count)
{
	int x;

	for (x = 0; x + RUN <= count; x += RUN)
		swap_run(to + 2 * x, from + 2 * x);
	for (; x < count; x++) {
		to[2 * x] = from[2 * x + 1];
		to[2 * x + 1] = from[2 * x];
	}
}

static void convert_chroma(const struct kavc_picture *to,
			   const struct kavc_picture *from, u32 y)
{
	int pairs = DIV_ROUND_UP(from->width, 2);
	u8 *line = kavc_line_of(to, 1, y);

	if (from->layout == KAVC_LAYOUT_GREY)
		memset(line, NO_COLOUR, 2 * pairs);
	else if (to->layout == KAVC_LAYOUT_I420)
		split_line(line, kavc_line_of(to, 2, y),
			   kavc_line_of(from, 1, y), pairs);
	else if (from->layout == KAVC_LAYOUT_I420)
		merge_line(line, kavc_line_of(from, 1, y),
			   kavc_line_of(from, 2, y), pairs);
	else if (from->layout != to->layout)
		swap_line(line, kavc_line_of(from, 1, y), pairs);
	else
		copy_line(line, kavc_line_of(from, 1, y), 2 * pairs);
}

void KAVC_ISA(kavc_convert_lines)(const struct kavc_picture *to,
				  const struct kavc_picture *from, u32 first,
				  u32 end)
{
	u32 y;

	for (y = first; y < end; y++)
		copy_line(kavc_line_of(to, 0, y), kavc_line_of(from, 0, y),
			  from->width);
	for (y = first / 2; y < DIV_ROUND_UP(end, 2); y++)
		convert_chroma(to, from, y);
}
