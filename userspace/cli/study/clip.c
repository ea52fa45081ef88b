// SPDX-License-Identifier: GPL-2.0
/* Reads a clip from whatever `kavc encode` reads, and scales it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "clip.h"
#include "userspace/cli/frames.h"
#include "userspace/cli/report.h"
#include "userspace/cli/source.h"

#define DEFAULT_RATE 30

struct reader {
	struct kavc_source source;
	const struct kavc_raw_format *format;
	struct kavc_colour colour;
	struct kavc_picture stored;
	struct kavc_picture nv12;
	struct kavc_picture planar;
};

struct kavc_picture kavc_clip_picture(u8 *frame)
{
	struct kavc_picture picture = { KAVC_LAYOUT_I420, KAVC_CLIP_WIDTH,
					KAVC_CLIP_HEIGHT };

	kavc_picture_place(&picture, frame, KAVC_CLIP_WIDTH, KAVC_CLIP_HEIGHT);
	return picture;
}

u64 kavc_squared_error(const u8 *a, const u8 *b, size_t count)
{
	u64 sum = 0;

	for (size_t i = 0; i < count; i++)
		sum += (a[i] - b[i]) * (a[i] - b[i]);
	return sum;
}

double kavc_psnr(double squared_error, double samples)
{
	if (squared_error <= 0)
		return NAN;
	return 10 * log10(255 * 255 * samples / squared_error);
}

/* By way of NV12, since the core converts every layout to that. */
static int make_planar(struct reader *reader)
{
	const struct kavc_picture *nv12 = &reader->nv12, *to = &reader->planar;
	struct kavc_picture view = kavc_raw_format_view(reader->format,
							&reader->stored);

	if (kavc_picture_to_nv12(nv12, &view, &reader->colour))
		return kavc_misused("--format %s needs an even size, not %ux%u",
				    reader->format->name, to->width,
				    to->height);
	for (u32 y = 0; y < to->height; y++)
		memcpy(to->plane[0] + y * to->stride[0],
		       nv12->plane[0] + y * nv12->stride[0], to->width);
	for (u32 y = 0; y < (to->height + 1) / 2; y++) {
		const u8 *pairs = nv12->plane[1] + y * nv12->stride[1];

		for (u32 x = 0; x < (to->width + 1) / 2; x++) {
			to->plane[1][y * to->stride[1] + x] = pairs[2 * x];
			to->plane[2][y * to->stride[2] + x] = pairs[2 * x + 1];
		}
	}
	return KAVC_DONE;
}

static int prepare(struct reader *reader, struct kavc_clip *clip,
		   const struct kavc_options *options)
{
	const struct kavc_video *video = &reader->source.video;
	struct kavc_ratio rate = options->frame_rate.num ? options->frame_rate :
							   video->frame_rate;
	u32 width = video->width, height = video->height;

	if (width > KAVC_DECODER_MAX_SIDE || height > KAVC_DECODER_MAX_SIDE)
		return kavc_failed(
			"%s: size %ux%u is above the limit of %u a side",
			reader->source.input->name, width, height,
			KAVC_DECODER_MAX_SIDE);
	clip->source_width = width;
	clip->source_height = height;
	clip->rate = rate.num ? (double)rate.num / rate.den : DEFAULT_RATE;
	clip->full_range = video->colour.full_range ||
			   options->params.colour.full_range;
	reader->colour.matrix = KAVC_MATRIX_BT601;
	reader->colour.full_range = clip->full_range;
	reader->format = reader->source.kind == KAVC_CONTENT_RAW ?
				 options->format :
				 KAVC_RAW_YU12;
	if (kavc_picture_alloc(&reader->stored, reader->format->layout, width,
			       height) ||
	    kavc_picture_alloc(&reader->nv12, KAVC_LAYOUT_NV12, width, height))
		return KAVC_FAILED;
	return kavc_picture_alloc(&reader->planar, KAVC_LAYOUT_I420, width,
				  height);
}

static int read_frames(struct reader *reader, struct kavc_clip *clip,
		       int length)
{
	struct kavc_source *source = &reader->source;
	const struct kavc_planar shape = kavc_planar_420(clip->source_width,
							 clip->source_height);

	while (clip->frames < length) {
		struct kavc_picture to =
			kavc_clip_picture(kavc_clip_frame(clip, clip->frames));
		int status = kavc_source_read(source, &reader->stored);

		if (status)
			return status;
		if (source->ended)
			break;
		status = make_planar(reader);
		if (status)
			return status;
		kavc_resample(&to, to.width, to.height, reader->planar.plane[0],
			      &shape);
		clip->frames++;
		/* The source tells of damage only at its end. */
		if (source->decoder.event.frame.damaged && !*clip->damage)
			snprintf(clip->damage, sizeof(clip->damage),
				 "frame %d is damaged", clip->frames);
	}
	if (*source->damage)
		snprintf(clip->damage, sizeof(clip->damage), "%s",
			 source->damage);
	if (clip->frames)
		return KAVC_DONE;
	return kavc_failed("%s: %s", source->input->name,
			   *clip->damage ? clip->damage :
					   "there are no frames");
}

int kavc_clip_read(struct kavc_clip *clip, const char *path, int length,
		   const struct kavc_options *options)
{
	struct kavc_input input = {};
	struct reader reader = {};
	int status = kavc_input_open(&input, path);

	status = status ?: kavc_source_open(&reader.source, &input, options);
	status = status ?: prepare(&reader, clip, options);
	status = status ?: read_frames(&reader, clip, length);

	free(reader.planar.plane[0]);
	free(reader.nv12.plane[0]);
	free(reader.stored.plane[0]);
	kavc_source_close(&reader.source);
	kavc_input_close(&input);
	return status;
}
