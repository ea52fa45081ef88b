// SPDX-License-Identifier: GPL-2.0
/* Colour descriptions. The numbers are those of ITU-T H.273, tables 2 to 4. */
#include <linux/kernel.h>
#include <media/v4l2-common.h>

#include "colour.h"

/* Where several rows match, the first counts. A row of zeros ends a table. */
struct code_point {
	u8 v4l2;
	u8 h273;
};

static const struct code_point primaries[] = {
	{ V4L2_COLORSPACE_REC709, 1 },
	{ V4L2_COLORSPACE_SRGB, 1 },
	{ V4L2_COLORSPACE_JPEG, 1 },
	{ V4L2_COLORSPACE_470_SYSTEM_M, 4 },
	{ V4L2_COLORSPACE_470_SYSTEM_BG, 5 },
	{ V4L2_COLORSPACE_SMPTE170M, 6 },
	{ V4L2_COLORSPACE_SMPTE240M, 7 },
	{ V4L2_COLORSPACE_BT2020, 9 },
	{ V4L2_COLORSPACE_DCI_P3, 11 },
	{},
};

static const struct code_point transfers[] = {
	{ V4L2_XFER_FUNC_709, 1 },
	{ V4L2_XFER_FUNC_709, 6 },
	{ V4L2_XFER_FUNC_SMPTE240M, 7 },
	{ V4L2_XFER_FUNC_NONE, 8 },
	{ V4L2_XFER_FUNC_SRGB, 13 },
	{ V4L2_XFER_FUNC_709, 14 },
	{ V4L2_XFER_FUNC_709, 15 },
	{ V4L2_XFER_FUNC_SMPTE2084, 16 },
	{},
};

static const struct code_point matrices[] = {
	{ V4L2_YCBCR_ENC_709, 1 },
	{ V4L2_YCBCR_ENC_XV709, 1 },
	{ V4L2_YCBCR_ENC_601, 6 },
	{ V4L2_YCBCR_ENC_XV601, 6 },
	{ V4L2_YCBCR_ENC_601, 5 },
	{ V4L2_YCBCR_ENC_SMPTE240M, 7 },
	{ V4L2_YCBCR_ENC_BT2020, 9 },
	{ V4L2_YCBCR_ENC_BT2020_CONST_LUM, 10 },
	{},
};

static u8 to_h273(const struct code_point *row, u32 v4l2)
{
	for (; row->v4l2; row++)
		if (row->v4l2 == v4l2)
			return row->h273;
	return KAVC_COLOUR_UNSPECIFIED;
}

static u32 to_v4l2(const struct code_point *row, u8 h273, u32 otherwise)
{
	for (; row->v4l2; row++)
		if (row->h273 == h273)
			return row->v4l2;
	return otherwise;
}

void kavc_colour_copy(struct v4l2_pix_format_mplane *to,
		      const struct v4l2_pix_format_mplane *from)
{
	to->colorspace = from->colorspace;
	to->xfer_func = from->xfer_func;
	to->ycbcr_enc = from->ycbcr_enc;
	to->quantization = from->quantization;
}

/* V4L2 keeps its short name for JPEG's colours to the coded formats. */
void kavc_colour_set_jpeg(struct v4l2_pix_format_mplane *pix, bool coded)
{
	static const struct v4l2_pix_format_mplane short_name = {
		.colorspace = V4L2_COLORSPACE_JPEG,
	};
	static const struct v4l2_pix_format_mplane spelt_out = {
		.colorspace = V4L2_COLORSPACE_SRGB,
		.xfer_func = V4L2_XFER_FUNC_SRGB,
		.ycbcr_enc = V4L2_YCBCR_ENC_601,
		.quantization = V4L2_QUANTIZATION_FULL_RANGE,
	};

	kavc_colour_copy(pix, coded ? &short_name : &spelt_out);
}

/* It only describes the samples, so any description that exists will do. */
void kavc_colour_validate(struct v4l2_pix_format_mplane *pix,
			  u32 default_colorspace)
{
	if (!v4l2_is_colorspace_valid(pix->colorspace) ||
	    pix->colorspace == V4L2_COLORSPACE_BT878)
		pix->colorspace = default_colorspace;
	if (!v4l2_is_xfer_func_valid(pix->xfer_func))
		pix->xfer_func = V4L2_XFER_FUNC_DEFAULT;
	if (!v4l2_is_ycbcr_enc_valid(pix->ycbcr_enc))
		pix->ycbcr_enc = V4L2_YCBCR_ENC_DEFAULT;
	if (!v4l2_is_quant_valid(pix->quantization))
		pix->quantization = V4L2_QUANTIZATION_DEFAULT;
}

struct kavc_colour
kavc_colour_from_v4l2(const struct v4l2_pix_format_mplane *pix)
{
	u32 space = pix->colorspace;
	u32 transfer = pix->xfer_func ?: V4L2_MAP_XFER_FUNC_DEFAULT(space);
	u32 matrix = pix->ycbcr_enc ?: V4L2_MAP_YCBCR_ENC_DEFAULT(space);
	u32 range = pix->quantization ?:
			    V4L2_MAP_QUANTIZATION_DEFAULT(false, space, matrix);

	return (struct kavc_colour){
		.primaries = to_h273(primaries, space),
		.transfer = to_h273(transfers, transfer),
		.matrix = to_h273(matrices, matrix),
		.full_range = range == V4L2_QUANTIZATION_FULL_RANGE,
	};
}

/* What @colour leaves open, or V4L2 cannot express, stays as it is in @pix. */
void kavc_colour_to_v4l2(struct v4l2_pix_format_mplane *pix,
			 const struct kavc_colour *colour)
{
	pix->colorspace = to_v4l2(primaries, colour->primaries,
				  pix->colorspace);
	pix->xfer_func = to_v4l2(transfers, colour->transfer, pix->xfer_func);
	pix->ycbcr_enc = to_v4l2(matrices, colour->matrix, pix->ycbcr_enc);

	/* A stream that says nothing at all also reads as limited range. */
	if (colour->full_range)
		pix->quantization = V4L2_QUANTIZATION_FULL_RANGE;
	else if (colour->matrix != KAVC_COLOUR_UNSPECIFIED)
		pix->quantization = V4L2_QUANTIZATION_LIM_RANGE;
}
