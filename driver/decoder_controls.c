// SPDX-License-Identifier: GPL-2.0
/* The decoder's controls. None of them changes what a frame holds. */
#include "decoder_controls.h"
#include "uapi/kavc.h"

/* No stream keeps more frames waiting. */
#define MAX_DISPLAY_DELAY 16

/* GStreamer offers the node only streams of the profiles listed. */
#define PROFILES                                                  \
	(BIT(V4L2_MPEG_VIDEO_H264_PROFILE_BASELINE) |             \
	 BIT(V4L2_MPEG_VIDEO_H264_PROFILE_CONSTRAINED_BASELINE) | \
	 BIT(V4L2_MPEG_VIDEO_H264_PROFILE_MAIN) |                 \
	 BIT(V4L2_MPEG_VIDEO_H264_PROFILE_HIGH) |                 \
	 BIT(V4L2_MPEG_VIDEO_H264_PROFILE_CONSTRAINED_HIGH))

static struct v4l2_ctrl *add_number(struct kavc_controls *controls, u32 id,
				    const char *name, u32 max)
{
	const struct v4l2_ctrl_config config = {
		.id = id,
		.name = name,
		.type = max > S32_MAX ? V4L2_CTRL_TYPE_INTEGER64 :
					V4L2_CTRL_TYPE_INTEGER,
		.max = max,
		.step = 1,
		.flags = V4L2_CTRL_FLAG_READ_ONLY,
	};

	return v4l2_ctrl_new_custom(&controls->handler, &config, NULL);
}

void kavc_decoder_controls_add(struct kavc_decoder_controls *own,
			       struct kavc_controls *controls)
{
	struct v4l2_ctrl_handler *handler = &controls->handler;

	v4l2_ctrl_new_std_menu(handler, NULL, V4L2_CID_MPEG_VIDEO_H264_PROFILE,
			       V4L2_MPEG_VIDEO_H264_PROFILE_CONSTRAINED_HIGH,
			       ~PROFILES, V4L2_MPEG_VIDEO_H264_PROFILE_HIGH);
	v4l2_ctrl_new_std_menu(handler, NULL, V4L2_CID_MPEG_VIDEO_H264_LEVEL,
			       V4L2_MPEG_VIDEO_H264_LEVEL_6_2, 0,
			       V4L2_MPEG_VIDEO_H264_LEVEL_6_2);

	own->limit_delay =
		v4l2_ctrl_new_std(handler, NULL,
				  V4L2_CID_MPEG_VIDEO_DEC_DISPLAY_DELAY_ENABLE,
				  0, 1, 1, 0);
	own->max_delay =
		v4l2_ctrl_new_std(handler, NULL,
				  V4L2_CID_MPEG_VIDEO_DEC_DISPLAY_DELAY, 0,
				  MAX_DISPLAY_DELAY, 1, 0);

	kavc_controls_add_colour(controls, &own->colour, false);
	own->damage = kavc_controls_add_text(controls, V4L2_CID_KAVC_DAMAGE,
					     "Damage");
	own->frame_rate.num = add_number(controls, V4L2_CID_KAVC_FRAME_RATE_NUM,
					 "Frame Rate Numerator", U32_MAX);
	own->frame_rate.den = add_number(controls, V4L2_CID_KAVC_FRAME_RATE_DEN,
					 "Frame Rate Denominator", U32_MAX);
	own->sample_aspect.num = add_number(controls,
					    V4L2_CID_KAVC_SAMPLE_ASPECT_NUM,
					    "Sample Aspect Numerator", U16_MAX);
	own->sample_aspect.den =
		add_number(controls, V4L2_CID_KAVC_SAMPLE_ASPECT_DEN,
			   "Sample Aspect Denominator", U16_MAX);
}

void kavc_decoder_controls_describe(struct kavc_decoder_controls *own,
				    const struct kavc_stream_format *format)
{
	v4l2_ctrl_s_ctrl(own->colour.primaries, format->colour.primaries);
	v4l2_ctrl_s_ctrl(own->colour.transfer, format->colour.transfer);
	v4l2_ctrl_s_ctrl(own->colour.matrix, format->colour.matrix);
	v4l2_ctrl_s_ctrl(own->colour.full_range, format->colour.full_range);
	v4l2_ctrl_s_ctrl_int64(own->frame_rate.num, format->frame_rate.num);
	v4l2_ctrl_s_ctrl_int64(own->frame_rate.den, format->frame_rate.den);
	v4l2_ctrl_s_ctrl(own->sample_aspect.num, format->sample_aspect.num);
	v4l2_ctrl_s_ctrl(own->sample_aspect.den, format->sample_aspect.den);
}
