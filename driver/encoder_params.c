// SPDX-License-Identifier: GPL-2.0
/*
 * From the encoder's controls to the core's parameters. Clients set controls
 * one at a time, so every combination has to give parameters that are valid.
 */
#include "encoder_controls.h"
#include "format.h"
#include "uapi/kavc.h"

/* GStreamer keeps a frame's buffer until it is coded, and has only 32. */
#define MAX_PRESET_LOOKAHEAD 30

KAVC_ASSERT_SAME(V4L2_KAVC_PRESET_FAST, KAVC_PRESET_FAST);
KAVC_ASSERT_SAME(V4L2_KAVC_PRESET_FASTEST, KAVC_PRESET_FASTEST);
KAVC_ASSERT_SAME(V4L2_KAVC_PRESET_BALANCED, KAVC_PRESET_BALANCED);
KAVC_ASSERT_SAME(V4L2_KAVC_PRESET_SLOW, KAVC_PRESET_SLOW);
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

static u32 read_override(const struct v4l2_ctrl *ctrl, u32 from_preset)
{
	return ctrl->cur.val == V4L2_KAVC_FROM_PRESET ? from_preset :
							ctrl->cur.val;
}

static enum kavc_profile read_profile(const struct kavc_encoder_controls *own)
{
	switch (own->profile->cur.val) {
	case V4L2_MPEG_VIDEO_H264_PROFILE_HIGH:
		return KAVC_PROFILE_HIGH;
	case V4L2_MPEG_VIDEO_H264_PROFILE_MAIN:
		return KAVC_PROFILE_MAIN;
	default:
		return KAVC_PROFILE_BASELINE;
	}
}

static void read_tools(const struct kavc_encoder_controls *own,
		       struct kavc_encoder_params *params)
{
	params->profile = read_profile(own);
	params->tune_psnr = own->tune_psnr->cur.val;
	params->partitions = own->partitions->cur.val ?: params->partitions;
	params->search_range = own->search_range->cur.val ?:
							    params->search_range;
	params->refs = own->refs->cur.val ?: params->refs;
	params->cabac = own->entropy_mode->cur.val ==
			V4L2_MPEG_VIDEO_H264_ENTROPY_MODE_CABAC;
	params->transform8 = own->transform8->cur.val;
	params->weighted = read_override(own->weighted, params->weighted);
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

/* A control's range cannot leave out what lies between 0 and @least. */
static u32 zero_or_at_least(u32 value, u32 least)
{
	return value ? max(value, least) : 0;
}

static void read_rate(const struct kavc_encoder_controls *own,
		      struct kavc_encoder_params *params)
{
	u32 kilobytes = own->cpb_size->cur.val ?: own->vbv_size->cur.val;
	u32 bits = own->vbv_bits->cur.val ?: kilobytes * KAVC_BITS_PER_KILOBYTE;

	params->rate_mode = read_rate_mode(own);
	params->bitrate = own->bitrate->cur.val;
	params->crf = V4L2_KAVC_CRF_OF_QUALITY(own->quality->cur.val);
	params->max_bitrate = zero_or_at_least(own->peak->cur.val,
					       KAVC_ENCODER_MIN_BITRATE);
	params->vbv_size = zero_or_at_least(bits, KAVC_ENCODER_MIN_VBV);
	params->frame_skip = own->frame_skip->cur.val;
	params->qp_i = own->qp_i->cur.val;
	params->qp_p = own->qp_p->cur.val;
	params->qp_b = own->qp_b->cur.val;
	params->qp_min = min(own->qp_min->cur.val, own->qp_max->cur.val);
	params->qp_max = own->qp_max->cur.val;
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

/* Low delay is only the default: it gives way to a delay that was asked for. */
static void read_delay(const struct kavc_encoder_controls *own,
		       struct kavc_encoder_params *params)
{
	bool low_delay = own->low_delay->cur.val;
	u32 usual = min_t(u32, params->lookahead, MAX_PRESET_LOOKAHEAD);
	bool may_reorder = params->profile != KAVC_PROFILE_BASELINE &&
			   !params->frame_skip && !params->intra_refresh;

	params->bframes = may_reorder ? own->bframes->cur.val : 0;
	params->lookahead = read_override(own->lookahead,
					  low_delay ? 0 : usual);
	params->low_delay = low_delay && !params->bframes && !params->lookahead;
}

/* Fills in all of @params but the codec and the frame rate. */
void kavc_encoder_controls_read(struct kavc_encoder_controls *own,
				struct kavc_controls *controls,
				const struct v4l2_rect *visible,
				const struct kavc_colour *format_colour,
				struct kavc_encoder_params *params)
{
	mutex_lock(controls->handler.lock);
	kavc_encoder_defaults(params, own->preset->cur.val);
	params->cpu = controls->cpu->cur.val;
	params->threads = controls->threads->cur.val;
	params->width = visible->width;
	params->height = visible->height;

	read_tools(own, params);
	read_rate(own, params);
	read_slices(own, params);
	params->gop = own->i_period->cur.val ?: own->gop_size->cur.val;
	params->scene_cuts = read_override(own->scene_cuts, params->scene_cuts);
	params->intra_refresh = read_refresh(own, params);
	read_delay(own, params);

	params->level = levels[own->level->cur.val];
	params->repeat_headers = own->repeat_headers[0]->cur.val;
	params->delimiters = own->delimiters->cur.val;
	params->sample_aspect = read_sample_aspect(own);
	params->colour = read_colour(&own->colour, format_colour);
	mutex_unlock(controls->handler.lock);
}
