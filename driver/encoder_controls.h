/* SPDX-License-Identifier: GPL-2.0 */
/* The encoder's controls, and the core's parameters that they stand for. */
#ifndef KAVC_DRIVER_ENCODER_CONTROLS_H
#define KAVC_DRIVER_ENCODER_CONTROLS_H

#include "codec/include/encoder.h"
#include "controls.h"

/* The unit of H264_CPB_SIZE and VBV_SIZE. */
#define KAVC_BITS_PER_KILOBYTE 8192

/* No picture has more macroblocks. */
#define KAVC_MAX_MBS 65536

/* uapi/kavc.h tells what each one means. */
struct kavc_encoder_controls {
	struct v4l2_ctrl *preset, *low_delay, *tune_psnr;
	struct v4l2_ctrl *partitions, *search_range, *refs;
	struct v4l2_ctrl *entropy_mode, *transform8, *weighted;
	struct v4l2_ctrl *rate_control, *rate_mode, *bitrate, *peak, *quality;
	struct v4l2_ctrl *vbv_bits, *cpb_size, *vbv_size, *frame_skip;
	struct v4l2_ctrl *qp_i, *qp_p, *qp_b, *qp_min, *qp_max;
	struct v4l2_ctrl *gop_size, *i_period, *scene_cuts;
	struct v4l2_ctrl *bframes, *lookahead, *refresh_period, *refresh_mbs;
	struct v4l2_ctrl *slice_mode, *slice_mbs, *slice_bytes;
	struct v4l2_ctrl *profile, *level, *delimiters;
	/* A cluster: two names for one setting. */
	struct v4l2_ctrl *repeat_headers[2];
	struct v4l2_ctrl *sar_enable, *sar_idc, *sar_width, *sar_height;
	struct kavc_colour_controls colour;
};

void kavc_encoder_controls_add(struct kavc_encoder_controls *own,
			       struct kavc_controls *controls);
void kavc_encoder_controls_grab(struct kavc_encoder_controls *own,
				struct kavc_controls *controls, bool grabbed);

/* encoder_params.c */
void kavc_encoder_controls_read(struct kavc_encoder_controls *own,
				struct kavc_controls *controls,
				const struct v4l2_rect *visible,
				const struct kavc_colour *format_colour,
				struct kavc_encoder_params *params);

#endif
