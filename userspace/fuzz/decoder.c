// SPDX-License-Identifier: GPL-2.0
/*
 * A libFuzzer target for the decoder. Each input is decoded twice: in plain C
 * and in order, and with vectors and shuffled tasks. Whatever the damage, both
 * must give the same frames. The input's length picks how it is fed.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "userspace/host/host.h"

/* Small, so that an input takes milliseconds. */
#define MAX_SIDE 256
#define MAX_PIXELS (128 * 96)
#define MAX_FRAMES 200

struct run {
	struct kavc_host *host;
	struct kavc_decoder *decoder;
	/* Of every format, frame and verdict so far. */
	u64 digest;
	u32 frames;
	/* The decoder has failed or drained, or has given enough. */
	bool over;
};

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static void require(bool condition, const char *what)
{
	if (!condition) {
		fprintf(stderr, "decoder fuzzer: %s\n", what);
		abort();
	}
}

static void absorb(struct run *run, u64 value)
{
	run->digest = (run->digest ^ value) * 0x9e3779b97f4a7c15ULL;
	run->digest ^= run->digest >> 29;
}

/* The sanitizers' checks would make up most of the time here. */
__attribute__((no_sanitize("address", "undefined", "coverage"))) static u64
hash_words(const u64 *words, size_t count)
{
	u64 hash = 0;

	while (count--)
		hash = (hash << 7 | hash >> 57) * 31 + *words++;
	return hash;
}

static void take_frame(struct run *run, const struct kavc_decoder_event *event)
{
	u32 width = event->format.width, height = event->format.height;
	u32 chroma_width = (width + 1) / 2;
	size_t luma = width * height,
	       chroma = chroma_width * ((height + 1) / 2);
	size_t words = (luma + 2 * chroma + 7) / 8;
	u8 *samples = calloc(words, 8);
	struct kavc_picture picture = {
		.layout = KAVC_LAYOUT_I420,
		.width = width,
		.height = height,
		.plane = { samples, samples + luma, samples + luma + chroma },
		.stride = { width, chroma_width, chroma_width },
	};

	require(!kavc_decoder_copy_out(run->decoder, &picture),
		"a frame does not fit its format");
	absorb(run, hash_words((const u64 *)samples, words));
	absorb(run, event->frame.cookie << 1 | event->frame.damaged);
	require(!event->frame.damaged || kavc_decoder_damage(run->decoder),
		"a damaged frame comes from a sound stream");
	free(samples);
	run->over = ++run->frames == MAX_FRAMES;
}

/* Handles events until input is wanted and, with @settle, no work is left. */
static void serve(struct run *run, bool settle)
{
	struct kavc_decoder_event event;

	while (!run->over) {
		kavc_decoder_next_event(run->decoder, &event);
		switch (event.type) {
		case KAVC_EVENT_NEED_INPUT:
			if (!settle || !event.working)
				return;
			kavc_host_work(run->host);
			continue;
		case KAVC_EVENT_BUSY:
			require(event.working, "busy without work");
			kavc_host_work(run->host);
			continue;
		case KAVC_EVENT_FRAME:
			take_frame(run, &event);
			break;
		case KAVC_EVENT_FORMAT:
			break;
		case KAVC_EVENT_FAILED:
			require(*event.message, "a failure has no cause");
			absorb(run, event.error);
			run->over = true;
			break;
		case KAVC_EVENT_DRAINED:
			absorb(run, !kavc_decoder_damage(run->decoder));
			run->over = true;
			break;
		}
		kavc_decoder_release(run->decoder);
	}
}

/* With a @chunk, the decoder is paused after that many bytes each time. */
static void feed(struct run *run, const u8 *data, size_t size, size_t chunk)
{
	size_t done = 0;

	while (done < size && !run->over) {
		size_t end = chunk && size - done > chunk ? done + chunk : size;

		while (done < end && !run->over) {
			done += kavc_decoder_send(run->decoder, data + done,
						  end - done, end);
			serve(run, false);
		}
		if (chunk) {
			kavc_decoder_pause(run->decoder);
			serve(run, true);
		}
	}
}

static u64 decode(const u8 *data, size_t size, enum kavc_cpu cpu, u32 threads,
		  u32 failing_alloc)
{
	static const size_t chunks[] = { 0, 0, 23, 301 };
	/* The one real thread keeps a finding repeatable. */
	struct kavc_host_config hosting = {
		.shuffle_seed = threads > 1 ? size + 1 : 0,
		.failing_alloc = failing_alloc,
	};
	struct kavc_decoder_config config = {
		.cpu = cpu,
		.threads = threads,
		.max_side = MAX_SIDE,
		.max_pixels = MAX_PIXELS,
	};
	struct run run = { .host = kavc_host_create(&hosting) };
	struct kavc_error error;

	if (!kavc_decoder_create(run.host, &config, &run.decoder, &error)) {
		kavc_host_start_decoder(run.host, run.decoder);
		if (size % 16 == 15) {
			/* A seek, in the middle of whatever is going on. */
			feed(&run, data, size / 2, 0);
			kavc_decoder_reset(run.decoder);
			run = (struct run){ run.host, run.decoder };
		}
		feed(&run, data, size, chunks[size % 4]);
		kavc_decoder_drain(run.decoder);
		serve(&run, false);
		require(run.over, "a drain asks for input");
		kavc_host_stop(run.host);
		kavc_decoder_destroy(run.decoder);
	}
	kavc_host_destroy(run.host);
	return run.digest;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	u64 plain;

	if (size % 32 == 7) {
		decode(data, size, KAVC_CPU_BEST, 2, 1 + size / 32 % 24);
		return 0;
	}
	plain = decode(data, size, KAVC_CPU_SCALAR, 1, 0);
	/* What a seek finds done, parameter sets included, depends on timing. */
	require(decode(data, size, KAVC_CPU_BEST, 3, 0) == plain ||
			size % 16 == 15,
		"two ways of decoding differ");
	return 0;
}
