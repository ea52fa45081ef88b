// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Whole-picture copies, cut into short vector sections. */
#include "codec/core/convert.h"
#include "codec/core/packed.h"

/* Of plane 0. Memory sets the pace in every layout. */
#define BYTES_PER_SECTION (256 * 1024)
/* However short, each line may cost a miss in the cache. */
#define LINES_PER_SECTION 256

static bool plane_holds(const struct kavc_picture *picture, int plane,
			u64 line_bytes)
{
	return picture->plane[plane] && picture->stride[plane] >= line_bytes;
}

bool kavc_picture_holds(const struct kavc_picture *picture, u32 width,
			u32 height)
{
	u64 pixel_bytes = kavc_layout_pixel_bytes(picture->layout);
	u64 pairs = width / 2 + width % 2;

	if (picture->width < width || picture->height < height ||
	    !plane_holds(picture, 0, width * pixel_bytes))
		return false;
	switch (picture->layout) {
	case KAVC_LAYOUT_I420:
		return plane_holds(picture, 1, pairs) &&
		       plane_holds(picture, 2, pairs);
	case KAVC_LAYOUT_NV12:
	case KAVC_LAYOUT_NV21:
		return plane_holds(picture, 1, 2 * pairs);
	case KAVC_LAYOUT_YUYV:
	case KAVC_LAYOUT_UYVY:
	case KAVC_LAYOUT_GREY:
	case KAVC_LAYOUT_RGB:
	case KAVC_LAYOUT_BGR:
	case KAVC_LAYOUT_RGBX:
	case KAVC_LAYOUT_BGRX:
	case KAVC_LAYOUT_XRGB:
	case KAVC_LAYOUT_XBGR:
		return !(picture->width % 2) && !(picture->height % 2);
	default:
		return false;
	}
}

bool kavc_picture_takes(const struct kavc_picture *picture, u32 width,
			u32 height)
{
	return picture->layout <= KAVC_LAYOUT_NV21 &&
	       kavc_picture_holds(picture, width, height);
}

void kavc_convert_picture(enum kavc_cpu cpu, const struct kavc_picture *to,
			  const struct kavc_picture *from,
			  const struct kavc_colour *colour)
{
	u32 pixel_bytes = kavc_layout_pixel_bytes(from->layout);
	u32 line_bytes = from->width * pixel_bytes;
	u32 step = kavc_min(2 * DIV_ROUND_UP(BYTES_PER_SECTION / 2, line_bytes),
			    LINES_PER_SECTION);
	struct kavc_rgb_weights weights = { 0 };
	u32 line;

	if (kavc_layout_is_rgb(from->layout))
		kavc_weigh_rgb(&weights, from->layout, colour);
	for (line = 0; line < from->height; line += step) {
		u32 end = kavc_min(line + step, from->height);

		kavc_section_begin(cpu);
		if (pixel_bytes > 1)
			kavc_dispatch(cpu, kavc_unpack_lines, to, from,
				      &weights, line, end);
		else
			kavc_dispatch(cpu, kavc_convert_lines, to, from, line,
				      end);
		kavc_section_end(cpu);
		kavc_yield();
	}
}

int kavc_picture_to_nv12(const struct kavc_picture *to,
			 const struct kavc_picture *from,
			 const struct kavc_colour *colour)
{
	if (to->layout != KAVC_LAYOUT_NV12 || !from->width || !from->height ||
	    !kavc_picture_holds(from, from->width, from->height) ||
	    !kavc_picture_takes(to, from->width, from->height))
		return -EINVAL;
	kavc_convert_picture(kavc_cpu_best(), to, from, colour);
	return 0;
}
