/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The deblocking filter (8.7). */
#ifndef KAVC_H264_DEBLOCK_H
#define KAVC_H264_DEBLOCK_H

#include "codec/core/isa.h"
#include "codec/h264/common/mb.h"

/*
 * Filters the macroblocks, or MBAFF pairs, of @row from column @first to before
 * @end, in place. It changes their samples and the last three of those to the
 * left and above (six lines in MBAFF), so intra prediction must be done with
 * all of these, and the filter must be done with the row above as far as @end.
 */
KAVC_DECLARE_ISA(void, kavc_h264_deblock, const struct kavc_canvas *canvas,
		 int row, int first, int end);

#endif
