/* SPDX-License-Identifier: GPL-2.0 */
/* The pixel formats, and how a picture lies in a buffer. */
#ifndef KAVC_DRIVER_FORMAT_H
#define KAVC_DRIVER_FORMAT_H

#include <linux/sizes.h>
#include <linux/videodev2.h>

#include "codec/include/picture.h"

#define KAVC_MB_SIZE 16
#define KAVC_MAX_STRIDE SZ_16K
#define KAVC_MAX_CODED_BUFFER SZ_64M
#define KAVC_MAX_FORMATS 16

/**
 * struct kavc_format - a pixel format
 * @fourcc: its V4L2 name
 * @coded: it is compressed
 * @codec: what the core calls a coded format
 * @layout: what the core calls a raw format
 */
struct kavc_format {
	u32 fourcc;
	bool coded;
	enum kavc_codec codec;
	enum kavc_layout layout;
};

/* The raw or the coded formats on offer, the default first. */
struct kavc_format_list {
	const struct kavc_format *formats[KAVC_MAX_FORMATS];
	unsigned int count;
};

/**
 * struct kavc_size_limits - the picture sizes that a node takes
 * @min_side: the shortest width or height
 * @max_side: the longest width or height
 * @max_pixels: the largest area
 */
struct kavc_size_limits {
	u32 min_side;
	u32 max_side;
	u32 max_pixels;
};

void kavc_format_list_init(struct kavc_format_list *list, bool coded,
			   char *const *names, unsigned int name_count);
const struct kavc_format *kavc_format_find(const struct kavc_format_list *list,
					   u32 fourcc);

void kavc_format_limit_size(struct v4l2_pix_format_mplane *pix,
			    const struct kavc_size_limits *limits);
void kavc_format_fill_raw(struct v4l2_pix_format_mplane *pix);
void kavc_format_fill_coded(struct v4l2_pix_format_mplane *pix, u32 min_size);
u32 kavc_format_raw_size(u32 stride, u32 height);
void kavc_format_view(struct kavc_picture *picture,
		      const struct kavc_format *format,
		      const struct v4l2_pix_format_mplane *pix,
		      const struct v4l2_rect *rect, u8 *memory);

void kavc_format_import(struct v4l2_pix_format_mplane *pix,
			const struct v4l2_format *f);
void kavc_format_export(struct v4l2_format *f,
			const struct v4l2_pix_format_mplane *pix);

#endif
