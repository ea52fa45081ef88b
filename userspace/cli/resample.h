/* SPDX-License-Identifier: GPL-2.0 */
/* Brings planar frames of another shape to the encoder's. */
#ifndef KAVC_CLI_RESAMPLE_H
#define KAVC_CLI_RESAMPLE_H

#include "codec/include/picture.h"

/**
 * struct kavc_planar - the shape of a frame whose planes follow each other
 * @width: in luma samples, up to KAVC_DECODER_MAX_SIDE
 * @height: likewise
 * @planes: 1 for luma alone, 3 with chroma, 4 with alpha as well
 * @shift_x: the log2 of the luma columns to one of chroma
 * @shift_y: and of the lines
 */
struct kavc_planar {
	u32 width;
	u32 height;
	u8 planes;
	u8 shift_x;
	u8 shift_y;
};

static inline struct kavc_planar kavc_planar_420(u32 width, u32 height)
{
	return (struct kavc_planar){ width, height, 3, 1, 1 };
}

static inline bool kavc_planar_is_420(const struct kavc_planar *shape)
{
	return shape->planes == 3 && shape->shift_x == 1 && shape->shift_y == 1;
}

size_t kavc_planar_bytes(const struct kavc_planar *shape);

/*
 * Scales @from to @width by @height at the top left of @to, which is I420,
 * and repeats the edges over the rest. Each sample is the mean of the area that
 * it covers.
 */
void kavc_resample(const struct kavc_picture *to, u32 width, u32 height,
		   const u8 *from, const struct kavc_planar *shape);

#endif
