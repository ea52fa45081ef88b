/* SPDX-License-Identifier: GPL-2.0 */
/* Finds where a bare stream's headers and pictures begin, without decoding. */
#ifndef KAVC_CLI_UNITS_H
#define KAVC_CLI_UNITS_H

#include "input.h"

/* The last bytes of start codes: ISO/IEC 13818-2 and 14496-2, Tables 6-1 and 6-3. */
#define KAVC_MPEG2_PICTURE 0x00
#define KAVC_MPEG2_SEQUENCE 0xb3
#define KAVC_MPEG2_GROUP 0xb8
#define KAVC_MPEG4_FIRST_VOL 0x20
#define KAVC_MPEG4_LAST_VOL 0x2f
#define KAVC_MPEG4_SEQUENCE 0xb0
#define KAVC_MPEG4_GROUP 0xb3
#define KAVC_MPEG4_OBJECT 0xb5
#define KAVC_MPEG4_VOP 0xb6

struct kavc_unit;

/**
 * struct kavc_syntax - how a format's stream falls into units
 * @prefix: the bytes that every unit begins with
 * @prefix_bytes: their number
 * @zero_byte: a zero before them belongs to the unit too
 * @has_config: containers keep a copy of the headers, and may keep no other
 * @classify: looks at the first five bytes from a prefix on
 */
struct kavc_syntax {
	const char *prefix;
	size_t prefix_bytes;
	bool zero_byte;
	bool has_config;
	struct kavc_unit (*classify)(const u8 *head);
};

extern const struct kavc_syntax kavc_h264_syntax;
extern const struct kavc_syntax kavc_h263_syntax;
extern const struct kavc_syntax kavc_mpeg4_syntax;
extern const struct kavc_syntax kavc_mpeg2_syntax;
extern const struct kavc_syntax kavc_jpeg_syntax;

/* Whether the three bytes at @head hold the picture start code of H.263 5.1.1. */
static inline bool kavc_is_h263_picture(const u8 *head)
{
	return !head[0] && !head[1] && (head[2] & 0xfc) == 0x80;
}

/*
 * Reads on until the first picture of @input, with its headers, is at hand, or
 * else @limit bytes. No picture depends on where a stream is cut.
 */
int kavc_measure_access_unit(const struct kavc_syntax *syntax,
			     struct kavc_input *input, size_t limit,
			     size_t *size);

/*
 * The bytes up to the next place where a picture might begin, after the first
 * unit that is part of one; all of them if there is no such place.
 */
size_t kavc_measure_picture_unit(const struct kavc_syntax *syntax,
				 const u8 *data, size_t size,
				 bool *has_picture);

/* The first bytes of a key picture's access unit, which a container is to copy. */
size_t kavc_measure_config(const struct kavc_syntax *syntax, const u8 *data,
			   size_t size);

#endif
