// SPDX-License-Identifier: GPL-2.0
/* Encodes through a node, as the kernel's dev-encoder.rst describes. */
#include "backend.h"
#include "report.h"
#include "uapi/kavc.h"

/* One with the driver, one being filled or emptied, and one between. */
#define BUFFERS 3

/* Every one of them: a node's defaults are not the core's. */
static int set_controls(struct kavc_node *node,
			const struct kavc_encoder_params *p)
{
	bool by_bitrate = p->rate_mode == KAVC_RATE_BITRATE;
	bool has_aspect = p->sample_aspect.num;
	const struct {
		u32 id;
		s32 value;
		bool skip;
	} controls[] = {
		{ V4L2_CID_KAVC_PRESET, V4L2_KAVC_PRESET_FAST },
		{ V4L2_CID_KAVC_LOW_DELAY, p->low_delay },
		{ V4L2_CID_KAVC_TUNE_PSNR, p->tune_psnr },
		{ V4L2_CID_KAVC_PARTITIONS, p->partitions },
		{ V4L2_CID_KAVC_SEARCH_RANGE, p->search_range },
		{ V4L2_CID_KAVC_COLOUR_PRIMARIES, p->colour.primaries },
		{ V4L2_CID_KAVC_COLOUR_TRANSFER, p->colour.transfer },
		{ V4L2_CID_KAVC_COLOUR_MATRIX, p->colour.matrix },
		{ V4L2_CID_KAVC_COLOUR_FULL_RANGE, p->colour.full_range },
		{ V4L2_CID_MPEG_VIDEO_H264_PROFILE,
		  V4L2_MPEG_VIDEO_H264_PROFILE_CONSTRAINED_BASELINE },
		{ V4L2_CID_MPEG_VIDEO_H264_LEVEL,
		  V4L2_MPEG_VIDEO_H264_LEVEL_1_0 },
		{ V4L2_CID_MPEG_VIDEO_FRAME_RC_ENABLE, by_bitrate },
		{ V4L2_CID_MPEG_VIDEO_BITRATE, p->bitrate, !by_bitrate },
		{ V4L2_CID_MPEG_VIDEO_H264_MIN_QP, p->qp_min },
		{ V4L2_CID_MPEG_VIDEO_H264_MAX_QP, p->qp_max },
		{ V4L2_CID_MPEG_VIDEO_H264_I_FRAME_QP, p->qp_i },
		{ V4L2_CID_MPEG_VIDEO_H264_P_FRAME_QP, p->qp_p },
		{ V4L2_CID_MPEG_VIDEO_GOP_SIZE, p->gop },
		{ V4L2_CID_MPEG_VIDEO_H264_I_PERIOD, 0 },
		{ V4L2_CID_MPEG_VIDEO_REF_NUMBER_FOR_PFRAMES, p->refs },
		{ V4L2_CID_MPEG_VIDEO_REPEAT_SEQ_HEADER, p->repeat_headers },
		{ V4L2_CID_MPEG_VIDEO_H264_VUI_SAR_ENABLE, has_aspect },
		{ V4L2_CID_MPEG_VIDEO_H264_VUI_SAR_IDC,
		  V4L2_MPEG_VIDEO_H264_VUI_SAR_IDC_EXTENDED, !has_aspect },
		{ V4L2_CID_MPEG_VIDEO_H264_VUI_EXT_SAR_WIDTH,
		  p->sample_aspect.num, !has_aspect },
		{ V4L2_CID_MPEG_VIDEO_H264_VUI_EXT_SAR_HEIGHT,
		  p->sample_aspect.den, !has_aspect },
	};

	for (size_t i = 0; i < KAVC_COUNT(controls); i++)
		if (!controls[i].skip &&
		    kavc_node_set(node, controls[i].id, controls[i].value))
			return KAVC_FAILED;
	return KAVC_DONE;
}

static int set_formats(struct kavc_node *node, const struct kavc_encoding *job)
{
	const struct v4l2_pix_format *taken = &node->output.format;
	struct v4l2_pix_format format = {
		.width = job->params.width,
		.height = job->params.height,
		.pixelformat = V4L2_PIX_FMT_H264,
		.field = V4L2_FIELD_NONE,
	};

	if (kavc_queue_set_format(node, &node->capture, &format))
		return KAVC_FAILED;
	format.pixelformat = kavc_layout_fourcc(job->options->layout);
	if (kavc_queue_set_format(node, &node->output, &format))
		return KAVC_FAILED;
	if (taken->width != format.width || taken->height != format.height)
		return kavc_failed(
			"%s does not take %ux%u; its nearest is %ux%u",
			node->path, format.width, format.height, taken->width,
			taken->height);
	return KAVC_DONE;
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

static int send_frame(struct kavc_node *node, struct kavc_encoding *job,
		      struct kavc_buffer *buffer)
{
	struct v4l2_encoder_cmd stop = { .cmd = V4L2_ENC_CMD_STOP };
	struct kavc_picture picture = {
		.layout = job->options->layout,
		.width = job->params.width,
		.height = job->params.height,
	};

	if (kavc_queue_view(node, &node->output, buffer, &picture) ||
	    kavc_frame_read(&job->reader, &picture))
		return KAVC_FAILED;
	if (job->reader.ended)
		return kavc_node_ioctl(node, VIDIOC_ENCODER_CMD, &stop);
	if (kavc_encoding_wants_key(job) &&
	    kavc_node_suggest(node, V4L2_CID_MPEG_VIDEO_FORCE_KEY_FRAME, 0))
		return KAVC_FAILED;
	return kavc_queue_put(node, &node->output, buffer,
			      node->output.format.sizeimage);
}

/* Sends a frame if it can, or else waits until something has changed. */
static int advance(struct kavc_node *node, struct kavc_encoding *job)
{
	const struct kavc_input *input = job->reader.input;
	struct kavc_buffer *spare;

	if (kavc_queue_reclaim(node))
		return KAVC_FAILED;
	spare = kavc_queue_spare(&node->output);
	if (!spare || job->reader.ended)
		return kavc_node_wait(node, -1);
	if (!input->size && !kavc_input_ready(input))
		return kavc_node_wait(node, input->fd);
	return send_frame(node, job, spare);
}

static int stream(struct kavc_node *node, struct kavc_encoding *job)
{
	for (;;) {
		struct kavc_done done;

		if (kavc_queue_take(node, &node->capture, &done))
			return KAVC_FAILED;
		if (!done.buffer) {
			if (advance(node, job))
				return KAVC_FAILED;
			continue;
		}
		if (done.flags & V4L2_BUF_FLAG_ERROR)
			return kavc_node_failed(node, "encoding", -EIO);
		if (done.size &&
		    kavc_encoding_put_packet(job, done.buffer->data, done.size))
			return KAVC_FAILED;
		if (done.flags & V4L2_BUF_FLAG_LAST)
			return KAVC_DONE;
		if (kavc_queue_put(node, &node->capture, done.buffer, 0))
			return KAVC_FAILED;
	}
}

int kavc_node_encode(struct kavc_backend *backend, struct kavc_encoding *job)
{
	struct kavc_node *node = &backend->node;

	if (set_formats(node, job) ||
	    set_frame_rate(node, job->params.frame_rate) ||
	    set_controls(node, &job->params) ||
	    kavc_queue_start(node, &node->output, BUFFERS) ||
	    kavc_queue_start(node, &node->capture, BUFFERS) ||
	    stream(node, job))
		return KAVC_FAILED;
	if (job->packets != job->reader.count)
		return kavc_failed("%s returned %llu of %llu frames",
				   node->path, job->packets, job->reader.count);
	return KAVC_DONE;
}
