/* SPDX-License-Identifier: GPL-2.0 */
/* The frames that `kavc encode` codes: raw, from Y4M, or decoded from a stream. */
#ifndef KAVC_CLI_SOURCE_H
#define KAVC_CLI_SOURCE_H

#include "content.h"
#include "process.h"
#include "resample.h"

/**
 * struct kavc_source - frames from an input; one that is all zero is closed
 * @input: the input
 * @kind: what it holds
 * @video: what its first frame is like, before any padding
 * @shape: of Y4M's frames, or of the frame last decoded
 * @chroma: what the first frame of a coded input has
 * @staging: holds a frame of @shape that has to be converted
 * @staging_bytes: room at @staging
 * @feed: cuts a coded input
 * @decoder: decodes it
 * @scaled: a decoded frame has had another size than the first
 * @count: whole frames read
 * @ended: the last read gave no frame
 * @damage: once it has ended: what was wrong with the input, or empty
 */
struct kavc_source {
	struct kavc_input *input;
	enum kavc_content_kind kind;
	struct kavc_video video;
	struct kavc_planar shape;
	enum kavc_chroma chroma;
	u8 *staging;
	size_t staging_bytes;
	struct kavc_feed feed;
	struct kavc_process_decoder decoder;
	bool scaled;
	u64 count;
	bool ended;
	char damage[200];
};

/* Reads far enough to describe the frames. Close @source even if this fails. */
int kavc_source_open(struct kavc_source *source, struct kavc_input *input,
		     const struct kavc_options *options);
void kavc_source_close(struct kavc_source *source);

/*
 * Takes in what has arrived, and says if the next read would then not wait.
 * Only the layout and size of @picture count.
 */
int kavc_source_poll(struct kavc_source *source,
		     const struct kavc_picture *picture, bool *ready);

/* Unless the frames are raw, @picture is I420 and at least the video's size. */
int kavc_source_read(struct kavc_source *source,
		     const struct kavc_picture *picture);

#endif
