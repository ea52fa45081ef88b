// SPDX-License-Identifier: GPL-2.0
/* The encoder's controls: their ranges and defaults. */
#include "encoder_controls.h"
#include "session.h"
#include "uapi/kavc.h"

#define DEFAULT_BITRATE 4000000
#define DEFAULT_GOP_SIZE 60
/* With its RTP headers, such a slice fits any usual MTU. */
#define DEFAULT_SLICE_BYTES 1200

#define PROFILES                                                  \
	(BIT(V4L2_MPEG_VIDEO_H264_PROFILE_BASELINE) |             \
	 BIT(V4L2_MPEG_VIDEO_H264_PROFILE_CONSTRAINED_BASELINE) | \
	 BIT(V4L2_MPEG_VIDEO_H264_PROFILE_MAIN) |                 \
	 BIT(V4L2_MPEG_VIDEO_H264_PROFILE_HIGH))
#define RATE_MODES                               \
	(BIT(V4L2_MPEG_VIDEO_BITRATE_MODE_VBR) | \
	 BIT(V4L2_MPEG_VIDEO_BITRATE_MODE_CBR) | \
	 BIT(V4L2_MPEG_VIDEO_BITRATE_MODE_CQ))
#define SKIP_MODES                                       \
	(BIT(V4L2_MPEG_VIDEO_FRAME_SKIP_MODE_DISABLED) | \
	 BIT(V4L2_MPEG_VIDEO_FRAME_SKIP_MODE_BUF_LIMIT))
#define ENTROPY_MODES GENMASK(V4L2_MPEG_VIDEO_H264_ENTROPY_MODE_CABAC, 0)
#define SLICE_MODES GENMASK(V4L2_MPEG_VIDEO_MULTI_SLICE_MODE_MAX_BYTES, 0)
#define LEVELS GENMASK(V4L2_MPEG_VIDEO_H264_LEVEL_6_2, 0)
#define ASPECTS GENMASK(V4L2_MPEG_VIDEO_H264_VUI_SAR_IDC_EXTENDED, 0)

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

static const char *const preset_names[] = {
	[V4L2_KAVC_PRESET_FAST] = "fast",
	[V4L2_KAVC_PRESET_FASTEST] = "fastest",
	[V4L2_KAVC_PRESET_BALANCED] = "balanced",
	[V4L2_KAVC_PRESET_SLOW] = "slow",
	NULL,
};

static const struct v4l2_ctrl_config preset = {
	.id = V4L2_CID_KAVC_PRESET,
	.name = "Preset",
	.type = V4L2_CTRL_TYPE_MENU,
	.max = V4L2_KAVC_PRESET_SLOW,
	.def = V4L2_KAVC_PRESET_FAST,
	.qmenu = preset_names,
};

static const struct v4l2_ctrl_config low_delay = {
	.id = V4L2_CID_KAVC_LOW_DELAY,
	.name = "Low Delay",
	.type = V4L2_CTRL_TYPE_BOOLEAN,
	.max = 1,
	.step = 1,
	.def = 1,
};

static const struct v4l2_ctrl_config tune_psnr = {
	.id = V4L2_CID_KAVC_TUNE_PSNR,
	.name = "Tune for PSNR",
	.type = V4L2_CTRL_TYPE_BOOLEAN,
	.max = 1,
	.step = 1,
};

static const struct v4l2_ctrl_config partitions = {
	.id = V4L2_CID_KAVC_PARTITIONS,
	.name = "Partitions",
	.type = V4L2_CTRL_TYPE_BITMASK,
	.max = KAVC_PARTITION_ALL,
};

static const struct v4l2_ctrl_config search_range = {
	.id = V4L2_CID_KAVC_SEARCH_RANGE,
	.name = "Search Range",
	.type = V4L2_CTRL_TYPE_INTEGER,
	.max = KAVC_ENCODER_MAX_SEARCH_RANGE,
	.step = 1,
};

static const struct v4l2_ctrl_config vbv_bits = {
	.id = V4L2_CID_KAVC_VBV_BITS,
	.name = "VBV Buffer Bits",
	.type = V4L2_CTRL_TYPE_INTEGER,
	.max = KAVC_ENCODER_MAX_VBV,
	.step = 1,
};

/* A private control that by default leaves the choice to the preset. */
static struct v4l2_ctrl *add_override(struct v4l2_ctrl_handler *handler, u32 id,
				      const char *name, s32 max)
{
	const struct v4l2_ctrl_config config = {
		.id = id,
		.name = name,
		.type = V4L2_CTRL_TYPE_INTEGER,
		.min = V4L2_KAVC_FROM_PRESET,
		.max = max,
		.step = 1,
		.def = V4L2_KAVC_FROM_PRESET,
	};

	return v4l2_ctrl_new_custom(handler, &config, NULL);
}

static struct v4l2_ctrl *add(struct v4l2_ctrl_handler *handler, u32 id, s32 min,
			     s32 max, s32 def)
{
	return v4l2_ctrl_new_std(handler, NULL, id, min, max, 1, def);
}

static struct v4l2_ctrl *add_qp(struct v4l2_ctrl_handler *handler, u32 id,
				s32 def)
{
	return add(handler, id, 0, KAVC_ENCODER_MAX_QP, def);
}

static struct v4l2_ctrl *add_menu(struct v4l2_ctrl_handler *handler, u32 id,
				  unsigned long items, u8 def)
{
	return v4l2_ctrl_new_std_menu(handler, NULL, id, __fls(items), ~items,
				      def);
}

/* A menu that clients may set, to its one value. */
static void add_fixed_menu(struct v4l2_ctrl_handler *handler, u32 id, u8 value)
{
	add_menu(handler, id, BIT(value), value);
}

static void add_rate_controls(struct kavc_encoder_controls *own,
			      struct v4l2_ctrl_handler *handler)
{
	struct kavc_encoder_params defaults;

	kavc_encoder_defaults(&defaults, KAVC_PRESET_FAST);

	/* On, because most clients set a bitrate and nothing else. */
	own->rate_control = add(handler, V4L2_CID_MPEG_VIDEO_FRAME_RC_ENABLE, 0,
				1, 1);
	own->rate_mode = add_menu(handler, V4L2_CID_MPEG_VIDEO_BITRATE_MODE,
				  RATE_MODES, V4L2_MPEG_VIDEO_BITRATE_MODE_VBR);
	own->bitrate = add(handler, V4L2_CID_MPEG_VIDEO_BITRATE,
			   KAVC_ENCODER_MIN_BITRATE, KAVC_ENCODER_MAX_BITRATE,
			   DEFAULT_BITRATE);
	own->peak = add(handler, V4L2_CID_MPEG_VIDEO_BITRATE_PEAK, 0,
			KAVC_ENCODER_MAX_BITRATE, 0);
	own->quality = add(handler, V4L2_CID_MPEG_VIDEO_CONSTANT_QUALITY, 1,
			   100, V4L2_KAVC_QUALITY_OF_CRF(defaults.crf));
	own->qp_i = add_qp(handler, V4L2_CID_MPEG_VIDEO_H264_I_FRAME_QP,
			   defaults.qp_i);
	own->qp_p = add_qp(handler, V4L2_CID_MPEG_VIDEO_H264_P_FRAME_QP,
			   defaults.qp_p);
	own->qp_b = add_qp(handler, V4L2_CID_MPEG_VIDEO_H264_B_FRAME_QP,
			   defaults.qp_b);
	own->qp_min = add_qp(handler, V4L2_CID_MPEG_VIDEO_H264_MIN_QP,
			     defaults.qp_min);
	own->qp_max = add_qp(handler, V4L2_CID_MPEG_VIDEO_H264_MAX_QP,
			     defaults.qp_max);
}

static void add_buffer_controls(struct kavc_encoder_controls *own,
				struct v4l2_ctrl_handler *handler)
{
	const s32 max_size = KAVC_ENCODER_MAX_VBV / KAVC_BITS_PER_KILOBYTE;

	own->vbv_bits = v4l2_ctrl_new_custom(handler, &vbv_bits, NULL);
	own->cpb_size = add(handler, V4L2_CID_MPEG_VIDEO_H264_CPB_SIZE, 0,
			    max_size, 0);
	own->vbv_size = add(handler, V4L2_CID_MPEG_VIDEO_VBV_SIZE, 0, max_size,
			    0);
	own->frame_skip = add_menu(handler, V4L2_CID_MPEG_VIDEO_FRAME_SKIP_MODE,
				   SKIP_MODES,
				   V4L2_MPEG_VIDEO_FRAME_SKIP_MODE_DISABLED);
}

static void add_tool_controls(struct kavc_encoder_controls *own,
			      struct v4l2_ctrl_handler *handler)
{
	own->preset = v4l2_ctrl_new_custom(handler, &preset, NULL);
	own->tune_psnr = v4l2_ctrl_new_custom(handler, &tune_psnr, NULL);
	own->partitions = v4l2_ctrl_new_custom(handler, &partitions, NULL);
	own->search_range = v4l2_ctrl_new_custom(handler, &search_range, NULL);
	own->refs = add(handler, V4L2_CID_MPEG_VIDEO_REF_NUMBER_FOR_PFRAMES, 0,
			KAVC_ENCODER_MAX_REFS, 0);
	own->entropy_mode = add_menu(handler,
				     V4L2_CID_MPEG_VIDEO_H264_ENTROPY_MODE,
				     ENTROPY_MODES,
				     V4L2_MPEG_VIDEO_H264_ENTROPY_MODE_CABAC);
	own->transform8 = add(handler, V4L2_CID_MPEG_VIDEO_H264_8X8_TRANSFORM,
			      0, 1, 1);
	own->weighted = add_override(handler, V4L2_CID_KAVC_WEIGHTED_PREDICTION,
				     "Weighted Prediction", 1);
}

static void add_slice_controls(struct kavc_encoder_controls *own,
			       struct v4l2_ctrl_handler *handler)
{
	own->slice_mode =
		add_menu(handler, V4L2_CID_MPEG_VIDEO_MULTI_SLICE_MODE,
			 SLICE_MODES, V4L2_MPEG_VIDEO_MULTI_SLICE_MODE_SINGLE);
	own->slice_mbs = add(handler, V4L2_CID_MPEG_VIDEO_MULTI_SLICE_MAX_MB, 1,
			     KAVC_MAX_MBS, KAVC_MAX_MBS);
	own->slice_bytes =
		add(handler, V4L2_CID_MPEG_VIDEO_MULTI_SLICE_MAX_BYTES,
		    KAVC_ENCODER_MIN_SLICE_BYTES, S32_MAX, DEFAULT_SLICE_BYTES);
	own->refresh_period = add(handler,
				  V4L2_CID_MPEG_VIDEO_INTRA_REFRESH_PERIOD, 0,
				  KAVC_ENCODER_MAX_REFRESH, 0);
	own->refresh_mbs = add(handler,
			       V4L2_CID_MPEG_VIDEO_CYCLIC_INTRA_REFRESH_MB, 0,
			       KAVC_MAX_MBS, 0);
	add_fixed_menu(handler, V4L2_CID_MPEG_VIDEO_INTRA_REFRESH_PERIOD_TYPE,
		       V4L2_CID_MPEG_VIDEO_INTRA_REFRESH_PERIOD_TYPE_CYCLIC);
}

static void add_structure_controls(struct kavc_encoder_controls *own,
				   struct v4l2_ctrl_handler *handler)
{
	own->gop_size = add(handler, V4L2_CID_MPEG_VIDEO_GOP_SIZE, 0, S32_MAX,
			    DEFAULT_GOP_SIZE);
	own->i_period = add(handler, V4L2_CID_MPEG_VIDEO_H264_I_PERIOD, 0,
			    S32_MAX, 0);
	own->scene_cuts = add_override(handler, V4L2_CID_KAVC_SCENE_CUTS,
				       "Scene Cuts", 1);
	own->low_delay = v4l2_ctrl_new_custom(handler, &low_delay, NULL);
	own->bframes = add(handler, V4L2_CID_MPEG_VIDEO_B_FRAMES, 0,
			   KAVC_ENCODER_MAX_BFRAMES, 0);
	own->lookahead = add_override(handler, V4L2_CID_KAVC_LOOKAHEAD,
				      "Lookahead", KAVC_ENCODER_MAX_LOOKAHEAD);
	v4l2_ctrl_new_std(handler, &force_key_ops,
			  V4L2_CID_MPEG_VIDEO_FORCE_KEY_FRAME, 0, 0, 0, 0);
}

static void add_header_controls(struct kavc_encoder_controls *own,
				struct v4l2_ctrl_handler *handler)
{
	own->profile = add_menu(handler, V4L2_CID_MPEG_VIDEO_H264_PROFILE,
				PROFILES, V4L2_MPEG_VIDEO_H264_PROFILE_HIGH);
	own->level = add_menu(handler, V4L2_CID_MPEG_VIDEO_H264_LEVEL, LEVELS,
			      V4L2_MPEG_VIDEO_H264_LEVEL_1_0);

	/* FFmpeg and GStreamer would count a buffer of headers as a frame. */
	add_fixed_menu(handler, V4L2_CID_MPEG_VIDEO_HEADER_MODE,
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
	own->delimiters = add(handler, V4L2_CID_MPEG_VIDEO_AU_DELIMITER, 0, 1,
			      0);

	own->sar_enable = add(handler, V4L2_CID_MPEG_VIDEO_H264_VUI_SAR_ENABLE,
			      0, 1, 0);
	own->sar_idc = add_menu(handler, V4L2_CID_MPEG_VIDEO_H264_VUI_SAR_IDC,
				ASPECTS, V4L2_MPEG_VIDEO_H264_VUI_SAR_IDC_1x1);
	own->sar_width = add(handler,
			     V4L2_CID_MPEG_VIDEO_H264_VUI_EXT_SAR_WIDTH, 1,
			     U16_MAX, 1);
	own->sar_height = add(handler,
			      V4L2_CID_MPEG_VIDEO_H264_VUI_EXT_SAR_HEIGHT, 1,
			      U16_MAX, 1);
}

void kavc_encoder_controls_add(struct kavc_encoder_controls *own,
			       struct kavc_controls *controls)
{
	struct v4l2_ctrl_handler *handler = &controls->handler;

	kavc_controls_add_colour(controls, &own->colour, true);
	add_tool_controls(own, handler);
	add_rate_controls(own, handler);
	add_buffer_controls(own, handler);
	add_slice_controls(own, handler);
	add_structure_controls(own, handler);
	add_header_controls(own, handler);
}

/* Holds those that the core cannot change in mid-stream. */
void kavc_encoder_controls_grab(struct kavc_encoder_controls *own,
				struct kavc_controls *controls, bool grabbed)
{
	struct v4l2_ctrl *const fixed[] = {
		controls->cpu,	     controls->threads, own->preset,
		own->profile,	     own->low_delay,	own->entropy_mode,
		own->transform8,     own->weighted,	own->refs,
		own->bframes,	     own->lookahead,	own->frame_skip,
		own->refresh_period, own->refresh_mbs,
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(fixed); i++)
		v4l2_ctrl_grab(fixed[i], grabbed);
}
