/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Raw pictures and what describes them, the same for every coded format. */
#ifndef KAVC_PICTURE_H
#define KAVC_PICTURE_H

#include "platform.h"

/**
 * enum kavc_codec - a coded format
 * @KAVC_CODEC_H264: H.264 as an Annex B byte stream
 */
enum kavc_codec {
	KAVC_CODEC_H264,
};

/**
 * enum kavc_layout - how 8-bit samples lie in memory
 * @KAVC_LAYOUT_I420: 4:2:0, with Y, Cb and Cr in planes 0, 1 and 2
 * @KAVC_LAYOUT_NV12: 4:2:0, with Y in plane 0 and CbCr pairs in plane 1
 */
enum kavc_layout {
	KAVC_LAYOUT_I420,
	KAVC_LAYOUT_NV12,
};

/**
 * struct kavc_picture - a view of samples that someone else owns
 * @layout: what the planes hold
 * @width: in luma samples
 * @height: in luma samples
 * @plane: the first sample of each plane; no alignment is needed
 * @stride: bytes from one line to the next
 *
 * The core touches no byte outside @width by @height. A 4:2:0 chroma plane has
 * half of each, rounded up.
 */
struct kavc_picture {
	enum kavc_layout layout;
	u32 width;
	u32 height;
	u8 *plane[3];
	u32 stride[3];
};

/**
 * struct kavc_ratio - a fraction; 0/0 stands for unknown
 * @num: numerator
 * @den: denominator
 */
struct kavc_ratio {
	u32 num;
	u32 den;
};

#define KAVC_COLOUR_UNSPECIFIED 2

/**
 * struct kavc_colour - what the samples mean, in the code points of ITU-T H.273
 * @primaries: colour primaries, or KAVC_COLOUR_UNSPECIFIED
 * @transfer: transfer characteristics, or KAVC_COLOUR_UNSPECIFIED
 * @matrix: matrix coefficients, or KAVC_COLOUR_UNSPECIFIED
 * @full_range: luma spans 0 to 255, not 16 to 235
 */
struct kavc_colour {
	u8 primaries;
	u8 transfer;
	u8 matrix;
	bool full_range;
};

/**
 * enum kavc_picture_type - how a picture is predicted
 * @KAVC_PICTURE_I: from nothing but itself
 * @KAVC_PICTURE_P: from one other picture per block
 * @KAVC_PICTURE_B: from up to two other pictures per block
 */
enum kavc_picture_type {
	KAVC_PICTURE_I,
	KAVC_PICTURE_P,
	KAVC_PICTURE_B,
};

/**
 * enum kavc_field_order - how the lines of a frame lie in time
 * @KAVC_PROGRESSIVE: all at once
 * @KAVC_TOP_FIRST: the even lines, then the odd ones
 * @KAVC_BOTTOM_FIRST: the odd lines, then the even ones
 */
enum kavc_field_order {
	KAVC_PROGRESSIVE,
	KAVC_TOP_FIRST,
	KAVC_BOTTOM_FIRST,
};

#endif
