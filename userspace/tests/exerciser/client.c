// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <poll.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "client.h"
#include "random.h"

#define RESULT_FLAGS                                     \
	(V4L2_BUF_FLAG_KEYFRAME | V4L2_BUF_FLAG_PFRAME | \
	 V4L2_BUF_FLAG_BFRAME | V4L2_BUF_FLAG_ERROR)

u64 add_to_digest(u64 digest, const u8 *data, size_t size)
{
	for (size_t at = 0; at < size; at += sizeof(u64)) {
		u64 word = 0;

		memcpy(&word, data + at, kavc_min(size - at, sizeof(word)));
		digest = scramble(digest + word);
	}
	return scramble(digest + size);
}

/* A dma-buf that cannot be mapped gives EFAULT, whatever the cause. */
static bool tries_again(struct client *client, int ret)
{
	if ((ret != -ENOMEM && ret != -EFAULT) || !client->retries)
		return false;
	client->retries--;
	return true;
}

int client_ioctl(struct client *client, u32 request, void *argument)
{
	int ret;

	do {
		ret = call_ioctl(client->fd, request, argument);
	} while (tries_again(client, ret));
	return ret;
}

static int on_buffer(struct client *client, u32 request, struct buffer *buffer)
{
	const struct buffer wanted = *buffer;
	int ret;

	do {
		*buffer = wanted;
		ret = buffer_ioctl(client->fd, request, buffer);
	} while (tries_again(client, ret));
	return ret;
}

static int on_queue(struct client *client, u32 request, enum side side)
{
	u32 type = queue_type(side);

	return client_ioctl(client, request, &type);
}

static u32 memory_of(const struct client *client, enum side side)
{
	return side == OUTPUT && client->import ? V4L2_MEMORY_DMABUF :
						  V4L2_MEMORY_MMAP;
}

/* Returns how many it has got. */
static int allocate(struct client *client, enum side side, u32 wanted)
{
	struct v4l2_requestbuffers request;
	int ret;

	do {
		request = (struct v4l2_requestbuffers){
			wanted, queue_type(side), memory_of(client, side)
		};
		ret = call_ioctl(client->fd, VIDIOC_REQBUFS, &request);
	} while (tries_again(client, ret));
	return ret ?: (int)request.count;
}

static int map(struct client *client, enum side side, u32 index,
	       struct bytes *bytes)
{
	struct buffer buffer = make_buffer(side, memory_of(client, side),
					   index);
	bool imported = buffer.v4l2.memory == V4L2_MEMORY_DMABUF;
	int ret = on_buffer(client, VIDIOC_QUERYBUF, &buffer);

	if (ret)
		return ret;
	bytes->size = ALIGN(buffer.planes[0].length, getpagesize());
	/* Pages that are mapped cost time, and no stream needs more. */
	if (side == OUTPUT)
		bytes->size = kavc_min(bytes->size, MAX_STREAM_SIZE);
	do {
		ret = call_mmap(imported ? client->import : client->fd,
				imported ? 0 : buffer.planes[0].m.mem_offset,
				bytes->size, MAP_SHARED | MAP_POPULATE,
				&bytes->data);
	} while (tries_again(client, ret));
	return ret;
}

static void unmap(struct bytes *bytes)
{
	if (bytes->data)
		call_munmap(bytes->data, bytes->size);
	bytes->data = NULL;
}

static int export(struct client *client, u32 index)
{
	struct v4l2_exportbuffer request = { queue_type(CAPTURE), index };
	int ret;

	do {
		ret = call_ioctl(client->fd, VIDIOC_EXPBUF, &request);
		/* That is all that videobuf2 says if it cannot make a dma-buf. */
		if (ret == -EINVAL)
			ret = -ENOMEM;
	} while (tries_again(client, ret));

	if (!ret)
		call_close(request.fd);
	return ret;
}

static int allocate_captures(struct client *client)
{
	int ret;

	while (client->capture_count)
		unmap(&client->captures[--client->capture_count]);
	ret = allocate(client, CAPTURE, CAPTURE_BUFFERS);
	if (ret < 0)
		return ret;

	client->capture_count = ret;
	client->capture_size = plane_size(&client->format, 0);
	ret = 0;
	for (u32 i = 0; !ret && i < client->capture_count; i++) {
		ret = map(client, CAPTURE, i, &client->captures[i]);
		if (!ret && client->exports)
			ret = export(client, i);
	}
	return ret;
}

static int queue_capture(struct client *client, u32 index)
{
	struct buffer buffer = make_buffer(CAPTURE, V4L2_MEMORY_MMAP, index);

	return on_buffer(client, VIDIOC_QBUF, &buffer);
}

int client_stop_capture(struct client *client)
{
	client->capture_on = false;
	return on_queue(client, VIDIOC_STREAMOFF, CAPTURE);
}

static int start_capture(struct client *client)
{
	struct v4l2_selection selection = { V4L2_BUF_TYPE_VIDEO_CAPTURE,
					    V4L2_SEL_TGT_COMPOSE };
	int ret;

	client->format.type = queue_type(CAPTURE);
	ret = client_ioctl(client, VIDIOC_G_FMT, &client->format);
	if (!ret && client->decoding)
		ret = client_ioctl(client, VIDIOC_G_SELECTION, &selection);
	client->visible = selection.r;
	if (!ret && plane_size(&client->format, 0) > client->capture_size)
		ret = allocate_captures(client);
	for (u32 i = 0; !ret && i < client->capture_count; i++)
		ret = queue_capture(client, i);
	client->capture_on = true;
	return ret ?: on_queue(client, VIDIOC_STREAMON, CAPTURE);
}

static int subscribe(struct client *client, u32 type)
{
	struct v4l2_event_subscription subscription = { type };

	return client_ioctl(client, VIDIOC_SUBSCRIBE_EVENT, &subscription);
}

int client_open(struct client *client)
{
	const struct v4l2_control *wanted = client->controls;
	struct v4l2_format format =
		client->decoding ?
			make_format(OUTPUT, V4L2_PIX_FMT_H264, 0, 0) :
			make_format(OUTPUT, V4L2_PIX_FMT_YUV420, HEALTHY_WIDTH,
				    HEALTHY_HEIGHT);
	int ret;

	do {
		client->fd = call_open(client->decoding);
	} while (tries_again(client, client->fd));
	if (client->fd < 0)
		return client->fd;

	ret = subscribe(client, V4L2_EVENT_EOS);
	if (!ret && client->decoding)
		ret = subscribe(client, V4L2_EVENT_SOURCE_CHANGE);
	while (!ret && wanted && wanted->id) {
		struct v4l2_control control = *wanted++;

		ret = client_ioctl(client, VIDIOC_S_CTRL, &control);
	}
	ret = ret ?: client_ioctl(client, VIDIOC_S_FMT, &format);
	ret = ret ?: allocate(client, OUTPUT, 1);
	return ret < 0 ? ret : map(client, OUTPUT, 0, &client->input);
}

void client_close(struct client *client)
{
	unmap(&client->input);
	for (u32 i = 0; i < CAPTURE_BUFFERS; i++)
		unmap(&client->captures[i]);
	if (client->fd >= 0)
		call_close(client->fd);
}

static int drain(struct client *client)
{
	struct v4l2_decoder_cmd decoder = { V4L2_DEC_CMD_STOP };
	struct v4l2_encoder_cmd encoder = { V4L2_ENC_CMD_STOP };

	return client->decoding ?
		       client_ioctl(client, VIDIOC_DECODER_CMD, &decoder) :
		       client_ioctl(client, VIDIOC_ENCODER_CMD, &encoder);
}

/* Takes the next part off @rest. */
static int send_part(struct client *client, struct bytes *rest)
{
	struct buffer buffer = make_buffer(OUTPUT, memory_of(client, OUTPUT),
					   0);
	u32 most = client->decoding ? client->chunk ?: MAX_STREAM_SIZE :
				      HEALTHY_FRAME_SIZE;
	u32 size = kavc_min(rest->size, most);
	int ret;

	memcpy(client->input.data, rest->data, size);
	rest->data += size;
	rest->size -= size;
	buffer.planes[0].bytesused = size;
	buffer.planes[0].length = client->input.size;
	buffer.planes[0].m.fd = client->import;
	client->input_queued = true;
	ret = on_buffer(client, VIDIOC_QBUF, &buffer);
	return ret || rest->size ? ret : drain(client);
}

static int reclaim_input(struct client *client)
{
	struct buffer buffer = make_buffer(OUTPUT, memory_of(client, OUTPUT),
					   0);
	int ret = on_buffer(client, VIDIOC_DQBUF, &buffer);

	client->input_queued = ret;
	return ret == -EAGAIN ? 0 : ret;
}

static int take_events(struct client *client)
{
	struct v4l2_event event;
	int ret;

	while (!(ret = client_ioctl(client, VIDIOC_DQEVENT, &event))) {
		if (event.type == V4L2_EVENT_EOS)
			client->ended |= !client->capture_on;
		else if (client->capture_on)
			client->changing = true;
		else
			ret = start_capture(client);
		if (ret || !event.pending)
			break;
	}
	return ret == -ENOENT ? 0 : ret;
}

/* The event that says why has come before this buffer. */
static int take_last(struct client *client, u32 index)
{
	int ret = take_events(client);

	if (ret)
		return ret;
	if (!client->changing) {
		client->ended = true;
		return queue_capture(client, index);
	}
	client->changing = false;
	return client_stop_capture(client) ?: start_capture(client);
}

static int take_capture(struct client *client)
{
	struct buffer buffer = make_buffer(CAPTURE, V4L2_MEMORY_MMAP, 0);
	int ret = on_buffer(client, VIDIOC_DQBUF, &buffer);
	u32 index = buffer.v4l2.index, used = buffer.planes[0].bytesused;
	u32 flags = buffer.v4l2.flags;

	if (ret)
		return ret;
	if (index >= client->capture_count ||
	    used > client->captures[index].size)
		die("DQBUF gives %u bytes in buffer %u", used, index);
	if (flags & V4L2_BUF_FLAG_LAST)
		return take_last(client, index);

	client->frames++;
	client->damaged += !!(flags & V4L2_BUF_FLAG_ERROR);
	client->digest = add_to_digest(client->digest + (flags & RESULT_FLAGS),
				       client->captures[index].data, used);
	if (client->take)
		client->take(client, client->captures[index], used);
	return queue_capture(client, index);
}

static int advance(struct client *client, struct bytes *rest)
{
	int ret = 0, events = POLLIN | POLLPRI;

	if (rest->size && !client->input_queued)
		return send_part(client, rest);

	events = call_poll(client->fd, events | (rest->size ? POLLOUT : 0), -1);
	if (events < 0)
		return events;
	if (events & POLLPRI)
		return take_events(client);
	if (events & POLLERR)
		return -EIO;
	if (events & POLLOUT && rest->size)
		ret = reclaim_input(client);
	while (!ret && events & POLLIN && !client->ended)
		ret = take_capture(client);
	return ret == -EAGAIN ? 0 : ret;
}

static int read_failure(struct client *client)
{
	struct v4l2_ext_control control = { .id = V4L2_CID_KAVC_FAILURE,
					    .size = sizeof(client->failure),
					    .string = client->failure };
	struct v4l2_ext_controls controls = { .count = 1,
					      .controls = &control };

	return client_ioctl(client, VIDIOC_G_EXT_CTRLS, &controls);
}

/* Leaves no event of this stream for the next. */
static int finish(struct client *client, bool failed)
{
	int ret = read_failure(client);

	if (!ret && failed && !*client->failure)
		die("the session has failed, and gives no cause");
	ret = ret ?: on_queue(client, VIDIOC_STREAMOFF, OUTPUT);
	ret = ret ?: take_events(client);
	if (ret || !*client->failure)
		return ret;
	return client_stop_capture(client) ?: -EIO;
}

int client_code(struct client *client, struct bytes input)
{
	/* The watchdog would not see a poll() that returns at once, for ever. */
	time_t deadline = time(NULL) + 2 * HANG_SECONDS;
	int ret;

	client->input_queued = false;
	client->ended = false;
	client->frames = 0;
	client->damaged = 0;
	client->digest = 0;

	ret = on_queue(client, VIDIOC_STREAMON, OUTPUT);
	if (!ret && !client->capture_on &&
	    (client->capture_count || !client->decoding))
		ret = start_capture(client);
	if (!ret && !input.size)
		ret = drain(client);
	for (u32 turn = 1; !ret && !client->ended; turn++) {
		ret = advance(client, &input);
		if (turn % 1024 == 0 && time(NULL) > deadline)
			die("the stream does not end");
	}
	return ret && ret != -EIO ? ret : finish(client, ret);
}
