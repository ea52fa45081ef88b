/* SPDX-License-Identifier: GPL-2.0 */
/* What the decoder's fuzzers do with a stream, wherever it comes from. */
#ifndef KAVC_DECODER_CHECK_H
#define KAVC_DECODER_CHECK_H

#include "userspace/host/host.h"

/**
 * struct trial - how a stream is decoded; zero is the plain way
 * @config: the limits and choices of both runs, but for CPU and threads
 * @threads: how many the second run finds work for, less two
 * @shuffle_seed: orders the second run's tasks
 * @layout: of the second run's frames
 * @padding: bytes between the lines of those frames
 * @eager: the second run sends all it can before it looks at events or works
 * @chunk: the decoder is paused after this many bytes each time
 * @pauses_do_not_show: not even in damage, so the first run has none
 * @drain_at: the stream is drained after this many bytes, and then goes on
 * @seek_at: the decoder is reset after this many bytes, and starts again
 * @abandon: the decoder is destroyed without a drain
 * @failing_alloc: see struct kavc_host_config
 * @memory_limit: likewise
 *
 * With any of the last four the frames depend on timing, so there is one run.
 */
struct trial {
	struct kavc_decoder_config config;
	u32 threads;
	u32 shuffle_seed;
	enum kavc_layout layout;
	u32 padding;
	bool eager;
	size_t chunk;
	bool pauses_do_not_show;
	size_t drain_at;
	size_t seek_at;
	bool abandon;
	u32 failing_alloc;
	size_t memory_limit;
};

struct verdict {
	/* That of the KAVC_EVENT_FAILED, or of creating the decoder, or zero. */
	int error;
	u32 allocs;
};

/* Aborts if the decoder breaks a promise. The verdict is the second run's. */
struct verdict check_decoder(const u8 *stream, size_t size,
			     const struct trial *trial);

/* The same, in a way that the stream's length picks. */
void check_stream(enum kavc_codec codec, const u8 *data, size_t size);

#endif
