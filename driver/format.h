/* SPDX-License-Identifier: GPL-2.0 */
/* The raw formats, and how a picture lies in a buffer. */
#ifndef KAVC_DRIVER_FORMAT_H
#define KAVC_DRIVER_FORMAT_H

#include <linux/align.h>
#include <linux/sizes.h>
#include <linux/videodev2.h>

#include "codec/include/picture.h"

#define KAVC_MB_SIZE 16
#define KAVC_MAX_STRIDE SZ_32K
#define KAVC_MAX_PLANES 3

/* Room for the largest 4:2:2 picture at the widest stride. */
#define KAVC_MAX_BUFFER SZ_512M

/* A set of formats is a u32, with a bit for each. */
#define KAVC_MAX_FORMATS 32

/**
 * struct kavc_format - a raw format
 * @fourcc: its V4L2 name
 * @layout: the core's
 * @cr_first: the Cr plane comes before the Cb plane
 * @multi_buffer: each plane has memory of its own
 */
struct kavc_format {
	u32 fourcc;
	enum kavc_layout layout;
	bool cr_first;
	bool multi_buffer;
};

/**
 * enum kavc_format_kind - the sets that the nodes choose from
 * @KAVC_FORMATS_ENCODABLE: those that an encoder can read
 * @KAVC_FORMATS_420: those that any decoder can write
 * @KAVC_FORMATS_ANY_CHROMA: those of kavc_formats_for_chroma(), for any chroma
 * @KAVC_FORMATS_MULTI_BUFFER: those that need the multi-planar API
 */
enum kavc_format_kind {
	KAVC_FORMATS_ENCODABLE,
	KAVC_FORMATS_420,
	KAVC_FORMATS_ANY_CHROMA,
	KAVC_FORMATS_MULTI_BUFFER,
};

/**
 * struct kavc_size_limits - the picture sizes that a node takes
 * @min_side: the shortest width or height
 * @max_side: the longest width or height
 * @max_pixels: the largest area
 * @step: 2 if sides are even, or else 1
 */
struct kavc_size_limits {
	u32 min_side;
	u32 max_side;
	u32 max_pixels;
	u32 step;
};

/* The bytes from line to line, for each plane in the order of memory. */
struct kavc_strides {
	u32 plane[KAVC_MAX_PLANES];
};

u32 kavc_formats_of_kind(enum kavc_format_kind kind);
u32 kavc_formats_for_chroma(enum kavc_chroma chroma);
bool kavc_fourcc_is_named(u32 fourcc, char *const *names, unsigned int count);
u32 kavc_formats_named(char *const *names, unsigned int count);
u32 kavc_formats_multi_buffer_twins(u32 set);
const struct kavc_format *kavc_format_at(u32 set, u32 index);
const struct kavc_format *kavc_format_find(u32 set, u32 fourcc);

/* For a format that has been adjusted, and so is known. */
static inline const struct kavc_format *
kavc_format_of(const struct v4l2_pix_format_mplane *pix)
{
	return kavc_format_find(U32_MAX, pix->pixelformat);
}

void kavc_format_limit_size(struct v4l2_pix_format_mplane *pix,
			    const struct kavc_size_limits *limits);
void kavc_format_limit_raw_size(struct v4l2_pix_format_mplane *pix,
				const struct kavc_size_limits *limits);
void kavc_format_fill_raw(struct v4l2_pix_format_mplane *pix, u32 alignment);
void kavc_format_fill_coded(struct v4l2_pix_format_mplane *pix, u32 min_size,
			    u32 max_size);
struct kavc_strides kavc_format_tight_strides(const struct kavc_format *format,
					      u32 width);
struct kavc_strides
kavc_format_strides(const struct v4l2_pix_format_mplane *pix);
u32 kavc_format_memory_size(const struct kavc_format *format,
			    const struct kavc_strides *strides, u32 height,
			    unsigned int memory_plane);
void kavc_format_view(struct kavc_picture *picture,
		      const struct v4l2_pix_format_mplane *pix,
		      const struct kavc_strides *strides,
		      const struct v4l2_rect *rect, u8 *const *memory);

void kavc_format_import(struct v4l2_pix_format_mplane *pix,
			const struct v4l2_format *f);
void kavc_format_export(struct v4l2_format *f,
			const struct v4l2_pix_format_mplane *pix);

#endif
