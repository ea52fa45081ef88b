/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Picture order counts (8.2.1). They wrap; none forms an address. */
#ifndef KAVC_H264_POC_H
#define KAVC_H264_POC_H

#include "codec/h264/dec/slice_header.h"

/* What earlier pictures leave behind. All zero after an IDR picture starts. */
struct kavc_poc_state {
	u32 msb;
	u32 lsb;
	u32 frame_num_offset;
	u32 frame_num;
};

/* Sets the count of the top [0] and bottom [1] field, if the picture has it. */
void kavc_derive_poc(struct kavc_poc_state *state, const struct kavc_sps *sps,
		     const struct kavc_picture_id *id, s32 poc[2]);

/* After MMCO 5: makes the picture's counts start from zero. */
void kavc_reset_poc(struct kavc_poc_state *state, int fields, s32 poc[2]);

/* The count of a frame or field, from those of the @fields that it has. */
static inline s32 kavc_poc_of(const s32 poc[2], int fields)
{
	if (fields == KAVC_BOTH_FIELDS)
		return kavc_min(poc[0], poc[1]);
	return poc[fields == KAVC_BOTTOM_FIELD];
}

#endif
