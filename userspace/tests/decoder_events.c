// SPDX-License-Identifier: GPL-2.0
/*
 * decoder_events CODEC_NUMBER STEP...: a step is "drain", "reset", or a number
 * of bytes to send from standard input, with its index for a cookie, before a
 * pause. Prints each event that follows without more input, after that index.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "userspace/host/host.h"

static struct kavc_host *host;
static struct kavc_decoder *decoder;

static void print_event(int step, const struct kavc_decoder_event *event)
{
	const struct kavc_stream_format *format = &event->format;
	const struct kavc_frame_info *frame = &event->frame;
	const struct kavc_picture_stats *stats = &frame->stats;
	static const char types[] = "IPB";

	printf("step=%d ", step);
	if (event->type == KAVC_EVENT_FORMAT) {
		printf("event=format size=%ux%u rate=%u/%u aspect=%u:%u ",
		       format->width, format->height, format->frame_rate.num,
		       format->frame_rate.den, format->sample_aspect.num,
		       format->sample_aspect.den);
		printf("matrix=%u full_range=%d interlaced=%d\n",
		       format->colour.matrix, format->colour.full_range,
		       format->interlaced);
	} else if (event->type == KAVC_EVENT_FRAME) {
		printf("event=frame cookie=%llu type=%c order=%d key=%d damaged=%d ",
		       frame->cookie, types[frame->type], frame->field_order,
		       frame->key, frame->damaged);
		printf("bytes=%u qp=%u intra=%u inter=%u skipped=%u concealed=%u\n",
		       stats->bytes, stats->qp, stats->intra_mbs,
		       stats->inter_mbs, stats->skipped_mbs,
		       stats->concealed_mbs);
	} else {
		puts("event=drained");
	}
}

static void settle(int step)
{
	struct kavc_decoder_event event;

	for (;;) {
		kavc_decoder_next_event(decoder, &event);
		if (event.type == KAVC_EVENT_FAILED)
			errx(EXIT_FAILURE, "%s", event.message);
		if (event.type > KAVC_EVENT_BUSY) {
			print_event(step, &event);
			kavc_decoder_release(decoder);
		} else if (event.working) {
			kavc_host_work(host);
		} else {
			return;
		}
	}
}

static void send_bytes(int step, size_t size)
{
	u8 *bytes = malloc(size);

	if (!bytes || fread(bytes, 1, size, stdin) != size)
		errx(EXIT_FAILURE, "the input is too short");
	for (size_t used = 0; used < size; settle(step))
		used += kavc_decoder_send(decoder, bytes + used, size - used,
					  step);
	kavc_decoder_pause(decoder);
	free(bytes);
}

int main(int argc, char **argv)
{
	struct kavc_decoder_config config = { argc > 1 ? atoi(argv[1]) : 0 };
	const struct kavc_host_config hosting = {};
	struct kavc_error error;

	host = kavc_host_create(&hosting);
	if (!host || kavc_decoder_create(host, &config, &decoder, &error))
		return EXIT_FAILURE;
	kavc_host_start_decoder(host, decoder);
	for (int step = 0; step + 2 < argc; step++) {
		const char *word = argv[step + 2];

		if (!strcmp(word, "drain"))
			kavc_decoder_drain(decoder);
		else if (!strcmp(word, "reset"))
			kavc_decoder_reset(decoder);
		else
			send_bytes(step, atoi(word));
		settle(step);
	}
	kavc_host_stop(host);
	kavc_decoder_destroy(decoder);
	kavc_host_destroy(host);
	return EXIT_SUCCESS;
}
