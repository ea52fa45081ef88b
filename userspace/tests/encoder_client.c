// SPDX-License-Identifier: GPL-2.0
/*
 * Uses the encoder's interface as a script says, for what the tool cannot
 * reach. Reads I420 frames and writes the stream. Each step and each packet
 * prints a line to standard error, for encoder_fixture.py.
 *
 * An argument is NAME=NUMBER, which sets a parameter, or the name of a step.
 * The parameters start as the fast preset's. A picture's cookie is its number.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "userspace/host/host.h"

/* The upper half shows that all of a cookie comes back. */
#define COOKIE_BASE 0xfedcba9800000000ULL

enum pace {
	/* Sends only when the encoder can do nothing else. */
	PACE_LAZY,
	/* Takes a packet only when a picture is refused. */
	PACE_EAGER,
	/* Either, and runs stray tasks in between. */
	PACE_ERRATIC,
};

static struct kavc_host_config config;
static struct kavc_encoder_params params;
static struct kavc_host *host;
static struct kavc_encoder *encoder;
static struct kavc_error error;
static u32 preset, send_flags, picture_width, pace, count, sent;
static u8 *source, *decoded;
static bool source_unsent;

static const struct {
	const char *name;
	void *number;
	bool *flag;
} settings[] = {
	{ "width", &params.width },
	{ "height", &params.height },
	{ "threads", &params.threads },
	{ "fps", &params.frame_rate.num },
	{ "fps_den", &params.frame_rate.den },
	{ "aspect_num", &params.sample_aspect.num },
	{ "aspect_den", &params.sample_aspect.den },
	{ "codec", &params.codec },
	{ "cpu", &params.cpu },
	{ "profile", &params.profile },
	{ "level", &params.level },
	{ "rate_mode", &params.rate_mode },
	{ "qp_i", &params.qp_i },
	{ "qp_p", &params.qp_p },
	{ "qp_b", &params.qp_b },
	{ "qp_min", &params.qp_min },
	{ "qp_max", &params.qp_max },
	{ "crf", &params.crf },
	{ "bitrate", &params.bitrate },
	{ "max_bitrate", &params.max_bitrate },
	{ "vbv_size", &params.vbv_size },
	{ "gop", &params.gop },
	{ "refs", &params.refs },
	{ "partitions", &params.partitions },
	{ "search_range", &params.search_range },
	{ "bframes", &params.bframes },
	{ "lookahead", &params.lookahead },
	{ "slice_mbs", &params.slice_mbs },
	{ "slice_bytes", &params.slice_bytes },
	{ "intra_refresh", &params.intra_refresh },
	{ "effort", &params.effort },
	{ "low_delay", .flag = &params.low_delay },
	{ "tune_psnr", .flag = &params.tune_psnr },
	{ "repeat_headers", .flag = &params.repeat_headers },
	{ "cabac", .flag = &params.cabac },
	{ "transform8", .flag = &params.transform8 },
	{ "weighted", .flag = &params.weighted },
	{ "scene_cuts", .flag = &params.scene_cuts },
	{ "frame_skip", .flag = &params.frame_skip },
	{ "delimiters", .flag = &params.delimiters },
	{ "preset", &preset },
	{ "flags", &send_flags },
	{ "picture_width", &picture_width },
	{ "pace", &pace },
	{ "count", &count },
	{ "workers", &config.threads },
	{ "shuffle", &config.shuffle_seed },
	{ "failing_alloc", &config.failing_alloc },
	{},
};

static size_t frame_bytes(void)
{
	return params.width * params.height * 3 / 2;
}

static struct kavc_picture picture(u8 *samples)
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
	source = calloc(frame_bytes(), 1);
	decoded = calloc(frame_bytes(), 1);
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
	struct kavc_picture frame = picture(source);
	int ret;

	if (!source_unsent && !fread(source, frame_bytes(), 1, stdin))
		clearerr(stdin);
	ret = kavc_encoder_send(encoder, &frame, COOKIE_BASE + sent,
				send_flags);
	source_unsent = ret;
	sent += !ret;
	return ret;
}

static int recon(void)
{
	struct kavc_picture frame = picture(decoded);

	return kavc_encoder_copy_recon(encoder, &frame);
}

/* Adler-32, which Python has too. */
static u32 checksum(const u8 *data, size_t size)
{
	u32 low = 1, high = 0;

	for (size_t i = 0; i < size; i++) {
		low = (low + data[i]) % 65521;
		high = (high + low) % 65521;
	}
	return high << 16 | low;
}

static int receive(void)
{
	struct kavc_packet packet;
	int ret;

	while ((ret = kavc_encoder_receive(encoder, &packet)) == -EAGAIN)
		kavc_host_work(host);
	if (ret)
		return ret;
	if (packet.size)
		fwrite(packet.data, 1, packet.size, stdout);
	fprintf(stderr, "packet %llu %c %d %u %zu %zu %u %lld",
		packet.cookie - COOKIE_BASE, "IPB"[packet.type], packet.key,
		packet.qp, packet.size,
		kavc_encoder_max_packet(params.codec, params.width,
					params.height),
		sent, recon() ?: (s64)checksum(decoded, frame_bytes()));
	fprintf(stderr, " %u %u %u %u %u %u\n", packet.stats.bytes,
		packet.stats.qp, packet.stats.intra_mbs, packet.stats.inter_mbs,
		packet.stats.skipped_mbs, packet.stats.concealed_mbs);
	return 0;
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

static int take(void)
{
	return receive() ?: release();
}

static int code(void)
{
	return send() ?: take();
}

/* Takes packets until there is none, for the reason @wanted. */
static int take_until(int wanted)
{
	int ret;

	do {
		ret = take();
	} while (!ret);
	return ret == wanted ? 0 : ret;
}

static int collect(void)
{
	return take_until(-ENODATA);
}

static int finish(void)
{
	return drain() ?: take_until(-EPIPE);
}

static int send_at_pace(void)
{
	bool erratic = pace == PACE_ERRATIC;
	int ret;

	for (int tasks = erratic ? rand() % 8 : 0; tasks; tasks--)
		kavc_encoder_run_task(encoder);
	if (pace == PACE_LAZY || (erratic && rand() % 4 == 0))
		return collect() ?: send();
	while ((ret = send()) == -EAGAIN) {
		ret = take();
		if (ret)
			break;
	}
	return ret;
}

/* Sends @count pictures. The last packets are left to a later step. */
static int feed(void)
{
	int ret = 0;

	for (u32 i = 0; i < count && !ret; i++)
		ret = send_at_pace();
	return ret;
}

static const struct {
	const char *name;
	int (*run)(void);
} steps[] = {
	{ .name = "create", .run = create },
	{ .name = "reconfigure", .run = reconfigure },
	{ .name = "send", .run = send },
	{ .name = "receive", .run = receive },
	{ .name = "recon", .run = recon },
	{ .name = "release", .run = release },
	{ .name = "drain", .run = drain },
	{ .name = "code", .run = code },
	{ .name = "feed", .run = feed },
	{ .name = "collect", .run = collect },
	{ .name = "finish", .run = finish },
	{},
};

/* A preset resets all parameters but the codec and the size. */
static void load_preset(void)
{
	u32 width = params.width, height = params.height;

	kavc_encoder_codec_defaults(&params, params.codec, preset);
	params.width = width;
	params.height = height;
}

static bool obey(char *word)
{
	char *number = strchr(word, '=');

	if (number)
		*number++ = '\0';
	for (int i = 0; number && settings[i].name; i++) {
		if (strcmp(word, settings[i].name))
			continue;
		if (settings[i].flag)
			*settings[i].flag = strtoul(number, NULL, 0);
		else
			*(u32 *)settings[i].number = strtoul(number, NULL, 0);
		if (settings[i].number == &preset)
			load_preset();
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
	load_preset();
	for (int i = 1; i < argc; i++)
		if (!obey(argv[i]))
			return EXIT_FAILURE;
	if (encoder)
		kavc_host_stop(host);
	kavc_encoder_destroy(encoder);
	kavc_host_destroy(host);
	free(source);
	free(decoded);
	return EXIT_SUCCESS;
}
