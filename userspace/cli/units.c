// SPDX-License-Identifier: GPL-2.0
/* Finds where a bare stream's headers and pictures begin. */
#include <string.h>

#include "report.h"
#include "units.h"

/* For H.264: a start code, the NAL header and a byte of a slice header. */
#define UNIT_HEAD 5

/* ITU-T T.81, Table B.1. */
#define JPEG_SOF0 0xc0
#define JPEG_RST0 0xd0
#define JPEG_SOI 0xd8
#define JPEG_EOI 0xd9
#define JPEG_SOS 0xda
#define JPEG_FILL 0xff

/**
 * struct kavc_unit - what a unit is; all zero for one that tells nothing
 * @opens: after a picture, it begins the next access unit
 * @picture: it is part of a picture
 * @timed: it is no picture, but belongs to its place in the stream
 * @opaque_bytes: that follow the prefix, and in which no unit begins
 */
struct kavc_unit {
	bool opens;
	bool picture;
	bool timed;
	size_t opaque_bytes;
};

/*
 * H.264 7.4.1.2.3, as clients approximate it: SEI, a parameter set, a
 * delimiter, or a slice with first_mb_in_slice of 0.
 */
static struct kavc_unit classify_h264(const u8 *head)
{
	u8 type = head[3] & 0x1f;
	bool slice = type >= 1 && type <= 5;

	return (struct kavc_unit){
		.opens = slice ? head[4] & 0x80 : type >= 6 && type <= 9,
		.picture = slice,
	};
}

static struct kavc_unit classify_h263(const u8 *head)
{
	bool picture = kavc_is_h263_picture(head);

	return (struct kavc_unit){ .opens = picture, .picture = picture };
}

static struct kavc_unit classify_mpeg4(const u8 *head)
{
	u8 code = head[3];

	return (struct kavc_unit){
		.opens = code <= KAVC_MPEG4_LAST_VOL ||
			 code == KAVC_MPEG4_SEQUENCE ||
			 code == KAVC_MPEG4_OBJECT ||
			 code == KAVC_MPEG4_GROUP || code == KAVC_MPEG4_VOP,
		.picture = code == KAVC_MPEG4_VOP,
		.timed = code == KAVC_MPEG4_GROUP,
	};
}

static struct kavc_unit classify_mpeg2(const u8 *head)
{
	u8 code = head[3];

	return (struct kavc_unit){
		.opens = code == KAVC_MPEG2_SEQUENCE ||
			 code == KAVC_MPEG2_GROUP || code == KAVC_MPEG2_PICTURE,
		.picture = code == KAVC_MPEG2_PICTURE,
		.timed = code == KAVC_MPEG2_GROUP,
	};
}

/* A segment may hold a thumbnail, with markers of its own. */
static struct kavc_unit classify_jpeg(const u8 *head)
{
	u8 marker = head[1];
	bool segment = marker >= JPEG_SOF0 && marker != JPEG_FILL &&
		       (marker < JPEG_RST0 || marker > JPEG_EOI);

	return (struct kavc_unit){
		.opens = marker == JPEG_SOI,
		.picture = marker == JPEG_SOS,
		.opaque_bytes = segment ? 1 + (head[2] << 8 | head[3]) : 0,
	};
}

const struct kavc_syntax kavc_h264_syntax = {
	.prefix = "\0\0\1",
	.prefix_bytes = 3,
	.zero_byte = true,
	.has_config = true,
	.classify = classify_h264,
};

const struct kavc_syntax kavc_h263_syntax = {
	/* One zero of the two, since stuffing may put a third before them. */
	.prefix = "\0",
	.prefix_bytes = 1,
	.classify = classify_h263,
};

const struct kavc_syntax kavc_mpeg4_syntax = {
	.prefix = "\0\0\1",
	.prefix_bytes = 3,
	.has_config = true,
	.classify = classify_mpeg4,
};

const struct kavc_syntax kavc_mpeg2_syntax = {
	.prefix = "\0\0\1",
	.prefix_bytes = 3,
	.has_config = true,
	.classify = classify_mpeg2,
};

const struct kavc_syntax kavc_jpeg_syntax = {
	.prefix = "\xff",
	.prefix_bytes = 1,
	.classify = classify_jpeg,
};

/*
 * Finds a unit from @at on whose head is among the @size bytes, and moves @at
 * to where the search goes on, whether it has found one or not.
 */
static bool next_unit(const struct kavc_syntax *syntax, const u8 *data,
		      size_t size, size_t *at, size_t *start,
		      struct kavc_unit *unit)
{
	size_t rest = UNIT_HEAD - syntax->prefix_bytes;
	const u8 *head;

	if (size < *at + UNIT_HEAD)
		return false;
	head = memmem(data + *at, size - *at - rest, syntax->prefix,
		      syntax->prefix_bytes);
	if (!head) {
		*at = size - (UNIT_HEAD - 1);
		return false;
	}
	*unit = syntax->classify(head);
	*start = head - data - (syntax->zero_byte && head > data && !head[-1]);
	*at = head - data + syntax->prefix_bytes + unit->opaque_bytes;
	return true;
}

int kavc_measure_access_unit(const struct kavc_syntax *syntax,
			     struct kavc_input *input, size_t limit,
			     size_t *size)
{
	bool has_picture = false;
	struct kavc_unit unit;

	for (size_t at = 0; at < limit;) {
		if (kavc_input_want(input, at + UNIT_HEAD))
			return KAVC_FAILED;
		if (input->size < at + UNIT_HEAD)
			break;
		if (!next_unit(syntax, input->data, input->size, &at, size,
			       &unit))
			continue;
		if (has_picture && unit.opens)
			return KAVC_DONE;
		has_picture |= unit.picture;
	}
	*size = input->size;
	return KAVC_DONE;
}

size_t kavc_measure_picture_unit(const struct kavc_syntax *syntax,
				 const u8 *data, size_t size, bool *has_picture)
{
	struct kavc_unit unit;
	size_t at = 0, start;

	*has_picture = false;
	while (next_unit(syntax, data, size, &at, &start, &unit)) {
		if (*has_picture && (unit.opens || unit.picture))
			return start;
		*has_picture |= unit.picture;
	}
	return size;
}

size_t kavc_measure_config(const struct kavc_syntax *syntax, const u8 *data,
			   size_t size)
{
	struct kavc_unit unit;
	size_t at = 0, start;

	if (!syntax->has_config)
		return 0;
	while (next_unit(syntax, data, size, &at, &start, &unit))
		if (unit.picture || unit.timed)
			return start;
	return size;
}
