// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The layout of the encoder's frames. */
#include "codec/h264/enc/frame.h"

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

/*
 * Lines begin on cache lines, and their left borders at the end of the line
 * above. The first has none above it, hence the one cache line more.
 */
static size_t samples_size(const struct kavc_frame_geometry *geometry)
{
	return CACHE_LINE + KAVC_LUMA_PLANES * geometry->plane_size +
	       geometry->plane_size / 2;
}

size_t kavc_h264_frame_size(const struct kavc_frame_geometry *geometry)
{
	return samples_size(geometry) +
	       geometry->width_mbs * geometry->height_mbs;
}

void kavc_h264_place_frame(struct kavc_enc_frame *frame, u8 *memory,
			   const struct kavc_frame_geometry *geometry)
{
	ptrdiff_t border = KAVC_FRAME_BORDER * geometry->stride;

	frame->memory = memory;
	frame->luma = memory + CACHE_LINE + border;
	frame->chroma = memory + CACHE_LINE +
			KAVC_LUMA_PLANES * geometry->plane_size + border / 2;
	frame->still = memory + samples_size(geometry);
}
