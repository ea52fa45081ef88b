/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The neighbours of a macroblock and of its blocks (6.4.8 to 6.4.12). This is
 * the one place that knows the geometry: prediction and context code asks
 * here. @mbaff is a constant in every caller, so progressive code pays nothing
 * for it. Block positions are in units of four luma samples.
 */
#ifndef KAVC_H264_NEIGHBOURS_H
#define KAVC_H264_NEIGHBOURS_H

#include "codec/h264/common/mb.h"
#include "codec/h264/dsp/types.h"

/*
 * Stands in for a neighbour that is not available. Its members make most
 * derivations come out right without a test.
 */
extern const struct kavc_mb kavc_h264_absent_mb;

struct kavc_neighbours {
	/* Beside the upper and the lower half; they differ only in MBAFF. */
	const struct kavc_mb *left[2];
	const struct kavc_mb *top;
	const struct kavc_mb *top_right;
	const struct kavc_mb *top_left;

	/* MBAFF only. The row of blocks, in left[y / 2], beside row y. */
	u8 left_row[4];
	/* What holds the sample diagonally above the left end of row y. */
	u8 diagonal_row[4];
	const struct kavc_mb *diagonal[4];
	/* Holds some of the samples to the left, whichever half they are in. */
	const struct kavc_mb *left_other;
};

struct kavc_motion {
	union kavc_mv mv;
	int ref_idx;
};

/*
 * Finds the neighbours of @mb in a picture without MBAFF, or the top
 * macroblocks of the neighbouring pairs if @step is 2. @available has the
 * KAVC_EDGE_* bit of each one that is in the picture and in the slice.
 */
static __always_inline void kavc_find_neighbours(struct kavc_neighbours *around,
						 const struct kavc_mb *mb,
						 int width_mbs, int step,
						 unsigned int available)
{
	const struct kavc_mb *absent = &kavc_h264_absent_mb;
	int up = step * width_mbs;

	around->left[0] = available & KAVC_EDGE_LEFT ? mb - step : absent;
	around->left[1] = around->left[0];
	around->top = available & KAVC_EDGE_TOP ? mb - up : absent;
	around->top_right = available & KAVC_EDGE_TOP_RIGHT ? mb - up + step :
							      absent;
	around->top_left = available & KAVC_EDGE_TOP_LEFT ? mb - up - step :
							    absent;
}

/*
 * The @available of the macroblock or pair in column @x that comes @nth in its
 * slice, without slice groups. It reads no record, since another slice may be
 * writing that.
 */
static __always_inline unsigned int kavc_available_in_slice(int x, int nth,
							    int width_mbs)
{
	unsigned int available = 0;

	if (x > 0 && nth > 0)
		available |= KAVC_EDGE_LEFT;
	if (nth >= width_mbs)
		available |= KAVC_EDGE_TOP;
	if (x + 1 < width_mbs && nth + 1 >= width_mbs)
		available |= KAVC_EDGE_TOP_RIGHT;
	if (x > 0 && nth > width_mbs)
		available |= KAVC_EDGE_TOP_LEFT;
	return available;
}

/* Table 6-4: the neighbours of @mb, given those of its pair. */
void kavc_find_mbaff_neighbours(struct kavc_neighbours *around,
				const struct kavc_neighbours *pair,
				const struct kavc_mb *mb, bool bottom,
				bool field);

static __always_inline const struct kavc_mb *
kavc_left_mb(const struct kavc_neighbours *around, int y, bool mbaff)
{
	return around->left[mbaff ? y >> 1 : 0];
}

static __always_inline int kavc_left_row(const struct kavc_neighbours *around,
					 int y, bool mbaff)
{
	return mbaff ? around->left_row[y] : y;
}

/* A block's motion, in the frame or field units of @mb (8.4.1.3.2). */
static __always_inline struct kavc_motion
kavc_motion_of(const struct kavc_mb *mb, const struct kavc_mb *from, int list,
	       int x, int y, bool mbaff)
{
	struct kavc_motion motion = {
		.mv = from->mv[list][4 * y + x],
		.ref_idx = from->ref_idx[list][kavc_quadrant_of(x, y)],
	};

	if (mbaff && (mb->flags ^ from->flags) & KAVC_MB_FIELD &&
	    motion.ref_idx >= 0) {
		if (mb->flags & KAVC_MB_FIELD) {
			motion.mv.y /= 2;
			motion.ref_idx *= 2;
		} else {
			motion.mv.y *= 2;
			motion.ref_idx /= 2;
		}
	}
	return motion;
}

/* The macroblock and the block in it that lie to the left of block (x, y). */
static __always_inline const struct kavc_mb *
kavc_block_left(const struct kavc_neighbours *around, const struct kavc_mb *mb,
		int *x, int *y, bool mbaff)
{
	if (!*x) {
		mb = kavc_left_mb(around, *y, mbaff);
		*y = kavc_left_row(around, *y, mbaff);
	}
	*x = (*x - 1) & 3;
	return mb;
}

static __always_inline const struct kavc_mb *kavc_block_above(
	const struct kavc_neighbours *around, const struct kavc_mb *mb, int *y)
{
	if (!*y)
		mb = around->top;
	*y = (*y - 1) & 3;
	return mb;
}

static __always_inline struct kavc_motion
kavc_motion_left(const struct kavc_neighbours *around, const struct kavc_mb *mb,
		 int list, int x, int y, bool mbaff)
{
	const struct kavc_mb *from = kavc_block_left(around, mb, &x, &y, mbaff);

	return kavc_motion_of(mb, from, list, x, y, mbaff);
}

static __always_inline struct kavc_motion
kavc_motion_above(const struct kavc_neighbours *around,
		  const struct kavc_mb *mb, int list, int x, int y, bool mbaff)
{
	const struct kavc_mb *from = kavc_block_above(around, mb, &y);

	return kavc_motion_of(mb, from, list, x, y, mbaff);
}

/* Above and to the right, or else above and to the left (6.4.11.7). */
static __always_inline struct kavc_motion kavc_motion_diagonal(
	const struct kavc_neighbours *around, const struct kavc_mb *mb,
	int list, int x, int y, int width, bool mbaff)
{
	const struct kavc_mb *above = y ? mb : around->top;
	int right = x + width;
	int row = (y - 1) & 3;

	if (!y) {
		const struct kavc_mb *from = right == 4 ? around->top_right :
							  above;

		if (likely(!(from->flags & KAVC_MB_ABSENT)))
			return kavc_motion_of(mb, from, list, right & 3, 3,
					      mbaff);
	} else if (right < 4 && !(right == 2 && y & 1)) {
		return kavc_motion_of(mb, mb, list, right, row, false);
	}

	if (x)
		return kavc_motion_of(mb, above, list, x - 1, row, mbaff);
	if (mbaff)
		return kavc_motion_of(mb, around->diagonal[y], list, 3,
				      around->diagonal_row[y], true);
	return kavc_motion_of(mb, y ? around->left[0] : around->top_left, list,
			      3, row, false);
}

/*
 * One value for each block along the left and the top edge. A walk in coding
 * order that stores each block's value in both keeps them its neighbours'.
 */
struct kavc_edge_values {
	s8 left[4];
	s8 top[4];
};

/* For the block of @size, 1 or 2, at (@x, @y). */
static __always_inline void kavc_set_edge_values(
	struct kavc_edge_values *values, int x, int y, int size, int value)
{
	values->left[y] = value;
	values->left[y + size - 1] = value;
	values->top[x] = value;
	values->top[x + size - 1] = value;
}

static __always_inline void
kavc_luma_totals(struct kavc_edge_values *totals,
		 const struct kavc_neighbours *around, bool mbaff)
{
	int y;

	kavc_copy(totals->top, &around->top->total_coeff[12], 4);
#pragma GCC unroll 4
	for (y = 0; y < 4; y++)
		totals->left[y] =
			kavc_left_mb(around, y, mbaff)
				->total_coeff[4 * kavc_left_row(around, y,
								mbaff) +
					      3];
}

/* Fills in two values on each edge. */
static __always_inline void
kavc_chroma_totals(struct kavc_edge_values *totals,
		   const struct kavc_neighbours *around, int plane, bool mbaff)
{
	int first = 16 + 4 * plane;
	int y;

	kavc_copy(totals->top, &around->top->total_coeff[first + 2], 2);
	for (y = 0; y < 2; y++) {
		int row = kavc_left_row(around, 2 * y, mbaff) & 2;

		totals->left[y] = kavc_left_mb(around, 2 * y, mbaff)
					  ->total_coeff[first + row + 1];
	}
}

/* The nC of block (x, y), 0 to 16 (9.2.1). */
static __always_inline int
kavc_predict_total(const struct kavc_edge_values *totals, int x, int y)
{
	int sum = totals->left[y] + totals->top[x];

	return sum < KAVC_TOTAL_ABSENT ? (sum + 1) >> 1 : sum & 31;
}

/* The left cbp, with the quadrants beside 0 and 2 moved to those bits. */
static __always_inline int kavc_left_cbp(const struct kavc_neighbours *around,
					 bool mbaff)
{
	int upper = around->left[0]->cbp;
	int lower = kavc_left_mb(around, 2, mbaff)->cbp;

	return (upper & 0x30) |
	       (upper >> (kavc_left_row(around, 0, mbaff) | 1) & 1) |
	       (lower >> (kavc_left_row(around, 2, mbaff) | 1) & 1) << 2;
}

static __always_inline u32 kavc_coded_of(const struct kavc_mb *mb, u32 absent)
{
	return mb->flags & KAVC_MB_ABSENT ? absent : mb->coded;
}

/*
 * At the bit of each block along the left edge, and of each DC block: that of
 * its neighbour in kavc_mb.coded, or in @absent if there is none.
 */
static __always_inline u32 kavc_left_coded(const struct kavc_neighbours *around,
					   u32 absent, bool mbaff)
{
	u32 coded = kavc_coded_of(around->left[0], absent);
	u32 beside = coded & KAVC_CODED_DC;
	int y;

	if (!mbaff)
		return beside | (coded >> 3 & 0x1111) | (coded >> 1 & 0x550000);
	for (y = 0; y < 4; y++) {
		int row = around->left_row[y];

		coded = kavc_coded_of(around->left[y >> 1], absent);
		beside |= (coded >> (4 * row + 3) & 1) << 4 * y;
		if (!(y & 1))
			beside |= (coded >> (row | 1) & 0x110000) << y;
	}
	return beside;
}

/* The same along the top edge. */
static __always_inline u32 kavc_top_coded(const struct kavc_neighbours *around,
					  u32 absent)
{
	u32 coded = kavc_coded_of(around->top, absent);

	return (coded & KAVC_CODED_DC) | (coded >> 12 & 0xf) |
	       (coded >> 2 & 0x330000);
}

static __always_inline bool kavc_usable_for_intra(const struct kavc_mb *mb,
						  bool constrained)
{
	return constrained ? mb->flags & KAVC_MB_INTRA :
			     !(mb->flags & KAVC_MB_ABSENT);
}

static __always_inline int kavc_intra_mode_of(const struct kavc_mb *mb,
					      int block, bool constrained)
{
	if (mb->flags & KAVC_MB_INTRA_NXN)
		return mb->intra_mode[block];
	return kavc_usable_for_intra(mb, constrained) ? KAVC_INTRA_DC : -1;
}

static __always_inline void kavc_intra_modes(
	struct kavc_edge_values *modes, const struct kavc_neighbours *around,
	bool constrained, bool mbaff)
{
	int i;

#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		modes->top[i] = kavc_intra_mode_of(around->top, 12 + i,
						   constrained);
		modes->left[i] =
			kavc_intra_mode_of(kavc_left_mb(around, i, mbaff),
					   4 * kavc_left_row(around, i, mbaff) +
						   3,
					   constrained);
	}
}

/* The most probable intra mode of block (x, y) (8.3.1.1, 8.3.2.1). */
static __always_inline int
kavc_predict_intra_mode(const struct kavc_edge_values *modes, int x, int y)
{
	int mode = kavc_min(modes->left[y], modes->top[x]);

	return mode < 0 ? KAVC_INTRA_DC : mode;
}

/* The KAVC_EDGE_* of the samples that intra prediction may read. */
static __always_inline unsigned int kavc_intra_edges(
	const struct kavc_neighbours *around, bool constrained, bool mbaff)
{
	bool upper = kavc_usable_for_intra(around->left[0], constrained);
	bool lower = upper, middle = upper;
	unsigned int edges = 0;

	if (mbaff && constrained) {
		lower = around->left[1]->flags & KAVC_MB_INTRA;
		middle = around->diagonal[2]->flags & KAVC_MB_INTRA;
		if (around->left_other &&
		    !(around->left_other->flags & KAVC_MB_INTRA)) {
			upper = false;
			lower = false;
		}
	}
	edges |= upper ? KAVC_EDGE_LEFT : 0;
	edges |= lower ? KAVC_EDGE_LOWER_LEFT : 0;
	edges |= middle ? KAVC_EDGE_MIDDLE_LEFT : 0;
	if (kavc_usable_for_intra(around->top, constrained))
		edges |= KAVC_EDGE_TOP;
	if (kavc_usable_for_intra(around->top_right, constrained))
		edges |= KAVC_EDGE_TOP_RIGHT;
	if (kavc_usable_for_intra(around->top_left, constrained))
		edges |= KAVC_EDGE_TOP_LEFT;
	return edges;
}

/* The edges that a 16x16 block may use: its left one is whole or not there. */
static __always_inline unsigned int kavc_intra16_edges(unsigned int edges)
{
	return edges & KAVC_EDGE_LOWER_LEFT ? edges : edges & ~KAVC_EDGE_LEFT;
}

/*
 * From a macroblock's edges, those of its 4x4 blocks: a hexadecimal digit for
 * each, in raster order from the lowest.
 */
static __always_inline u64 kavc_intra4_edges(unsigned int edges)
{
	u64 blocks = 0xbfb6bff6bfb61110ULL;

	blocks |= edges & KAVC_EDGE_LEFT ? 0x0000000000090001ULL : 0;
	blocks |= edges & KAVC_EDGE_MIDDLE_LEFT ? 0x0000000800000000ULL : 0;
	blocks |= edges & KAVC_EDGE_LOWER_LEFT ? 0x0009000100000000ULL : 0;
	blocks |= edges & KAVC_EDGE_TOP ? 0xaee6 : 0;
	blocks |= edges & KAVC_EDGE_TOP_RIGHT ? 0x4000 : 0;
	return blocks | (edges & KAVC_EDGE_TOP_LEFT);
}

/* The same for its 8x8 quadrants. */
static __always_inline u32 kavc_intra8_edges(unsigned int edges)
{
	u32 blocks = 0xb610 | (edges & (KAVC_EDGE_LEFT | KAVC_EDGE_TOP_LEFT));

	blocks |= edges & KAVC_EDGE_MIDDLE_LEFT ? 0x0800 : 0;
	blocks |= edges & KAVC_EDGE_LOWER_LEFT ? 0x0100 : 0;
	blocks |= edges & KAVC_EDGE_TOP ? 0x00a6 : 0;
	return blocks | (edges & KAVC_EDGE_TOP_RIGHT ? 0x0040 : 0);
}

#endif
