/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The weights of overlapped compensation, in eighths (H.263 Figures F.3 and
 * F.4). The block's own prediction has the rest.
 */
#ifndef KAVC_DCT_OVERLAP_WEIGHTS_H
#define KAVC_DCT_OVERLAP_WEIGHTS_H

#include "codec/core/base.h"

/* clang-format off */
static const u8 kavc_overlap_vertical[64] = {
	2, 2, 2, 2, 2, 2, 2, 2,
	1, 1, 2, 2, 2, 2, 1, 1,
	1, 1, 1, 1, 1, 1, 1, 1,
	1, 1, 1, 1, 1, 1, 1, 1,
	1, 1, 1, 1, 1, 1, 1, 1,
	1, 1, 1, 1, 1, 1, 1, 1,
	1, 1, 2, 2, 2, 2, 1, 1,
	2, 2, 2, 2, 2, 2, 2, 2,
};

static const u8 kavc_overlap_horizontal[64] = {
	2, 1, 1, 1, 1, 1, 1, 2,
	2, 2, 1, 1, 1, 1, 2, 2,
	2, 2, 1, 1, 1, 1, 2, 2,
	2, 2, 1, 1, 1, 1, 2, 2,
	2, 2, 1, 1, 1, 1, 2, 2,
	2, 2, 1, 1, 1, 1, 2, 2,
	2, 2, 1, 1, 1, 1, 2, 2,
	2, 1, 1, 1, 1, 1, 1, 2,
};

/* clang-format on */

#endif
