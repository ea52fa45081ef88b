// SPDX-License-Identifier: GPL-2.0
/*
 * What keeps sessions streaming, so that wild calls find them in every state.
 * Any call here may fail, since other threads are at the same session.
 */
#include <poll.h>
#include <sched.h>

#include "handles.h"
#include "healthy.h"
#include "random.h"

#define MOST_IDLE_STEPS 12

u32 random_raw_format(void)
{
	static const u32 formats[] = {
		V4L2_PIX_FMT_YUV420, V4L2_PIX_FMT_YVU420,  V4L2_PIX_FMT_NV12,
		V4L2_PIX_FMT_NV21,   V4L2_PIX_FMT_YUV420M, V4L2_PIX_FMT_YVU420M,
		V4L2_PIX_FMT_NV12M,  V4L2_PIX_FMT_NV21M,   V4L2_PIX_FMT_YUYV,
		V4L2_PIX_FMT_UYVY,   V4L2_PIX_FMT_GREY,	   V4L2_PIX_FMT_RGB24,
		V4L2_PIX_FMT_BGR24,  V4L2_PIX_FMT_XBGR32,  V4L2_PIX_FMT_BGRX32,
		V4L2_PIX_FMT_XRGB32, V4L2_PIX_FMT_RGBX32,  V4L2_PIX_FMT_YUV422P,
		V4L2_PIX_FMT_NV16,   V4L2_PIX_FMT_NV24,
	};

	return formats[below(ARRAY_SIZE(formats))];
}

u32 random_coded_format(bool jpeg)
{
	static const u32 older[] = { V4L2_PIX_FMT_H263, V4L2_PIX_FMT_MPEG4,
				     V4L2_PIX_FMT_MPEG2 };

	if (jpeg)
		return one_in(2) ? V4L2_PIX_FMT_JPEG : V4L2_PIX_FMT_MJPEG;
	return one_in(2) ? V4L2_PIX_FMT_H264 : older[below(ARRAY_SIZE(older))];
}

static void stream(struct handle *handle, enum side side, bool on)
{
	u32 type = queue_type(side);
	int ret = handle_ioctl(handle, on ? VIDIOC_STREAMON : VIDIOC_STREAMOFF,
			       &type);

	handle->queues[side].on = on && !ret;
	if (!on)
		handle->queues[side].queued = 0;
}

static void request_buffers(struct handle *handle, enum side side, u32 wanted)
{
	struct queue *queue = &handle->queues[side];
	/* The 2 MiB of a decoder's own take long to allocate. */
	bool imports = handle->decoding && side == OUTPUT ? !one_in(8) :
							    one_in(4);
	struct v4l2_requestbuffers request = { wanted, queue_type(side),
					       imports ? V4L2_MEMORY_DMABUF :
							 V4L2_MEMORY_MMAP };

	if (handle_ioctl(handle, VIDIOC_REQBUFS, &request))
		request.count = 0;
	queue->memory = request.memory;
	queue->count = kavc_min(request.count, MAPPED_BUFFERS);
	queue->queued = 0;
}

static void choose_format(struct handle *handle, enum side side)
{
	bool coded = handle->decoding == (side == OUTPUT);
	struct v4l2_format format =
		make_format(side, coded ? handle->coded : random_raw_format(),
			    16 + below(34), 16 + below(20));
	u32 stride = one_in(4) ? below(300) : 0;

	/* The least that H.263 can be encoded at. */
	if (handle->coded == V4L2_PIX_FMT_H263 && !one_in(8)) {
		format.fmt.pix.width = 128;
		format.fmt.pix.height = 96;
	}
	if (multiplanar)
		format.fmt.pix_mp.plane_fmt[below(2)].bytesperline = stride;
	else
		format.fmt.pix.bytesperline = stride;
	handle_ioctl(handle, VIDIOC_S_FMT, &format);
}

static void start_queue(struct handle *handle, enum side side, bool new_buffers)
{
	struct v4l2_format format = make_format(side, 0, 0, 0);
	struct queue *queue = &handle->queues[side];

	if (handle_ioctl(handle, VIDIOC_G_FMT, &format))
		return;
	queue->planes = plane_count(&format);
	for (u32 i = 0; i < plane_count(&format); i++)
		queue->sizes[i] = plane_size(&format, i);

	if (new_buffers || !queue->count) {
		request_buffers(handle, side,
				1 + below(side == OUTPUT && !one_in(4) ?
						  2 :
						  MAPPED_BUFFERS));
		for (u32 i = 0; i < MAPPED_BUFFERS; i++)
			if (i < queue->count &&
			    queue->memory == V4L2_MEMORY_MMAP &&
			    (side == OUTPUT || one_in(4)))
				map_buffer(handle, side, i);
	}
	stream(handle, side, true);
}

static void set_control(struct handle *handle, struct v4l2_control control)
{
	handle_ioctl(handle, VIDIOC_S_CTRL, &control);
}

static void set_up(struct handle *handle)
{
	static const u32 events[] = { V4L2_EVENT_EOS, V4L2_EVENT_SOURCE_CHANGE,
				      V4L2_EVENT_KAVC_PICTURE };

	for (enum side side = 0; side < SIDES; side++) {
		stream(handle, side, false);
		request_buffers(handle, side, 0);
	}
	for (int i = 0; i < ARRAY_SIZE(events); i++)
		handle_ioctl(handle, VIDIOC_SUBSCRIBE_EVENT,
			     &(struct v4l2_event_subscription){ events[i] });
	/* A JPEG decoder's clients need not heed source changes. */
	if (handle->jpeg && one_in(2))
		handle_ioctl(handle, VIDIOC_UNSUBSCRIBE_EVENT,
			     &(struct v4l2_event_subscription){
				     V4L2_EVENT_SOURCE_CHANGE });

	for (u32 i = below(handle->decoding ? 4 : 16); i; i--)
		set_control(handle, random_control(handle, true));
	set_control(handle,
		    (struct v4l2_control){ V4L2_CID_KAVC_STRICT, one_in(6) });
	set_control(handle, (struct v4l2_control){ V4L2_CID_KAVC_MULTI_BUFFER,
						   below(3) });

	pthread_mutex_lock(&handle->lock);
	handle->rest.size = 0;
	pthread_mutex_unlock(&handle->lock);
	handle->changing = false;
	handle->coded = random_coded_format(handle->jpeg);
	if (!handle->decoding)
		choose_format(handle, CAPTURE);
	choose_format(handle, OUTPUT);
	start_queue(handle, OUTPUT, true);
	if (!handle->decoding || one_in(handle->jpeg ? 2 : 8))
		start_queue(handle, CAPTURE, true);
}

static void command(struct handle *handle, bool stop)
{
	struct v4l2_decoder_cmd decoder = { stop ? V4L2_DEC_CMD_STOP :
						   V4L2_DEC_CMD_START };
	struct v4l2_encoder_cmd encoder = { stop ? V4L2_ENC_CMD_STOP :
						   V4L2_ENC_CMD_START };

	if (handle->decoding)
		handle_ioctl(handle, VIDIOC_DECODER_CMD, &decoder);
	else
		handle_ioctl(handle, VIDIOC_ENCODER_CMD, &encoder);
}

/* One seed follows another, and most have sizes of their own. */
static struct bytes next_input(struct handle *handle)
{
	struct bytes part = healthy_frames;

	if (!handle->decoding) {
		u32 skipped = below(part.size / 2);

		return (struct bytes){ part.data + skipped,
				       part.size - skipped };
	}

	pthread_mutex_lock(&handle->lock);
	if (!handle->rest.size)
		handle->rest = random_seed_of(handle->coded);
	part = handle->rest;
	if (!handle->jpeg || one_in(4))
		part.size = kavc_min(part.size, 1 + below(4000));
	handle->rest.data += part.size;
	handle->rest.size -= part.size;
	pthread_mutex_unlock(&handle->lock);
	return part;
}

static void queue_buffers(struct handle *handle, enum side side)
{
	struct queue *queue = &handle->queues[side];

	for (u32 index = 0; index < queue->count; index++) {
		struct buffer buffer = make_buffer(side, queue->memory, index);

		if (queue->queued & BIT(index))
			continue;
		for (u32 i = 0; i < queue->planes; i++) {
			buffer.planes[i].bytesused = queue->sizes[i];
			buffer.planes[i].length = queue->sizes[i];
			buffer.planes[i].m.fd = dma_buf_for(handle, side,
							    index);
		}
		if (side == OUTPUT) {
			struct bytes input = next_input(handle);

			write_buffer(handle, side, index, input);
			if (handle->decoding)
				buffer.planes[0].bytesused = input.size;
			buffer.v4l2.timestamp.tv_usec = below(1000);
		}
		if (handle_buffer_ioctl(handle, VIDIOC_QBUF, &buffer))
			return;
	}
}

/* Some clients go on with their old buffers, which may be too small. */
static void follow_source(struct handle *handle)
{
	struct v4l2_format format = make_format(CAPTURE, 0, 0, 0);

	handle->changing = false;
	if (handle->queues[CAPTURE].on && one_in(6)) {
		handle_ioctl(handle, VIDIOC_G_FMT, &format);
		command(handle, false);
		return;
	}
	stream(handle, CAPTURE, false);
	if (one_in(2)) {
		if (one_in(2))
			request_buffers(handle, CAPTURE, 0);
		choose_format(handle, CAPTURE);
	}
	start_queue(handle, CAPTURE, !one_in(6));
}

static void take_events(struct handle *handle)
{
	struct v4l2_event event;

	while (!handle_ioctl(handle, VIDIOC_DQEVENT, &event)) {
		if (event.type == V4L2_EVENT_SOURCE_CHANGE)
			handle->changing = true;
		if (!event.pending)
			break;
	}
}

/* An encoder that gets another size makes a new core in its control item. */
static void restart_output(struct handle *handle)
{
	stream(handle, OUTPUT, false);
	if (!handle->decoding && one_in(2)) {
		request_buffers(handle, OUTPUT, 0);
		choose_format(handle, OUTPUT);
	}
	start_queue(handle, OUTPUT, false);
}

static void take_last(struct handle *handle)
{
	take_events(handle);
	if (handle->changing) {
		count(SIZE_CHANGES);
		follow_source(handle);
		return;
	}
	count(handle->decoding ? DECODER_DRAINS : ENCODER_DRAINS);
	if (one_in(2))
		command(handle, false);
	else
		restart_output(handle);
}

static void count_frame(const struct handle *handle)
{
	count(handle->decoding ? DECODED : ENCODED);
	if (handle->jpeg)
		count(handle->decoding ? JPEG_DECODED : JPEG_ENCODED);
	else if (handle->coded != V4L2_PIX_FMT_H264)
		count(handle->decoding ? OLDER_DECODED : OLDER_ENCODED);
}

static int dequeue(struct handle *handle, enum side side)
{
	struct buffer buffer = make_buffer(side, handle->queues[side].memory,
					   0);
	int ret = handle_buffer_ioctl(handle, VIDIOC_DQBUF, &buffer);

	if (ret || side == OUTPUT)
		return ret;
	handle->idle_steps = 0;
	if (buffer.v4l2.flags & V4L2_BUF_FLAG_LAST)
		take_last(handle);
	else if (buffer.planes[0].bytesused > 1)
		count_frame(handle);
	return 0;
}

void take_sensible_step(struct handle *handle)
{
	if (++handle->idle_steps == 2 * MOST_IDLE_STEPS)
		reopen(handle);
	if (!handle->queues[OUTPUT].on ||
	    handle->idle_steps == MOST_IDLE_STEPS) {
		set_up(handle);
		return;
	}

	queue_buffers(handle, OUTPUT);
	queue_buffers(handle, CAPTURE);
	if (one_in(handle->decoding ? 30 : 12))
		command(handle, true);
	if (one_in(60))
		restart_output(handle);

	/* Not always: the next call should often find the workers at work. */
	if (one_in(2) || handle->idle_steps > 2)
		call_poll(handle->fd, POLLIN | POLLPRI, 1);
	else if (one_in(2))
		sched_yield();

	dequeue(handle, OUTPUT);
	for (int i = 0; i < MAPPED_BUFFERS && handle->queues[CAPTURE].on; i++)
		if (dequeue(handle, CAPTURE))
			break;
	/* The first source change brings no LAST buffer. */
	if (!handle->queues[CAPTURE].on ||
	    handle->idle_steps > MOST_IDLE_STEPS / 2) {
		take_events(handle);
		if (handle->changing)
			follow_source(handle);
	}
}
