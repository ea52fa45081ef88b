// SPDX-License-Identifier: GPL-2.0
/* Decodes through a node, as the kernel's dev-decoder.rst describes. */
#include <stdlib.h>
#include <string.h>

#include "backend.h"
#include "report.h"
#include "uapi/kavc.h"

/* The driver keeps its references to itself, so a few will do. */
#define BUFFERS 4

/**
 * struct session - a decoding on a node
 * @node: the node
 * @job: the job
 * @video: what the frames in the CAPTURE buffers are like
 * @format: that in which they are to be put
 * @planar: a copy for YM24, which the node has only as NV24
 * @has_format: the first source change has come
 * @changing: a later one has come, so the next LAST is not the end
 * @draining: V4L2_DEC_CMD_STOP is sent
 * @finished: its LAST has come
 */
struct session {
	struct kavc_node *node;
	struct kavc_decoding *job;
	struct kavc_video video;
	const struct kavc_raw_format *format;
	struct kavc_picture planar;
	bool has_format;
	bool changing;
	bool draining;
	bool finished;
};

static int get_ratio(struct kavc_node *node, u32 num_id, u32 den_id,
		     struct kavc_ratio *ratio)
{
	s64 num, den;

	if (kavc_node_get(node, num_id, &num) ||
	    kavc_node_get(node, den_id, &den))
		return KAVC_FAILED;
	*ratio = (struct kavc_ratio){ num, den };
	return KAVC_DONE;
}

static int describe(struct kavc_node *node, struct kavc_video *video)
{
	struct v4l2_selection visible = {
		.type = V4L2_BUF_TYPE_VIDEO_CAPTURE,
		.target = V4L2_SEL_TGT_COMPOSE,
	};
	s64 full_range;

	if (kavc_node_ioctl(node, VIDIOC_G_SELECTION, &visible) ||
	    kavc_node_get(node, V4L2_CID_KAVC_COLOUR_FULL_RANGE, &full_range) ||
	    get_ratio(node, V4L2_CID_KAVC_FRAME_RATE_NUM,
		      V4L2_CID_KAVC_FRAME_RATE_DEN, &video->frame_rate) ||
	    get_ratio(node, V4L2_CID_KAVC_SAMPLE_ASPECT_NUM,
		      V4L2_CID_KAVC_SAMPLE_ASPECT_DEN, &video->sample_aspect))
		return KAVC_FAILED;
	video->width = visible.r.width;
	video->height = visible.r.height;
	video->colour.full_range = full_range > 0;
	return KAVC_DONE;
}

static int choose_format(struct session *s)
{
	static const enum kavc_chroma chromas[] = {
		[V4L2_JPEG_CHROMA_SUBSAMPLING_444] = KAVC_CHROMA_444,
		[V4L2_JPEG_CHROMA_SUBSAMPLING_422] = KAVC_CHROMA_422,
		[V4L2_JPEG_CHROMA_SUBSAMPLING_420] = KAVC_CHROMA_420,
		[V4L2_JPEG_CHROMA_SUBSAMPLING_GRAY] = KAVC_CHROMA_GREY,
	};
	s64 item = V4L2_JPEG_CHROMA_SUBSAMPLING_420;

	if (s->job->feed.codec == KAVC_CODEC_JPEG &&
	    kavc_node_get(s->node, V4L2_CID_JPEG_CHROMA_SUBSAMPLING, &item))
		return KAVC_FAILED;
	return kavc_decoding_choose_format(s->job, chromas[item], &s->format);
}

static bool needs_splitting(const struct session *s)
{
	return s->format->layout == KAVC_LAYOUT_I444;
}

static int set_raw_format(struct session *s)
{
	struct kavc_queue *queue = &s->node->capture;
	struct v4l2_pix_format format = {
		.width = queue->format.width,
		.height = queue->format.height,
		.field = queue->format.field,
	};

	if (choose_format(s))
		return KAVC_FAILED;
	format.pixelformat = needs_splitting(s) ?
				     V4L2_PIX_FMT_NV24 :
				     kavc_raw_format_fourcc(s->format);
	return kavc_queue_set_format(s->node, queue, &format);
}

static int set_up_capture(struct session *s)
{
	struct kavc_node *node = s->node;
	struct kavc_queue *queue = &node->capture;

	if (kavc_queue_stop(node, queue) || kavc_queue_get_format(node, queue))
		return KAVC_FAILED;
	/* Any format will do for frames that nobody looks at. */
	if (!s->job->options->null && s->has_format && set_raw_format(s))
		return KAVC_FAILED;
	s->changing = false;
	return describe(node, &s->video) ?:
					   kavc_queue_start(node, queue, BUFFERS);
}

static int take_events(struct session *s)
{
	struct v4l2_event event;

	/* Source changes are all that we subscribe to. */
	while (!kavc_node_try(s->node, VIDIOC_DQEVENT, &event)) {
		s->changing = true;
		if (!s->has_format) {
			s->has_format = true;
			return set_up_capture(s);
		}
	}
	return KAVC_DONE;
}

static enum kavc_field_order field_order(u32 field)
{
	switch (field) {
	case V4L2_FIELD_INTERLACED:
	case V4L2_FIELD_INTERLACED_TB:
		return KAVC_TOP_FIRST;
	case V4L2_FIELD_INTERLACED_BT:
		return KAVC_BOTTOM_FIRST;
	default:
		return KAVC_PROGRESSIVE;
	}
}

/* Makes @picture, which is NV24, a view of a planar copy. */
static int split_chroma(struct session *s, struct kavc_picture *picture)
{
	struct kavc_picture *to = &s->planar;

	if ((to->width != picture->width || to->height != picture->height) &&
	    kavc_picture_alloc(to, KAVC_LAYOUT_I444, picture->width,
			       picture->height))
		return KAVC_FAILED;
	for (size_t y = 0; y < to->height; y++) {
		const u8 *pairs = picture->plane[1] + y * picture->stride[1];
		u8 *cb = to->plane[1] + y * to->stride[1];
		u8 *cr = to->plane[2] + y * to->stride[2];

		for (u32 x = 0; x < to->width; x++) {
			cb[x] = pairs[2 * x];
			cr[x] = pairs[2 * x + 1];
		}
	}
	picture->layout = to->layout;
	for (int i = 1; i < 3; i++) {
		picture->plane[i] = to->plane[i];
		picture->stride[i] = to->stride[i];
	}
	return KAVC_DONE;
}

static int view_frame(struct session *s, const struct kavc_buffer *buffer,
		      struct kavc_picture *picture)
{
	*picture = (struct kavc_picture){
		.layout = needs_splitting(s) ? KAVC_LAYOUT_NV24 :
					       s->format->layout,
		.width = s->video.width,
		.height = s->video.height,
	};
	if (kavc_queue_view(s->node, &s->node->capture, buffer, picture))
		return KAVC_FAILED;
	return needs_splitting(s) ? split_chroma(s, picture) : KAVC_DONE;
}

static int put_frame(struct session *s, const struct kavc_done *done)
{
	struct kavc_picture picture = {};

	s->video.field_order = field_order(done->field);
	if (!s->job->options->null && view_frame(s, done->buffer, &picture))
		return KAVC_FAILED;
	return kavc_decoding_put_frame(s->job, &s->video, &picture,
				       done->flags & V4L2_BUF_FLAG_ERROR);
}

static int handle_capture(struct session *s, const struct kavc_done *done)
{
	if (done->size && done->cookie != KAVC_FEED_HIDDEN &&
	    put_frame(s, done))
		return KAVC_FAILED;
	if (!(done->flags & V4L2_BUF_FLAG_LAST))
		return kavc_queue_put(s->node, &s->node->capture, done->buffer,
				      0);
	if (done->flags & V4L2_BUF_FLAG_ERROR && !done->size)
		return kavc_node_failed(s->node, "decoding", -EIO);

	/* A source change is announced before its LAST. */
	if (take_events(s))
		return KAVC_FAILED;
	if (s->changing)
		return set_up_capture(s);
	s->finished = true;
	return KAVC_DONE;
}

static int send_chunk(struct session *s, struct kavc_buffer *buffer)
{
	struct kavc_feed *feed = &s->job->feed;
	size_t size;

	if (!feed->size && kavc_feed_next(feed))
		return KAVC_FAILED;
	if (feed->ended)
		return KAVC_DONE;
	size = feed->size < buffer->length ? feed->size : buffer->length;
	memcpy(buffer->data, feed->data, size);
	buffer->cookie = feed->cookie;
	kavc_feed_take(feed, size);
	return kavc_queue_put(s->node, &s->node->output, buffer, size);
}

/* A drain needs CAPTURE to stream, even if the input never gave a format. */
static int end_input(struct session *s)
{
	struct v4l2_decoder_cmd stop = { .cmd = V4L2_DEC_CMD_STOP };
	struct kavc_node *node = s->node;

	if (!node->capture.count && !node->output.queued)
		return set_up_capture(s);
	if (!node->capture.count || s->draining)
		return kavc_node_wait(node, -1);
	s->draining = true;
	return kavc_node_ioctl(node, VIDIOC_DECODER_CMD, &stop);
}

/* Sends a chunk if it can, or else waits until something has changed. */
static int advance(struct session *s)
{
	const struct kavc_feed *feed = &s->job->feed;
	struct kavc_buffer *spare;

	if (kavc_queue_reclaim(s->node) || take_events(s))
		return KAVC_FAILED;
	if (feed->ended)
		return end_input(s);
	spare = kavc_queue_spare(&s->node->output);
	if (!spare)
		return kavc_node_wait(s->node, -1);
	if (!feed->size && !kavc_feed_ready(feed))
		return kavc_node_wait(s->node, feed->input->fd);
	return send_chunk(s, spare);
}

static int stream(struct session *s)
{
	while (!s->finished) {
		struct kavc_done done;

		if (kavc_queue_take(s->node, &s->node->capture, &done))
			return KAVC_FAILED;
		if (done.buffer ? handle_capture(s, &done) : advance(s))
			return KAVC_FAILED;
	}
	kavc_node_get_text(s->node, V4L2_CID_KAVC_DAMAGE, s->job->damage);
	return KAVC_DONE;
}

int kavc_node_decode(struct kavc_backend *backend, struct kavc_decoding *job)
{
	struct kavc_node *node = &backend->node;
	struct v4l2_event_subscription changes = {
		.type = V4L2_EVENT_SOURCE_CHANGE,
	};
	const struct v4l2_pix_format format = {
		.pixelformat = kavc_node_fourcc(node, job->feed.codec),
		.field = V4L2_FIELD_NONE,
	};
	struct session s = { .node = node,
			     .job = job,
			     .format = job->options->format };
	int status;

	_Static_assert(sizeof(job->damage) >= KAVC_TEXT_SIZE, "holds the text");
	if (kavc_node_use_one_buffer(node) ||
	    kavc_node_set(node, V4L2_CID_KAVC_BYTE_STREAM, 1) ||
	    kavc_node_ioctl(node, VIDIOC_SUBSCRIBE_EVENT, &changes) ||
	    kavc_queue_set_format(node, &node->output, &format) ||
	    kavc_queue_start(node, &node->output, BUFFERS))
		return KAVC_FAILED;

	status = stream(&s);
	free(s.planar.plane[0]);
	return status;
}
