/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The tables of CABAC (9.3), for 4:2:0 and monochrome streams. */
#ifndef KAVC_H264_CABAC_TABLES_H
#define KAVC_H264_CABAC_TABLES_H

#include "codec/core/base.h"

#define KAVC_CABAC_CONTEXTS 460
/* The set for I slices follows those that cabac_init_idc picks. */
#define KAVC_CABAC_INIT_INTRA 3

/* The ctxIdxOffset of each syntax element (Table 9-34). */
enum kavc_cabac_context {
	KAVC_CTX_MB_TYPE_I = 3,
	KAVC_CTX_SKIP_P = 11,
	KAVC_CTX_MB_TYPE_P = 14,
	KAVC_CTX_MB_TYPE_P_INTRA = 17,
	KAVC_CTX_SUB_TYPE_P = 21,
	KAVC_CTX_SKIP_B = 24,
	KAVC_CTX_MB_TYPE_B = 27,
	KAVC_CTX_MB_TYPE_B_INTRA = 32,
	KAVC_CTX_SUB_TYPE_B = 36,
	KAVC_CTX_MVD_X = 40,
	KAVC_CTX_MVD_Y = 47,
	KAVC_CTX_REF_IDX = 54,
	KAVC_CTX_QP_DELTA = 60,
	KAVC_CTX_CHROMA_MODE = 64,
	KAVC_CTX_PREV_INTRA_MODE = 68,
	KAVC_CTX_REM_INTRA_MODE = 69,
	KAVC_CTX_FIELD = 70,
	KAVC_CTX_CBP_LUMA = 73,
	KAVC_CTX_CBP_CHROMA = 77,
	KAVC_CTX_CODED_BLOCK = 85,
	KAVC_CTX_SIGNIFICANT = 105,
	KAVC_CTX_LAST = 166,
	KAVC_CTX_LEVEL = 227,
	KAVC_CTX_SIGNIFICANT_FIELD = 277,
	KAVC_CTX_LAST_FIELD = 338,
	KAVC_CTX_TRANSFORM8 = 399,
	KAVC_CTX_SIGNIFICANT8 = 402,
	KAVC_CTX_LAST8 = 417,
	KAVC_CTX_LEVEL8 = 426,
	KAVC_CTX_SIGNIFICANT8_FIELD = 436,
	KAVC_CTX_LAST8_FIELD = 451,
};

/* Tables 9-12 to 9-24: m and n, or zeros where a set lacks the context. */
extern const s8 kavc_h264_cabac_init[4][KAVC_CABAC_CONTEXTS][2];

/* Table 9-44: [pStateIdx][qCodIRangeIdx] */
extern const u8 kavc_h264_range_lps[64][4];

/* Table 9-45: transIdxLPS. */
extern const u8 kavc_h264_next_after_lps[64];

/* Table 9-43: ctxIdxInc in an 8x8 block, of frames [0] and fields [1]. */
extern const u8 kavc_h264_significant8[2][63];
extern const u8 kavc_h264_last8[63];

/* 9.3.1.1. A state is twice pStateIdx, plus valMPS. */
static inline u8 kavc_cabac_first_state(int set, int context, int qp)
{
	const s8 *line = kavc_h264_cabac_init[set][context];
	int state = kavc_clip((line[0] * qp >> 4) + line[1], 1, 126);

	return state < 64 ? 126 - 2 * state : 2 * state - 127;
}

/* 9.3.3.2.1.1 */
static inline u8 kavc_cabac_next_state(int state, int bin)
{
	int index = state / 2, mps = state & 1;

	if (bin == mps)
		return 2 * kavc_min(index + 1, 62) + mps;
	return 2 * kavc_h264_next_after_lps[index] + (mps ^ !index);
}

#endif
