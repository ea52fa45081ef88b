// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The layout of a source, and the copy of a client's picture. */
#include "codec/core/source.h"
#include "codec/core/convert.h"

#define CACHE_LINE 64
/* Halving reads this far past the macroblocks, and its vectors further. */
#define SPARE_SAMPLES 2
#define VECTOR_OVERREAD 32

/* An odd number of cache lines spreads a block over all sets. */
static ptrdiff_t stride_for(int bytes)
{
	return ALIGN(bytes, CACHE_LINE) | CACHE_LINE;
}

void kavc_source_geometry(struct kavc_source_geometry *geometry, u32 width,
			  u32 height)
{
	int width_mbs = DIV_ROUND_UP(width, 16);
	int height_mbs = DIV_ROUND_UP(height, 16);

	geometry->width_mbs = width_mbs;
	geometry->height_mbs = height_mbs;
	geometry->stride = stride_for(16 * width_mbs + VECTOR_OVERREAD);
	geometry->small_stride =
		stride_for(8 * width_mbs + 2 * KAVC_SMALL_BORDER);
	geometry->small_plane_size = geometry->small_stride *
				     (8 * height_mbs + 2 * KAVC_SMALL_BORDER);
	kavc_init_quarter_offsets(&geometry->quarters, geometry->small_stride,
				  geometry->small_plane_size);
}

/* Takes @size bytes at offset *@used. */
static void *carve(u8 *memory, size_t *used, size_t size)
{
	size_t at = *used;

	*used += ALIGN(size, CACHE_LINE);
	return memory ? memory + at : NULL;
}

static size_t lay_out(struct kavc_source *source, u8 *memory,
		      const struct kavc_source_geometry *geometry, bool ahead)
{
	size_t blocks = geometry->width_mbs * geometry->height_mbs;
	size_t motion = blocks * sizeof(struct kavc_block_motion);
	size_t lines = 16 * geometry->height_mbs, used = 0;

	source->memory = memory;
	source->stride = geometry->stride;
	source->luma = carve(memory, &used,
			     (lines + SPARE_SAMPLES) * geometry->stride);
	source->chroma = carve(memory, &used, lines / 2 * geometry->stride);
	source->small = carve(memory, &used,
			      KAVC_LUMA_PLANES * geometry->small_plane_size);
	source->intra_costs = carve(memory, &used, blocks * sizeof(u16));
	source->masking = carve(memory, &used, blocks * sizeof(s16));
	source->offsets = carve(memory, &used, blocks * sizeof(s16));
	source->step.blocks = carve(memory, &used, motion);
	if (ahead) {
		source->leap.blocks = carve(memory, &used, motion);
		source->heirs = carve(memory, &used, blocks * sizeof(u32));
	}
	return used;
}

size_t kavc_source_size(const struct kavc_source_geometry *geometry, bool ahead)
{
	struct kavc_source unused;

	return lay_out(&unused, NULL, geometry, ahead);
}

void kavc_place_source(struct kavc_source *source, u8 *memory,
		       const struct kavc_source_geometry *geometry, bool ahead)
{
	lay_out(source, memory, geometry, ahead);
	source->small += KAVC_SMALL_BORDER * (geometry->small_stride + 1);
}

/* A sample is @step bytes. */
static void repeat_edges(u8 *plane, ptrdiff_t stride, int step, int width,
			 int height, int full_height)
{
	int full_width = ALIGN(width, 16) + SPARE_SAMPLES;
	int x, y;

	for (y = 0; y < height; y++, plane += stride)
		for (x = width; x < full_width; x++)
			plane[x] = plane[x - step];
	for (; y < full_height; y++, plane += stride)
		memcpy(plane, plane - stride, full_width);
}

void kavc_import_source(enum kavc_cpu cpu, const struct kavc_source *source,
			const struct kavc_source_geometry *geometry,
			const struct kavc_picture *picture,
			const struct kavc_colour *colour)
{
	u32 width = picture->width, height = picture->height;
	const struct kavc_picture view = {
		.layout = KAVC_LAYOUT_NV12,
		.width = width,
		.height = height,
		.plane = { source->luma, source->chroma },
		.stride = { source->stride, source->stride },
	};

	kavc_convert_picture(cpu, &view, picture, colour);
	repeat_edges(source->luma, source->stride, 1, width, height,
		     16 * geometry->height_mbs + SPARE_SAMPLES);
	repeat_edges(source->chroma, source->stride, 2, ALIGN(width, 2),
		     DIV_ROUND_UP(height, 2), 8 * geometry->height_mbs);
}

struct kavc_fade kavc_fade_between(const struct kavc_moments *from,
				   const struct kavc_moments *to, int plane)
{
	/* A flat plane has no gain to speak of. */
	const int noise = 64;
	int before = from->deviation[plane] + noise;
	int after = to->deviation[plane] + noise;
	int gain = kavc_clip((256 * after + before / 2) / before, 64, 1024);

	return (struct kavc_fade){
		gain, to->mean[plane] - (gain * from->mean[plane] >> 8)
	};
}
