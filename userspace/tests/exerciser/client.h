/* SPDX-License-Identifier: GPL-2.0 */
/* A client that keeps to the rules, for either node. Raw frames are I420. */
#ifndef KAVC_EXERCISER_CLIENT_H
#define KAVC_EXERCISER_CLIENT_H

#include "streams.h"
#include "v4l2.h"

#define CAPTURE_BUFFERS 3

/**
 * struct client - a session; the caller sets the members up to @take
 * @decoding: it is of the decoder; an encoder's frames have the healthy size
 * @controls: to be set at the start, up to one without an id; optional
 * @import: a dma-buf to use as the OUTPUT buffer, or 0
 * @exports: each CAPTURE buffer is exported for a moment
 * @retries: how many calls are made again if they fail for lack of memory
 * @chunk: the most bytes in a decoder's OUTPUT buffer, or 0 for no limit
 * @take: gets each CAPTURE buffer but the LAST ones; optional
 * @fd: the node
 * @input: the one OUTPUT buffer
 * @input_queued: the driver has it
 * @captures: the CAPTURE buffers, in whole pages
 * @capture_count: how many there are
 * @capture_size: what each was made to hold
 * @capture_on: they are streaming
 * @changing: a source change waits for its LAST buffer
 * @ended: the drain is over
 * @format: CAPTURE's
 * @visible: the part of a decoded frame that holds the picture
 * @frames: the CAPTURE buffers of the latest stream, but the LAST ones
 * @damaged: those of them that are flagged with an error
 * @digest: of their flags and payloads
 * @failure: the control of that name, once a stream has ended
 */
struct client {
	bool decoding;
	const struct v4l2_control *controls;
	int import;
	bool exports;
	u32 retries;
	u32 chunk;
	void (*take)(struct client *client, struct bytes whole, u32 used);

	int fd;
	struct bytes input;
	bool input_queued;
	struct bytes captures[CAPTURE_BUFFERS];
	u32 capture_count;
	u32 capture_size;
	bool capture_on;
	bool changing;
	bool ended;
	struct v4l2_format format;
	struct v4l2_rect visible;
	u32 frames;
	u32 damaged;
	u64 digest;
	char failure[KAVC_TEXT_SIZE];
};

/* These return 0 or a negative errno. Even a failed open needs a close. */
int client_open(struct client *client);
int client_ioctl(struct client *client, u32 request, void *argument);
/*
 * Codes all of @input, drains, and stops OUTPUT. -EIO means that the session
 * has failed, as @failure says; it is then ready for another stream.
 */
int client_code(struct client *client, struct bytes input);
/* This makes an encoder begin anew. */
int client_stop_capture(struct client *client);
void client_close(struct client *client);

u64 add_to_digest(u64 digest, const u8 *data, size_t size);

#endif
