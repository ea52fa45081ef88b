// SPDX-License-Identifier: GPL-2.0
/* Drive the core as the module does, and mark each call for the meter. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "meter.h"

struct decoding {
	struct kavc_decoder *decoder;
	struct meter_outcome *outcome;
	u8 *stream;
	size_t size;
	struct kavc_picture picture;
};

/* The memory is written once, so that no page fault is timed later. */
static void resize(struct kavc_picture *picture, u32 width, u32 height)
{
	size_t chroma_width = (width + 1) / 2, luma = (size_t)width * height;
	size_t chroma = chroma_width * ((height + 1) / 2);
	u8 *samples = realloc(picture->plane[0], luma + 2 * chroma);

	if (!samples)
		err(EXIT_FAILURE, "picture");
	memset(samples, 0, luma + 2 * chroma);
	*picture = (struct kavc_picture){
		.layout = KAVC_LAYOUT_I420,
		.width = width,
		.height = height,
		.plane = { samples, samples + luma, samples + luma + chroma },
		.stride = { width, chroma_width, chroma_width },
	};
}

static void read_stream(struct decoding *run, const char *path)
{
	FILE *file = fopen(path, "rb");

	if (!file || fseek(file, 0, SEEK_END))
		err(EXIT_FAILURE, "%s", path);
	run->size = ftell(file);
	rewind(file);
	run->stream = malloc(run->size);
	if (!run->stream || fread(run->stream, 1, run->size, file) != run->size)
		err(EXIT_FAILURE, "%s", path);
	fclose(file);
}

/* All that is left is on offer, as it is from one huge buffer. */
static void serve_input(struct decoding *run)
{
	struct meter_outcome *outcome = run->outcome;
	size_t taken;

	if (outcome->bytes == run->size) {
		METERED(kavc_decoder_drain(run->decoder));
		return;
	}
	METERED(taken = kavc_decoder_send(run->decoder,
					  run->stream + outcome->bytes,
					  run->size - outcome->bytes, 0));
	outcome->bytes += taken;
	if (taken > outcome->most_bytes_taken)
		outcome->most_bytes_taken = taken;
}

static void take_frame(struct decoding *run,
		       const struct kavc_stream_format *format)
{
	int error;

	METERED(error = kavc_decoder_copy_out(run->decoder, &run->picture));
	if (error)
		errx(EXIT_FAILURE, "a frame does not fit its format");
	run->outcome->frames++;
	run->outcome->coded_mbs += format->coded_width * format->coded_height /
				   256;
}

static void decode_all(struct decoding *run, struct kavc_host *host)
{
	struct kavc_decoder_event event;

	for (;;) {
		METERED(kavc_decoder_next_event(run->decoder, &event));
		switch (event.type) {
		case KAVC_EVENT_NEED_INPUT:
			serve_input(run);
			continue;
		case KAVC_EVENT_BUSY:
			kavc_host_work(host);
			continue;
		case KAVC_EVENT_FORMAT:
			resize(&run->picture, event.format.width,
			       event.format.height);
			break;
		case KAVC_EVENT_FRAME:
			take_frame(run, &event.format);
			break;
		case KAVC_EVENT_DRAINED:
			return;
		case KAVC_EVENT_FAILED:
			if (event.error != -ENOMEM)
				errx(EXIT_FAILURE, "%s", event.message);
			run->outcome->starved = true;
			return;
		}
		METERED(kavc_decoder_release(run->decoder));
	}
}

void meter_decode(struct kavc_host *host, const struct meter_options *options,
		  struct meter_outcome *outcome)
{
	const struct kavc_decoder_config config = {
		.codec = options->params.codec,
		.cpu = options->params.cpu,
		.threads = options->params.threads,
	};
	struct decoding run = { .outcome = outcome };
	struct kavc_error error;
	int failed;

	METERED(failed = kavc_decoder_create(host, &config, &run.decoder,
					     &error));
	outcome->starved = failed == -ENOMEM;
	if (outcome->starved)
		return;
	if (failed)
		errx(EXIT_FAILURE, "%s", error.text);
	read_stream(&run, options->input);
	kavc_host_start_decoder(host, run.decoder);
	decode_all(&run, host);
	kavc_host_stop(host);
	outcome->damaged = kavc_decoder_damage(run.decoder);
	METERED(kavc_decoder_reset(run.decoder));
	METERED(kavc_decoder_destroy(run.decoder));
	free(run.picture.plane[0]);
	free(run.stream);
}

/* Samples of only 0 and 255 give the largest levels, and bytes to escape. */
static void draw_noise(const struct kavc_picture *picture, bool harsh,
		       u64 *seed)
{
	size_t size = (size_t)picture->width * picture->height * 3 / 2;

	for (size_t i = 0; i < size; i++) {
		*seed = *seed * 6364136223846793005ULL + 1;
		picture->plane[0][i] = harsh ? -(*seed >> 63) : *seed >> 56;
	}
}

/* Returns once the encoder wants a picture, or is drained. */
static void take_packets(struct kavc_encoder *encoder, struct kavc_host *host,
			 struct meter_outcome *outcome)
{
	struct kavc_packet packet;
	int error;

	do {
		METERED(error = kavc_encoder_receive(encoder, &packet));
		if (error == -EAGAIN)
			kavc_host_work(host);
		if (error)
			continue;
		outcome->frames++;
		outcome->bytes += packet.size;
		METERED(kavc_encoder_release(encoder));
	} while (!error || error == -EAGAIN);
}

void meter_encode(struct kavc_host *host, const struct meter_options *options,
		  struct meter_outcome *outcome)
{
	const struct kavc_encoder_params *params = &options->params;
	struct kavc_picture picture = {};
	struct kavc_encoder *encoder;
	struct kavc_error error;
	u64 seed = 1;
	int failed;

	METERED(failed = kavc_encoder_create(host, params, &encoder, &error));
	if (failed)
		errx(EXIT_FAILURE, "%s", error.text);
	resize(&picture, params->width, params->height);
	kavc_host_start_encoder(host, encoder);
	for (u32 frame = 0; frame < options->frames; frame++) {
		draw_noise(&picture, options->harsh, &seed);
		METERED(failed = kavc_encoder_send(encoder, &picture, 0, 0));
		if (failed)
			errx(EXIT_FAILURE, "a picture was refused");
		take_packets(encoder, host, outcome);
	}
	METERED(kavc_encoder_drain(encoder));
	take_packets(encoder, host, outcome);
	kavc_host_stop(host);
	METERED(kavc_encoder_destroy(encoder));
	outcome->coded_mbs = outcome->frames * ((params->width + 15) / 16) *
			     ((params->height + 15) / 16);
	free(picture.plane[0]);
}
