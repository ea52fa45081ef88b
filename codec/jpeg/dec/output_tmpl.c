// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Line copies, built once for each instruction set. Chroma is centred between
 * luma samples (T.871), so halving it is taking means.
 */
#include "codec/core/convert.h"
#include "codec/jpeg/dec/output.h"
#include "codec/jpeg/dsp/samples.h"

#define NO_COLOUR 128

/* Writes @bytes, from @even and @odd in turn. */
static void weave_line(u8 *to, const u8 *even, const u8 *odd, int bytes)
{
	int x;

	for (x = 0; 2 * (x + KAVC_JPEG_RUN) <= bytes; x += KAVC_JPEG_RUN)
		kavc_jpeg_weave(to + 2 * x, even + x, odd + x);
	for (x *= 2; x < bytes; x++)
		to[x] = x % 2 ? odd[x / 2] : even[x / 2];
}

static const u8 *line_of(const struct kavc_jpeg_plane *plane, int y)
{
	return plane->samples + kavc_min(y, plane->height - 1) * plane->stride;
}

/* Whole runs stay within a plane's stride, and within @spare. */
static const u8 *halved_line(const struct kavc_jpeg_plane *plane,
			     enum kavc_chroma chroma, int y, u8 *spare)
{
	bool tall = chroma != KAVC_CHROMA_440;
	const u8 *upper = line_of(plane, tall ? 2 * y : y);
	const u8 *lower = line_of(plane, tall ? 2 * y + 1 : y);
	int last = plane->width - 1, x;

	if (chroma == KAVC_CHROMA_422) {
		for (x = 0; x <= last; x += KAVC_JPEG_RUN)
			kavc_jpeg_mean_of_two(spare + x, upper + x, lower + x);
		return spare;
	}
	for (x = 0; x <= last; x += 2 * KAVC_JPEG_RUN)
		kavc_jpeg_mean_of_four(spare + x / 2, upper + x, lower + x);
	/* What lies beyond the edge is whatever the encoder liked. */
	if (plane->width % 2)
		spare[last / 2] = (upper[last] + lower[last] + 1) / 2;
	return spare;
}

/* Line @y of a @component, as a picture with the @wanted chroma has it. */
static const u8 *chroma_line(struct kavc_jpeg_picture *from, int component,
			     enum kavc_chroma wanted, int y)
{
	const struct kavc_jpeg_plane *plane = &from->planes[component];
	enum kavc_chroma coded = from->frame.chroma;
	u8 *spare = from->spare_lines[component - 1];

	if (coded == wanted)
		return line_of(plane, y);
	if (coded == KAVC_CHROMA_GREY)
		return memset(spare, NO_COLOUR,
			      DIV_ROUND_UP(from->frame.width, 2));
	if (wanted == KAVC_CHROMA_444)
		return line_of(plane, y / 2);
	return halved_line(plane, coded, y, spare);
}

static void copy_chroma(struct kavc_jpeg_picture *from,
			const struct kavc_picture *to, int y)
{
	enum kavc_chroma wanted = kavc_layout_chroma(to->layout);
	const u8 *cb = chroma_line(from, 1, wanted, y);
	const u8 *cr = chroma_line(from, 2, wanted, y);
	int width = from->frame.width;

	if (wanted != KAVC_CHROMA_444)
		width = DIV_ROUND_UP(width, 2);
	if (kavc_layout_planes(to->layout) == 3) {
		memcpy(kavc_line_of(to, 1, y), cb, width);
		memcpy(kavc_line_of(to, 2, y), cr, width);
	} else if (to->layout == KAVC_LAYOUT_NV21) {
		weave_line(kavc_line_of(to, 1, y), cr, cb, 2 * width);
	} else {
		weave_line(kavc_line_of(to, 1, y), cb, cr, 2 * width);
	}
}

/* An odd last pixel gets its Cr only if the picture is wide enough. */
static void pack_line(struct kavc_jpeg_picture *from,
		      const struct kavc_picture *to, int y)
{
	int width = min_t(u32, to->width, ALIGN(from->frame.width, 2));
	u8 *pairs = from->spare_lines[0];

	weave_line(pairs, line_of(&from->planes[1], y),
		   line_of(&from->planes[2], y), width);
	weave_line(kavc_line_of(to, 0, y), line_of(from->planes, y), pairs,
		   2 * width);
}

void KAVC_ISA(kavc_jpeg_copy_lines)(struct kavc_jpeg_picture *from,
				    const struct kavc_picture *to, int first,
				    int end)
{
	enum kavc_chroma wanted = kavc_layout_chroma(to->layout);
	int y;

	for (y = first; y < end; y++) {
		if (to->layout == KAVC_LAYOUT_YUYV) {
			pack_line(from, to, y);
			continue;
		}
		memcpy(kavc_line_of(to, 0, y), line_of(from->planes, y),
		       from->frame.width);
		if (wanted == KAVC_CHROMA_420 && y % 2 == 0)
			copy_chroma(from, to, y / 2);
		else if (wanted == KAVC_CHROMA_422 || wanted == KAVC_CHROMA_444)
			copy_chroma(from, to, y);
	}
}
