/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What the encoder's front asks of a coded format. The front validates, picks
 * each picture's type and quantiser, and keeps the client's protocol; a format
 * turns one picture into one packet. Only the client thread calls these.
 */
#ifndef KAVC_CORE_ENCODER_FORMAT_H
#define KAVC_CORE_ENCODER_FORMAT_H

#include "codec/core/scheduler.h"
#include "codec/include/encoder.h"

struct kavc_encoder_format {
	size_t (*max_packet)(u32 width, u32 height);
	bool (*has_level)(u32 level);
	/* Returns the state that the others take, or NULL if out of memory. */
	void *(*create)(struct kavc_scheduler *scheduler,
			const struct kavc_encoder_params *params);
	void (*destroy)(void *state);
	/* Between pictures. Returns true if the next must be a key picture. */
	bool (*configure)(void *state,
			  const struct kavc_encoder_params *params);
	/* Copies @picture and submits the tasks that code it. */
	void (*start)(void *state, const struct kavc_picture *picture, bool key,
		      int qp);
	/* Once those are done, sets the data and size and returns true. */
	bool (*finish)(void *state, struct kavc_packet *packet);
	/* A view of the finished picture, as a decoder will make it. */
	void (*view_recon)(void *state, struct kavc_picture *view);
};

extern const struct kavc_encoder_format kavc_h264_encoder_format;

/* Returns NULL for a format that has no encoder. */
const struct kavc_encoder_format *kavc_encoder_format(enum kavc_codec codec);

#endif
