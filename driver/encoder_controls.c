// SPDX-License-Identifier: GPL-2.0
/* The encoder's controls. They are read afresh for every frame. */
#include "encoder_controls.h"
#include "session.h"
#include "uapi/kavc.h"

#define DEFAULT_BITRATE 4000000
#define DEFAULT_GOP_SIZE 60

/* A Constrained Baseline stream conforms to each of these. */
#define PROFILES                                                  \
	(BIT(V4L2_MPEG_VIDEO_H264_PROFILE_BASELINE) |             \
	 BIT(V4L2_MPEG_VIDEO_H264_PROFILE_CONSTRAINED_BASELINE) | \
	 BIT(V4L2_MPEG_VIDEO_H264_PROFILE_MAIN) |                 \
	 BIT(V4L2_MPEG_VIDEO_H264_PROFILE_HIGH))
#define LEVELS GENMASK(V4L2_MPEG_VIDEO_H264_LEVEL_6_2, 0)
#define ASPECTS GENMASK(V4L2_MPEG_VIDEO_H264_VUI_SAR_IDC_EXTENDED, 0)

KAVC_ASSERT_SAME(V4L2_KAVC_PRESET_FAST, KAVC_PRESET_FAST);
KAVC_ASSERT_SAME(V4L2_KAVC_PARTITION_16X16, KAVC_PARTITION_16X16);
KAVC_ASSERT_SAME(V4L2_KAVC_PARTITION_16X8, KAVC_PARTITION_16X8);
KAVC_ASSERT_SAME(V4L2_KAVC_PARTITION_8X16, KAVC_PARTITION_8X16);
KAVC_ASSERT_SAME(V4L2_KAVC_PARTITION_8X8, KAVC_PARTITION_8X8);
KAVC_ASSERT_SAME(V4L2_KAVC_PARTITION_8X4, KAVC_PARTITION_8X4);
KAVC_ASSERT_SAME(V4L2_KAVC_PARTITION_4X8, KAVC_PARTITION_4X8);
KAVC_ASSERT_SAME(V4L2_KAVC_PARTITION_4X4, KAVC_PARTITION_4X4);

/* By &enum v4l2_mpeg_video_h264_level. Level 1 is no lower bound at all. */
static const u8 levels[] = {
	0,  9,	11, 12, 13, 20, 21, 22, 30, 31,
	32, 40, 41, 42, 50, 51, 52, 60, 61, 62,
};

static_assert(ARRAY_SIZE(levels) == V4L2_MPEG_VIDEO_H264_LEVEL_6_2 + 1);

/* By &enum v4l2_mpeg_video_h264_vui_sar_idc, which is H.264's table E-1. */
static const struct kavc_ratio sample_aspects[] = {
	{ 0, 0 },   { 1, 1 },	 { 12, 11 }, { 10, 11 }, { 16, 11 }, { 40, 33 },
	{ 24, 11 }, { 20, 11 },	 { 32, 11 }, { 80, 33 }, { 18, 11 }, { 15, 11 },
	{ 64, 33 }, { 160, 99 }, { 4, 3 },   { 3, 2 },	 { 2, 1 },
};

static_assert(ARRAY_SIZE(sample_aspects) ==
	      V4L2_MPEG_VIDEO_H264_VUI_SAR_IDC_EXTENDED);

static int press_force_key(struct v4l2_ctrl *ctrl)
{
	struct kavc_session *session =
		container_of(ctrl->handler, typeof(*session), controls.handler);

	atomic_set(&session->force_key, true);
	return 0;
}

static const struct v4l2_ctrl_ops force_key_ops = { .s_ctrl = press_force_key };

static const char *const preset_names[] = { "fast", NULL };

static const struct v4l2_ctrl_config preset = {
	.id = V4L2_CID_KAVC_PRESET,
	.name = "Preset",
	.type = V4L2_CTRL_TYPE_MENU,
	.max = V4L2_KAVC_PRESET_FAST,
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
	add_fixed_menu(handler, V4L2_CID_MPEG_VIDEO_BITRATE_MODE,
		       V4L2_MPEG_VIDEO_BITRATE_MODE_VBR);
	own->bitrate = add(handler, V4L2_CID_MPEG_VIDEO_BITRATE,
			   KAVC_ENCODER_MIN_BITRATE, KAVC_ENCODER_MAX_BITRATE,
			   DEFAULT_BITRATE);
	own->qp_i = add_qp(handler, V4L2_CID_MPEG_VIDEO_H264_I_FRAME_QP,
			   defaults.qp_i);
	own->qp_p = add_qp(handler, V4L2_CID_MPEG_VIDEO_H264_P_FRAME_QP,
			   defaults.qp_p);
	own->qp_min = add_qp(handler, V4L2_CID_MPEG_VIDEO_H264_MIN_QP,
			     defaults.qp_min);
	own->qp_max = add_qp(handler, V4L2_CID_MPEG_VIDEO_H264_MAX_QP,
			     defaults.qp_max);
}

static void add_structure_controls(struct kavc_encoder_controls *own,
				   struct v4l2_ctrl_handler *handler)
{
	own->gop_size = add(handler, V4L2_CID_MPEG_VIDEO_GOP_SIZE, 0, S32_MAX,
			    DEFAULT_GOP_SIZE);
	own->i_period = add(handler, V4L2_CID_MPEG_VIDEO_H264_I_PERIOD, 0,
			    S32_MAX, 0);
	own->refs = add(handler, V4L2_CID_MPEG_VIDEO_REF_NUMBER_FOR_PFRAMES, 0,
			KAVC_ENCODER_MAX_REFS, 0);
	add(handler, V4L2_CID_MPEG_VIDEO_B_FRAMES, 0, 0, 0);
	v4l2_ctrl_new_std(handler, &force_key_ops,
			  V4L2_CID_MPEG_VIDEO_FORCE_KEY_FRAME, 0, 0, 0, 0);
}

static void add_header_controls(struct kavc_encoder_controls *own,
				struct v4l2_ctrl_handler *handler)
{
	own->profile =
		add_menu(handler, V4L2_CID_MPEG_VIDEO_H264_PROFILE, PROFILES,
			 V4L2_MPEG_VIDEO_H264_PROFILE_CONSTRAINED_BASELINE);
	own->level = add_menu(handler, V4L2_CID_MPEG_VIDEO_H264_LEVEL, LEVELS,
			      V4L2_MPEG_VIDEO_H264_LEVEL_1_0);

	/* FFmpeg and GStreamer would count a buffer of headers as a frame. */
	add_fixed_menu(handler, V4L2_CID_MPEG_VIDEO_HEADER_MODE,
		       V4L2_MPEG_VIDEO_HEADER_MODE_JOINED_WITH_1ST_FRAME);
	own->repeat_headers =
		add(handler, V4L2_CID_MPEG_VIDEO_REPEAT_SEQ_HEADER, 0, 1, 1);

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

	add(handler, V4L2_CID_MIN_BUFFERS_FOR_OUTPUT, 1, VIDEO_MAX_FRAME, 1);
	own->preset = v4l2_ctrl_new_custom(handler, &preset, NULL);
	own->low_delay = v4l2_ctrl_new_custom(handler, &low_delay, NULL);
	own->tune_psnr = v4l2_ctrl_new_custom(handler, &tune_psnr, NULL);
	own->partitions = v4l2_ctrl_new_custom(handler, &partitions, NULL);
	own->search_range = v4l2_ctrl_new_custom(handler, &search_range, NULL);
	kavc_controls_add_colour(controls, &own->colour, true);
	add_rate_controls(own, handler);
	add_structure_controls(own, handler);
	add_header_controls(own, handler);
}

static struct kavc_ratio read_sample_aspect(struct kavc_encoder_controls *own)
{
	if (!own->sar_enable->cur.val)
		return (struct kavc_ratio){};
	if (own->sar_idc->cur.val != V4L2_MPEG_VIDEO_H264_VUI_SAR_IDC_EXTENDED)
		return sample_aspects[own->sar_idc->cur.val];
	return (struct kavc_ratio){ own->sar_width->cur.val,
				    own->sar_height->cur.val };
}

static u8 read_code_point(const struct v4l2_ctrl *ctrl, u8 from_format)
{
	return ctrl->cur.val == V4L2_KAVC_FROM_FORMAT ? from_format :
							ctrl->cur.val;
}

static struct kavc_colour read_colour(const struct kavc_colour_controls *own,
				      const struct kavc_colour *format)
{
	return (struct kavc_colour){
		.primaries = read_code_point(own->primaries, format->primaries),
		.transfer = read_code_point(own->transfer, format->transfer),
		.matrix = read_code_point(own->matrix, format->matrix),
		.full_range = read_code_point(own->full_range,
					      format->full_range),
	};
}

/* Fills in all of @params but the codec, the size and the frame rate. */
void kavc_encoder_controls_read(struct kavc_encoder_controls *own,
				struct kavc_controls *controls,
				const struct kavc_colour *format_colour,
				struct kavc_encoder_params *params)
{
	mutex_lock(controls->handler.lock);
	kavc_encoder_defaults(params, own->preset->cur.val);
	params->cpu = controls->cpu->cur.val;
	params->threads = controls->threads->cur.val;

	params->low_delay = own->low_delay->cur.val;
	params->tune_psnr = own->tune_psnr->cur.val;
	if (own->partitions->cur.val)
		params->partitions = own->partitions->cur.val;
	if (own->search_range->cur.val)
		params->search_range = own->search_range->cur.val;
	if (own->refs->cur.val)
		params->refs = own->refs->cur.val;
	params->gop = own->i_period->cur.val ?: own->gop_size->cur.val;

	params->rate_mode = own->rate_control->cur.val ? KAVC_RATE_BITRATE :
							 KAVC_RATE_QP;
	params->bitrate = own->bitrate->cur.val;
	params->qp_i = own->qp_i->cur.val;
	params->qp_p = own->qp_p->cur.val;
	/* Clients set the bounds one at a time, so they may cross. */
	params->qp_min = min(own->qp_min->cur.val, own->qp_max->cur.val);
	params->qp_max = own->qp_max->cur.val;

	params->profile = KAVC_PROFILE_BASELINE;
	params->level = levels[own->level->cur.val];
	params->repeat_headers = own->repeat_headers->cur.val;
	params->sample_aspect = read_sample_aspect(own);
	params->colour = read_colour(&own->colour, format_colour);
	mutex_unlock(controls->handler.lock);
}

/* Holds those that the core cannot change in mid-stream. */
void kavc_encoder_controls_grab(struct kavc_encoder_controls *own,
				struct kavc_controls *controls, bool grabbed)
{
	v4l2_ctrl_grab(controls->cpu, grabbed);
	v4l2_ctrl_grab(controls->threads, grabbed);
	v4l2_ctrl_grab(own->preset, grabbed);
	v4l2_ctrl_grab(own->profile, grabbed);
	v4l2_ctrl_grab(own->refs, grabbed);
}
