/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The core's host in a process: the other side of codec/include/platform.h.
 *
 * Create a host, create a codec on it and start the host. Call
 * kavc_host_work() whenever the codec is busy. Stop the host before the codec
 * is reset or destroyed. A breach of the seam's rules aborts the process.
 */
#ifndef KAVC_HOST_H
#define KAVC_HOST_H

#include "codec/include/decoder.h"
#include "codec/include/encoder.h"

/**
 * struct kavc_host_config - how a host behaves; zero gives the default
 * @threads: threads that run tasks, the client among them; 1 by default
 * @memory_limit: bytes that the codec may hold; no limit by default
 * @failing_alloc: for tests: the call of kavc_alloc() that fails, from 1
 * @shuffle_seed: for tests: run ready tasks in an order drawn from this
 */
struct kavc_host_config {
	u32 threads;
	size_t memory_limit;
	u32 failing_alloc;
	u32 shuffle_seed;
};

/**
 * struct kavc_host_usage - what the codec has asked of its host
 * @bytes: held now
 * @peak_bytes: the most ever held
 * @allocs: calls of kavc_alloc(), failed ones included
 */
struct kavc_host_usage {
	size_t bytes;
	size_t peak_bytes;
	u32 allocs;
};

/* Returns NULL if memory is short. */
struct kavc_host *kavc_host_create(const struct kavc_host_config *config);

/* The host is stopped or NULL, and the codec has freed all its memory. */
void kavc_host_destroy(struct kavc_host *host);

/* Workers that the system refuses to start are done without. */
void kavc_host_start_encoder(struct kavc_host *host,
			     struct kavc_encoder *encoder);
void kavc_host_start_decoder(struct kavc_host *host,
			     struct kavc_decoder *decoder);

/* Waits for the running tasks. The host may then be started again. */
void kavc_host_stop(struct kavc_host *host);

/* Runs one task, or else sleeps until there is news for the client. */
void kavc_host_work(struct kavc_host *host);

struct kavc_host_usage kavc_host_usage(const struct kavc_host *host);

#endif
