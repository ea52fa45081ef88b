/* SPDX-License-Identifier: GPL-2.0 */
/* The encoders' controls, and the core's parameters that they stand for. */
#ifndef KAVC_DRIVER_ENCODER_CONTROLS_H
#define KAVC_DRIVER_ENCODER_CONTROLS_H

#include "codec/include/encoder.h"
#include "controls.h"
#include "uapi/kavc.h"

/* The unit of H264_CPB_SIZE and VBV_SIZE. */
#define KAVC_BITS_PER_KILOBYTE 8192
#define KAVC_MAX_KILOBYTES (KAVC_ENCODER_MAX_VBV / KAVC_BITS_PER_KILOBYTE)

/* No picture has more macroblocks. */
#define KAVC_MAX_MBS 65536

/* Those that a &struct kavc_coding names. */
struct kavc_coding_controls {
	struct v4l2_ctrl *qp_i, *qp_p, *qp_b, *qp_min, *qp_max;
	struct v4l2_ctrl *profile, *level;
};

/* uapi/kavc.h tells what each one means. Those that a node lacks are NULL. */
struct kavc_encoder_controls {
	struct kavc_controls *common;
	struct v4l2_ctrl *preset, *bitrate, *peak, *vbv_bits;
	struct kavc_ratio_controls sample_aspect;
	struct kavc_colour_controls colour;
	struct kavc_coding_controls codec[KAVC_CODECS];

	/* Video. */
	struct v4l2_ctrl *low_delay, *tune_psnr, *partitions, *search_range,
		*refs;
	struct v4l2_ctrl *rate_control, *rate_mode, *quality, *vbv_size,
		*frame_skip;
	struct v4l2_ctrl *gop_size, *scene_cuts;
	struct v4l2_ctrl *bframes, *lookahead, *refresh_period, *refresh_mbs;
	struct v4l2_ctrl *slice_mode, *slice_mbs, *slice_bytes;
	/* A cluster: two names for one setting. */
	struct v4l2_ctrl *repeat_headers[2];

	/* H.264. */
	struct v4l2_ctrl *entropy_mode, *transform8, *weighted;
	struct v4l2_ctrl *cpb_size, *i_period, *delimiters;
	struct v4l2_ctrl *sar_enable, *sar_idc, *sar_width, *sar_height;

	/* H.263 and MPEG-4. */
	struct v4l2_ctrl *advanced_prediction, *four_vectors;

	/* JPEG. */
	struct v4l2_ctrl *jpeg_quality, *restart_interval, *optimise_huffman;
	struct kavc_ratio_controls frame_rate;
};

/**
 * struct kavc_control_group - the controls of a pair of nodes, or of one format
 * @add: makes them. A failure shows in the handler.
 * @read: changes @params, which are the preset's and then the pair's, to their
 *	values. Clients set controls one at a time, so every combination has to
 *	give valid parameters. It is called under the handler's lock.
 */
struct kavc_control_group {
	void (*add)(struct kavc_encoder_controls *own);
	void (*read)(const struct kavc_encoder_controls *own,
		     struct kavc_encoder_params *params);
};

extern const struct kavc_control_group kavc_video_controls;
extern const struct kavc_control_group kavc_h264_controls;
extern const struct kavc_control_group kavc_h263_controls;
extern const struct kavc_control_group kavc_mpeg4_controls;
extern const struct kavc_control_group kavc_jpeg_controls;

void kavc_encoder_controls_add(struct kavc_encoder_controls *own,
			       struct kavc_session *session);
void kavc_encoder_controls_grab(struct kavc_encoder_controls *own,
				bool grabbed);
void kavc_encoder_controls_read(const struct kavc_encoder_controls *own,
				const struct kavc_session *session,
				struct kavc_encoder_params *params);

/* For the groups. */
struct v4l2_ctrl *kavc_add_standard(struct kavc_encoder_controls *own, u32 id,
				    s32 min, s32 max, s32 def);
struct v4l2_ctrl *kavc_add_private(struct kavc_encoder_controls *own, u32 id,
				   const char *name, s32 min, s32 max, s32 def);
struct v4l2_ctrl *kavc_add_menu(struct kavc_encoder_controls *own, u32 id,
				u32 items, u8 def);

/* A private control that by default leaves the choice to the preset. */
static inline struct v4l2_ctrl *kavc_add_override(
	struct kavc_encoder_controls *own, u32 id, const char *name, s32 max)
{
	return kavc_add_private(own, id, name, V4L2_KAVC_FROM_PRESET, max,
				V4L2_KAVC_FROM_PRESET);
}

static inline u32 kavc_read_override(const struct v4l2_ctrl *ctrl,
				     u32 from_preset)
{
	return ctrl->cur.val == V4L2_KAVC_FROM_PRESET ? from_preset :
							ctrl->cur.val;
}

/* A ratio with a term of 0 changes nothing. */
static inline void kavc_read_ratio(const struct kavc_ratio_controls *own,
				   struct kavc_ratio *ratio)
{
	if (own->num->cur.val && own->den->cur.val)
		*ratio = (struct kavc_ratio){ own->num->cur.val,
					      own->den->cur.val };
}

#endif
