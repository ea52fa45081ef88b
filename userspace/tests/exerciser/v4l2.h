/* SPDX-License-Identifier: GPL-2.0 */
/* Arguments for whichever plane API the nodes have. */
#ifndef KAVC_EXERCISER_V4L2_H
#define KAVC_EXERCISER_V4L2_H

#include <sys/time.h>

#include "calls.h"
#include "uapi/kavc.h"

enum side {
	OUTPUT,
	CAPTURE,
	SIDES
};

/* The least that the decoder takes for OUTPUT. */
#define CODED_BUFFER_SIZE (2 << 20)

extern bool multiplanar;

/* In either API, @planes is what counts; buffer_ioctl() converts. */
struct buffer {
	struct v4l2_buffer v4l2;
	struct v4l2_plane planes[VIDEO_MAX_PLANES];
};

void find_plane_api(void);
u32 queue_type(enum side side);
struct v4l2_format make_format(enum side side, u32 fourcc, u32 width,
			       u32 height);
u32 plane_count(const struct v4l2_format *format);
u32 plane_size(const struct v4l2_format *format, u32 plane);
struct buffer make_buffer(enum side side, u32 memory, u32 index);
int buffer_ioctl(int fd, u32 request, struct buffer *buffer);
/* Returns a dma-buf of the system heap, or a negative number. */
int heap_buffer(u32 size);

#endif
