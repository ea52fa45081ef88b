// SPDX-License-Identifier: GPL-2.0
/* The controls that the video encoder has for all of its formats. */
#include "encoder_controls.h"
#include "session.h"

#define DEFAULT_BITRATE 4000000
#define DEFAULT_GOP_SIZE 60
/* With its RTP headers, such a slice fits any usual MTU. */
#define DEFAULT_SLICE_BYTES 1200
/* GStreamer keeps a frame's buffer until it is coded, and has only 32. */
#define MAX_PRESET_LOOKAHEAD 30

#define RATE_MODES                               \
	(BIT(V4L2_MPEG_VIDEO_BITRATE_MODE_VBR) | \
	 BIT(V4L2_MPEG_VIDEO_BITRATE_MODE_CBR) | \
	 BIT(V4L2_MPEG_VIDEO_BITRATE_MODE_CQ))
#define SKIP_MODES                                       \
	(BIT(V4L2_MPEG_VIDEO_FRAME_SKIP_MODE_DISABLED) | \
	 BIT(V4L2_MPEG_VIDEO_FRAME_SKIP_MODE_BUF_LIMIT))
#define SLICE_MODES GENMASK(V4L2_MPEG_VIDEO_MULTI_SLICE_MODE_MAX_BYTES, 0)

KAVC_ASSERT_SAME(V4L2_KAVC_PARTITION_16X16, KAVC_PARTITION_16X16);
KAVC_ASSERT_SAME(V4L2_KAVC_PARTITION_16X8, KAVC_PARTITION_16X8);
KAVC_ASSERT_SAME(V4L2_KAVC_PARTITION_8X16, KAVC_PARTITION_8X16);
KAVC_ASSERT_SAME(V4L2_KAVC_PARTITION_8X8, KAVC_PARTITION_8X8);
KAVC_ASSERT_SAME(V4L2_KAVC_PARTITION_8X4, KAVC_PARTITION_8X4);
KAVC_ASSERT_SAME(V4L2_KAVC_PARTITION_4X8, KAVC_PARTITION_4X8);
KAVC_ASSERT_SAME(V4L2_KAVC_PARTITION_4X4, KAVC_PARTITION_4X4);

static int press_force_key(struct v4l2_ctrl *ctrl)
{
	struct kavc_session *session =
		container_of(ctrl->handler, typeof(*session), controls.handler);

	atomic_set(&session->force_key, true);
	return 0;
}

static const struct v4l2_ctrl_ops force_key_ops = { .s_ctrl = press_force_key };

/* For a cluster of two, of which each follows the other. */
static int try_alias(struct v4l2_ctrl *first)
{
	struct v4l2_ctrl *second = first->cluster[1];

	if (second->is_new &&
	    (!first->is_new || second->val != second->cur.val))
		first->val = second->val;
	second->val = first->val;
	return 0;
}

static int set_alias(struct v4l2_ctrl *first)
{
	return 0;
}

static const struct v4l2_ctrl_ops alias_ops = {
	.try_ctrl = try_alias,
	.s_ctrl = set_alias,
};

static const struct v4l2_ctrl_config partitions = {
	.id = V4L2_CID_KAVC_PARTITIONS,
	.name = "Partitions",
	.type = V4L2_CTRL_TYPE_BITMASK,
	.max = KAVC_PARTITION_ALL,
};

/* A menu that clients may set, to its one value. */
static void add_fixed_menu(struct kavc_encoder_controls *own, u32 id, u8 value)
{
	kavc_add_menu(own, id, BIT(value), value);
}

static void add_rate_controls(struct kavc_encoder_controls *own)
{
	struct kavc_encoder_params defaults;

	kavc_encoder_defaults(&defaults, KAVC_PRESET_FAST);

	/* On, because most clients set a bitrate and nothing else. */
	own->rate_control =
		kavc_add_standard(own, V4L2_CID_MPEG_VIDEO_FRAME_RC_ENABLE, 0,
				  1, 1);
	own->rate_mode = kavc_add_menu(own, V4L2_CID_MPEG_VIDEO_BITRATE_MODE,
				       RATE_MODES,
				       V4L2_MPEG_VIDEO_BITRATE_MODE_VBR);
	own->bitrate = kavc_add_standard(own, V4L2_CID_MPEG_VIDEO_BITRATE,
					 KAVC_ENCODER_MIN_BITRATE,
					 KAVC_ENCODER_MAX_BITRATE,
					 DEFAULT_BITRATE);
	own->quality =
		kavc_add_standard(own, V4L2_CID_MPEG_VIDEO_CONSTANT_QUALITY, 1,
				  100, V4L2_KAVC_QUALITY_OF_CRF(defaults.crf));
	own->vbv_size = kavc_add_standard(own, V4L2_CID_MPEG_VIDEO_VBV_SIZE, 0,
					  KAVC_MAX_KILOBYTES, 0);
	own->frame_skip =
		kavc_add_menu(own, V4L2_CID_MPEG_VIDEO_FRAME_SKIP_MODE,
			      SKIP_MODES,
			      V4L2_MPEG_VIDEO_FRAME_SKIP_MODE_DISABLED);
}

static void add_tool_controls(struct kavc_encoder_controls *own)
{
	own->tune_psnr = kavc_add_private(own, V4L2_CID_KAVC_TUNE_PSNR,
					  "Tune for PSNR", 0, 1, 0);
	own->partitions = v4l2_ctrl_new_custom(&own->common->handler,
					       &partitions, NULL);
	own->search_range = kavc_add_private(own, V4L2_CID_KAVC_SEARCH_RANGE,
					     "Search Range", 0,
					     KAVC_ENCODER_MAX_SEARCH_RANGE, 0);
	own->refs =
		kavc_add_standard(own,
				  V4L2_CID_MPEG_VIDEO_REF_NUMBER_FOR_PFRAMES, 0,
				  KAVC_ENCODER_MAX_REFS, 0);
}

static void add_slice_controls(struct kavc_encoder_controls *own)
{
	own->slice_mode =
		kavc_add_menu(own, V4L2_CID_MPEG_VIDEO_MULTI_SLICE_MODE,
			      SLICE_MODES,
			      V4L2_MPEG_VIDEO_MULTI_SLICE_MODE_SINGLE);
	own->slice_mbs =
		kavc_add_standard(own, V4L2_CID_MPEG_VIDEO_MULTI_SLICE_MAX_MB,
				  1, KAVC_MAX_MBS, KAVC_MAX_MBS);
	own->slice_bytes =
		kavc_add_standard(own,
				  V4L2_CID_MPEG_VIDEO_MULTI_SLICE_MAX_BYTES,
				  KAVC_ENCODER_MIN_SLICE_BYTES, S32_MAX,
				  DEFAULT_SLICE_BYTES);
	own->refresh_period =
		kavc_add_standard(own, V4L2_CID_MPEG_VIDEO_INTRA_REFRESH_PERIOD,
				  0, KAVC_ENCODER_MAX_REFRESH, 0);
	own->refresh_mbs =
		kavc_add_standard(own,
				  V4L2_CID_MPEG_VIDEO_CYCLIC_INTRA_REFRESH_MB,
				  0, KAVC_MAX_MBS, 0);
	add_fixed_menu(own, V4L2_CID_MPEG_VIDEO_INTRA_REFRESH_PERIOD_TYPE,
		       V4L2_CID_MPEG_VIDEO_INTRA_REFRESH_PERIOD_TYPE_CYCLIC);
}

static void add_structure_controls(struct kavc_encoder_controls *own)
{
	own->gop_size = kavc_add_standard(own, V4L2_CID_MPEG_VIDEO_GOP_SIZE, 0,
					  S32_MAX, DEFAULT_GOP_SIZE);
	own->scene_cuts = kavc_add_override(own, V4L2_CID_KAVC_SCENE_CUTS,
					    "Scene Cuts", 1);
	own->low_delay = kavc_add_private(own, V4L2_CID_KAVC_LOW_DELAY,
					  "Low Delay", 0, 1, 1);
	own->bframes = kavc_add_standard(own, V4L2_CID_MPEG_VIDEO_B_FRAMES, 0,
					 KAVC_ENCODER_MAX_BFRAMES, 0);
	own->lookahead = kavc_add_override(own, V4L2_CID_KAVC_LOOKAHEAD,
					   "Lookahead",
					   KAVC_ENCODER_MAX_LOOKAHEAD);
	v4l2_ctrl_new_std(&own->common->handler, &force_key_ops,
			  V4L2_CID_MPEG_VIDEO_FORCE_KEY_FRAME, 0, 0, 0, 0);
}

static void add_header_controls(struct kavc_encoder_controls *own)
{
	struct v4l2_ctrl_handler *handler = &own->common->handler;

	/* FFmpeg and GStreamer would count a buffer of headers as a frame. */
	add_fixed_menu(own, V4L2_CID_MPEG_VIDEO_HEADER_MODE,
		       V4L2_MPEG_VIDEO_HEADER_MODE_JOINED_WITH_1ST_FRAME);
	own->repeat_headers[0] =
		v4l2_ctrl_new_std(handler, &alias_ops,
				  V4L2_CID_MPEG_VIDEO_REPEAT_SEQ_HEADER, 0, 1,
				  1, 1);
	own->repeat_headers[1] =
		v4l2_ctrl_new_std(handler, &alias_ops,
				  V4L2_CID_MPEG_VIDEO_PREPEND_SPSPPS_TO_IDR, 0,
				  1, 1, 1);
	if (!handler->error)
		v4l2_ctrl_cluster(2, own->repeat_headers);
}

static void add_video(struct kavc_encoder_controls *own)
{
	add_tool_controls(own);
	add_rate_controls(own);
	add_slice_controls(own);
	add_structure_controls(own);
	add_header_controls(own);
}

static void read_tools(const struct kavc_encoder_controls *own,
		       struct kavc_encoder_params *params)
{
	params->tune_psnr = own->tune_psnr->cur.val;
	params->partitions = own->partitions->cur.val ?: params->partitions;
	params->search_range = own->search_range->cur.val ?:
							    params->search_range;
	params->refs = own->refs->cur.val ?: params->refs;
}

static enum kavc_rate_mode
read_rate_mode(const struct kavc_encoder_controls *own)
{
	if (!own->rate_control->cur.val)
		return KAVC_RATE_QP;

	switch (own->rate_mode->cur.val) {
	case V4L2_MPEG_VIDEO_BITRATE_MODE_CBR:
		return KAVC_RATE_CBR;
	case V4L2_MPEG_VIDEO_BITRATE_MODE_CQ:
		return KAVC_RATE_QUALITY;
	default:
		return KAVC_RATE_BITRATE;
	}
}

static void read_rate(const struct kavc_encoder_controls *own,
		      struct kavc_encoder_params *params)
{
	params->rate_mode = read_rate_mode(own);
	params->bitrate = own->bitrate->cur.val;
	params->vbv_size = own->vbv_size->cur.val * KAVC_BITS_PER_KILOBYTE;
	params->frame_skip = own->frame_skip->cur.val;
}

static void read_slices(const struct kavc_encoder_controls *own,
			struct kavc_encoder_params *params)
{
	s32 mode = own->slice_mode->cur.val;

	if (mode == V4L2_MPEG_VIDEO_MULTI_SLICE_MODE_SINGLE)
		return;

	/* In either mode, which is the only way to have both limits. */
	if (own->slice_mbs->cur.val < KAVC_MAX_MBS)
		params->slice_mbs = own->slice_mbs->cur.val;
	if (mode == V4L2_MPEG_VIDEO_MULTI_SLICE_MODE_MAX_BYTES)
		params->slice_bytes = own->slice_bytes->cur.val;
}

static u32 read_refresh(const struct kavc_encoder_controls *own,
			const struct kavc_encoder_params *params)
{
	u32 mbs = DIV_ROUND_UP(params->width, KAVC_MB_SIZE) *
		  DIV_ROUND_UP(params->height, KAVC_MB_SIZE);
	u32 per_frame = own->refresh_mbs->cur.val;

	if (own->refresh_period->cur.val || !per_frame)
		return own->refresh_period->cur.val;
	return min_t(u32, DIV_ROUND_UP(mbs, per_frame),
		     KAVC_ENCODER_MAX_REFRESH);
}

static void read_delay(const struct kavc_encoder_controls *own,
		       struct kavc_encoder_params *params)
{
	u32 usual = min_t(u32, params->lookahead, MAX_PRESET_LOOKAHEAD);
	bool may_reorder = !params->frame_skip && !params->intra_refresh;

	params->low_delay = own->low_delay->cur.val;
	params->bframes = may_reorder ? own->bframes->cur.val : 0;
	params->lookahead = kavc_read_override(own->lookahead,
					       params->low_delay ? 0 : usual);
}

static void read_video(const struct kavc_encoder_controls *own,
		       struct kavc_encoder_params *params)
{
	read_tools(own, params);
	read_rate(own, params);
	read_slices(own, params);
	params->gop = own->gop_size->cur.val;
	params->scene_cuts = kavc_read_override(own->scene_cuts,
						params->scene_cuts);
	params->intra_refresh = read_refresh(own, params);
	read_delay(own, params);
	params->repeat_headers = own->repeat_headers[0]->cur.val;
}

const struct kavc_control_group kavc_video_controls = { add_video, read_video };
