// SPDX-License-Identifier: GPL-2.0
/*
 * Each job is done twice, with another poison in the kernel's free memory and
 * another session's pictures just freed. No byte of any CAPTURE buffer may
 * depend on that. The kernel must not clear memory on its own account.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "healthy.h"
#include "modes.h"
#include "random.h"

/* The first takes up all the scraps that are free; the rest, a session's. */
#define FIRST_DOSE (64 << 20)
#define DOSE (6 << 20)
#define BLOCK_SIZE 65536
#define OBJECTS_PER_SIZE 16
#define IOCTLS_PER_STREAM 100

static const u32 poisons[] = { 0xa7c35e91, 0x583ca16e };

static u32 block[BLOCK_SIZE / sizeof(u32)];
static u64 whole_digest;

/* A pipe's pages cannot be moved, so they come from the driver's free lists. */
static void poison_pages(u32 size)
{
	int ends[2];

	if (pipe(ends) || fcntl(ends[1], F_SETPIPE_SZ, size) < 0)
		die("cannot make a pipe: %m");
	for (u32 done = 0; done < size; done += sizeof(block))
		if (write(ends[1], block, sizeof(block)) != sizeof(block))
			die("cannot fill a pipe: %m");
	close(ends[0]);
	close(ends[1]);
}

/*
 * Messages that wait fill many objects of each larger size. The value of an
 * attribute, even a refused one, fills the next object of any size.
 */
static void poison_slabs(void)
{
	for (u32 size = 8; size <= 8192; size *= 2) {
		int ends[2];

		if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends))
			die("socketpair: %m");
		for (int i = 0; size >= 512 && i < OBJECTS_PER_SIZE; i++)
			if (write(ends[1], block, size * 5 / 8) < 0)
				die("cannot fill a socket: %m");
		close(ends[0]);
		close(ends[1]);
		setxattr("/dev/null", "user.poison", block, size * 3 / 4, 0);
		setxattr("/dev/null", "user.poison", block, size, 0);
	}
}

static void choose_poison(u32 poison)
{
	forbidden_word = poison;
	for (int i = 0; i < ARRAY_SIZE(block); i++)
		block[i] = poison;
}

static void spread_poison(void)
{
	poison_pages(DOSE);
	poison_slabs();
}

static void scan(struct client *client, struct bytes whole, u32 used)
{
	if (memmem(whole.data, whole.size, block, 2 * sizeof(*block)))
		die("CAPTURE buffer %u holds poison", client->frames);
	whole_digest = add_to_digest(whole_digest, whole.data, whole.size);
	count(!client->decoding ? ENCODED :
	      client->damaged	? DAMAGED_FRAMES :
				  DECODED);
}

static void run_session(struct client client, struct bytes input)
{
	int ret = client_open(&client) ?: client_code(&client, input);

	if (ret && (ret != -EIO || !client.decoding))
		die("%s (%s)", strerror(-ret), client.failure);
	client_close(&client);
}

static void compare_runs(const struct client *client, struct bytes input)
{
	u64 digests[ARRAY_SIZE(poisons)];

	for (int i = 0; i < ARRAY_SIZE(poisons); i++) {
		choose_poison(poisons[i]);
		spread_poison();
		if (one_in(3))
			run_session((struct client){ .decoding = true },
				    i ? healthy_stream : random_seed());
		whole_digest = 0;
		run_session(*client, input);
		digests[i] = whole_digest;
	}
	if (digests[0] != digests[1])
		die("the output depends on what memory held before");
	count(STREAMS);
}

static void decode_twice(void)
{
	static u8 room[MAX_STREAM_SIZE];
	const struct v4l2_control controls[] = {
		{ V4L2_CID_KAVC_STRIDE_ALIGNMENT, one_in(2) ? 96 : 0 },
		{ V4L2_CID_KAVC_HEIGHT_ALIGNMENT, one_in(2) ? 24 : 0 },
		{ one_in(2) ? V4L2_CID_KAVC_CPU : 0, V4L2_KAVC_CPU_SCALAR },
		{}
	};

	compare_runs(&(struct client){ .decoding = true,
				       .controls = controls,
				       .take = scan },
		     damaged_stream(room));
}

static void encode_twice(void)
{
	const struct v4l2_control controls[] = {
		{ V4L2_CID_KAVC_PRESET, below(4) },
		{ V4L2_CID_MPEG_VIDEO_B_FRAMES, below(3) },
		{ V4L2_CID_MPEG_VIDEO_H264_ENTROPY_MODE, below(2) },
		{ V4L2_CID_MPEG_VIDEO_BITRATE_MODE, below(3) },
		{ V4L2_CID_MPEG_VIDEO_MULTI_SLICE_MODE, below(3) },
		{ V4L2_CID_MPEG_VIDEO_BITRATE, 20000 << below(8) },
		{ one_in(2) ? V4L2_CID_KAVC_CPU : 0, V4L2_KAVC_CPU_SCALAR },
		{}
	};

	compare_runs(&(struct client){ .controls = controls, .take = scan },
		     healthy_frames);
}

void look_for_poison(u32 seed, u32 streams)
{
	choose_poison(poisons[0]);
	poison_pages(FIRST_DOSE);
	for (u32 number = 0; number < streams; number++) {
		set_context("seed %u, stream %u", seed, number);
		seed_random(seed, number);
		if (number % 8 == 7)
			encode_twice();
		else
			decode_twice();
	}
	make_random_calls(seed, streams * IOCTLS_PER_STREAM, spread_poison);
}
