// SPDX-License-Identifier: GPL-2.0
/* A frame as an image for a page, by way of kavc's own JPEG encoder. */
#include <stdlib.h>
#include <sys/param.h>

#include "still.h"
#include "userspace/cli/frames.h"
#include "userspace/cli/markup.h"
#include "userspace/cli/process.h"
#include "userspace/cli/report.h"
#include "userspace/cli/resample.h"

#define LONGEST_SIDE 2048
/* A small frame is enlarged on the page, where JPEG's own faults would show. */
#define SMALL_PIXELS (640 * 480)
#define SMALL_QUALITY 92
#define LARGE_QUALITY 80

static int code(FILE *file, struct kavc_host *host,
		const struct kavc_picture *picture, bool full_range)
{
	struct kavc_encoder_params params;
	struct kavc_encoder *encoder;
	struct kavc_packet packet;
	struct kavc_error failure;
	int error;

	kavc_encoder_codec_defaults(&params, KAVC_CODEC_JPEG, KAVC_PRESET_FAST);
	params.width = picture->width;
	params.height = picture->height;
	params.colour.full_range = full_range;
	params.optimise_huffman = true;
	params.quality = picture->width * picture->height > SMALL_PIXELS ?
				 LARGE_QUALITY :
				 SMALL_QUALITY;
	if (kavc_encoder_create(host, &params, &encoder, &failure))
		return kavc_failed("%s", failure.text);
	kavc_host_start_encoder(host, encoder);
	error = kavc_encoder_send(encoder, picture, 0, 0);
	kavc_encoder_drain(encoder);
	if (!error)
		while ((error = kavc_encoder_receive(encoder, &packet)) ==
		       -EAGAIN)
			kavc_host_work(host);
	if (!error)
		kavc_put_base64(file, packet.data, packet.size);
	kavc_host_stop(host);
	kavc_encoder_destroy(encoder);
	return error ? kavc_failed("cannot make an image of a frame") :
		       KAVC_DONE;
}

int kavc_put_still(FILE *file, const struct kavc_picture *frame,
		   bool full_range)
{
	const struct kavc_planar shape = kavc_planar_420(frame->width,
							 frame->height);
	u32 divisor = howmany(MAX(frame->width, frame->height), LONGEST_SIDE);
	struct kavc_picture reduced = {};
	struct kavc_host *host = NULL;
	int status = kavc_process_host(&host, 1);

	if (!status && divisor > 1) {
		status = kavc_picture_alloc(&reduced, KAVC_LAYOUT_I420,
					    howmany(frame->width, divisor),
					    howmany(frame->height, divisor));
		if (!status)
			kavc_resample(&reduced, reduced.width, reduced.height,
				      frame->plane[0], &shape);
		frame = &reduced;
	}
	status = status ?: code(file, host, frame, full_range);
	kavc_host_destroy(host);
	free(reduced.plane[0]);
	return status;
}
