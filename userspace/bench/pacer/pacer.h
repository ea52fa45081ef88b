/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the pacer share. */
#ifndef KAVC_PACER_H
#define KAVC_PACER_H

#include <linux/videodev2.h>
#include <stdio.h>

#include "codec/include/encoder.h"

/* Results go into so many buffers in turn, as with a real client. */
#define RESULT_BUFFERS 4

struct chunk {
	u8 *data;
	u32 size;
};

/* When a frame went in and came out, in nanoseconds, and the result's size. */
struct lap {
	u64 sent;
	u64 done;
	u32 size;
};

/**
 * struct race - a job, and how far it has got
 * @decoding: @chunks are coded frames; otherwise they are frames of NV12
 * @lockstep: a frame goes in only when the one before it has come out
 * @device: the node, or NULL for the core in this process
 * @fourcc: of the coded frames, on a node
 * @params: for an encoder of H.264; the size counts in every job
 * @chunks: the input, which is sent over and over
 * @chunk_count: how many there are
 * @frames: the race ends with so many results
 * @save: gets the results as chunks, or is NULL
 * @sent: chunks so far
 * @done: results so far
 * @laps: one for each of @frames
 */
struct race {
	bool decoding;
	bool lockstep;
	const char *device;
	u32 fourcc;
	struct kavc_encoder_params params;
	struct chunk chunks[VIDEO_MAX_FRAME];
	u32 chunk_count;
	u32 frames;
	FILE *save;
	u32 sent;
	u32 done;
	struct lap *laps;
};

/* In race.c. */
bool race_may_send(const struct race *race);
/* Call it just before the chunk whose index it returns is sent. */
u32 race_send(struct race *race);
void race_take(struct race *race, const u8 *data, u32 size);
struct kavc_picture race_picture(const struct race *race, u8 *memory);

/* In process.c and node.c. They exit on any error. */
void race_in_process(struct race *race);
void race_through_node(struct race *race);

#endif
