/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Where a block's coefficients lie. That of horizontal frequency u and vertical
 * frequency v is at 8 * u + v: the transpose of the standards' figures, which
 * saves each transform a transposition.
 */
#ifndef KAVC_DCT_SCAN_H
#define KAVC_DCT_SCAN_H

#include "codec/core/base.h"

#define KAVC_COEFFICIENTS 64

enum kavc_dct_scan {
	KAVC_SCAN_ZIGZAG,
	/* MPEG-2's alternate scan, and MPEG-4's alternate vertical one. */
	KAVC_SCAN_VERTICAL,
	KAVC_SCAN_HORIZONTAL,
	KAVC_DCT_SCANS,
};

/* For each coefficient in coding order, its place. */
extern const u8 kavc_dct_scans[KAVC_DCT_SCANS][KAVC_COEFFICIENTS];

/* From a standard's raster order to a place, and back. */
static __always_inline int kavc_transpose_place(int place)
{
	return (place & 7) << 3 | place >> 3;
}

#endif
