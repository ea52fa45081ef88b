// SPDX-License-Identifier: GPL-2.0
/*
 * FFmpeg's encoder ignores bytesperline. It copies each plane with the line size
 * that the frame happens to have, and gives the sum as bytesused. So buffers get
 * room for such a frame, and that sum tells the strides.
 */
#include <linux/align.h>
#include <linux/mm.h>

#include "padding.h"

/* FFmpeg aligns to its vector size, or twice that if chroma is to be half. */
#define MIN_ALIGNMENT 16
#define MAX_ALIGNMENT 128

static bool may_be_padded(const struct v4l2_pix_format_mplane *pix)
{
	const struct kavc_format *format = kavc_format_of(pix);

	/* A client that chose a stride knows what it is doing. */
	return pix->num_planes == 1 && !IS_ALIGNED(pix->width, MAX_ALIGNMENT) &&
	       pix->plane_fmt[0].bytesperline ==
		       kavc_format_tight_strides(format, pix->width).plane[0];
}

/*
 * The size to allocate. It is above that of any padded frame, so that those
 * differ from the frames of a client that gives the length as bytesused.
 */
u32 kavc_padding_buffer_size(const struct v4l2_pix_format_mplane *pix)
{
	const struct kavc_format *format = kavc_format_of(pix);
	struct kavc_strides widest;

	if (!may_be_padded(pix))
		return pix->plane_fmt[0].sizeimage;

	widest = kavc_format_tight_strides(format,
					   ALIGN(pix->width, MAX_ALIGNMENT));
	return PAGE_ALIGN(
		kavc_format_memory_size(format, &widest, pix->height, 0) + 1);
}

/*
 * Splits the sum of a luma and a chroma stride. Chroma is half of luma, or half
 * a vector more if luma is an odd number of them. Where two vector sizes fit, the
 * shorter line that holds @width is the one that rounding up would give.
 */
static u32 luma_stride_of(u32 sum, u32 width)
{
	u32 vector;

	if (sum % 3 == 0)
		return sum / 3 * 2;
	for (vector = MAX_ALIGNMENT / 2; vector >= MIN_ALIGNMENT; vector /= 2) {
		u32 luma = (2 * sum - vector) / 3;

		if (2 * sum % (6 * vector) == 4 * vector && luma >= width)
			return luma;
	}
	return 0;
}

/* Unless @bytes_used is the size of a padded frame, @strides stays as it is. */
void kavc_padding_find_strides(const struct v4l2_pix_format_mplane *pix,
			       u32 bytes_used, struct kavc_strides *strides)
{
	const struct kavc_format *format = kavc_format_of(pix);
	u32 luma, chroma, sum = bytes_used / pix->height;
	struct kavc_strides padded;

	if (bytes_used <= pix->plane_fmt[0].sizeimage || !may_be_padded(pix))
		return;

	if (format->layout == KAVC_LAYOUT_I420) {
		luma = luma_stride_of(sum, pix->width);
		chroma = sum - luma;
	} else {
		luma = strides->plane[1] ? sum / 3 * 2 : sum;
		chroma = luma;
	}

	padded = (struct kavc_strides){ { luma, chroma, chroma } };
	if (luma >= strides->plane[0] && IS_ALIGNED(luma, MIN_ALIGNMENT) &&
	    kavc_format_memory_size(format, &padded, pix->height, 0) ==
		    bytes_used)
		*strides = padded;
}
