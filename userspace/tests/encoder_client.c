// SPDX-License-Identifier: GPL-2.0
/*
 * Uses the encoder's interface as a script says, for what the tool cannot
 * reach. Reads I420 frames and writes the stream; test_encoder_api.py checks
 * the line that each step prints to standard error.
 *
 * An argument is NAME=NUMBER, which sets a parameter, or the name of a step.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "userspace/host/host.h"

static struct kavc_host_config config;
static struct kavc_encoder_params params;
static struct kavc_host *host;
static struct kavc_encoder *encoder;
static struct kavc_error error;
static u32 send_flags, repeat_headers = 1, picture_width;
static u64 cookie;
static u8 *samples;

static const struct {
	const char *name;
	void *value;
} settings[] = {
	{ "width", &params.width },
	{ "height", &params.height },
	{ "threads", &params.threads },
	{ "fps", &params.frame_rate.num },
	{ "aspect_num", &params.sample_aspect.num },
	{ "aspect_den", &params.sample_aspect.den },
	{ "codec", &params.codec },
	{ "profile", &params.profile },
	{ "level", &params.level },
	{ "rate_mode", &params.rate_mode },
	{ "qp_i", &params.qp_i },
	{ "qp_p", &params.qp_p },
	{ "qp_min", &params.qp_min },
	{ "qp_max", &params.qp_max },
	{ "bitrate", &params.bitrate },
	{ "gop", &params.gop },
	{ "refs", &params.refs },
	{ "partitions", &params.partitions },
	{ "search_range", &params.search_range },
	{ "repeat_headers", &repeat_headers },
	{ "flags", &send_flags },
	{ "picture_width", &picture_width },
	{ "workers", &config.threads },
	{ "shuffle", &config.shuffle_seed },
	{ "failing_alloc", &config.failing_alloc },
	{},
};

static struct kavc_picture picture(void)
{
	u32 width = params.width, area = width * params.height;

	return (struct kavc_picture){
		.layout = KAVC_LAYOUT_I420,
		.width = picture_width ?: width,
		.height = params.height,
		.plane = { samples, samples + area, samples + area * 5 / 4 },
		.stride = { width, width / 2, width / 2 },
	};
}

static int create(void)
{
	int ret;

	host = kavc_host_create(&config);
	ret = kavc_encoder_create(host, &params, &encoder, &error);
	if (ret)
		return ret;
	samples = calloc(params.width * params.height, 2);
	kavc_host_start_encoder(host, encoder);
	return 0;
}

static int reconfigure(void)
{
	return kavc_encoder_reconfigure(encoder, &params, &error);
}

/* At the end of the input, the last frame is sent again. */
static int send(void)
{
	struct kavc_picture frame = picture();

	if (!fread(samples, params.width * params.height * 3 / 2, 1, stdin))
		clearerr(stdin);
	return kavc_encoder_send(encoder, &frame, ++cookie, send_flags);
}

static int receive(void)
{
	struct kavc_packet packet;
	int ret;

	while ((ret = kavc_encoder_receive(encoder, &packet)) == -EAGAIN)
		kavc_host_work(host);
	if (ret)
		return ret;
	fwrite(packet.data, 1, packet.size, stdout);
	snprintf(error.text, sizeof(error.text), "%llu %c %d %u %zu %zu",
		 packet.cookie, "IPB"[packet.type], packet.key, packet.qp,
		 packet.size,
		 kavc_encoder_max_packet(params.codec, params.width,
					 params.height));
	return 0;
}

static int recon(void)
{
	struct kavc_picture frame = picture();

	return kavc_encoder_copy_recon(encoder, &frame);
}

static int release(void)
{
	kavc_encoder_release(encoder);
	return 0;
}

static int drain(void)
{
	kavc_encoder_drain(encoder);
	return 0;
}

static int code(void)
{
	return send() ?: receive() ?: release();
}

static const struct {
	const char *name;
	int (*run)(void);
} steps[] = {
	{ "create", create },
	{ "reconfigure", reconfigure },
	{ "send", send },
	{ "receive", receive },
	{ "recon", recon },
	{ "release", release },
	{ "drain", drain },
	{ "code", code },
	{},
};

static bool obey(char *word)
{
	char *number = strchr(word, '=');

	if (number)
		*number++ = '\0';
	for (int i = 0; number && settings[i].name; i++) {
		if (strcmp(word, settings[i].name))
			continue;
		*(u32 *)settings[i].value = strtoul(number, NULL, 0);
		params.repeat_headers = repeat_headers;
		return true;
	}
	for (int i = 0; !number && steps[i].name; i++) {
		int ret;

		if (strcmp(word, steps[i].name))
			continue;
		error.text[0] = '\0';
		ret = steps[i].run();
		fprintf(stderr, "%d %s\n", -ret, error.text);
		return true;
	}
	return false;
}

int main(int argc, char **argv)
{
	kavc_encoder_defaults(&params, KAVC_PRESET_FAST);
	for (int i = 1; i < argc; i++)
		if (!obey(argv[i]))
			return EXIT_FAILURE;
	if (encoder)
		kavc_host_stop(host);
	kavc_encoder_destroy(encoder);
	kavc_host_destroy(host);
	free(samples);
	return EXIT_SUCCESS;
}
