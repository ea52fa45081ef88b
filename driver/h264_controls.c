// SPDX-License-Identifier: GPL-2.0
/* The encoder's controls for H.264 alone. */
#include "encoder_controls.h"

#define ENTROPY_MODES GENMASK(V4L2_MPEG_VIDEO_H264_ENTROPY_MODE_CABAC, 0)
#define ASPECTS GENMASK(V4L2_MPEG_VIDEO_H264_VUI_SAR_IDC_EXTENDED, 0)

/* By &enum v4l2_mpeg_video_h264_vui_sar_idc, which is H.264's table E-1. */
static const struct kavc_ratio sample_aspects[] = {
	{ 0, 0 },   { 1, 1 },	 { 12, 11 }, { 10, 11 }, { 16, 11 }, { 40, 33 },
	{ 24, 11 }, { 20, 11 },	 { 32, 11 }, { 80, 33 }, { 18, 11 }, { 15, 11 },
	{ 64, 33 }, { 160, 99 }, { 4, 3 },   { 3, 2 },	 { 2, 1 },
};

static_assert(ARRAY_SIZE(sample_aspects) ==
	      V4L2_MPEG_VIDEO_H264_VUI_SAR_IDC_EXTENDED);

static void add_h264(struct kavc_encoder_controls *own)
{
	own->entropy_mode =
		kavc_add_menu(own, V4L2_CID_MPEG_VIDEO_H264_ENTROPY_MODE,
			      ENTROPY_MODES,
			      V4L2_MPEG_VIDEO_H264_ENTROPY_MODE_CABAC);
	own->transform8 =
		kavc_add_standard(own, V4L2_CID_MPEG_VIDEO_H264_8X8_TRANSFORM,
				  0, 1, 1);
	own->weighted = kavc_add_override(own,
					  V4L2_CID_KAVC_WEIGHTED_PREDICTION,
					  "Weighted Prediction", 1);
	own->cpb_size = kavc_add_standard(own,
					  V4L2_CID_MPEG_VIDEO_H264_CPB_SIZE, 0,
					  KAVC_MAX_KILOBYTES, 0);
	own->i_period = kavc_add_standard(own,
					  V4L2_CID_MPEG_VIDEO_H264_I_PERIOD, 0,
					  S32_MAX, 0);
	own->delimiters = kavc_add_standard(own,
					    V4L2_CID_MPEG_VIDEO_AU_DELIMITER, 0,
					    1, 0);

	own->sar_enable =
		kavc_add_standard(own, V4L2_CID_MPEG_VIDEO_H264_VUI_SAR_ENABLE,
				  0, 1, 0);
	own->sar_idc = kavc_add_menu(own, V4L2_CID_MPEG_VIDEO_H264_VUI_SAR_IDC,
				     ASPECTS,
				     V4L2_MPEG_VIDEO_H264_VUI_SAR_IDC_1x1);
	own->sar_width =
		kavc_add_standard(own,
				  V4L2_CID_MPEG_VIDEO_H264_VUI_EXT_SAR_WIDTH, 1,
				  U16_MAX, 1);
	own->sar_height =
		kavc_add_standard(own,
				  V4L2_CID_MPEG_VIDEO_H264_VUI_EXT_SAR_HEIGHT,
				  1, U16_MAX, 1);
}

static struct kavc_ratio
read_sample_aspect(const struct kavc_encoder_controls *own)
{
	if (!own->sar_enable->cur.val)
		return (struct kavc_ratio){};
	if (own->sar_idc->cur.val != V4L2_MPEG_VIDEO_H264_VUI_SAR_IDC_EXTENDED)
		return sample_aspects[own->sar_idc->cur.val];
	return (struct kavc_ratio){ own->sar_width->cur.val,
				    own->sar_height->cur.val };
}

static enum kavc_profile read_profile(const struct kavc_encoder_controls *own)
{
	switch (own->codec[KAVC_CODEC_H264].profile->cur.val) {
	case V4L2_MPEG_VIDEO_H264_PROFILE_HIGH:
		return KAVC_PROFILE_HIGH;
	case V4L2_MPEG_VIDEO_H264_PROFILE_MAIN:
		return KAVC_PROFILE_MAIN;
	default:
		return KAVC_PROFILE_BASELINE;
	}
}

static void read_h264(const struct kavc_encoder_controls *own,
		      struct kavc_encoder_params *params)
{
	params->profile = read_profile(own);
	if (params->profile == KAVC_PROFILE_BASELINE)
		params->bframes = 0;
	params->cabac = own->entropy_mode->cur.val ==
			V4L2_MPEG_VIDEO_H264_ENTROPY_MODE_CABAC;
	params->transform8 = own->transform8->cur.val;
	params->weighted = kavc_read_override(own->weighted, params->weighted);
	params->vbv_size = own->cpb_size->cur.val * KAVC_BITS_PER_KILOBYTE ?:
				   params->vbv_size;
	params->gop = own->i_period->cur.val ?: params->gop;
	params->delimiters = own->delimiters->cur.val;
	params->sample_aspect = read_sample_aspect(own);
}

const struct kavc_control_group kavc_h264_controls = { add_h264, read_h264 };
