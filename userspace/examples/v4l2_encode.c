// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Encodes raw I420 frames through a stateful V4L2 encoder, with one buffer on
 * each queue. Nothing here is particular to kavc.
 *
 *	cc v4l2_encode.c -o encode
 *	./encode /dev/kavc-encoder 352 288 <in.yuv >out.264
 */
#include <err.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

struct queue {
	struct v4l2_format format;
	struct v4l2_buffer buffer;
	struct v4l2_plane plane;
	unsigned char *memory;
};

static struct queue raw, coded;
static unsigned int width, height;
static int node;

static void call(unsigned long request, void *argument, const char *step)
{
	if (ioctl(node, request, argument))
		err(1, "%s", step);
}

static void set_format(struct queue *queue, int type, unsigned int fourcc)
{
	queue->format = (struct v4l2_format){
		.type = type,
		.fmt.pix_mp = { width, height, fourcc, V4L2_FIELD_NONE },
	};
	call(VIDIOC_S_FMT, &queue->format, "set the format");
	if (queue->format.fmt.pix_mp.pixelformat != fourcc)
		errx(1, "the node lacks the format");
}

/* The node may have rounded the size of its buffers up. */
static void set_crop(void)
{
	struct v4l2_selection crop = {
		.type = V4L2_BUF_TYPE_VIDEO_OUTPUT,
		.target = V4L2_SEL_TGT_CROP,
		.r = { .width = width, .height = height },
	};

	call(VIDIOC_S_SELECTION, &crop, "crop");
	if (crop.r.width != width || crop.r.height != height)
		errx(1, "the nearest size is %ux%u", crop.r.width,
		     crop.r.height);
}

static void start(struct queue *queue)
{
	unsigned int type = queue->format.type;
	struct v4l2_requestbuffers request = { 1, type, V4L2_MEMORY_MMAP };

	call(VIDIOC_REQBUFS, &request, "request a buffer");
	queue->buffer = (struct v4l2_buffer){
		.type = type,
		.memory = V4L2_MEMORY_MMAP,
		.m.planes = &queue->plane,
		.length = 1,
	};
	call(VIDIOC_QUERYBUF, &queue->buffer, "query the buffer");
	queue->memory = mmap(NULL, queue->plane.length, PROT_READ | PROT_WRITE,
			     MAP_SHARED, node, queue->plane.m.mem_offset);
	if (queue->memory == MAP_FAILED)
		err(1, "map the buffer");
	call(VIDIOC_STREAMON, &type, "stream");
}

/* Line by line, since the node chooses the stride and the padded height. */
static bool read_frame(void)
{
	const struct v4l2_pix_format_mplane *format = &raw.format.fmt.pix_mp;
	unsigned char *plane = raw.memory;

	for (int i = 0; i < 3; i++) {
		int shift = i > 0;
		size_t stride = format->plane_fmt[0].bytesperline >> shift;

		for (unsigned int y = 0; y < height >> shift; y++)
			if (!fread(plane + y * stride, width >> shift, 1,
				   stdin))
				return false;
		plane += stride * (format->height >> shift);
	}
	raw.plane.bytesused = format->plane_fmt[0].sizeimage;
	return true;
}

/* Returns false once the input has ended and the drain is asked for. */
static bool send_frame(void)
{
	struct v4l2_encoder_cmd stop = { .cmd = V4L2_ENC_CMD_STOP };

	if (!read_frame()) {
		call(VIDIOC_ENCODER_CMD, &stop, "drain");
		return false;
	}
	call(VIDIOC_QBUF, &raw.buffer, "queue a frame");
	return true;
}

/* Returns false after the last. */
static bool write_packet(void)
{
	call(VIDIOC_DQBUF, &coded.buffer, "take a packet");
	if (coded.buffer.flags & V4L2_BUF_FLAG_ERROR)
		errx(1, "the encoder has failed");
	if (fwrite(coded.memory, 1, coded.plane.bytesused, stdout) !=
	    coded.plane.bytesused)
		err(1, "write");
	if (coded.buffer.flags & V4L2_BUF_FLAG_LAST)
		return false;
	call(VIDIOC_QBUF, &coded.buffer, "queue the packet's buffer");
	return true;
}

int main(int argc, char **argv)
{
	bool sending;

	if (argc != 4)
		errx(2, "usage: %s NODE WIDTH HEIGHT <IN >OUT", argv[0]);
	node = open(argv[1], O_RDWR);
	if (node < 0)
		err(1, "%s", argv[1]);
	width = atoi(argv[2]);
	height = atoi(argv[3]);

	set_format(&coded, V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE,
		   V4L2_PIX_FMT_H264);
	set_format(&raw, V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE,
		   V4L2_PIX_FMT_YUV420);
	set_crop();
	start(&raw);
	start(&coded);
	call(VIDIOC_QBUF, &coded.buffer, "queue the packet's buffer");

	for (sending = send_frame();;) {
		struct pollfd ready = { node,
					POLLIN | (sending ? POLLOUT : 0) };

		if (poll(&ready, 1, -1) < 0 || ready.revents & POLLERR)
			errx(1, "the encoder has failed");
		if (ready.revents & POLLIN && !write_packet())
			return fflush(stdout) ? 1 : 0;
		if (ready.revents & POLLOUT) {
			call(VIDIOC_DQBUF, &raw.buffer, "take the frame back");
			sending = send_frame();
		}
	}
}
