// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The layout of the encoder's frames, and the copy of a client's picture. */
#include "codec/h264/enc/frame.h"
#include "codec/core/convert.h"

#define CACHE_LINE 64

void kavc_h264_frame_geometry(struct kavc_frame_geometry *geometry, u32 width,
			      u32 height)
{
	int lines;

	geometry->width_mbs = DIV_ROUND_UP(width, 16);
	geometry->height_mbs = DIV_ROUND_UP(height, 16);
	lines = 16 * geometry->height_mbs + 2 * KAVC_FRAME_BORDER;
	/* An odd number of cache lines spreads a block over all sets. */
	geometry->stride = ALIGN(width + 2 * KAVC_FRAME_BORDER, CACHE_LINE) |
			   CACHE_LINE;
	geometry->plane_size = geometry->stride * lines;
	kavc_init_quarter_offsets(&geometry->quarters, geometry->stride,
				  geometry->plane_size);
}

static size_t luma_size(const struct kavc_frame_geometry *geometry,
			bool reference)
{
	return geometry->plane_size * (reference ? KAVC_LUMA_PLANES : 1);
}

/*
 * Lines begin on cache lines, and their left borders at the end of the line
 * above. The first has none above it, hence the one cache line more.
 */
size_t kavc_h264_frame_size(const struct kavc_frame_geometry *geometry,
			    bool reference)
{
	return CACHE_LINE + luma_size(geometry, reference) +
	       geometry->plane_size / 2;
}

void kavc_h264_place_frame(struct kavc_enc_frame *frame, u8 *memory,
			   const struct kavc_frame_geometry *geometry,
			   bool reference)
{
	ptrdiff_t border = KAVC_FRAME_BORDER * geometry->stride;

	frame->memory = memory;
	frame->luma = memory + CACHE_LINE + border;
	frame->chroma = memory + CACHE_LINE + luma_size(geometry, reference) +
			border / 2;
}

void kavc_h264_view_frame(struct kavc_picture *view,
			  const struct kavc_enc_frame *frame,
			  const struct kavc_frame_geometry *geometry, u32 width,
			  u32 height)
{
	*view = (struct kavc_picture){
		.layout = KAVC_LAYOUT_NV12,
		.width = width,
		.height = height,
		.plane = { frame->luma, frame->chroma },
		.stride = { geometry->stride, geometry->stride },
	};
}

/* A sample is @step bytes. */
static void fill_macroblocks(u8 *plane, ptrdiff_t stride, int step, int width,
			     int height, int full_height)
{
	int full_width = ALIGN(width, 16);
	int x, y;

	for (y = 0; y < height; y++, plane += stride)
		for (x = width; x < full_width; x++)
			plane[x] = plane[x - step];
	for (; y < full_height; y++, plane += stride)
		memcpy(plane, plane - stride, full_width);
}

void kavc_h264_import_frame(enum kavc_cpu cpu,
			    const struct kavc_enc_frame *frame,
			    const struct kavc_frame_geometry *geometry,
			    const struct kavc_picture *picture)
{
	u32 width = picture->width, height = picture->height;
	struct kavc_picture view;

	kavc_h264_view_frame(&view, frame, geometry, width, height);
	kavc_convert_picture(cpu, &view, picture);
	fill_macroblocks(frame->luma, geometry->stride, 1, width, height,
			 16 * geometry->height_mbs);
	fill_macroblocks(frame->chroma, geometry->stride, 2, width, height / 2,
			 8 * geometry->height_mbs);
}
