/* SPDX-License-Identifier: GPL-2.0 */
/* Orthonormal block transforms, and the quantisers of the texts. */
#ifndef KAVC_STUDY_TRANSFORM_H
#define KAVC_STUDY_TRANSFORM_H

#include "codec/include/common.h"

#define KAVC_TRANSFORM_MAX_SIDE 8
#define KAVC_TRANSFORM_MAX_AREA 64

enum kavc_transform_kind {
	KAVC_NO_TRANSFORM,
	KAVC_DCT,
	/* H.264's, with its scaling; of side 4. */
	KAVC_CORE_TRANSFORM,
	KAVC_HADAMARD,
};

/* The rows of @basis rise in frequency. */
struct kavc_transform {
	int side;
	double basis[KAVC_TRANSFORM_MAX_SIDE][KAVC_TRANSFORM_MAX_SIDE];
};

/* @side is 4 or 8. */
struct kavc_transform kavc_make_transform(enum kavc_transform_kind kind,
					  int side);
struct kavc_transform kavc_invert_transform(const struct kavc_transform *from);

/* Both work in place. A line's values lie @step apart. */
void kavc_transform_line(const struct kavc_transform *transform, double *line,
			 int step);
void kavc_transform_block(const struct kavc_transform *transform,
			  double *block);

/* The luminance steps of ITU-T T.81, table K.1. */
extern const u8 kavc_jpeg_steps[KAVC_TRANSFORM_MAX_AREA];

double kavc_h264_step(int qp);
int kavc_h264_shift(int qp);

/* What (1.12) of text 1 makes the multiplier of a coefficient. */
int kavc_h264_multiplier(int qp, int row, int column);

#endif
