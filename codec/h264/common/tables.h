/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Scans and scaling factors. A block of coefficients is stored column by
 * column, at size * x + y, which saves the transforms one transposition.
 */
#ifndef KAVC_H264_TABLES_H
#define KAVC_H264_TABLES_H

#include "codec/core/base.h"
#include "codec/h264/common/syntax.h"

/* From scan position to stored position, for frames [0] and fields [1]. */
extern const u8 kavc_h264_scan4[2][16];
extern const u8 kavc_h264_scan8[2][64];

/* normAdjust for qp % 6, at a stored position (8-315, 8-318). */
int kavc_h264_norm_adjust4(int qp_rem, int position);
int kavc_h264_norm_adjust8(int qp_rem, int position);

/* Table 8-15. */
extern const u8 kavc_h264_chroma_qp_table[KAVC_H264_MAX_QP + 1];

/*
 * Tables 8-16 and 8-17, extended at both ends by the largest filter offset so
 * that an index needs no clipping.
 */
#define KAVC_FILTER_INDEX_BIAS 12
#define KAVC_FILTER_INDICES (KAVC_H264_MAX_QP + 1 + 2 * KAVC_FILTER_INDEX_BIAS)
extern const u8 kavc_h264_alpha[KAVC_FILTER_INDICES];
extern const u8 kavc_h264_beta[KAVC_FILTER_INDICES];
extern const u8 kavc_h264_tc0[KAVC_FILTER_INDICES][4];

static inline int kavc_h264_chroma_qp(int qp, int offset)
{
	return kavc_h264_chroma_qp_table[kavc_clip(qp + offset, 0,
						   KAVC_H264_MAX_QP)];
}

#endif
