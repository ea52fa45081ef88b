/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Where the levels of a residual block go, for both entropy decoders. */
#ifndef KAVC_H264_BLOCK_H
#define KAVC_H264_BLOCK_H

#include "codec/h264/common/dequant.h"

/* ctxBlockCat (Table 9-42). */
enum kavc_block_kind {
	KAVC_BLOCK_LUMA_DC,
	KAVC_BLOCK_LUMA_AC,
	KAVC_BLOCK_LUMA,
	KAVC_BLOCK_CHROMA_DC,
	KAVC_BLOCK_CHROMA_AC,
	KAVC_BLOCK_LUMA8,
};

/* The scale that, with no shift, leaves a level as it is. */
#define KAVC_UNIT_SCALE 64

struct kavc_block_layout {
	/* The stored position of each of the @count levels. */
	const u8 *scan;
	/* By stored position, as kavc_dequant() takes them. */
	const u16 *scale;
	int shift;
	int count;
};

static __always_inline void
kavc_put_level(s16 *coefs, const struct kavc_block_layout *layout, int index,
	       int level)
{
	int position = layout->scan[index];

	coefs[position] = kavc_dequant(level, layout->scale[position],
				       layout->shift);
}

#endif
