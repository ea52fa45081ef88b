// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Whole-picture copies, cut into short vector sections. */
#include "codec/core/convert.h"

#define SAMPLES_PER_SECTION (256 * 1024)

bool kavc_picture_holds(const struct kavc_picture *picture, u32 width,
			u32 height)
{
	u32 chroma_width = DIV_ROUND_UP(width, 2);

	if (picture->width < width || picture->height < height ||
	    !picture->plane[0] || !picture->plane[1] ||
	    picture->stride[0] < width)
		return false;
	if (picture->layout == KAVC_LAYOUT_NV12)
		return picture->stride[1] >= 2 * chroma_width;
	return picture->layout == KAVC_LAYOUT_I420 && picture->plane[2] &&
	       picture->stride[1] >= chroma_width &&
	       picture->stride[2] >= chroma_width;
}

void kavc_convert_picture(enum kavc_cpu cpu, const struct kavc_picture *to,
			  const struct kavc_picture *from)
{
	u32 step = 2 * DIV_ROUND_UP(SAMPLES_PER_SECTION / 2, from->width);
	u32 line;

	for (line = 0; line < from->height; line += step) {
		kavc_section_begin(cpu);
		kavc_dispatch(cpu, kavc_convert_lines, to, from, line,
			      kavc_min(line + step, from->height));
		kavc_section_end(cpu);
		kavc_yield();
	}
}
