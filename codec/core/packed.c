// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The weights that take RGB to YCbCr (ITU-T H.273, 8.3). */
#include "codec/core/packed.h"

/* Kr and Kb are in these units. */
#define K_ONE 10000

/* @part of @whole, where 255 of the input are @range of the output. */
static int weight_of(u32 part, u32 whole, u32 range)
{
	u32 divisor = 255 * whole;

	return div_u64(((u64)part * range << KAVC_WEIGHT_BITS) + divisor / 2,
		       divisor);
}

void kavc_weigh_rgb(struct kavc_rgb_weights *weights, enum kavc_layout layout,
		    const struct kavc_colour *colour)
{
	bool bt709 = colour->matrix == KAVC_MATRIX_BT709;
	u32 kr = bt709 ? 2126 : 2990, kb = bt709 ? 722 : 1140;
	u32 luma_range = colour->full_range ? 255 : 219;
	u32 chroma_range = colour->full_range ? 255 : 224;
	int black = colour->full_range ? 0 : 16;
	int first = layout == KAVC_LAYOUT_XRGB || layout == KAVC_LAYOUT_XBGR;
	bool red_first = layout == KAVC_LAYOUT_RGB ||
			 layout == KAVC_LAYOUT_RGBX ||
			 layout == KAVC_LAYOUT_XRGB;
	int green = first + 1;
	int red = red_first ? green - 1 : green + 1, blue = 2 * green - red;

	*weights = (struct kavc_rgb_weights){
		.luma_bias = (2 * black + 1) << (KAVC_WEIGHT_BITS - 1),
		.first = first,
	};
	weights->y[red] = weight_of(kr, K_ONE, luma_range);
	weights->y[blue] = weight_of(kb, K_ONE, luma_range);
	weights->cb[red] = -weight_of(kr, 2 * (K_ONE - kb), chroma_range);
	weights->cb[blue] = weight_of(1, 2, chroma_range);
	weights->cr[red] = weight_of(1, 2, chroma_range);
	weights->cr[blue] = -weight_of(kb, 2 * (K_ONE - kr), chroma_range);

	/* Green takes the rest, so that white is exact and grey has no colour. */
	weights->y[green] = weight_of(1, 1, luma_range) - weights->y[red] -
			    weights->y[blue];
	weights->cb[green] = -weights->cb[red] - weights->cb[blue];
	weights->cr[green] = -weights->cr[red] - weights->cr[blue];
}
