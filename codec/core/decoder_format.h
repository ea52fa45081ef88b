/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the decoder's front asks of a coded format. */
#ifndef KAVC_CORE_DECODER_FORMAT_H
#define KAVC_CORE_DECODER_FORMAT_H

#include "codec/core/base.h"
#include "codec/core/formats.h"
#include "codec/include/hooks.h"

/* Each but the first does what its namesake in codec/include/ promises. */
struct kavc_decoder_format {
	/*
	 * Returns the state that the others take, or NULL if out of memory.
	 * @config is valid, and has its limits and instruction set filled in.
	 */
	void *(*create)(struct kavc_host *host,
			const struct kavc_decoder_config *config);
	void (*destroy)(void *state);
	void (*next_event)(void *state, struct kavc_decoder_event *event);
	void (*release)(void *state);
	int (*copy_out)(void *state, const struct kavc_picture *picture);
	size_t (*send)(void *state, const u8 *data, size_t size, u64 cookie);
	void (*pause)(void *state);
	void (*drain)(void *state);
	void (*reset)(void *state);
	const char *(*damage)(void *state);
	bool (*run_task)(void *state);
	/* NULL in the module. */
	void (*observe)(void *state, const struct kavc_observer *observer);
};

/* Returns 0, or -E2BIG for a coded size beyond @limits. */
int kavc_check_size(const struct kavc_decoder_config *limits, u32 width,
		    u32 height, struct kavc_error *error);

static inline bool kavc_same_format(const struct kavc_stream_format *a,
				    const struct kavc_stream_format *b)
{
	return a->chroma == b->chroma &&
	       !memcmp(a, b,
		       offsetofend(struct kavc_stream_format, interlaced));
}

#endif
