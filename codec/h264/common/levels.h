/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The limits of each level (A.3.1, Table A-1). */
#ifndef KAVC_H264_LEVELS_H
#define KAVC_H264_LEVELS_H

#include "codec/core/base.h"

/* The level_idc of level 1b in the High profiles, and here in all. */
#define KAVC_H264_LEVEL_1B 9
#define KAVC_H264_LEVELS 20

/* In luma samples; levels from 6 up allow more. */
#define KAVC_H264_MAX_HORIZONTAL_MV 2048

struct kavc_h264_level {
	u32 level_idc;
	/* Macroblocks per second. */
	u32 max_mbps;
	u32 max_frame_mbs;
	u32 max_dpb_mbs;
	/* In units of 1000 bits per second and of 1000 bits, below High. */
	u32 max_kbps;
	u32 max_cpb_kbits;
	/* In luma samples. */
	u16 max_vertical_mv;
	u8 min_compression;
	/* 32 where there is no limit, which no two P macroblocks can exceed. */
	u8 max_mvs_per_2mb;
};

/* From the lowest to the highest. */
extern const struct kavc_h264_level kavc_h264_levels[KAVC_H264_LEVELS];

/* Returns NULL if there is no such level. */
const struct kavc_h264_level *kavc_h264_find_level(u32 level_idc);

#endif
