// SPDX-License-Identifier: GPL-2.0
#include <pthread.h>
#include <unistd.h>

#include "healthy.h"

/* They are always in mid-stream, yet leave most of the time to the others. */
#define FRAME_PAUSE_US 100000

struct bystander {
	struct client client;
	pthread_t thread;
	u64 digest;
};

struct bytes healthy_stream, healthy_frames;

const struct v4l2_control healthy_encoding[] = {
	{ V4L2_CID_MPEG_VIDEO_B_FRAMES, 2 },
	{ V4L2_CID_KAVC_LOOKAHEAD, 3 },
	{ V4L2_CID_MPEG_VIDEO_BITRATE, 200000 },
	{}
};

static struct bystander bystanders[2];
static u8 first_stream[MAX_STREAM_SIZE];
static size_t first_size;
static bool stopping;

void load_healthy_clip(void)
{
	healthy_stream = read_file("healthy.264");
	healthy_frames = read_file("healthy.yuv");
}

void check_healthy_frame(struct client *client, struct bytes whole, u32 used)
{
	size_t at = (client->frames - 1) * HEALTHY_FRAME_SIZE;
	const struct v4l2_pix_format *pix = &client->format.fmt.pix;
	const u8 *plane = whole.data;

	if (at >= healthy_frames.size || client->damaged ||
	    client->visible.width != HEALTHY_WIDTH ||
	    client->visible.height != HEALTHY_HEIGHT)
		die("healthy frame %u is not as it should be", client->frames);

	for (int i = 0; i < 3; i++) {
		u32 shift = !!i, width = HEALTHY_WIDTH >> shift;
		u32 stride = pix->width >> shift;

		for (u32 y = 0; y < HEALTHY_HEIGHT >> shift; y++, at += width)
			if (memcmp(plane + y * stride, healthy_frames.data + at,
				   width))
				die("healthy frame %u is not FFmpeg's",
				    client->frames);
		plane += stride * (pix->height >> shift);
	}
}

static void keep_packet(struct client *client, struct bytes whole, u32 used)
{
	if (first_size + used > sizeof(first_stream))
		die("the healthy stream is too long");
	memcpy(first_stream + first_size, whole.data, used);
	first_size += used;
}

static void dawdle(struct client *client, struct bytes whole, u32 used)
{
	if (client->decoding)
		check_healthy_frame(client, whole, used);
	if (!READ_ONCE(stopping))
		usleep(FRAME_PAUSE_US);
}

static u64 code_clip(struct client *client)
{
	int ret = client_code(client, client->decoding ? healthy_stream :
							 healthy_frames);

	ret = ret ?: client_stop_capture(client);
	if (ret)
		die("%s (%s)", strerror(-ret), client->failure);
	if (client->frames * HEALTHY_FRAME_SIZE != healthy_frames.size)
		die("only %u frames came out", client->frames);
	return client->digest;
}

static void *stand_by(void *argument)
{
	struct bystander *bystander = argument;
	bool decoding = bystander->client.decoding;

	watch_this_thread(false);
	set_context("the healthy %s", decoding ? "decoder" : "encoder");
	do {
		if (code_clip(&bystander->client) != bystander->digest)
			die("its output has changed");
		count(decoding ? HEALTHY_DECODES : HEALTHY_ENCODES);
	} while (!READ_ONCE(stopping));
	return NULL;
}

void start_bystanders(void)
{
	bystanders[0].client = (struct client){ .controls = healthy_encoding,
						.take = keep_packet };
	bystanders[1].client = (struct client){ .decoding = true,
						.chunk = 500,
						.take = check_healthy_frame };

	set_context("the healthy sessions, alone");
	for (int i = 0; i < ARRAY_SIZE(bystanders); i++) {
		struct bystander *bystander = &bystanders[i];
		int ret = client_open(&bystander->client);

		if (ret)
			die("%s", strerror(-ret));
		bystander->digest = code_clip(&bystander->client);
		bystander->client.take = dawdle;
		if (pthread_create(&bystander->thread, NULL, stand_by,
				   bystander))
			die("cannot start a thread");
	}
	write_file("encoded.264", (struct bytes){ first_stream, first_size });
}

void stop_bystanders(void)
{
	WRITE_ONCE(stopping, true);
	for (int i = 0; i < ARRAY_SIZE(bystanders); i++) {
		pthread_join(bystanders[i].thread, NULL);
		client_close(&bystanders[i].client);
	}
}
