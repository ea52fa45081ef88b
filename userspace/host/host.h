/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The core's host in a process: its threads and its memory.
 *
 * Create a host, create a codec on it and start the host. Call
 * kavc_host_work() whenever the codec is busy. Stop the host before the codec
 * is reset or destroyed. A breach of these rules aborts the process.
 */
#ifndef KAVC_HOST_H
#define KAVC_HOST_H

#include "codec/include/decoder.h"
#include "codec/include/encoder.h"

/**
 * struct kavc_host_config - how a host behaves; zero gives the default
 * @threads: threads that run tasks, the client among them; 1 by default
 * @memory_limit: bytes that the codec may hold; no limit by default
 * @failing_alloc: for tests: the allocation that fails, counting from 1
 * @shuffle_seed: for tests: run ready tasks in an order drawn from this
 * @reserved: for later versions; must be zero
 */
struct kavc_host_config {
	u32 threads;
	size_t memory_limit;
	u32 failing_alloc;
	u32 shuffle_seed;
	u32 reserved[8];
};

/**
 * struct kavc_host_usage - what the codec has asked of its host
 * @bytes: held now
 * @peak_bytes: the most ever held
 * @allocs: allocations, failed ones included
 */
struct kavc_host_usage {
	size_t bytes;
	size_t peak_bytes;
	u32 allocs;
};

/**
 * kavc_host_create() - make a host, for one encoder or decoder
 * @config: copied
 *
 * Return: The host, or NULL with errno set to ENOMEM or EINVAL.
 */
struct kavc_host *kavc_host_create(const struct kavc_host_config *config);

/**
 * kavc_host_destroy() - free a host
 * @host: NULL, or one that is stopped and whose codec is destroyed
 */
void kavc_host_destroy(struct kavc_host *host);

/**
 * kavc_host_start_encoder() - have a host's threads work for an encoder
 * @host: a stopped host
 * @encoder: created on @host
 *
 * Threads that the system refuses to start are done without.
 */
void kavc_host_start_encoder(struct kavc_host *host,
			     struct kavc_encoder *encoder);

/**
 * kavc_host_start_decoder() - have a host's threads work for a decoder
 * @host: a stopped host
 * @decoder: created on @host
 */
void kavc_host_start_decoder(struct kavc_host *host,
			     struct kavc_decoder *decoder);

/**
 * kavc_host_stop() - wait for the running tasks, and end the threads
 * @host: the host, which may then be started again
 */
void kavc_host_stop(struct kavc_host *host);

/**
 * kavc_host_work() - run one task, or else sleep until the codec has news
 * @host: a started host, whose codec has just said that it is busy
 */
void kavc_host_work(struct kavc_host *host);

/**
 * kavc_host_get_usage() - ask how much memory the codec takes
 * @host: its host
 *
 * Return: The counts since the host was created.
 */
struct kavc_host_usage kavc_host_get_usage(const struct kavc_host *host);

/**
 * kavc_version() - ask which library is running
 *
 * Return: Its KAVC_VERSION, which may be later than that of the header.
 */
const char *kavc_version(void);

#endif
