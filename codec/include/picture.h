/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Raw pictures and what describes them, the same for every coded format. */
#ifndef KAVC_PICTURE_H
#define KAVC_PICTURE_H

#include "common.h"

/**
 * enum kavc_codec - a coded format
 * @KAVC_CODEC_H264: H.264 as an Annex B byte stream
 * @KAVC_CODEC_H263: H.263
 * @KAVC_CODEC_MPEG4: MPEG-4 Part 2, Simple Profile, with or without short headers
 * @KAVC_CODEC_MPEG2: MPEG-2 video, Main Profile
 * @KAVC_CODEC_JPEG: one JPEG picture, or several in a row
 */
enum kavc_codec {
	KAVC_CODEC_H264,
	KAVC_CODEC_H263,
	KAVC_CODEC_MPEG4,
	KAVC_CODEC_MPEG2,
	KAVC_CODEC_JPEG,
};

/**
 * kavc_codec_is_built() - ask whether a format was left out of this build
 * @codec: any value
 *
 * Return: true if there is an encoder and a decoder for it.
 */
bool kavc_codec_is_built(enum kavc_codec codec);

/**
 * kavc_codec_name() - name a format for people, built or not
 * @codec: any value
 *
 * Return: A constant text such as "H.264", or NULL past the last format.
 */
const char *kavc_codec_name(enum kavc_codec codec);

/**
 * enum kavc_chroma - how many chroma samples a stream codes
 * @KAVC_CHROMA_420: half as many across and down; all video is put out as this
 * @KAVC_CHROMA_422: half as many across
 * @KAVC_CHROMA_440: half as many down
 * @KAVC_CHROMA_444: as many as of luma
 * @KAVC_CHROMA_GREY: none
 */
enum kavc_chroma {
	KAVC_CHROMA_420,
	KAVC_CHROMA_422,
	KAVC_CHROMA_440,
	KAVC_CHROMA_444,
	KAVC_CHROMA_GREY,
};

/**
 * enum kavc_layout - how 8-bit samples lie in memory
 * @KAVC_LAYOUT_I420: 4:2:0, with Y, Cb and Cr in planes 0, 1 and 2
 * @KAVC_LAYOUT_NV12: 4:2:0, with Y in plane 0 and CbCr pairs in plane 1
 * @KAVC_LAYOUT_NV21: the same with CrCb pairs
 * @KAVC_LAYOUT_YUYV: 4:2:2, with the bytes Y, Cb, Y, Cr for two pixels
 * @KAVC_LAYOUT_UYVY: the same with Cb, Y, Cr, Y
 * @KAVC_LAYOUT_GREY: Y alone
 * @KAVC_LAYOUT_RGB: the bytes R, G, B for a pixel, each from 0 to 255
 * @KAVC_LAYOUT_BGR: B, G, R
 * @KAVC_LAYOUT_RGBX: R, G, B and a byte that is ignored
 * @KAVC_LAYOUT_BGRX: B, G, R, ignored
 * @KAVC_LAYOUT_XRGB: ignored, R, G, B
 * @KAVC_LAYOUT_XBGR: ignored, B, G, R
 * @KAVC_LAYOUT_I422: 4:2:2, in the planes of I420
 * @KAVC_LAYOUT_NV16: 4:2:2, in the planes of NV12
 * @KAVC_LAYOUT_I444: 4:4:4, in the planes of I420
 * @KAVC_LAYOUT_NV24: 4:4:4, in the planes of NV12
 *
 * Encoders read all but the last four. Those from YUYV to XBGR have plane 0
 * alone, and an even size if they are read. kavc_decoder_copy_out() says which
 * are written. YV12 is I420 with the pointers to its chroma planes swapped.
 */
enum kavc_layout {
	KAVC_LAYOUT_I420,
	KAVC_LAYOUT_NV12,
	KAVC_LAYOUT_NV21,
	KAVC_LAYOUT_YUYV,
	KAVC_LAYOUT_UYVY,
	KAVC_LAYOUT_GREY,
	KAVC_LAYOUT_RGB,
	KAVC_LAYOUT_BGR,
	KAVC_LAYOUT_RGBX,
	KAVC_LAYOUT_BGRX,
	KAVC_LAYOUT_XRGB,
	KAVC_LAYOUT_XBGR,
	KAVC_LAYOUT_I422,
	KAVC_LAYOUT_NV16,
	KAVC_LAYOUT_I444,
	KAVC_LAYOUT_NV24,
};

static inline bool kavc_layout_is_rgb(enum kavc_layout layout)
{
	return layout >= KAVC_LAYOUT_RGB && layout <= KAVC_LAYOUT_XBGR;
}

/* The bytes that a pixel takes in plane 0. */
static inline u32 kavc_layout_pixel_bytes(enum kavc_layout layout)
{
	if (kavc_layout_is_rgb(layout))
		return layout >= KAVC_LAYOUT_RGBX ? 4 : 3;
	return layout == KAVC_LAYOUT_YUYV || layout == KAVC_LAYOUT_UYVY ? 2 : 1;
}

static inline u32 kavc_layout_planes(enum kavc_layout layout)
{
	switch (layout) {
	case KAVC_LAYOUT_I420:
	case KAVC_LAYOUT_I422:
	case KAVC_LAYOUT_I444:
		return 3;
	case KAVC_LAYOUT_NV12:
	case KAVC_LAYOUT_NV21:
	case KAVC_LAYOUT_NV16:
	case KAVC_LAYOUT_NV24:
		return 2;
	default:
		return 1;
	}
}

/* RGB counts as 4:4:4. */
static inline enum kavc_chroma kavc_layout_chroma(enum kavc_layout layout)
{
	switch (layout) {
	case KAVC_LAYOUT_I420:
	case KAVC_LAYOUT_NV12:
	case KAVC_LAYOUT_NV21:
		return KAVC_CHROMA_420;
	case KAVC_LAYOUT_YUYV:
	case KAVC_LAYOUT_UYVY:
	case KAVC_LAYOUT_I422:
	case KAVC_LAYOUT_NV16:
		return KAVC_CHROMA_422;
	case KAVC_LAYOUT_GREY:
		return KAVC_CHROMA_GREY;
	default:
		return KAVC_CHROMA_444;
	}
}

/**
 * struct kavc_picture - a view of samples that someone else owns
 * @layout: what the planes hold
 * @width: in luma samples
 * @height: in luma samples
 * @plane: the first sample of each plane; no alignment is needed
 * @stride: bytes from one line to the next
 *
 * The core touches no byte outside @width by @height. Where chroma has half
 * as many samples, their number is rounded up.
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

/* The matrices by which RGB can be converted. */
#define KAVC_MATRIX_BT709 1
#define KAVC_MATRIX_BT470BG 5 /* The same numbers as BT.601. */
#define KAVC_MATRIX_BT601 6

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
 * struct kavc_picture_stats - how a frame is coded; both fields count together
 * @bytes: for H.264, the size of its slices' NAL units without their start
 *	codes; for the others, all from the start of its picture header on
 * @qp: the mean quantiser of the macroblocks that are not concealed, rounded,
 *	on the format's own scale; 0 for JPEG
 * @intra_mbs: macroblocks predicted from the frame itself, or not at all
 * @inter_mbs: those predicted from other frames, and not skipped
 * @skipped_mbs: those that are skipped
 * @concealed_mbs: those that a decoder had to make up
 */
struct kavc_picture_stats {
	u32 bytes;
	u32 qp;
	u32 intra_mbs;
	u32 inter_mbs;
	u32 skipped_mbs;
	u32 concealed_mbs;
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

/**
 * kavc_picture_to_nv12() - convert a picture as an encoder does on taking it
 * @to: NV12, of at least the size of @from
 * @from: in any layout
 * @colour: what RGB becomes, as in &struct kavc_encoder_params
 *
 * Return: 0, or -EINVAL if a picture is empty or not well-formed.
 */
int kavc_picture_to_nv12(const struct kavc_picture *to,
			 const struct kavc_picture *from,
			 const struct kavc_colour *colour);

#endif
