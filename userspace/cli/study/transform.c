// SPDX-License-Identifier: GPL-2.0
/* The transforms of text 1, 1.2, as plain products of matrices. */
#include <math.h>

#include "transform.h"

static const s8 core[4][4] = {
	{ 1, 1, 1, 1 },
	{ 2, 1, -1, -2 },
	{ 1, -1, -1, 1 },
	{ 1, -2, 2, -1 },
};

/* clang-format off */
const u8 kavc_jpeg_steps[KAVC_TRANSFORM_MAX_AREA] = {
	16, 11, 10, 16,  24,  40,  51,  61,
	12, 12, 14, 19,  26,  58,  60,  55,
	14, 13, 16, 24,  40,  57,  69,  56,
	14, 17, 22, 29,  51,  87,  80,  62,
	18, 22, 37, 56,  68, 109, 103,  77,
	24, 35, 55, 64,  81, 104, 113,  92,
	49, 64, 78, 87, 103, 121, 120, 101,
	72, 92, 95, 98, 112, 100, 103,  99,
};

/* clang-format on */

/* The Walsh function that changes its sign @row times. */
static int walsh(int side, int row, int column)
{
	int gray = row ^ row >> 1, sign = 1;

	for (int bit = side / 2; bit; bit /= 2, gray /= 2)
		if (gray & 1 && column & bit)
			sign = -sign;
	return sign;
}

static double unscaled(enum kavc_transform_kind kind, int side, int row,
		       int column)
{
	switch (kind) {
	case KAVC_DCT:
		return cos((2 * column + 1) * row * M_PI / (2 * side));
	case KAVC_CORE_TRANSFORM:
		return core[row][column];
	case KAVC_HADAMARD:
		return walsh(side, row, column);
	default:
		return row == column;
	}
}

static double norm(enum kavc_transform_kind kind, int side, int row)
{
	double sum = 0;

	for (int column = 0; column < side; column++)
		sum += pow(unscaled(kind, side, row, column), 2);
	return sqrt(sum);
}

struct kavc_transform kavc_make_transform(enum kavc_transform_kind kind,
					  int side)
{
	struct kavc_transform transform = { side };

	for (int row = 0; row < side; row++)
		for (int column = 0; column < side; column++)
			transform.basis[row][column] = unscaled(kind, side, row,
								column) /
						       norm(kind, side, row);
	return transform;
}

struct kavc_transform kavc_invert_transform(const struct kavc_transform *from)
{
	struct kavc_transform inverse = { from->side };

	for (int row = 0; row < from->side; row++)
		for (int column = 0; column < from->side; column++)
			inverse.basis[row][column] = from->basis[column][row];
	return inverse;
}

void kavc_transform_line(const struct kavc_transform *transform, double *line,
			 int step)
{
	double sums[KAVC_TRANSFORM_MAX_SIDE] = {};

	for (int row = 0; row < transform->side; row++)
		for (int i = 0; i < transform->side; i++)
			sums[row] += transform->basis[row][i] * line[i * step];
	for (int i = 0; i < transform->side; i++)
		line[i * step] = sums[i];
}

void kavc_transform_block(const struct kavc_transform *transform, double *block)
{
	for (int i = 0; i < transform->side; i++)
		kavc_transform_line(transform, block + i * transform->side, 1);
	for (int i = 0; i < transform->side; i++)
		kavc_transform_line(transform, block + i, transform->side);
}

double kavc_h264_step(int qp)
{
	static const u8 sixteenths[] = { 10, 11, 13, 14, 16, 18 };

	return (sixteenths[qp % 6] << qp / 6) / 16.0;
}

int kavc_h264_shift(int qp)
{
	return 15 + qp / 6;
}

int kavc_h264_multiplier(int qp, int row, int column)
{
	return lround((1 << kavc_h264_shift(qp)) / kavc_h264_step(qp) /
		      norm(KAVC_CORE_TRANSFORM, 4, row) /
		      norm(KAVC_CORE_TRANSFORM, 4, column));
}
