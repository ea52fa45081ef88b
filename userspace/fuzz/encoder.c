// SPDX-License-Identifier: GPL-2.0
/*
 * A libFuzzer target for the encoders. An input is a script of parameters and
 * then of steps. It is played twice: in plain C and in order, into a decoder,
 * and with vectors, shuffled tasks and an eager client. The bytes must agree.
 */
#include "encoder/parts.h"

/* In all pictures of a script: enough for one at the longest side. */
#define MAX_MACROBLOCKS 260
/* The other formats are faster, and H.263's least picture has 48. */
#define MAX_DCT_MACROBLOCKS 480
#define MEMORY_LIMIT (24 << 20)

struct run {
	struct script script;
	struct kavc_encoder_params params;
	struct kavc_host *host;
	struct kavc_encoder *encoder;
	/* Only in the plain run. */
	struct viewer *viewer;
	struct scene scene;
	enum kavc_codec codec;
	u32 width;
	u32 height;
	/* The pictures that may be sent, have been, and have come back. */
	u32 allowed;
	u32 sent;
	u32 received;
	bool forced[MAX_PICTURES];
	bool seen[MAX_PICTURES];
	u64 digest;
};

static void check_verdict(int ret, const struct kavc_error *error)
{
	require(!ret || ret == -EINVAL || ret == -EOPNOTSUPP || ret == -ENOMEM,
		"a refusal has an unknown code");
	require(!ret || *error->text, "a refusal has no cause");
}

static void check_packet(struct run *run, const struct kavc_packet *packet)
{
	u64 cookie = packet->cookie;

	require(cookie < run->sent && !run->seen[cookie], "a cookie is wrong");
	run->seen[cookie] = true;
	run->received++;
	require(packet->size <= kavc_encoder_max_packet(run->codec, run->width,
							run->height),
		"a packet is above the bound");
	require(!run->forced[cookie] || (packet->key && packet->size),
		"a forced picture is no key picture");
	run->digest = hash_bytes(run->digest + cookie + 1, packet->data,
				 packet->size);
	if (run->viewer && packet->size)
		viewer_show(run->viewer, run->encoder, packet);
}

static int take_packet(struct run *run)
{
	struct kavc_packet packet;
	int ret;

	while ((ret = kavc_encoder_receive(run->encoder, &packet)) == -EAGAIN)
		kavc_host_work(run->host);
	if (ret)
		return ret;
	check_packet(run, &packet);
	kavc_encoder_release(run->encoder);
	return 0;
}

static void take_packets_until(struct run *run, int wanted)
{
	int ret;

	do {
		ret = take_packet(run);
	} while (!ret);
	require(ret == wanted, "packets end for the wrong reason");
}

static struct kavc_picture blank_picture(const struct run *run)
{
	u8 layout = run->scene.layout;

	/* The other layouts need an even size. */
	if ((run->width | run->height) & 1)
		layout %= KAVC_LAYOUT_NV21 + 1;
	return alloc_picture(layout, run->width, run->height,
			     run->scene.padding);
}

static void send_picture(struct run *run, u32 flags)
{
	struct kavc_picture picture;
	int ret;

	if (run->sent == run->allowed)
		return;
	picture = blank_picture(run);
	paint_picture(&picture, &run->scene);
	while ((ret = kavc_encoder_send(run->encoder, &picture, run->sent,
					flags)) == -EAGAIN)
		require(!take_packet(run), "a full encoder has no packet");
	require(!ret, "a sound picture is refused");
	free_picture(&picture);
	run->forced[run->sent++] = flags;
	require(run->sent - run->received <= KAVC_ENCODER_MAX_HELD,
		"too many pictures are held");
	if (run->viewer)
		take_packets_until(run, -ENODATA);
}

static void send_bad_picture(struct run *run, u8 fault)
{
	struct kavc_picture sound = blank_picture(run), bad = sound;
	int last = sound.plane[2] ? 2 : !!sound.plane[1];
	u32 flags = 0;

	switch (fault % 6) {
	case 0:
		bad.width += 2;
		break;
	case 1:
		bad.height -= 2;
		break;
	case 2:
		bad.plane[last] = NULL;
		break;
	case 3:
		bad.stride[last] -= (run->scene.padding >> last) + 1;
		break;
	case 4:
		bad.layout = KAVC_LAYOUT_XBGR + 1 + fault / 6;
		break;
	default:
		flags = KAVC_SEND_FORCE_KEY << (1 + fault / 9);
	}
	require(kavc_encoder_send(run->encoder, &bad, 0, flags) == -EINVAL,
		"a bad picture is taken");
	free_picture(&sound);
}

static void reconfigure(struct run *run, int changes)
{
	struct kavc_encoder_params params = run->params;
	struct kavc_error error = {};
	int ret;

	while (changes--)
		change_param(&run->script, &params);
	ret = kavc_encoder_reconfigure(run->encoder, &params, &error);
	check_verdict(ret, &error);
	if (!ret)
		run->params = params;
}

static void drain(struct run *run)
{
	kavc_encoder_drain(run->encoder);
	take_packets_until(run, -EPIPE);
	require(run->received == run->sent, "a picture has no packet");
}

static void take_step(struct run *run)
{
	u8 step = take_byte(&run->script), amount = step / 16;

	switch (step % 16) {
	case 0 ... 4:
		send_picture(run, 0);
		break;
	case 5 ... 6:
		for (int i = 0; i < amount; i++)
			send_picture(run, 0);
		break;
	case 7:
		send_picture(run, KAVC_SEND_FORCE_KEY);
		break;
	case 8 ... 10:
		draw_scene(&run->script, &run->scene);
		break;
	case 11 ... 13:
		reconfigure(run, 1 + amount % 4);
		break;
	case 14:
		drain(run);
		break;
	default:
		send_bad_picture(run, take_byte(&run->script));
	}
}

static void play(struct run *run)
{
	draw_scene(&run->script, &run->scene);
	while (run->script.size && run->sent < run->allowed)
		take_step(run);
}

static bool open_run(struct run *run, const struct kavc_host_config *hosting)
{
	struct kavc_error error = {};
	int verdict = kavc_encoder_check(&run->params, &error), ret;

	check_verdict(verdict, &error);
	*error.text = '\0';
	run->host = kavc_host_create(hosting);
	ret = kavc_encoder_create(run->host, &run->params, &run->encoder,
				  &error);
	check_verdict(ret, &error);
	require(ret == verdict || (!verdict && ret == -ENOMEM),
		"checking and creating disagree");
	if (ret) {
		kavc_host_destroy(run->host);
		return false;
	}
	kavc_host_start_encoder(run->host, run->encoder);
	run->codec = run->params.codec;
	run->width = run->params.width;
	run->height = run->params.height;
	run->allowed = run->codec == KAVC_CODEC_H264 ? MAX_MACROBLOCKS :
						       MAX_DCT_MACROBLOCKS;
	run->allowed /= (run->width + 15) / 16 * ((run->height + 15) / 16);
	if (run->allowed > MAX_PICTURES)
		run->allowed = MAX_PICTURES;
	return true;
}

static void close_run(struct run *run)
{
	kavc_host_stop(run->host);
	kavc_encoder_destroy(run->encoder);
	kavc_host_destroy(run->host);
}

/* Ends with pictures in flight, if it survives a failed allocation. */
static void play_and_abandon(struct run run, u32 failing_alloc)
{
	const struct kavc_host_config hosting = {
		.memory_limit = MEMORY_LIMIT,
		.failing_alloc = failing_alloc,
	};

	if (!open_run(&run, &hosting))
		return;
	play(&run);
	kavc_encoder_run_task(run.encoder);
	close_run(&run);
}

static void play_twice(struct run fast, u8 choice)
{
	struct kavc_host_config hosting = { .memory_limit = MEMORY_LIMIT };
	struct run plain = fast;
	struct viewer viewer;

	/* The one real thread keeps a finding repeatable. */
	hosting.shuffle_seed = 1 + choice;
	if (!open_run(&fast, &hosting))
		return;
	play(&fast);
	drain(&fast);
	close_run(&fast);
	if (!fast.sent)
		return;

	plain.params.cpu = KAVC_CPU_SCALAR;
	plain.params.threads = 1;
	require(open_run(&plain, &(struct kavc_host_config){}),
		"plain C refuses what vectors take");
	viewer_open(&viewer, plain.codec, plain.width, plain.height, choice);
	plain.viewer = &viewer;
	play(&plain);
	drain(&plain);
	viewer_close(&viewer);
	close_run(&plain);
	require(plain.digest == fast.digest, "two ways of encoding differ");
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct run run = { .script = { data, size } };
	u8 mode = take_byte(&run.script), choice = take_byte(&run.script);

	draw_params(&run.script, &run.params);
	if (mode % 8 == 7) {
		play_and_abandon(run, choice % 128);
		return 0;
	}
	if (run.params.threads == 1)
		run.params.threads += mode / 8 % 4;
	play_twice(run, choice);
	return 0;
}
