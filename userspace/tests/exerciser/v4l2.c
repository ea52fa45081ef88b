// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <linux/dma-heap.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "v4l2.h"

bool multiplanar;

void find_plane_api(void)
{
	struct v4l2_capability capability = {};
	int fd = call_open(true);

	if (fd < 0 || call_ioctl(fd, VIDIOC_QUERYCAP, &capability) ||
	    strcmp((const char *)capability.driver, KAVC_DRIVER_NAME))
		die("$KAVC_DEC is no node of kavc's");
	multiplanar = capability.device_caps & V4L2_CAP_VIDEO_M2M_MPLANE;
	call_close(fd);
}

u32 queue_type(enum side side)
{
	if (multiplanar)
		return side == OUTPUT ? V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE :
					V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
	return side == OUTPUT ? V4L2_BUF_TYPE_VIDEO_OUTPUT :
				V4L2_BUF_TYPE_VIDEO_CAPTURE;
}

/* Both kinds of format begin with these three. */
struct v4l2_format make_format(enum side side, u32 fourcc, u32 width,
			       u32 height)
{
	struct v4l2_format format;

	memset(&format, 0, sizeof(format));
	format.type = queue_type(side);
	format.fmt.pix.width = width;
	format.fmt.pix.height = height;
	format.fmt.pix.pixelformat = fourcc;
	return format;
}

u32 plane_count(const struct v4l2_format *format)
{
	return multiplanar ? format->fmt.pix_mp.num_planes : 1;
}

u32 plane_size(const struct v4l2_format *format, u32 plane)
{
	return multiplanar ? format->fmt.pix_mp.plane_fmt[plane].sizeimage :
			     format->fmt.pix.sizeimage;
}

struct buffer make_buffer(enum side side, u32 memory, u32 index)
{
	return (struct buffer){ .v4l2 = { .type = queue_type(side),
					  .memory = memory,
					  .index = index,
					  .length = VIDEO_MAX_PLANES } };
}

int buffer_ioctl(int fd, u32 request, struct buffer *buffer)
{
	struct v4l2_plane *first = buffer->planes;
	struct v4l2_buffer *v4l2 = &buffer->v4l2;
	int ret;

	if (V4L2_TYPE_IS_MULTIPLANAR(v4l2->type)) {
		v4l2->m.planes = buffer->planes;
		ret = call_ioctl(fd, request, v4l2);
		if (forbidden_word &&
		    memmem(buffer->planes, sizeof(buffer->planes),
			   &forbidden_word, sizeof(forbidden_word)))
			die("a buffer's planes hold poison");
		return ret;
	}

	v4l2->bytesused = first->bytesused;
	v4l2->length = first->length;
	v4l2->m.userptr = first->m.userptr;
	ret = call_ioctl(fd, request, v4l2);
	first->bytesused = v4l2->bytesused;
	first->length = v4l2->length;
	first->m.userptr = v4l2->m.userptr;
	return ret;
}

int heap_buffer(u32 size)
{
	struct dma_heap_allocation_data request = { .len = size,
						    .fd_flags = O_RDWR };
	int heap = open("/dev/dma_heap/system", O_RDONLY), ret;

	if (heap < 0)
		return heap;
	ret = ioctl(heap, DMA_HEAP_IOCTL_ALLOC, &request);
	close(heap);
	return ret ?: (int)request.fd;
}
