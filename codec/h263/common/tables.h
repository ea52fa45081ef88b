/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The tables and the quantiser of H.263, which MPEG-4 takes over. */
#ifndef KAVC_H263_TABLES_H
#define KAVC_H263_TABLES_H

#include "codec/dct/common/run_level.h"
#include "codec/include/picture.h"

/* Table 9. */
enum kavc_h263_mb_type {
	KAVC_H263_INTER,
	KAVC_H263_INTER_Q,
	KAVC_H263_INTER4V,
	KAVC_H263_INTRA,
	KAVC_H263_INTRA_Q,
	/* Only after a PLUSPTYPE. */
	KAVC_H263_INTER4V_Q,
	KAVC_H263_STUFFING,
};

/* Tables 7 and 8, for I and P pictures: by 4 * type + CBPC. */
#define KAVC_H263_MCBPCS (4 * KAVC_H263_STUFFING + 1)
extern const struct kavc_code kavc_h263_intra_mcbpc[KAVC_H263_MCBPCS];
extern const struct kavc_code kavc_h263_inter_mcbpc[KAVC_H263_MCBPCS];

/* By an intra pattern, with block 0 highest. An inter pattern is inverted. */
extern const struct kavc_code kavc_h263_cbpy[16];

/* Table 16. Its escape goes on with LAST, 6 bits of RUN and 8 of LEVEL. */
extern const struct kavc_run_level_table kavc_h263_tcoef;

extern const s8 kavc_h263_dquant[4];

struct kavc_h263_size {
	u16 width;
	u16 height;
};

/* By the source format of PTYPE, from 1. */
#define KAVC_H263_SOURCE_FORMATS 6
extern const struct kavc_h263_size kavc_h263_sizes[KAVC_H263_SOURCE_FORMATS];

/* By PAR, or MPEG-4's aspect_ratio_info. After the last code, a ratio follows. */
#define KAVC_H263_EXTENDED_ASPECT 15
extern const struct kavc_ratio kavc_h263_aspects[16];

#define KAVC_H263_MAX_QUANT 31

/* INTRADC is an eighth of the DC, from 1 to 254; this code stands for 128. */
#define KAVC_H263_INTRADC_128 255

/* The rows of macroblocks in a group of blocks (Table 4). */
static inline int kavc_h263_gob_rows(int height)
{
	return height <= 400 ? 1 : height <= 800 ? 2 : 4;
}

/* A level of L > 0 stands for 2 * quant * L and this, which is odd (6.2.1). */
static __always_inline int kavc_h263_quant_offset(int quant)
{
	return (quant - 1) | 1;
}

#endif
