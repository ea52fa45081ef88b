// SPDX-License-Identifier: GPL-2.0
/*
 * Decodes a stream twice: in plain C and in order, and with vectors and
 * shuffled tasks. Whatever the damage, both must give the same frames. The two
 * recycle their frames in different orders and write into differently filled
 * memory, so a sample that is stale or never written shows as a difference.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "userspace/fuzz/decoder_check.h"

#define MAX_FRAMES 200

#ifdef __clang__
#define UNCHECKED \
	__attribute__((no_sanitize("address", "undefined", "coverage")))
#if __has_feature(memory_sanitizer)
#define TRACKS_UNWRITTEN
#endif
#else
#define UNCHECKED
#endif

struct run {
	const struct trial *trial;
	/* This is the first run, which ignores what is meant for the second. */
	bool plain;
	struct kavc_host *host;
	struct kavc_decoder *decoder;
	/* Of every frame and verdict so far. */
	u64 digest;
	u32 frames, drains;
	struct verdict verdict;
	/* The decoder has failed, or has given enough. */
	bool over;
};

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
static UNCHECKED u64 hash_samples(const u8 *line, u32 width, u32 height,
				  u32 step, u32 stride)
{
	u64 hash = 0;
	u32 x;

	for (; height--; line += stride)
		for (x = 0; x < width; x++)
			hash = hash * 33 + line[x * step];
	return hash;
}

/* Each plane ends with its last sample, so that ASan sees a write past it. */
static void alloc_plane(const struct run *run, struct kavc_picture *picture,
			int plane, u32 width, u32 height)
{
	u32 stride = width + (run->plain ? 0 : run->trial->padding);
	size_t size = stride * (height - 1) + width;

	picture->stride[plane] = stride;
	picture->plane[plane] = malloc(size);
	require(picture->plane[plane], "no memory for a frame");
#ifndef TRACKS_UNWRITTEN
	memset(picture->plane[plane], run->plain ? 0x55 : 0xaa, size);
#endif
}

static void absorb_samples(struct run *run, u32 width, u32 height)
{
	struct kavc_picture picture = {
		.layout = run->plain ? KAVC_LAYOUT_I420 : run->trial->layout,
		.width = width,
		.height = height,
	};
	bool paired = picture.layout != KAVC_LAYOUT_I420;
	bool swapped = picture.layout == KAVC_LAYOUT_NV21;
	u32 chroma_width = (width + 1) / 2, chroma_height = (height + 1) / 2;
	int i;

	alloc_plane(run, &picture, 0, width, height);
	for (i = 1; i < 3 - paired; i++)
		alloc_plane(run, &picture, i, chroma_width << paired,
			    chroma_height);
	require(!kavc_decoder_copy_out(run->decoder, &picture),
		"a frame does not fit its format");
	absorb(run, hash_samples(picture.plane[0], width, height, 1,
				 picture.stride[0]));
	for (i = 0; i < 2; i++)
		absorb(run,
		       hash_samples(paired ? picture.plane[1] + (i ^ swapped) :
					     picture.plane[1 + i],
				    chroma_width, chroma_height, 1 + paired,
				    picture.stride[1]));
	picture.height--;
	require(kavc_decoder_copy_out(run->decoder, &picture),
		"a frame is written to a picture too small for it");
	for (i = 0; i < 3; i++)
		free(picture.plane[i]);
}

/* One of the layouts that keep a JPEG frame's own chroma. */
static void absorb_coded_samples(struct run *run,
				 const struct kavc_stream_format *format)
{
	static const enum kavc_layout layouts[][3] = {
		[KAVC_CHROMA_420] = { KAVC_LAYOUT_GREY, KAVC_LAYOUT_GREY,
				      KAVC_LAYOUT_GREY },
		[KAVC_CHROMA_422] = { KAVC_LAYOUT_I422, KAVC_LAYOUT_NV16,
				      KAVC_LAYOUT_YUYV },
		[KAVC_CHROMA_440] = { KAVC_LAYOUT_I444, KAVC_LAYOUT_NV24,
				      KAVC_LAYOUT_GREY },
		[KAVC_CHROMA_444] = { KAVC_LAYOUT_I444, KAVC_LAYOUT_NV24,
				      KAVC_LAYOUT_GREY },
		[KAVC_CHROMA_GREY] = { KAVC_LAYOUT_GREY, KAVC_LAYOUT_GREY,
				       KAVC_LAYOUT_GREY },
	};
	struct kavc_picture picture = {
		layouts[format->chroma][run->trial->layout], format->width,
		format->height
	};
	u32 planes = kavc_layout_planes(picture.layout), bytes[3], i;
	u32 pairs = format->chroma == KAVC_CHROMA_422 ?
			    (format->width + 1) / 2 :
			    format->width;

	bytes[0] = format->width * kavc_layout_pixel_bytes(picture.layout);
	bytes[1] = planes == 2 ? 2 * pairs : pairs;
	bytes[2] = pairs;
	for (i = 0; i < planes; i++)
		alloc_plane(run, &picture, i, bytes[i], format->height);
	require(!kavc_decoder_copy_out(run->decoder, &picture),
		"a frame does not fit its own chroma");
	for (i = 0; i < planes; i++) {
		absorb(run, hash_samples(picture.plane[i], bytes[i],
					 format->height, 1, picture.stride[i]));
		free(picture.plane[i]);
	}
}

static void check_format(const struct run *run,
			 const struct kavc_stream_format *format)
{
	const struct kavc_decoder_config *limits = &run->trial->config;

	require(format->width && format->width <= format->coded_width &&
			format->height &&
			format->height <= format->coded_height,
		"the visible part is not within the frame");
	require(format->coded_width <= limits->max_side &&
			format->coded_height <= limits->max_side &&
			format->coded_width * format->coded_height <=
				limits->max_pixels,
		"a format passes the limits");
}

static void absorb_stats(struct run *run,
			 const struct kavc_decoder_event *event)
{
	const struct kavc_picture_stats *stats = &event->frame.stats;
	const u32 counts[] = { stats->intra_mbs, stats->inter_mbs,
			       stats->skipped_mbs, stats->concealed_mbs };
	u32 mbs = 0, i;

	absorb(run, (u64)stats->bytes << 32 | stats->qp);
	for (i = 0; i < 4; i++) {
		absorb(run, counts[i]);
		mbs += counts[i];
	}
	require(256 * mbs ==
			event->format.coded_width * event->format.coded_height,
		"the counts of macroblocks do not add up to the frame");
}

static void take_frame(struct run *run, const struct kavc_decoder_event *event)
{
	const struct kavc_frame_info *frame = &event->frame;

	check_format(run, &event->format);
	absorb_samples(run, event->format.width, event->format.height);
	if (run->trial->config.codec == KAVC_CODEC_JPEG)
		absorb_coded_samples(run, &event->format);
	absorb(run, frame->cookie << 1 | frame->damaged);
	absorb(run, frame->type << 8 | frame->field_order << 1 | frame->key);
	absorb_stats(run, event);
	require(!frame->damaged || kavc_decoder_damage(run->decoder),
		"a damaged frame comes from a sound stream");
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
			check_format(run, &event.format);
			break;
		case KAVC_EVENT_FAILED:
			require(*event.message, "a failure has no cause");
			/* A pause may show one cause before another. */
			absorb(run, run->trial->pauses_do_not_show ?
					    1 :
					    event.error);
			run->verdict.error = event.error;
			run->over = true;
			break;
		case KAVC_EVENT_DRAINED:
			absorb(run, !kavc_decoder_damage(run->decoder));
			run->drains++;
			break;
		}
		kavc_decoder_release(run->decoder);
	}
}

static void feed(struct run *run, const u8 *stream, size_t done, size_t size)
{
	size_t chunk = run->trial->chunk;
	bool eager = run->trial->eager && !run->plain;

	while (done < size && !run->over) {
		size_t end = chunk && size - done > chunk ? done + chunk : size;

		while (done < end && !run->over) {
			size_t taken = kavc_decoder_send(run->decoder,
							 stream + done,
							 end - done, end);

			done += taken;
			if (!eager || !taken)
				serve(run, false);
		}
		if (chunk && !(run->plain && run->trial->pauses_do_not_show))
			kavc_decoder_pause(run->decoder);
		if (chunk && !eager)
			serve(run, true);
	}
	serve(run, false);
}

static void drain_decoder(struct run *run)
{
	u32 before = run->drains;

	kavc_decoder_drain(run->decoder);
	serve(run, false);
	require(run->over || run->drains > before, "a drain asks for input");
}

static void play(struct run *run, const u8 *stream, size_t size)
{
	const struct trial *trial = run->trial;

	if (trial->seek_at) {
		feed(run, stream, 0, trial->seek_at);
		kavc_decoder_reset(run->decoder);
		run->over = false;
		run->frames = 0;
	}
	if (trial->drain_at) {
		feed(run, stream, 0, trial->drain_at);
		drain_decoder(run);
	}
	feed(run, stream, trial->drain_at, size);
	if (!trial->abandon)
		drain_decoder(run);
}

static struct run decode(const u8 *stream, size_t size,
			 const struct trial *trial, bool plain)
{
	/* The one real thread keeps a finding repeatable. */
	struct kavc_host_config hosting = {
		.shuffle_seed = plain ? 0 : trial->shuffle_seed,
		.failing_alloc = trial->failing_alloc,
		.memory_limit = trial->memory_limit,
	};
	struct kavc_decoder_config config = trial->config;
	struct run run = { trial, plain, kavc_host_create(&hosting) };
	struct kavc_error error;

	config.cpu = plain ? KAVC_CPU_SCALAR : KAVC_CPU_BEST;
	config.threads = plain ? 1 : 2 + trial->threads;
	run.verdict.error = kavc_decoder_create(run.host, &config, &run.decoder,
						&error);
	if (!run.verdict.error) {
		kavc_host_start_decoder(run.host, run.decoder);
		play(&run, stream, size);
		kavc_host_stop(run.host);
		kavc_decoder_destroy(run.decoder);
	} else {
		require(hosting.failing_alloc || hosting.memory_limit,
			error.text);
	}
	run.verdict.allocs = kavc_host_get_usage(run.host).allocs;
	kavc_host_destroy(run.host);
	return run;
}

struct verdict check_decoder(const u8 *stream, size_t size,
			     const struct trial *trial)
{
	struct run second = decode(stream, size, trial, false);

	if (!trial->seek_at && !trial->abandon && !trial->failing_alloc &&
	    !trial->memory_limit)
		require(decode(stream, size, trial, true).digest ==
				second.digest,
			"two ways of decoding differ");
	return second.verdict;
}

void check_stream(enum kavc_codec codec, const u8 *data, size_t size)
{
	static const size_t chunks[] = { 0, 0, 23, 301 };
	struct trial trial = {
		.config.codec = codec,
		/* Small, so that an input takes milliseconds. */
		.config.max_side = 256,
		.config.max_pixels = 128 * 96,
		.config.drain_at_end_mark = size % 5 == 1,
		.config.limit_delay = size % 7 == 1,
		.config.max_delay = size / 7 % 3,
		.threads = 1,
		.shuffle_seed = size + 1,
		.layout = size % 3,
		.eager = size / 4 % 2,
		.chunk = chunks[size % 4],
		.pauses_do_not_show = codec != KAVC_CODEC_H264,
		.drain_at = size % 11 == 1 ? size / 2 : 0,
		.seek_at = size % 16 == 15 ? size / 2 : 0,
		.failing_alloc = size % 32 == 7 ? 1 + size / 32 % 24 : 0,
	};

	check_decoder(data, size, &trial);
}
