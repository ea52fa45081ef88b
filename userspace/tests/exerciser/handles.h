/* SPDX-License-Identifier: GPL-2.0 */
/* The open files and the memory that the threads of random calls share. */
#ifndef KAVC_EXERCISER_HANDLES_H
#define KAVC_EXERCISER_HANDLES_H

#include <pthread.h>

#include "streams.h"
#include "v4l2.h"

#define MAPPED_BUFFERS 4
#define DECODER_HANDLES 4
/* The handles with this number are those of the JPEG nodes. */
#define JPEG_HANDLE (DECODER_HANDLES - 1)
/* These stay: two for each decoder's OUTPUT, and one for all other queues. */
#define LASTING_DMA_BUFS (2 * DECODER_HANDLES + 1)
#define DMA_BUFS (LASTING_DMA_BUFS + 3)

/**
 * struct queue - what the threads believe of one; wild calls make that untrue
 * @memory: its kind
 * @count: of the buffers that sensible calls use
 * @planes: of each buffer
 * @sizes: of those
 * @queued: a bit for each buffer that the driver has
 * @on: it streams
 * @mappings: of each buffer's first plane. They stay until their place is
 *	needed, and so outlive buffers and sessions.
 */
struct queue {
	_Atomic u32 memory;
	_Atomic u32 count;
	_Atomic u32 planes;
	_Atomic u32 sizes[VIDEO_MAX_PLANES];
	_Atomic u32 queued;
	_Atomic bool on;
	struct bytes mappings[MAPPED_BUFFERS];
};

/**
 * struct handle - a file descriptor, behind which sessions come and go
 * @fd: its number never changes, so no stray call can reach a healthy session
 * @number: among those of its role
 * @decoding: it opens a decoder
 * @jpeg: it opens a JPEG node
 * @coded: the format that was last chosen for it
 * @lock: guards the mappings and @rest, and is never held during an ioctl
 * @queues: both of them
 * @rest: of the stream that a decoder is being fed
 * @changing: a source change waits for its LAST buffer
 * @idle_steps: sensible steps since the last CAPTURE buffer
 */
struct handle {
	int fd;
	u32 number;
	bool decoding;
	bool jpeg;
	_Atomic u32 coded;
	pthread_mutex_t lock;
	struct queue queues[SIDES];
	struct bytes rest;
	_Atomic bool changing;
	_Atomic u32 idle_steps;
};

extern int dma_bufs[DMA_BUFS];

void make_dma_bufs(void);
void init_handle(struct handle *handle, bool decoding, u32 number);
void reopen(struct handle *handle);

/* These count what they do as random calls. */
int handle_ioctl(struct handle *handle, u32 request, void *argument);
int handle_buffer_ioctl(struct handle *handle, u32 request,
			struct buffer *buffer);

void map_buffer(struct handle *handle, enum side side, u32 index);
void map_anything(struct handle *handle);
/* The lasting dma-buf that stands for a buffer. Several share each. */
int dma_buf_for(const struct handle *handle, enum side side, u32 index);
/* Writes as much of @bytes as the buffer's mapping holds. */
void write_buffer(struct handle *handle, enum side side, u32 index,
		  struct bytes bytes);

/* sensible.c: whatever a client would do next. */
void take_sensible_step(struct handle *handle);
u32 random_raw_format(void);
u32 random_coded_format(bool jpeg);

/* wild.c: any call, with arguments that are more or less wrong. */
void make_wild_call(struct handle *handle);

/* controls.c */
void list_controls(const struct handle *handle);
/* With a valid value. A @tame one is of the codec, and holds no stream up. */
struct v4l2_control random_control(const struct handle *handle, bool tame);

#endif
