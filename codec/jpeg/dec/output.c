// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Which layouts a picture can be had in, and its copy in short sections. */
#include "codec/jpeg/dec/output.h"

#define PIXELS_PER_SECTION (128 * 1024)
/* However short, each line may cost a miss in the cache. */
#define LINES_PER_SECTION 128

static bool is_offered(enum kavc_chroma chroma, enum kavc_layout layout)
{
	switch (layout) {
	case KAVC_LAYOUT_I420:
	case KAVC_LAYOUT_NV12:
	case KAVC_LAYOUT_NV21:
	case KAVC_LAYOUT_GREY:
		return true;
	case KAVC_LAYOUT_I422:
	case KAVC_LAYOUT_NV16:
	case KAVC_LAYOUT_YUYV:
		return chroma == KAVC_CHROMA_422;
	case KAVC_LAYOUT_I444:
	case KAVC_LAYOUT_NV24:
		return chroma == KAVC_CHROMA_444 || chroma == KAVC_CHROMA_440;
	default:
		return false;
	}
}

static bool plane_takes(const struct kavc_picture *to, int plane, u32 bytes)
{
	return to->plane[plane] && to->stride[plane] >= bytes;
}

static bool takes(const struct kavc_picture *to, u32 width, u32 height)
{
	if (to->width < width || to->height < height)
		return false;
	if (to->layout == KAVC_LAYOUT_YUYV)
		return plane_takes(to, 0,
				   2 * min_t(u32, to->width, ALIGN(width, 2)));
	if (!plane_takes(to, 0, width))
		return false;
	if (to->layout == KAVC_LAYOUT_GREY)
		return true;
	if (kavc_layout_chroma(to->layout) != KAVC_CHROMA_444)
		width = DIV_ROUND_UP(width, 2);
	if (kavc_layout_planes(to->layout) == 3)
		return plane_takes(to, 1, width) && plane_takes(to, 2, width);
	return plane_takes(to, 1, 2 * width);
}

int kavc_jpeg_copy_out(struct kavc_jpeg_picture *from,
		       const struct kavc_picture *to)
{
	const struct kavc_jpeg_frame *frame = &from->frame;
	int step = kavc_min(2 * (PIXELS_PER_SECTION / 2 / frame->width),
			    LINES_PER_SECTION);
	int line;

	if (!is_offered(frame->chroma, to->layout) ||
	    !takes(to, frame->width, frame->height))
		return -EINVAL;
	for (line = 0; line < frame->height; line += step) {
		kavc_section_begin(from->cpu);
		kavc_dispatch(from->cpu, kavc_jpeg_copy_lines, from, to, line,
			      kavc_min(line + step, frame->height));
		kavc_section_end(from->cpu);
		kavc_yield();
	}
	return 0;
}
