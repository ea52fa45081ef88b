// SPDX-License-Identifier: GPL-2.0
/* A race of the core in this process, with the copies that the module makes. */
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "pacer.h"
#include "userspace/host/host.h"

struct runner {
	struct race *race;
	struct kavc_host *host;
	u8 *results;
	size_t result_size;
};

static u8 *next_result(const struct runner *runner)
{
	return runner->results +
	       runner->race->done % RESULT_BUFFERS * runner->result_size;
}

static void encode_step(struct runner *runner, struct kavc_encoder *encoder)
{
	struct race *race = runner->race;
	struct kavc_picture picture;
	struct kavc_packet packet;
	int error = kavc_encoder_receive(encoder, &packet);

	if (!error) {
		race_take(race,
			  memcpy(next_result(runner), packet.data, packet.size),
			  packet.size);
		kavc_encoder_release(encoder);
	} else if (error == -EAGAIN) {
		kavc_host_work(runner->host);
	} else {
		picture = race_picture(race,
				       race->chunks[race_send(race)].data);
		if (kavc_encoder_send(encoder, &picture, 0, 0))
			errx(EXIT_FAILURE, "a picture was refused");
	}
}

static void encode(struct runner *runner)
{
	struct race *race = runner->race;
	struct kavc_encoder *encoder;
	struct kavc_error error;

	if (kavc_encoder_create(runner->host, &race->params, &encoder, &error))
		errx(EXIT_FAILURE, "%s", error.text);
	kavc_host_start_encoder(runner->host, encoder);
	while (race->done < race->frames)
		encode_step(runner, encoder);
	kavc_host_stop(runner->host);
	kavc_encoder_destroy(encoder);
}

/* @rest is what the decoder has yet to take of the latest chunk. */
static void serve_input(struct runner *runner, struct kavc_decoder *decoder,
			struct chunk *rest)
{
	struct race *race = runner->race;
	size_t taken;

	if (!rest->size && !race_may_send(race)) {
		kavc_decoder_pause(decoder);
		kavc_host_work(runner->host);
		return;
	}
	if (!rest->size)
		*rest = race->chunks[race_send(race)];
	taken = kavc_decoder_send(decoder, rest->data, rest->size, 0);
	rest->data += taken;
	rest->size -= taken;
}

static void take_frame(struct runner *runner, struct kavc_decoder *decoder)
{
	const struct kavc_picture picture = race_picture(runner->race,
							 next_result(runner));

	if (kavc_decoder_copy_out(decoder, &picture))
		errx(EXIT_FAILURE, "the stream has another size");
	race_take(runner->race, picture.plane[0], runner->result_size);
	kavc_decoder_release(decoder);
}

static void decode(struct runner *runner)
{
	const struct kavc_decoder_config config = { .codec = KAVC_CODEC_H264,
						    .threads = 1 };
	struct kavc_decoder_event event;
	struct kavc_decoder *decoder;
	struct kavc_error error;
	struct chunk rest = {};

	if (kavc_decoder_create(runner->host, &config, &decoder, &error))
		errx(EXIT_FAILURE, "%s", error.text);
	kavc_host_start_decoder(runner->host, decoder);
	while (runner->race->done < runner->race->frames) {
		kavc_decoder_next_event(decoder, &event);
		if (event.type == KAVC_EVENT_NEED_INPUT)
			serve_input(runner, decoder, &rest);
		else if (event.type == KAVC_EVENT_BUSY)
			kavc_host_work(runner->host);
		else if (event.type == KAVC_EVENT_FRAME)
			take_frame(runner, decoder);
		else if (event.type == KAVC_EVENT_FAILED)
			errx(EXIT_FAILURE, "%s", event.message);
		else
			kavc_decoder_release(decoder);
	}
	kavc_host_stop(runner->host);
	kavc_decoder_destroy(decoder);
}

void race_in_process(struct race *race)
{
	u32 width = race->params.width, height = race->params.height;
	const struct kavc_host_config config = {};
	struct runner runner = {
		.race = race,
		.host = kavc_host_create(&config),
		.result_size = (size_t)width * height / 2 * 3,
	};

	if (!race->decoding)
		runner.result_size = kavc_encoder_max_packet(KAVC_CODEC_H264,
							     width, height);
	runner.results = calloc(RESULT_BUFFERS, runner.result_size);
	if (!runner.host || !runner.results)
		errx(EXIT_FAILURE, "out of memory");
	if (race->decoding)
		decode(&runner);
	else
		encode(&runner);
	free(runner.results);
	kavc_host_destroy(runner.host);
}
