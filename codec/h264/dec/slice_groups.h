/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Slice groups (8.2.2). */
#ifndef KAVC_H264_SLICE_GROUPS_H
#define KAVC_H264_SLICE_GROUPS_H

#include "codec/h264/dec/slice_header.h"

/*
 * Gives each of the @count macroblocks, or MBAFF pairs, of the picture of
 * @header its group, and the next one of that group, or @count. A map that does
 * not fit the picture still gives valid groups, and false.
 */
bool kavc_map_slice_groups(u8 *groups, u32 *next, u32 count,
			   const struct kavc_slice_header *header);

#endif
