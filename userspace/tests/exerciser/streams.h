/* SPDX-License-Identifier: GPL-2.0 */
/* The files that the tests provide, and damaged copies of their streams. */
#ifndef KAVC_EXERCISER_STREAMS_H
#define KAVC_EXERCISER_STREAMS_H

#include "codec/core/base.h"

/* The size of the frames of healthy.264 and healthy.yuv. */
#define HEALTHY_WIDTH 80
#define HEALTHY_HEIGHT 40
#define HEALTHY_FRAME_SIZE (HEALTHY_WIDTH * HEALTHY_HEIGHT * 3 / 2)

#define MAX_STREAM_SIZE 32768

struct bytes {
	u8 *data;
	size_t size;
};

struct bytes read_file(const char *path);
void write_file(const char *path, struct bytes bytes);

/* Reads the folder "seeds", and for the other formats such as "seeds-MPG4". */
void load_seeds(void);
/* The first gives H.264. */
struct bytes random_seed(void);
struct bytes random_seed_of(u32 fourcc);
/* Makes one in @room, which holds MAX_STREAM_SIZE bytes. */
struct bytes damaged_stream(u8 *room);

#endif
