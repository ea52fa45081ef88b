// SPDX-License-Identifier: GPL-2.0
/* Encodes through a node, as the kernel's dev-encoder.rst describes. */
#include "backend.h"
#include "report.h"
#include "uapi/kavc.h"

/* One with the driver, one being filled or emptied, and one between. */
#define BUFFERS 3

/* The frame that is read but not yet queued, if @buffer is set. */
struct frame {
	struct kavc_buffer *buffer;
	bool new_rate;
};

/* The node may have made its buffers wider or higher than the picture. */
static int set_crop(struct kavc_node *node, u32 width, u32 height)
{
	struct v4l2_selection crop = {
		.type = V4L2_BUF_TYPE_VIDEO_OUTPUT,
		.target = V4L2_SEL_TGT_CROP,
		.r = { .width = width, .height = height },
	};
	char cause[KAVC_TEXT_SIZE];

	if (kavc_node_ioctl(node, VIDIOC_S_SELECTION, &crop))
		return KAVC_FAILED;
	if (crop.r.width == width && crop.r.height == height)
		return KAVC_DONE;

	kavc_node_get_text(node, V4L2_CID_KAVC_FAILURE, cause);
	if (*cause)
		return kavc_failed("%s: %s", node->path, cause);
	return kavc_failed("%s does not take %ux%u; its nearest is %ux%u",
			   node->path, width, height, crop.r.width,
			   crop.r.height);
}

static int set_formats(struct kavc_node *node, const struct kavc_encoding *job)
{
	struct v4l2_pix_format format = {
		.width = job->params.width,
		.height = job->params.height,
		.pixelformat = kavc_node_fourcc(node, job->params.codec),
		.field = V4L2_FIELD_NONE,
	};

	if (kavc_queue_set_format(node, &node->capture, &format))
		return KAVC_FAILED;
	format.pixelformat = kavc_raw_format_fourcc(job->options->format);
	if (kavc_queue_set_format(node, &node->output, &format))
		return KAVC_FAILED;
	return set_crop(node, format.width, format.height);
}

static int set_frame_rate(struct kavc_node *node, struct kavc_ratio rate)
{
	struct v4l2_streamparm parm = {
		.type = node->output.type,
		.parm.output.timeperframe = { rate.den, rate.num },
	};
	const struct v4l2_fract *taken = &parm.parm.output.timeperframe;

	if (kavc_node_ioctl(node, VIDIOC_S_PARM, &parm))
		return KAVC_FAILED;
	if ((u64)taken->numerator * rate.num !=
	    (u64)taken->denominator * rate.den)
		return kavc_failed(
			"%s does not take %u/%u frames/s; its nearest is %u/%u",
			node->path, rate.num, rate.den, taken->denominator,
			taken->numerator);
	return KAVC_DONE;
}

static struct kavc_picture source_shape(const struct kavc_encoding *job)
{
	return (struct kavc_picture){
		.layout = job->options->format->layout,
		.width = job->params.width,
		.height = job->params.height,
	};
}

static int read_frame(struct kavc_node *node, struct kavc_encoding *job,
		      struct kavc_buffer *buffer, struct frame *frame)
{
	struct v4l2_encoder_cmd stop = { .cmd = V4L2_ENC_CMD_STOP };
	struct kavc_picture picture = source_shape(job);

	if (kavc_queue_view(node, &node->output, buffer, &picture) ||
	    kavc_encoding_read(job, &picture))
		return KAVC_FAILED;
	if (job->source.ended)
		return kavc_node_ioctl(node, VIDIOC_ENCODER_CMD, &stop);
	buffer->cookie = job->source.count - 1;
	frame->buffer = buffer;
	frame->new_rate = kavc_encoding_change_rate(job);
	return KAVC_DONE;
}

static int send_frame(struct kavc_node *node, struct kavc_encoding *job,
		      struct frame *frame)
{
	struct kavc_buffer *buffer = frame->buffer;

	/* A control holds from the next frame that the node takes in. */
	if (frame->new_rate && node->output.queued)
		return kavc_node_wait(node, -1);
	if (frame->new_rate && kavc_node_set_rate(node, &job->params))
		return KAVC_FAILED;
	if (kavc_encoding_wants_key(job) &&
	    job->params.codec != KAVC_CODEC_JPEG &&
	    kavc_node_suggest(node, V4L2_CID_MPEG_VIDEO_FORCE_KEY_FRAME, 0))
		return KAVC_FAILED;
	frame->buffer = NULL;
	return kavc_queue_put(node, &node->output, buffer,
			      node->output.format.sizeimage);
}

/* Reads or sends a frame if it can, or else waits until something has changed. */
static int advance(struct kavc_node *node, struct kavc_encoding *job,
		   struct frame *frame)
{
	struct kavc_source *source = &job->source;
	struct kavc_picture shape = source_shape(job);
	struct kavc_buffer *spare;
	bool ready;

	if (kavc_queue_reclaim(node))
		return KAVC_FAILED;
	if (frame->buffer)
		return send_frame(node, job, frame);
	spare = kavc_queue_spare(&node->output);
	if (!spare || source->ended)
		return kavc_node_wait(node, -1);
	if (kavc_source_poll(source, &shape, &ready))
		return KAVC_FAILED;
	if (!ready)
		return kavc_node_wait(node, source->input->fd);
	return read_frame(node, job, spare, frame);
}

static int put_packet(struct kavc_encoding *job, const struct kavc_done *done)
{
	const struct kavc_packet packet = {
		.data = done->buffer->data,
		.size = done->size,
		.cookie = done->cookie,
		.key = done->flags & V4L2_BUF_FLAG_KEYFRAME,
	};

	return kavc_encoding_put_packet(job, &packet);
}

static int stream(struct kavc_node *node, struct kavc_encoding *job)
{
	struct frame frame = {};

	for (;;) {
		struct kavc_done done;

		if (kavc_queue_take(node, &node->capture, &done))
			return KAVC_FAILED;
		if (!done.buffer) {
			if (advance(node, job, &frame))
				return KAVC_FAILED;
			continue;
		}
		if (done.flags & V4L2_BUF_FLAG_ERROR)
			return kavc_node_failed(node, "encoding", -EIO);
		if (done.size && put_packet(job, &done))
			return KAVC_FAILED;
		if (done.flags & V4L2_BUF_FLAG_LAST)
			return KAVC_DONE;
		if (kavc_queue_put(node, &node->capture, done.buffer, 0))
			return KAVC_FAILED;
	}
}

/* A new rate waits for the node to take every frame before it. */
static int allow_rate_changes(struct kavc_node *node,
			      const struct kavc_encoding *job)
{
	if (!job->options->rate_change_count)
		return KAVC_DONE;
	return kavc_node_set(node, V4L2_CID_KAVC_MIN_BUFFERS, 0);
}

int kavc_node_encode(struct kavc_backend *backend, struct kavc_encoding *job)
{
	struct kavc_node *node = &backend->node;

	if (kavc_node_use_one_buffer(node) || allow_rate_changes(node, job) ||
	    set_formats(node, job) ||
	    (job->params.codec != KAVC_CODEC_JPEG &&
	     set_frame_rate(node, job->params.frame_rate)) ||
	    kavc_node_set_params(node, &job->params) ||
	    kavc_queue_start(node, &node->output, BUFFERS) ||
	    kavc_queue_start(node, &node->capture, BUFFERS) ||
	    stream(node, job))
		return KAVC_FAILED;
	if (job->packets != job->source.count && !job->params.frame_skip)
		return kavc_failed("%s returned %llu of %llu frames",
				   node->path, job->packets, job->source.count);
	return KAVC_DONE;
}
