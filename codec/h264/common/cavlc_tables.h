/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The code tables of CAVLC (9.1.2, 9.2). */
#ifndef KAVC_H264_CAVLC_TABLES_H
#define KAVC_H264_CAVLC_TABLES_H

#include "codec/core/base.h"

/* A length of zero marks a symbol that does not exist. */
struct kavc_code {
	u8 length;
	u8 bits;
};

/* The columns of Table 9-5. */
enum kavc_token_table {
	KAVC_TOKENS_NC0,
	KAVC_TOKENS_NC2,
	KAVC_TOKENS_NC4,
	KAVC_TOKENS_NC8,
	KAVC_TOKENS_CHROMA_DC,
	KAVC_TOKEN_TABLES,
};

/* [table][TotalCoeff][TrailingOnes] */
extern const struct kavc_code kavc_h264_coeff_token[KAVC_TOKEN_TABLES][17][4];

/* Tables 9-7 to 9-9: [TotalCoeff - 1][total_zeros] */
extern const struct kavc_code kavc_h264_total_zeros[15][16];
extern const struct kavc_code kavc_h264_chroma_dc_total_zeros[3][4];

/* Table 9-10: [min(zerosLeft, 7) - 1][run_before] */
extern const struct kavc_code kavc_h264_run_before[7][16];

/* Table 9-4, from codeNum to coded_block_pattern: inter [0] and intra [1]. */
extern const u8 kavc_h264_cbp_of_code[2][48];
extern const u8 kavc_h264_monochrome_cbp_of_code[2][16];

/* The inverse of kavc_h264_cbp_of_code. */
extern const u8 kavc_h264_code_of_cbp[2][48];

#endif
