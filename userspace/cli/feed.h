/* SPDX-License-Identifier: GPL-2.0 */
/* Cuts a coded stream into the chunks that a decoder is given. */
#ifndef KAVC_CLI_FEED_H
#define KAVC_CLI_FEED_H

#include "content.h"
#include "demux.h"
#include "video.h"

/* Ways to cut. Any value between these two is a number of bytes. */
#define KAVC_FEED_AS_READ 0
#define KAVC_FEED_ACCESS_UNITS UINT32_MAX

#define KAVC_FEED_MAX_BYTES (64 * 1024 * 1024)

/* The cookie of bytes whose frame is decoded but not shown. Others have 0. */
#define KAVC_FEED_HIDDEN 1

/**
 * struct kavc_feed - a stream and the chunk in hand; all zero when closed
 * @input: the stream, or its container
 * @cut: KAVC_FEED_*, or the bytes in a chunk
 * @codec: the format of the stream
 * @guessed: neither the stream nor anyone else has told it
 * @demux: reads the container, or NULL
 * @track: what that tells
 * @sample: what is in no chunk yet of the container's last sample
 * @data: what the decoder has yet to take of the chunk; never NULL
 * @size: bytes at @data
 * @cookie: to be sent with them
 * @total: bytes in all chunks so far
 * @ended: there are no more chunks
 */
struct kavc_feed {
	struct kavc_input *input;
	u32 cut;
	enum kavc_codec codec;
	bool guessed;
	struct kavc_demux *demux;
	struct kavc_track track;
	struct kavc_sample sample;
	const u8 *data;
	size_t size;
	u64 cookie;
	u64 total;
	bool ended;
};

/* @named is the format that the user says it has, or NULL. Close @feed even if this fails. */
int kavc_feed_open(struct kavc_feed *feed, struct kavc_input *input,
		   const struct kavc_content *content,
		   const enum kavc_codec *named, u32 cut);

/* The same for an input that has not been looked at, and must not be raw. */
int kavc_feed_open_coded(struct kavc_feed *feed, struct kavc_input *input,
			 const enum kavc_codec *named, u32 cut);
void kavc_feed_close(struct kavc_feed *feed);

/* Gets the next chunk once the last is all taken. May wait for input. */
int kavc_feed_next(struct kavc_feed *feed);

void kavc_feed_take(struct kavc_feed *feed, size_t size);

/* False if kavc_feed_next() would find nothing to begin a chunk with yet. */
bool kavc_feed_ready(const struct kavc_feed *feed);

/* Corrects what the stream tells by what its container does, as players do. */
void kavc_feed_describe(const struct kavc_feed *feed, struct kavc_video *video);

/* The container's fault, or else the decoder's, which may be NULL; or "". */
const char *kavc_feed_damage(const struct kavc_feed *feed,
			     const char *decoders);

/* Reports that, and returns KAVC_FAILED. */
int kavc_feed_had_no_picture(const struct kavc_feed *feed, const char *damage);

#endif
