/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the work meter share. */
#ifndef KAVC_METER_H
#define KAVC_METER_H

#include "userspace/host/host.h"

struct meter_options {
	/* A stream to decode; or NULL to encode so many @frames of noise. */
	const char *input;
	u32 frames;
	/* The noise is black and white. */
	bool harsh;
	/* How often the work is timed; with 0 it is only counted. */
	u32 rounds;
	/* See struct kavc_host_config. */
	u32 failing_alloc;
	/* The decoder takes the cpu and the threads from here too. */
	struct kavc_encoder_params params;
};

/* In spans.c. Every round must make the same calls as the first. */
void meter_begin_round(bool timed);
void meter_begin_call(void);
void meter_end_call(void);
void meter_print(void);

#define METERED(call)               \
	do {                        \
		meter_begin_call(); \
		call;               \
		meter_end_call();   \
	} while (0)

/* What a client has seen in one round. */
struct meter_outcome {
	u64 frames;
	u64 coded_mbs;
	u64 bytes;
	/* By one kavc_decoder_send(). */
	u64 most_bytes_taken;
	bool damaged;
	/* Decoding ended for lack of memory. */
	bool starved;
};

/* In clients.c. */
void meter_decode(struct kavc_host *host, const struct meter_options *options,
		  struct meter_outcome *outcome);
void meter_encode(struct kavc_host *host, const struct meter_options *options,
		  struct meter_outcome *outcome);

#endif
