// SPDX-License-Identifier: GPL-2.0
/* A node's formats and buffers. Only this file tells the plane APIs apart. */
#include <libv4l2.h>
#include <sys/mman.h>

#include "frames.h"
#include "node.h"
#include "report.h"

/* The argument of the buffer ioctls, with the plane that it may point to. */
struct request {
	struct v4l2_buffer buffer;
	struct v4l2_plane plane;
};

static bool multiplanar(const struct kavc_queue *queue)
{
	return V4L2_TYPE_IS_MULTIPLANAR(queue->type);
}

int kavc_queue_get_format(struct kavc_node *node, struct kavc_queue *queue)
{
	struct v4l2_format format = { .type = queue->type };
	const struct v4l2_pix_format_mplane *planes = &format.fmt.pix_mp;

	if (kavc_node_ioctl(node, VIDIOC_G_FMT, &format))
		return KAVC_FAILED;
	queue->format = format.fmt.pix;
	if (multiplanar(queue))
		queue->format = (struct v4l2_pix_format){
			.width = planes->width,
			.height = planes->height,
			.pixelformat = planes->pixelformat,
			.field = planes->field,
			.bytesperline = planes->plane_fmt[0].bytesperline,
			.sizeimage = planes->plane_fmt[0].sizeimage,
		};
	return KAVC_DONE;
}

int kavc_queue_set_format(struct kavc_node *node, struct kavc_queue *queue,
			  const struct v4l2_pix_format *wanted)
{
	struct v4l2_format format = { .type = queue->type };

	if (multiplanar(queue))
		format.fmt.pix_mp = (struct v4l2_pix_format_mplane){
			.width = wanted->width,
			.height = wanted->height,
			.pixelformat = wanted->pixelformat,
			.field = wanted->field,
			.num_planes = 1,
			.plane_fmt[0].sizeimage = wanted->sizeimage,
		};
	else
		format.fmt.pix = *wanted;
	if (kavc_node_ioctl(node, VIDIOC_S_FMT, &format) ||
	    kavc_queue_get_format(node, queue))
		return KAVC_FAILED;
	if (queue->format.pixelformat != wanted->pixelformat)
		return kavc_failed("%s offers %.4s, not %.4s", node->path,
				   (const char *)&queue->format.pixelformat,
				   (const char *)&wanted->pixelformat);
	return KAVC_DONE;
}

static void prepare(struct request *request, const struct kavc_queue *queue,
		    u32 index)
{
	*request = (struct request){
		.buffer.index = index,
		.buffer.type = queue->type,
		.buffer.memory = V4L2_MEMORY_MMAP,
	};
	if (multiplanar(queue)) {
		request->buffer.m.planes = &request->plane;
		request->buffer.length = 1;
	}
}

static int map_next(struct kavc_node *node, struct kavc_queue *queue)
{
	struct request request;
	u32 length, offset;
	void *data;

	prepare(&request, queue, queue->count);
	if (kavc_node_ioctl(node, VIDIOC_QUERYBUF, &request.buffer))
		return KAVC_FAILED;
	length = multiplanar(queue) ? request.plane.length :
				      request.buffer.length;
	offset = multiplanar(queue) ? request.plane.m.mem_offset :
				      request.buffer.m.offset;
	data = v4l2_mmap(NULL, length, PROT_READ | PROT_WRITE, MAP_SHARED,
			 node->fd, offset);
	if (data == MAP_FAILED)
		return kavc_node_failed(node, "mmap", -errno);
	queue->buffers[queue->count++] = (struct kavc_buffer){ data, length };
	return KAVC_DONE;
}

static int request_buffers(struct kavc_node *node, struct kavc_queue *queue,
			   u32 *count)
{
	struct v4l2_requestbuffers request = {
		.count = *count,
		.type = queue->type,
		.memory = V4L2_MEMORY_MMAP,
	};

	if (kavc_node_ioctl(node, VIDIOC_REQBUFS, &request))
		return KAVC_FAILED;
	*count = request.count;
	return KAVC_DONE;
}

int kavc_queue_start(struct kavc_node *node, struct kavc_queue *queue,
		     u32 count)
{
	if (request_buffers(node, queue, &count))
		return KAVC_FAILED;
	for (u32 i = 0; i < count && i < VIDEO_MAX_FRAME; i++) {
		if (map_next(node, queue))
			return KAVC_FAILED;
		if (queue == &node->capture &&
		    kavc_queue_put(node, queue, &queue->buffers[i], 0))
			return KAVC_FAILED;
	}
	return kavc_node_ioctl(node, VIDIOC_STREAMON, &queue->type);
}

void kavc_queue_unmap(struct kavc_queue *queue)
{
	for (u32 i = 0; i < queue->count; i++)
		v4l2_munmap(queue->buffers[i].data, queue->buffers[i].length);
	queue->count = 0;
	queue->queued = 0;
}

int kavc_queue_stop(struct kavc_node *node, struct kavc_queue *queue)
{
	u32 none = 0;

	if (!queue->count)
		return KAVC_DONE;
	if (kavc_node_ioctl(node, VIDIOC_STREAMOFF, &queue->type))
		return KAVC_FAILED;
	kavc_queue_unmap(queue);
	return request_buffers(node, queue, &none);
}

struct kavc_buffer *kavc_queue_spare(struct kavc_queue *queue)
{
	for (u32 i = 0; i < queue->count; i++)
		if (!queue->buffers[i].queued)
			return &queue->buffers[i];
	return NULL;
}

int kavc_queue_put(struct kavc_node *node, struct kavc_queue *queue,
		   struct kavc_buffer *buffer, size_t size)
{
	struct request request;

	prepare(&request, queue, buffer - queue->buffers);
	request.buffer.field = queue->format.field;
	request.buffer.timestamp.tv_sec = buffer->cookie;
	if (multiplanar(queue))
		request.plane.bytesused = size;
	else
		request.buffer.bytesused = size;
	if (kavc_node_ioctl(node, VIDIOC_QBUF, &request.buffer))
		return KAVC_FAILED;
	buffer->queued = true;
	queue->queued++;
	return KAVC_DONE;
}

int kavc_queue_take(struct kavc_node *node, struct kavc_queue *queue,
		    struct kavc_done *done)
{
	struct request request;
	int error;

	*done = (struct kavc_done){};
	if (!queue->queued)
		return KAVC_DONE;
	prepare(&request, queue, 0);
	error = kavc_node_try(node, VIDIOC_DQBUF, &request.buffer);
	if (error == -EAGAIN)
		return KAVC_DONE;
	if (error)
		return kavc_node_failed(node, "VIDIOC_DQBUF", error);

	done->buffer = &queue->buffers[request.buffer.index];
	done->size = multiplanar(queue) ? request.plane.bytesused :
					  request.buffer.bytesused;
	done->flags = request.buffer.flags;
	done->field = request.buffer.field;
	done->cookie = request.buffer.timestamp.tv_sec;
	done->buffer->queued = false;
	queue->queued--;
	return KAVC_DONE;
}

int kavc_queue_reclaim(struct kavc_node *node)
{
	struct kavc_done done;

	do {
		if (kavc_queue_take(node, &node->output, &done))
			return KAVC_FAILED;
	} while (done.buffer);
	return KAVC_DONE;
}

int kavc_queue_view(struct kavc_node *node, const struct kavc_queue *queue,
		    const struct kavc_buffer *buffer,
		    struct kavc_picture *picture)
{
	const struct v4l2_pix_format *format = &queue->format;

	if (kavc_picture_tight_stride(picture) > format->bytesperline ||
	    picture->height > format->height ||
	    kavc_picture_place(picture, buffer->data, format->bytesperline,
			       format->height) > buffer->length)
		return kavc_failed("%s: its buffers cannot hold %ux%u",
				   node->path, picture->width, picture->height);
	return KAVC_DONE;
}
