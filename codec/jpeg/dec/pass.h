/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * One pass over a picture's blocks: a scan, or the transform of a progressive
 * component after its last one. It can stop after any MCU.
 */
#ifndef KAVC_JPEG_DEC_PASS_H
#define KAVC_JPEG_DEC_PASS_H

#include "codec/core/isa.h"
#include "codec/dct/common/vlc.h"
#include "codec/jpeg/dec/headers.h"

/* So many MCUs of a row are parsed, and then transformed in pairs of blocks. */
#define KAVC_JPEG_STRIP_MCUS 16

/* Codes rise in order, so each leaf but the last has two or more. */
#define KAVC_JPEG_ROOT_BITS 10
#define KAVC_JPEG_LOOKUP_SIZE(symbols)                             \
	KAVC_VLC_SIZE(KAVC_JPEG_ROOT_BITS, KAVC_JPEG_LONGEST_CODE, \
		      (symbols) / 2 + 1)
#define KAVC_JPEG_DC_SYMBOLS 16
#define KAVC_JPEG_LONGEST_RUN 15

/*
 * An interval's header is a word with its size in bytes, and above that the
 * number of the RST before it. A scan begins as if after RST7.
 */
#define KAVC_JPEG_INTERVAL_HEADER 4
#define KAVC_JPEG_NUMBER_SHIFT 28
#define KAVC_JPEG_FIRST_NUMBER (KAVC_JPEG_RESTART_NUMBERS - 1)
/* For what follows a marker that does not belong in a scan. */
#define KAVC_JPEG_NO_NUMBER KAVC_JPEG_RESTART_NUMBERS

struct kavc_jpeg_picture;

enum kavc_jpeg_pass_kind {
	KAVC_JPEG_SEQUENTIAL,
	KAVC_JPEG_FIRST_DC,
	KAVC_JPEG_REFINE_DC,
	KAVC_JPEG_FIRST_AC,
	KAVC_JPEG_REFINE_AC,
	KAVC_JPEG_TRANSFORM,
};

/* A component as a scan sees it. */
struct kavc_jpeg_member {
	struct kavc_jpeg_plane *plane;
	/* Its blocks in an MCU. */
	int across;
	int down;
	/* Where they go, in the strip or the plane, and from a row to the next. */
	s16 *coefs;
	ptrdiff_t row_size;
	/* An entry's value is 256 times the run, plus the bits that follow. */
	const u32 *lookups[KAVC_JPEG_CLASSES];
	/* The last DC, dequantised. */
	u32 dc;
	/* By zig-zag index, as far as a run can overshoot. Steps include Al. */
	struct {
		u16 place;
		u16 step;
	} order[KAVC_COEFFICIENTS + KAVC_JPEG_LONGEST_RUN];
};

struct kavc_jpeg_pass {
	/* Zero between strips. It comes first for its alignment. */
	s16 strip[KAVC_JPEG_STRIP_MCUS * KAVC_JPEG_MAX_MCU_BLOCKS *
		  KAVC_COEFFICIENTS];
	enum kavc_jpeg_pass_kind kind;
	const struct kavc_jpeg_scan *scan;
	int count;
	struct kavc_jpeg_member members[KAVC_JPEG_COMPONENTS];
	int mcu_blocks;
	/* In MCUs. It is over, as it is at first, when @y equals @height. */
	int width;
	int height;
	int x;
	int y;

	/* The offset of the next interval, and the number that it should have. */
	u32 next_interval;
	u32 next_number;
	/* Of the current one: the MCUs to go, and whether they are beyond help. */
	u32 left;
	bool lost;
	struct kavc_bit_reader bits;
	u32 eob_run;

	/* A bit for each MCU of the strip that is to be concealed. */
	u32 lost_in_strip;
	u32 lost_mcus;

	u32 dc_lookups[KAVC_JPEG_COMPONENTS]
		      [KAVC_JPEG_LOOKUP_SIZE(KAVC_JPEG_DC_SYMBOLS)];
	u32 ac_lookups[KAVC_JPEG_COMPONENTS]
		      [KAVC_JPEG_LOOKUP_SIZE(KAVC_JPEG_SYMBOLS)];
};

void kavc_jpeg_begin_scan(struct kavc_jpeg_picture *picture,
			  const struct kavc_jpeg_scan *scan);

void kavc_jpeg_begin_transform(struct kavc_jpeg_picture *picture,
			       int component);

/* Sets @left, unless it only gets past an interval that has no place. */
void kavc_jpeg_begin_interval(struct kavc_jpeg_picture *picture);

/* Notes damage if all of its MCUs are decoded, but not all of its data. */
void kavc_jpeg_end_interval(struct kavc_jpeg_picture *picture);

/* Fills the lost MCUs of the strip that begins at MCU @x. */
void kavc_jpeg_conceal_strip(struct kavc_jpeg_pass *pass, int x);

/* Does a vector section's worth. */
KAVC_DECLARE_ISA(void, kavc_jpeg_continue_pass,
		 struct kavc_jpeg_picture *picture);

#endif
