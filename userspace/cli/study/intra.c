// SPDX-License-Identifier: GPL-2.0
/*
 * The intra modes of H.264 (8.3) and H.265 (8.4.4.2), for luma. They work on a
 * pointer to the edge's corner, from which the top counts up and the left down.
 */
#include <stdlib.h>
#include <sys/param.h>

#include "intra.h"

#define CORNER (2 * KAVC_INTRA_MAX_SIDE)
#define GREY 128

enum h264_mode {
	VERTICAL,
	HORIZONTAL,
	DC,
	DOWN_LEFT,
	PLANE = DOWN_LEFT,
	DOWN_RIGHT,
	VERTICAL_RIGHT,
	HORIZONTAL_DOWN,
	VERTICAL_LEFT,
	HORIZONTAL_UP,
};

enum hevc_mode {
	HEVC_PLANAR,
	HEVC_DC,
	HEVC_HORIZONTAL = 10,
	HEVC_DIAGONAL = 18,
	HEVC_VERTICAL = 26,
};

static int clip_sample(int value)
{
	return MIN(MAX(value, 0), 255);
}

/* Of the 4x4 block that holds a sample. */
static int coding_order(int x, int y)
{
	int mb = y / 16 * (KAVC_CLIP_WIDTH / 16) + x / 16;

	return 16 * mb + (y & 8) + (x & 8) / 2 + (y & 4) / 2 + (x & 4) / 4;
}

struct kavc_edge kavc_edge_of(const u8 *plane, int x, int y, int side)
{
	struct kavc_edge edge = { side };
	u8 *corner = edge.samples + CORNER;
	int unset = -2 * side, last = GREY;

	for (int i = -2 * side; i <= 2 * side; i++) {
		int column = x - 1 + MAX(i, 0), line = y - 1 + MAX(-i, 0);

		if (column >= 0 && column < KAVC_CLIP_WIDTH && line >= 0 &&
		    coding_order(column, line) < coding_order(x, y))
			last = plane[line * KAVC_CLIP_WIDTH + column];
		else if (unset == -2 * side && i < 2 * side)
			continue;
		while (unset <= i)
			corner[unset++] = last;
	}
	return edge;
}

static int two_taps(const u8 *at)
{
	return (at[0] + at[1] + 1) >> 1;
}

static int three_taps(const u8 *at)
{
	return (at[-1] + 2 * at[0] + at[1] + 2) >> 2;
}

static int mean_of_sides(const u8 *corner, int side)
{
	int sum = side;

	for (int i = 1; i <= side; i++)
		sum += corner[i] + corner[-i];
	return sum / (2 * side);
}

/* H.264 has nothing below the left side, and repeats the ends of its path. */
static void copy_h264_path(u8 *to, const u8 *from, int side)
{
	for (int i = -2 * side - 1; i <= 2 * side + 1; i++)
		to[i] = from[MIN(MAX(i, -side), 2 * side)];
}

/* Vertical-right; with a @sign of -1 and x and y swapped, horizontal-down. */
static int slant_inwards(const u8 *corner, int x, int y, int sign)
{
	int zone = 2 * x - y, at = x - y / 2;

	if (zone < 0)
		return three_taps(corner + sign * (zone + 1));
	if (zone & 1)
		return three_taps(corner + sign * at);
	return two_taps(corner + sign * at - (sign < 0));
}

static int h264_sample(const u8 *corner, int mode, int x, int y)
{
	switch (mode) {
	case VERTICAL:
		return corner[1 + x];
	case HORIZONTAL:
		return corner[-1 - y];
	case DOWN_LEFT:
		return three_taps(corner + 2 + x + y);
	case DOWN_RIGHT:
		return three_taps(corner + x - y);
	case VERTICAL_RIGHT:
		return slant_inwards(corner, x, y, 1);
	case HORIZONTAL_DOWN:
		return slant_inwards(corner, y, x, -1);
	case VERTICAL_LEFT:
		return y & 1 ? three_taps(corner + 2 + x + y / 2) :
			       two_taps(corner + 1 + x + y / 2);
	default:
		return x & 1 ? three_taps(corner - 2 - y - x / 2) :
			       two_taps(corner - 2 - y - x / 2);
	}
}

static void predict_plane(u8 *block, const u8 *corner)
{
	int base = 16 * (corner[16] + corner[-16]), across = 0, down = 0;

	for (int i = 1; i <= 8; i++) {
		across += i * (corner[8 + i] - corner[8 - i]);
		down += i * (corner[-8 - i] - corner[-8 + i]);
	}
	across = (5 * across + 32) >> 6;
	down = (5 * down + 32) >> 6;
	for (int i = 0; i < 256; i++)
		block[i] = clip_sample((base + across * (i % 16 - 7) +
					down * (i / 16 - 7) + 16) >>
				       5);
}

void kavc_predict_h264(u8 *block, const struct kavc_edge *edge, int mode)
{
	u8 path[2 * CORNER + 3], *corner = path + CORNER + 1;
	u8 smooth[2 * CORNER + 1];
	int side = edge->side, mean;

	copy_h264_path(corner, edge->samples + CORNER, side);
	if (side == 8) {
		for (int i = -side; i <= 2 * side; i++)
			smooth[CORNER + i] = three_taps(corner + i);
		copy_h264_path(corner, smooth + CORNER, side);
	}
	if (side == 16 && mode == PLANE) {
		predict_plane(block, corner);
		return;
	}
	mean = mean_of_sides(corner, side);
	for (int y = 0; y < side; y++)
		for (int x = 0; x < side; x++)
			*block++ = mode == DC ? mean :
						h264_sample(corner, mode, x, y);
}

static bool is_smoothed(int side, int mode)
{
	int slant = MIN(abs(mode - HEVC_HORIZONTAL), abs(mode - HEVC_VERTICAL));

	return mode != HEVC_DC && side > 4 && slant > (side == 8 ? 7 : 1);
}

static void predict_planar(u8 *block, const u8 *corner, int side)
{
	for (int y = 0; y < side; y++)
		for (int x = 0; x < side; x++)
			*block++ = ((side - 1 - x) * corner[-1 - y] +
				    (x + 1) * corner[1 + side] +
				    (side - 1 - y) * corner[1 + x] +
				    (y + 1) * corner[-1 - side] + side) /
				   (2 * side);
}

static void predict_hevc_dc(u8 *block, const u8 *corner, int side)
{
	int mean = mean_of_sides(corner, side);

	for (int i = 0; i < side * side; i++)
		block[i] = mean;
	block[0] = (corner[-1] + 2 * mean + corner[1] + 2) >> 2;
	for (int i = 1; i < side; i++) {
		block[i] = (corner[1 + i] + 3 * mean + 2) >> 2;
		block[i * side] = (corner[-1 - i] + 3 * mean + 2) >> 2;
	}
}

/* Beyond the corner, the other side is projected onto the main one's line. */
static int reference(const u8 *corner, int sign, int angle, int at)
{
	int inverse;

	if (at >= 0)
		return corner[sign * at];
	inverse = (256 * 32 - angle / 2) / -angle;
	return corner[-sign * ((-at * inverse + 128) >> 8)];
}

/* The modes that lie nearer the horizontal are the others transposed. */
static void predict_angular(u8 *block, const u8 *corner, int side, int mode)
{
	static const u8 angles[] = { 0, 2, 5, 9, 13, 17, 21, 26, 32 };
	int sign = mode >= HEVC_DIAGONAL ? 1 : -1;
	int turn = sign > 0 ? mode - HEVC_VERTICAL : HEVC_HORIZONTAL - mode;
	int angle = turn < 0 ? -angles[-turn] : angles[turn];

	for (int i = 0; i < side * side; i++) {
		int x = sign > 0 ? i % side : i / side;
		int y = sign > 0 ? i / side : i % side;
		int at = x + 1 + ((y + 1) * angle >> 5);
		int fraction = (y + 1) * angle & 31;
		int value = reference(corner, sign, angle, at);

		if (fraction)
			value = ((32 - fraction) * value +
				 fraction * reference(corner, sign, angle,
						      at + 1) +
				 16) >>
				5;
		if (!angle && !x)
			value += (corner[-sign * (y + 1)] - *corner) >> 1;
		block[i] = clip_sample(value);
	}
}

void kavc_predict_hevc(u8 *block, const struct kavc_edge *edge, int mode)
{
	struct kavc_edge own = *edge;
	u8 *corner = own.samples + CORNER;
	int side = edge->side;

	if (is_smoothed(side, mode))
		for (int i = 1 - 2 * side; i < 2 * side; i++)
			corner[i] = three_taps(edge->samples + CORNER + i);
	if (mode == HEVC_PLANAR)
		predict_planar(block, corner, side);
	else if (mode == HEVC_DC)
		predict_hevc_dc(block, corner, side);
	else
		predict_angular(block, corner, side, mode);
}
