/* SPDX-License-Identifier: GPL-2.0 */
/* The formats of raw frames, by V4L2's names and by FFmpeg's. */
#ifndef KAVC_CLI_RAW_FORMAT_H
#define KAVC_CLI_RAW_FORMAT_H

#include "codec/include/picture.h"

/**
 * struct kavc_raw_format - what --format can name
 * @name: V4L2's FourCC
 * @aliases: FFmpeg's name and any other, or NULL
 * @layout: the core's name for it
 * @decodable: a decoder can write it
 * @decoded_only: no encoder reads it
 * @cr_first: the Cr plane comes before the Cb plane
 */
struct kavc_raw_format {
	const char *name;
	const char *aliases[2];
	enum kavc_layout layout;
	bool decodable;
	bool decoded_only;
	bool cr_first;
};

/* Ends with a NULL name. */
extern const struct kavc_raw_format kavc_raw_formats[];

/* The default. */
#define KAVC_RAW_YU12 (&kavc_raw_formats[0])

/* The one that keeps all the samples of @chroma, and that Y4M can hold. */
const struct kavc_raw_format *kavc_raw_format_planar(enum kavc_chroma chroma);

/* Whether a decoder can write frames of @chroma in it. */
bool kavc_raw_format_takes(const struct kavc_raw_format *format,
			   enum kavc_chroma chroma);

/* Such as "4:2:0". */
const char *kavc_chroma_name(enum kavc_chroma chroma);

bool kavc_raw_format_named(const struct kavc_raw_format *format,
			   const char *text);
u32 kavc_raw_format_fourcc(const struct kavc_raw_format *format);

/* The tool keeps planes in a file's order. This gives them in the core's. */
struct kavc_picture kavc_raw_format_view(const struct kavc_raw_format *format,
					 const struct kavc_picture *picture);

#endif
