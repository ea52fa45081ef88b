// SPDX-License-Identifier: GPL-2.0
/*
 * Damaged streams, in rounds. Each has its own sessions, which seek from one
 * stream to the next: a scalar one, a vector one, or both, which must then agree.
 */
#include <errno.h>

#include "client.h"
#include "modes.h"
#include "random.h"

#define STREAMS_PER_ROUND 20

static const struct v4l2_control scalar[] = { { V4L2_CID_KAVC_CPU,
						V4L2_KAVC_CPU_SCALAR },
					      { V4L2_CID_KAVC_THREADS, 1 },
					      {} };

static void decode(struct client *clients, u32 sessions, struct bytes stream)
{
	u32 chunk = one_in(4) ? 1 + stream.size / (2 + below(8)) : 0;
	const struct client *last = &clients[sessions - 1];
	/* Concealment can depend on where input pauses, and so on timing. */
	bool comparable = !chunk;

	for (u32 i = 0; i < sessions; i++) {
		int ret;

		clients[i].chunk = chunk;
		ret = client_code(&clients[i], stream);
		if (ret && ret != -EIO)
			die("%s", strerror(-ret));
	}
	if (comparable && (clients->digest != last->digest ||
			   strcmp(clients->failure, last->failure))) {
		write_file("differs.264", stream);
		die("the sessions differ on differs.264: %u and %u frames, '%s' and '%s'",
		    clients->frames, last->frames, clients->failure,
		    last->failure);
	}

	count(STREAMS);
	if (*last->failure)
		count(FAILED_STREAMS);
	for (u32 i = 0; i < last->frames; i++)
		count(i < last->damaged ? DAMAGED_FRAMES : DECODED);
}

static void play_round(u32 seed, u32 round, u32 streams)
{
	static u8 room[MAX_STREAM_SIZE];
	u32 sessions = round % 5 ? 1 : 2;
	struct client clients[2];

	for (u32 i = 0; i < sessions; i++) {
		int ret;

		clients[i] = (struct client){
			.decoding = true,
			.controls = (round + i) % 2 ? scalar : NULL,
		};
		ret = client_open(&clients[i]);
		if (ret)
			die("cannot set a session up: %s", strerror(-ret));
		count(SESSIONS);
	}
	seed_random(seed, round);
	for (u32 i = 0; i < streams; i++) {
		set_context("seed %u, round %u, stream %u", seed, round, i);
		decode(clients, sessions, damaged_stream(room));
	}
	for (u32 i = 0; i < sessions; i++)
		client_close(&clients[i]);
}

void decode_damaged_streams(u32 seed, u32 streams)
{
	for (u32 done = 0; done < streams; done += STREAMS_PER_ROUND)
		play_round(seed, done / STREAMS_PER_ROUND,
			   kavc_min(streams - done, STREAMS_PER_ROUND));
}
