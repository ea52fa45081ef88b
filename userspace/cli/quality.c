// SPDX-License-Identifier: GPL-2.0
/* Decodes an encoder's packets, and pairs the frames with their originals. */
#include <stdlib.h>

#include "frames.h"
#include "quality.h"
#include "range.h"
#include "report.h"

struct kavc_original {
	struct kavc_original *next;
	u64 number;
	struct kavc_picture picture;
};

int kavc_quality_open(struct kavc_quality *quality,
		      const struct kavc_options *options,
		      const struct kavc_encoder_params *params)
{
	if (kavc_picture_alloc(&quality->decoded, KAVC_LAYOUT_NV12,
			       params->width, params->height))
		return KAVC_FAILED;
	return kavc_process_decoder_open(&quality->decoder, options,
					 params->codec);
}

static void drop_first(struct kavc_quality *quality)
{
	struct kavc_original *first = quality->originals;

	quality->originals = first->next;
	free(first->picture.plane[0]);
	free(first);
}

void kavc_quality_close(struct kavc_quality *quality)
{
	while (quality->originals)
		drop_first(quality);
	free(quality->decoded.plane[0]);
	kavc_process_decoder_close(&quality->decoder);
}

int kavc_quality_add_frame(struct kavc_quality *quality, u64 number,
			   const struct kavc_picture *picture,
			   const struct kavc_encoder_params *params)
{
	struct kavc_original *original = calloc(1, sizeof(*original));
	struct kavc_original **end = &quality->originals;

	if (!original)
		return kavc_failed("out of memory");
	while (*end)
		end = &(*end)->next;
	*end = original;
	original->number = number;
	if (kavc_picture_alloc(&original->picture, KAVC_LAYOUT_NV12,
			       picture->width, picture->height))
		return KAVC_FAILED;
	if (kavc_picture_to_nv12(&original->picture, picture, &params->colour))
		return kavc_failed("cannot keep a frame for --psnr");
	if (kavc_coded_colour(params).full_range && !params->colour.full_range)
		kavc_expand_range(&original->picture);
	return KAVC_DONE;
}

static int compare_frame(struct kavc_quality *quality, u64 number)
{
	/* Those before it were skipped. */
	while (quality->originals && quality->originals->number < number)
		drop_first(quality);
	if (!quality->originals || quality->originals->number != number ||
	    kavc_decoder_copy_out(quality->decoder.core, &quality->decoded))
		return kavc_failed("frame %llu does not decode as it should",
				   number + 1);
	kavc_metrics_add(&quality->metrics, &quality->originals->picture,
			 &quality->decoded);
	drop_first(quality);
	kavc_decoder_release(quality->decoder.core);
	return KAVC_DONE;
}

/* Until the decoder has taken the bytes and wants more, or has drained. */
static int decode(struct kavc_quality *quality, const u8 *data, size_t size,
		  u64 cookie)
{
	struct kavc_decoder *core = quality->decoder.core;
	struct kavc_decoder_event event;

	for (size_t sent = 0;;) {
		kavc_decoder_next_event(core, &event);
		switch (event.type) {
		case KAVC_EVENT_NEED_INPUT:
			if (sent == size)
				return KAVC_DONE;
			sent += kavc_decoder_send(core, data + sent,
						  size - sent, cookie);
			break;
		case KAVC_EVENT_BUSY:
			kavc_host_work(quality->decoder.host);
			break;
		case KAVC_EVENT_FORMAT:
			kavc_decoder_release(core);
			break;
		case KAVC_EVENT_FRAME:
			if (compare_frame(quality, event.frame.cookie))
				return KAVC_FAILED;
			break;
		case KAVC_EVENT_DRAINED:
			return KAVC_DONE;
		case KAVC_EVENT_FAILED:
			return kavc_failed("--psnr: %s", event.message);
		}
	}
}

int kavc_quality_add_packet(struct kavc_quality *quality,
			    const struct kavc_packet *packet)
{
	return decode(quality, packet->data, packet->size, packet->cookie);
}

int kavc_quality_report(struct kavc_quality *quality)
{
	kavc_decoder_drain(quality->decoder.core);
	if (decode(quality, NULL, 0, 0))
		return KAVC_FAILED;
	kavc_metrics_print(&quality->metrics);
	return KAVC_DONE;
}
