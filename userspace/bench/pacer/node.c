// SPDX-License-Identifier: GPL-2.0
/* A race through a node. Each chunk has an OUTPUT buffer of its own. */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "pacer.h"
#include "uapi/kavc.h"
#include "userspace/cli/node.h"

#define PATIENCE_MS 60000

/* The tool's functions have named the cause. */
static void must(int status)
{
	if (status)
		exit(EXIT_FAILURE);
}

static void open_node(struct kavc_node *node, const struct race *race)
{
	if (race->fourcc == V4L2_PIX_FMT_H264) {
		must(kavc_node_open(node, race->device));
		must(kavc_node_use_one_buffer(node));
		must(kavc_node_set(node, V4L2_CID_KAVC_THREADS, 1));
		if (!race->decoding)
			must(kavc_node_set_params(node, &race->params));
		return;
	}
	node->fd = open(race->device, O_RDWR | O_NONBLOCK);
	if (node->fd < 0)
		err(EXIT_FAILURE, "%s", race->device);
	snprintf(node->path, sizeof(node->path), "%s", race->device);
	node->output.type = V4L2_BUF_TYPE_VIDEO_OUTPUT;
	node->capture.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
}

static void set_format(struct kavc_node *node, const struct race *race,
		       struct kavc_queue *queue)
{
	bool coded = (queue == &node->output) == race->decoding;
	const struct v4l2_pix_format format = {
		.width = race->params.width,
		.height = race->params.height,
		.pixelformat = coded ? race->fourcc : V4L2_PIX_FMT_NV12,
		.field = V4L2_FIELD_NONE,
	};

	must(kavc_queue_set_format(node, queue, &format));
}

static void load_frame(struct kavc_node *node, const struct race *race,
		       u32 index)
{
	struct kavc_picture from = race_picture(race, race->chunks[index].data);
	struct kavc_picture to = from;

	must(kavc_queue_view(node, &node->output, &node->output.buffers[index],
			     &to));
	for (int plane = 0; plane < 2; plane++)
		for (size_t y = 0; y < from.height >> plane; y++)
			memcpy(to.plane[plane] + y * to.stride[plane],
			       from.plane[plane] + y * from.stride[plane],
			       from.width);
}

static void preload(struct kavc_node *node, const struct race *race)
{
	must(kavc_queue_start(node, &node->output, race->chunk_count));
	for (u32 i = 0; i < race->chunk_count; i++) {
		struct kavc_buffer *buffer = &node->output.buffers[i];
		const struct chunk *chunk = &race->chunks[i];

		if (i >= node->output.count || buffer->length < chunk->size)
			errx(EXIT_FAILURE, "chunk %u gets no buffer", i);
		if (race->decoding)
			memcpy(buffer->data, chunk->data, chunk->size);
		else
			load_frame(node, race, i);
	}
}

static void send_chunks(struct kavc_node *node, struct race *race)
{
	struct kavc_queue *queue = &node->output;

	while (race_may_send(race) &&
	       !queue->buffers[race->sent % race->chunk_count].queued) {
		u32 index = race_send(race);

		must(kavc_queue_put(node, queue, &queue->buffers[index],
				    race->decoding ? race->chunks[index].size :
						     queue->format.sizeimage));
	}
}

static short wait_for(struct kavc_node *node, short events)
{
	struct pollfd watch = { .fd = node->fd, .events = events };

	if (poll(&watch, 1, PATIENCE_MS) != 1 || watch.revents & POLLERR)
		must(kavc_node_failed(node, "poll", -EIO));
	return watch.revents;
}

static void start_encoder(struct kavc_node *node, const struct race *race)
{
	struct v4l2_selection crop = {
		.type = V4L2_BUF_TYPE_VIDEO_OUTPUT,
		.target = V4L2_SEL_TGT_CROP,
		.r = { 0, 0, race->params.width, race->params.height },
	};

	set_format(node, race, &node->capture);
	set_format(node, race, &node->output);
	must(kavc_node_ioctl(node, VIDIOC_S_SELECTION, &crop));
	preload(node, race);
}

static void start_decoder(struct kavc_node *node, struct race *race)
{
	struct v4l2_event_subscription changes = { V4L2_EVENT_SOURCE_CHANGE };
	struct v4l2_event event;

	must(kavc_node_ioctl(node, VIDIOC_SUBSCRIBE_EVENT, &changes));
	set_format(node, race, &node->output);
	preload(node, race);
	send_chunks(node, race);
	wait_for(node, POLLPRI);
	must(kavc_node_ioctl(node, VIDIOC_DQEVENT, &event));
	set_format(node, race, &node->capture);
}

static void take_result(struct kavc_node *node, struct race *race)
{
	struct kavc_done done;

	must(kavc_queue_take(node, &node->capture, &done));
	if (!done.buffer || done.flags & V4L2_BUF_FLAG_ERROR)
		must(kavc_node_failed(node, "coding", -EIO));
	race_take(race, done.buffer->data, done.size);
	must(kavc_queue_put(node, &node->capture, done.buffer, 0));
}

void race_through_node(struct race *race)
{
	static struct kavc_node node;

	open_node(&node, race);
	if (race->decoding)
		start_decoder(&node, race);
	else
		start_encoder(&node, race);
	must(kavc_queue_start(&node, &node.capture, RESULT_BUFFERS));

	while (race->done < race->frames) {
		short events;

		send_chunks(&node, race);
		events = wait_for(&node, POLLIN | POLLOUT);
		if (events & POLLIN)
			take_result(&node, race);
		if (events & POLLOUT)
			must(kavc_queue_reclaim(&node));
	}
	kavc_node_close(&node);
}
