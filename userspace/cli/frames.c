// SPDX-License-Identifier: GPL-2.0
/* Raw frames in memory and in files. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "codec/include/platform.h"
#include "frames.h"
#include "raw_format.h"
#include "report.h"

static u32 half(u32 samples)
{
	return (samples + 1) / 2;
}

static int plane_count(const struct kavc_picture *picture)
{
	return kavc_layout_planes(picture->layout);
}

static u32 plane_lines(const struct kavc_picture *picture, int plane, u32 lines)
{
	if (plane && kavc_layout_chroma(picture->layout) == KAVC_CHROMA_420)
		return half(lines);
	return lines;
}

/* Of a line of @plane, where one of plane 0 has @first_bytes. */
static u32 line_bytes(const struct kavc_picture *picture, int plane,
		      u32 first_bytes)
{
	if (!plane)
		return first_bytes;
	if (kavc_layout_chroma(picture->layout) == KAVC_CHROMA_444)
		return plane_count(picture) == 3 ? first_bytes :
						   2 * first_bytes;
	if (plane_count(picture) == 3)
		return half(first_bytes);
	/* Pairs share the stride of luma, even an odd one, where they fit it. */
	return MAX(first_bytes, 2 * half(picture->width));
}

u32 kavc_picture_tight_stride(const struct kavc_picture *picture)
{
	return picture->width * kavc_layout_pixel_bytes(picture->layout);
}

size_t kavc_picture_tight_size(const struct kavc_picture *picture)
{
	struct kavc_picture tight = *picture;

	return kavc_picture_place(&tight, NULL,
				  kavc_picture_tight_stride(picture),
				  picture->height);
}

struct kavc_runs kavc_picture_runs(const struct kavc_picture *picture,
				   int plane)
{
	size_t bytes = line_bytes(picture, plane,
				  kavc_picture_tight_stride(picture));
	u32 lines = plane_lines(picture, plane, picture->height);

	if (bytes == picture->stride[plane])
		return (struct kavc_runs){ 1, bytes * lines };
	return (struct kavc_runs){ lines, bytes };
}

size_t kavc_picture_place(struct kavc_picture *picture, u8 *memory, u32 stride,
			  u32 lines)
{
	size_t offset = 0;

	for (int i = 0; i < plane_count(picture); i++) {
		picture->plane[i] = memory ? memory + offset : NULL;
		picture->stride[i] = line_bytes(picture, i, stride);
		offset += (size_t)picture->stride[i] *
			  plane_lines(picture, i, lines);
	}
	return offset;
}

int kavc_picture_alloc(struct kavc_picture *picture, enum kavc_layout layout,
		       u32 width, u32 height)
{
	void *memory;

	free(picture->plane[0]);
	*picture = (struct kavc_picture){ layout, width, height };
	if (posix_memalign(&memory, KAVC_ALLOC_ALIGN,
			   kavc_picture_tight_size(picture)))
		return kavc_failed("no memory for a frame of %ux%u", width,
				   height);
	kavc_picture_place(picture, memory, kavc_picture_tight_stride(picture),
			   height);
	return KAVC_DONE;
}

int kavc_picture_read(struct kavc_input *input,
		      const struct kavc_picture *picture, size_t *count)
{
	for (int i = 0; i < plane_count(picture); i++) {
		struct kavc_runs runs = kavc_picture_runs(picture, i);
		u8 *run = picture->plane[i];

		for (; runs.count--; run += picture->stride[i])
			if (kavc_input_read(input, run, runs.bytes, count))
				return KAVC_FAILED;
	}
	return KAVC_DONE;
}

static int write_y4m_headers(struct kavc_frame_writer *writer,
			     const struct kavc_video *video,
			     enum kavc_chroma chroma)
{
	const struct kavc_video *first = &writer->first;

	if (!writer->count) {
		writer->first = *video;
		writer->chroma = chroma;
		if (kavc_y4m_write_header(&writer->output, video, chroma))
			return KAVC_FAILED;
	}
	if (video->width != first->width || video->height != first->height)
		return kavc_failed(
			"frame %llu changes the size from %ux%u to %ux%u, which Y4M cannot hold; write raw frames",
			writer->count + 1, first->width, first->height,
			video->width, video->height);
	if (chroma != writer->chroma)
		return kavc_failed(
			"frame %llu changes from %s to %s, which Y4M cannot hold; give --format YU12, or write raw frames",
			writer->count + 1, kavc_chroma_name(writer->chroma),
			kavc_chroma_name(chroma));
	return kavc_y4m_write_marker(&writer->output);
}

int kavc_frame_write(struct kavc_frame_writer *writer,
		     const struct kavc_video *video,
		     const struct kavc_picture *picture)
{
	if (writer->y4m &&
	    write_y4m_headers(writer, video,
			      kavc_layout_chroma(picture->layout)))
		return KAVC_FAILED;
	for (int i = 0; i < plane_count(picture); i++) {
		struct kavc_runs runs = kavc_picture_runs(picture, i);
		const u8 *run = picture->plane[i];

		for (; runs.count--; run += picture->stride[i])
			if (kavc_output_write(&writer->output, run, runs.bytes))
				return KAVC_FAILED;
	}
	writer->count++;
	return kavc_output_flush(&writer->output);
}
