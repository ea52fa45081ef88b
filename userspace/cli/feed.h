/* SPDX-License-Identifier: GPL-2.0 */
/* Cuts a coded stream into the chunks that a decoder is given. */
#ifndef KAVC_CLI_FEED_H
#define KAVC_CLI_FEED_H

#include "input.h"

/* Ways to cut. Any value between these two is a number of bytes. */
#define KAVC_FEED_AS_READ 0
#define KAVC_FEED_ACCESS_UNITS UINT32_MAX

#define KAVC_FEED_MAX_BYTES (64 * 1024 * 1024)

/**
 * struct kavc_feed - a stream and the chunk in hand
 * @input: the stream
 * @cut: KAVC_FEED_*, or the bytes in a chunk
 * @data: what the decoder has yet to take of the chunk
 * @size: bytes at @data
 * @total: bytes in all chunks so far
 * @ended: there are no more chunks
 */
struct kavc_feed {
	struct kavc_input *input;
	u32 cut;
	const u8 *data;
	size_t size;
	u64 total;
	bool ended;
};

/* Gets the next chunk once the last is all taken. May wait for input. */
int kavc_feed_next(struct kavc_feed *feed);

void kavc_feed_take(struct kavc_feed *feed, size_t size);

/* False if kavc_feed_next() would find nothing to begin a chunk with yet. */
bool kavc_feed_ready(const struct kavc_feed *feed);

#endif
