// SPDX-License-Identifier: GPL-2.0
/*
 * frame_stats THREADS CHUNK SHUFFLE [CODEC]: decodes standard input, with a
 * pause after every CHUNK bytes, and prints the type and statistics of each
 * frame on a line. CODEC is a number of enum kavc_codec.
 */
#include <stdio.h>
#include <stdlib.h>

#include "userspace/host/host.h"

static const char type_names[] = "IPB";

static struct kavc_host *host;
static struct kavc_decoder *decoder;
static u8 *chunk;
static size_t chunk_size;

static void serve_input(void)
{
	static size_t size, used;

	if (used == size) {
		size = fread(chunk, 1, chunk_size, stdin);
		used = 0;
	}
	if (!size) {
		kavc_decoder_drain(decoder);
		return;
	}
	used += kavc_decoder_send(decoder, chunk + used, size - used, 0);
	if (used == chunk_size)
		kavc_decoder_pause(decoder);
}

static int decode(void)
{
	struct kavc_decoder_event event;
	const struct kavc_picture_stats *stats = &event.frame.stats;

	for (;;) {
		kavc_decoder_next_event(decoder, &event);
		switch (event.type) {
		case KAVC_EVENT_NEED_INPUT:
			serve_input();
			break;
		case KAVC_EVENT_BUSY:
			kavc_host_work(host);
			break;
		case KAVC_EVENT_FRAME:
			printf("%c %u %u %u %u %u %u\n",
			       type_names[event.frame.type], stats->bytes,
			       stats->qp, stats->intra_mbs, stats->inter_mbs,
			       stats->skipped_mbs, stats->concealed_mbs);
			kavc_decoder_release(decoder);
			break;
		case KAVC_EVENT_FORMAT:
			kavc_decoder_release(decoder);
			break;
		case KAVC_EVENT_DRAINED:
			return EXIT_SUCCESS;
		case KAVC_EVENT_FAILED:
			fprintf(stderr, "%s\n", event.message);
			return EXIT_FAILURE;
		}
	}
}

int main(int argc, char **argv)
{
	struct kavc_decoder_config config = { .codec = KAVC_CODEC_H264 };
	struct kavc_host_config host_config = {};
	struct kavc_error error;
	int status;

	if (argc != 4 && argc != 5)
		return EXIT_FAILURE;
	if (argc == 5)
		config.codec = atoi(argv[4]);
	config.threads = atoi(argv[1]);
	chunk_size = atoi(argv[2]);
	host_config.threads = config.threads;
	host_config.shuffle_seed = atoi(argv[3]);
	chunk = malloc(chunk_size);
	host = kavc_host_create(&host_config);
	if (!chunk || !host ||
	    kavc_decoder_create(host, &config, &decoder, &error))
		return EXIT_FAILURE;

	kavc_host_start_decoder(host, decoder);
	status = decode();
	kavc_host_stop(host);
	kavc_decoder_destroy(decoder);
	kavc_host_destroy(host);
	free(chunk);
	return status;
}
