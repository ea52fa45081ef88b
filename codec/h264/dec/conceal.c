// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Fills what no slice covered. A unit is copied from the last reference frame,
 * along whichever neighbour's motion fits its borders best. Where there is no
 * such frame, or an intra picture shows another scene, it is interpolated
 * between the lines above and below.
 */
#include "codec/h264/dec/picture.h"

#define GREY 128
/* A mean difference along the borders above which the scene has changed. */
#define SCENE_CHANGE 24
/* How many rows down to look for the other end of an interpolation. */
#define MAX_SPAN_ROWS 8
#define UNITS_PER_YIELD 64

/* A unit, in samples, and the same picture structure in the source frame. */
struct hole {
	struct kavc_dec_picture *picture;
	int unit;
	int x;
	int y;
	int height;
	const u8 *source_luma;
	const u8 *source_chroma;
};

/* In whole chroma samples, so that a copy needs no interpolation. */
struct shift {
	int x;
	int y;
};

static bool is_decoded(const struct hole *hole, int rows_down)
{
	int unit = hole->unit + rows_down * hole->picture->canvas.width_mbs;

	return unit >= 0 && unit < hole->picture->units &&
	       hole->picture->unit_state[unit] == KAVC_UNIT_DECODED;
}

/* The motion of the unit @rows_down, as far as that stays in the picture. */
static struct shift neighbour_shift(const struct hole *hole, int rows_down)
{
	const struct kavc_canvas *canvas = &hole->picture->canvas;
	int unit = hole->unit + rows_down * canvas->width_mbs;
	const struct kavc_mb *mb = &canvas->mbs[unit << canvas->mbaff];
	union kavc_mv mv = mb->mv[0][rows_down < 0 ? 12 : 0];

	if (mb->flags & KAVC_MB_INTRA)
		return (struct shift){ 0, 0 };
	return (struct shift){
		kavc_clip((mv.x + 4) >> 3, -hole->x / 2,
			  8 * canvas->width_mbs - 8 - hole->x / 2),
		kavc_clip((mv.y + 4) >> 3, -hole->y / 2,
			  8 * canvas->height_mbs -
				  (hole->y + hole->height) / 2),
	};
}

/* The mean difference between the decoded borders and the source's. */
static int border_mismatch(const struct hole *hole, struct shift shift)
{
	const struct kavc_canvas *canvas = &hole->picture->canvas;
	int sum = 0, count = 0, side, i;

	for (side = -1; side <= 1; side += 2) {
		int y = side < 0 ? hole->y - 1 : hole->y + hole->height;
		int from = kavc_clip(y + 2 * shift.y, 0,
				     16 * canvas->height_mbs - 1);

		if (!is_decoded(hole, side))
			continue;
		for (i = hole->x; i < hole->x + 16; i++, count++)
			sum += kavc_abs(
				canvas->luma[y * canvas->stride + i] -
				hole->source_luma[from * canvas->stride + i +
						  2 * shift.x]);
	}
	return count ? sum / count : 0;
}

static void copy_plane(u8 *to, const u8 *from, ptrdiff_t stride, int height)
{
	for (; height; height--, to += stride, from += stride)
		kavc_copy(to, from, 16);
}

static void copy_unit(const struct hole *hole, struct shift shift)
{
	const struct kavc_canvas *canvas = &hole->picture->canvas;
	ptrdiff_t stride = canvas->stride;
	ptrdiff_t luma = hole->y * stride + hole->x;
	ptrdiff_t chroma = hole->y / 2 * stride + hole->x;

	copy_plane(canvas->luma + luma,
		   hole->source_luma + luma + 2 * (shift.y * stride + shift.x),
		   stride, hole->height);
	copy_plane(canvas->chroma + chroma,
		   hole->source_chroma + chroma + shift.y * stride +
			   2 * shift.x,
		   stride, hole->height / 2);
}

/* @span is the distance to the first line below that is known, or 0. */
static void interpolate_plane(u8 *to, ptrdiff_t stride, int height, bool above,
			      int span)
{
	int x, y;

	for (x = 0; x < 16; x++) {
		int last = span ? to[span * stride + x] : GREY;
		int first = above ? to[x - stride] : last;
		int slope = span ? (last - first) * 1024 / (span + 1) : 0;

		for (y = 0; y < height; y++)
			to[y * stride + x] = first +
					     (((y + 1) * slope + 512) >> 10);
	}
}

static void interpolate_unit(const struct hole *hole)
{
	const struct kavc_canvas *canvas = &hole->picture->canvas;
	ptrdiff_t stride = canvas->stride;
	int rows = 1, span;

	while (rows <= MAX_SPAN_ROWS && !is_decoded(hole, rows))
		rows++;
	span = rows <= MAX_SPAN_ROWS ? rows * hole->height : 0;
	interpolate_plane(canvas->luma + hole->y * stride + hole->x, stride,
			  hole->height, hole->y, span);
	interpolate_plane(canvas->chroma + hole->y / 2 * stride + hole->x,
			  stride, hole->height / 2, hole->y, span / 2);
}

/* The records say unfiltered and intra, with the motion for the row below. */
static void write_records(const struct hole *hole, struct shift shift,
			  bool interpolated)
{
	const struct kavc_dec_picture *picture = hole->picture;
	union kavc_mv mv = { .x = 8 * shift.x, .y = 8 * shift.y };
	int first = hole->unit << picture->canvas.mbaff, address;

	for (address = first; address <= first + picture->canvas.mbaff;
	     address++) {
		struct kavc_mb *mb = &picture->canvas.mbs[address];

		memset(mb, 0, sizeof(*mb));
		mb->slice.id = U32_MAX;
		mb->slice.filter_mode = KAVC_FILTER_OFF;
		mb->flags = interpolated ? KAVC_MB_INTRA16 : 0;
		kavc_mb_clear_motion(mb, 1);
		kavc_mb_set_motion(mb, 0, KAVC_REF_UNUSED, KAVC_NO_PIC, mv);
		if (picture->col) {
			struct kavc_col_mb *col =
				kavc_col_at(picture->col,
					    picture->geometry.col_mvs, address);

			memset(col, 0,
			       kavc_col_size(picture->geometry.col_mvs));
			kavc_fill(col->ref_pic, KAVC_NO_PIC,
				  sizeof(col->ref_pic));
		}
	}
	picture->unit_state[hole->unit] = KAVC_UNIT_CONCEALED;
}

/* Returns false if the source does not show this scene. */
static bool find_shift(const struct hole *hole, struct shift *best)
{
	const struct kavc_dec_picture *picture = hole->picture;
	int above = (hole->unit - picture->canvas.width_mbs)
		    << picture->canvas.mbaff;
	int least = border_mismatch(hole, *best), side;

	if (hole->y && !is_decoded(hole, -1) && !is_decoded(hole, 1)) {
		/* Nothing to measure by: go on as the unit above did. */
		*best = neighbour_shift(hole, -1);
		return !(picture->canvas.mbs[above].flags & KAVC_MB_INTRA);
	}
	for (side = -1; side <= 1; side += 2) {
		struct shift shift;
		int mismatch;

		if (!is_decoded(hole, side))
			continue;
		shift = neighbour_shift(hole, side);
		mismatch = border_mismatch(hole, shift);
		if (mismatch < least) {
			least = mismatch;
			*best = shift;
		}
	}
	return !picture->intra || least <= SCENE_CHANGE;
}

void kavc_conceal_row(struct kavc_dec_picture *picture, int row)
{
	const struct kavc_canvas *canvas = &picture->canvas;
	const struct kavc_frame *source = picture->conceal_from;
	struct hole hole = {
		.picture = picture,
		.unit = row * canvas->width_mbs,
		.y = 16 * row << canvas->mbaff,
		.height = 16 << canvas->mbaff,
	};
	int concealed = 0;

	if (source) {
		ptrdiff_t field = canvas->luma - picture->frame->luma;

		hole.source_luma = source->luma + field;
		hole.source_chroma = source->chroma + field;
	}
	for (; hole.x < 16 * canvas->width_mbs; hole.x += 16, hole.unit++) {
		struct shift shift = { 0, 0 };
		bool copied;

		if (picture->unit_state[hole.unit] != KAVC_UNIT_EMPTY)
			continue;
		copied = source && find_shift(&hole, &shift);
		if (copied)
			copy_unit(&hole, shift);
		else
			interpolate_unit(&hole);
		write_records(&hole, shift, !copied);
		if (!(++concealed % UNITS_PER_YIELD))
			kavc_yield();
	}
}
