/* SPDX-License-Identifier: GPL-2.0 */
/* The four colour fields of a V4L2 format, and their ITU-T H.273 code points. */
#ifndef KAVC_DRIVER_COLOUR_H
#define KAVC_DRIVER_COLOUR_H

#include <linux/videodev2.h>

#include "codec/include/picture.h"

void kavc_colour_copy(struct v4l2_pix_format_mplane *to,
		      const struct v4l2_pix_format_mplane *from);
void kavc_colour_set_jpeg(struct v4l2_pix_format_mplane *pix, bool coded);
void kavc_colour_validate(struct v4l2_pix_format_mplane *pix,
			  u32 default_colorspace);
struct kavc_colour
kavc_colour_from_v4l2(const struct v4l2_pix_format_mplane *pix);
void kavc_colour_to_v4l2(struct v4l2_pix_format_mplane *pix,
			 const struct kavc_colour *colour);

#endif
