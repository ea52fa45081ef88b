/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The codes and the quantiser of MPEG-2 video (H.262). */
#ifndef KAVC_MPEG2_TABLES_H
#define KAVC_MPEG2_TABLES_H

#include "codec/dct/common/run_level.h"
#include "codec/include/picture.h"

/* The byte after 00 00 01 (Table 6-1). Slices have their row, from 1. */
#define KAVC_MPEG2_PICTURE 0x00
#define KAVC_MPEG2_LAST_SLICE 0xaf
#define KAVC_MPEG2_SEQUENCE 0xb3
#define KAVC_MPEG2_EXTENSION 0xb5
#define KAVC_MPEG2_SEQUENCE_END 0xb7
#define KAVC_MPEG2_GROUP 0xb8

/* Table 6-2. */
#define KAVC_MPEG2_SEQUENCE_EXTENSION 1
#define KAVC_MPEG2_DISPLAY_EXTENSION 2
#define KAVC_MPEG2_MATRIX_EXTENSION 3
#define KAVC_MPEG2_SCALABLE_EXTENSION 5
#define KAVC_MPEG2_CODING_EXTENSION 8

/* Above this height, a slice has three more bits for its row. */
#define KAVC_MPEG2_TALL 2800

/* Table B.1, by the increment. At 0 is the escape, which adds the largest. */
#define KAVC_MPEG2_INCREMENTS 34
extern const struct kavc_code kavc_mpeg2_increments[KAVC_MPEG2_INCREMENTS];

/* The flags of macroblock_type. */
#define KAVC_MPEG2_FORWARD 0x01
#define KAVC_MPEG2_BACKWARD 0x02
#define KAVC_MPEG2_QUANT 0x04
#define KAVC_MPEG2_PATTERN 0x08
#define KAVC_MPEG2_INTRA 0x10

/* Tables B.2 to B.4, by enum kavc_picture_type and those flags. */
#define KAVC_MPEG2_MB_TYPES ((KAVC_MPEG2_INTRA | KAVC_MPEG2_QUANT) + 1)
extern const struct kavc_code kavc_mpeg2_mb_types[3][KAVC_MPEG2_MB_TYPES];

/* Table B.9, with block 0 highest. 4:2:0 must not use the code for 0. */
extern const struct kavc_code kavc_mpeg2_patterns[64];

/* Tables B.12 and B.13. */
#define KAVC_MPEG2_DC_SIZES 12
extern const struct kavc_code kavc_mpeg2_luma_dc_sizes[KAVC_MPEG2_DC_SIZES];
extern const struct kavc_code kavc_mpeg2_chroma_dc_sizes[KAVC_MPEG2_DC_SIZES];

/*
 * Tables B.14 and B.15. An escape goes on with 6 bits of run and 12 of level.
 * First in a non-intra block, run 0 with level 1 is a 1 and the sign.
 */
extern const struct kavc_run_level_table kavc_mpeg2_table_zero;
extern const struct kavc_run_level_table kavc_mpeg2_table_one;

/* The default matrices; the intra one is in the order of scan.h. */
extern const u8 kavc_mpeg2_intra_matrix[KAVC_COEFFICIENTS];
#define KAVC_MPEG2_FLAT_WEIGHT 16

/* Table 7-6 under q_scale_type. Otherwise the scale is twice its code. */
extern const u8 kavc_mpeg2_nonlinear_scales[32];

/* Tables 6-4 and 6-3; 0/0 for other codes. Aspect code 1 is square samples. */
extern const struct kavc_ratio kavc_mpeg2_frame_rates[16];
extern const struct kavc_ratio kavc_mpeg2_display_aspects[16];

/*
 * 7.4.2.3 and 7.4.3, for a level other than 0; @step is the weight times the
 * scale. If a block's sum is then even, the low bit of its last place flips.
 */
static __always_inline int kavc_mpeg2_dequantise(int level, int step,
						 bool intra)
{
	int doubled = 2 * level + (intra ? 0 : level >> 31 | 1);

	return kavc_saturate_coefficient(doubled * step / 32);
}

#endif
