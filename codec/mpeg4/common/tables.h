/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The codes that MPEG-4 Part 2 adds to those of H.263. */
#ifndef KAVC_MPEG4_TABLES_H
#define KAVC_MPEG4_TABLES_H

#include "codec/h263/common/tables.h"

/* The byte after 00 00 01. Objects and layers are numbered from theirs on. */
#define KAVC_MPEG4_VIDEO_OBJECT 0x00
#define KAVC_MPEG4_LAYER 0x20
#define KAVC_MPEG4_LAST_LAYER 0x2f
#define KAVC_MPEG4_SEQUENCE 0xb0
#define KAVC_MPEG4_VISUAL_OBJECT 0xb5
#define KAVC_MPEG4_VOP 0xb6

/* By dct_dc_size. A marker bit follows a difference of more than 8 bits. */
#define KAVC_MPEG4_DC_SIZES 13
extern const struct kavc_code kavc_mpeg4_luma_dc_sizes[KAVC_MPEG4_DC_SIZES];
extern const struct kavc_code kavc_mpeg4_chroma_dc_sizes[KAVC_MPEG4_DC_SIZES];

/*
 * Inter blocks use kavc_h263_tcoef. In both, an escape goes on with one of
 *
 *   0, and a code whose level lacks the largest that its last and run have
 *   10, and a code whose run lacks 1 and the longest that its last and level have
 *   11, last, 6 bits of run, a marker, 12 bits of level and a marker
 */
extern const struct kavc_run_level_table kavc_mpeg4_intra;

/*
 * Here an escape goes on with last, 6 bits of run, a marker, 11 bits of
 * magnitude, a marker, 0000 and the sign.
 */
extern const struct kavc_run_level_table kavc_mpeg4_reversible_intra;
extern const struct kavc_run_level_table kavc_mpeg4_reversible_inter;

/* The bits of a number below @count: a time increment, or a macroblock's. */
static inline int kavc_mpeg4_bits_below(u32 count)
{
	return kavc_log2((count - 1) | 1) + 1;
}

#endif
