/* SPDX-License-Identifier: GPL-2.0 */
/* The encoder's controls, and the core's parameters that they stand for. */
#ifndef KAVC_DRIVER_ENCODER_CONTROLS_H
#define KAVC_DRIVER_ENCODER_CONTROLS_H

#include "codec/include/encoder.h"
#include "controls.h"

/* uapi/kavc.h tells what each one means. */
struct kavc_encoder_controls {
	struct v4l2_ctrl *preset, *low_delay, *tune_psnr;
	struct v4l2_ctrl *partitions, *search_range, *refs;
	struct v4l2_ctrl *rate_control, *bitrate;
	struct v4l2_ctrl *qp_i, *qp_p, *qp_min, *qp_max;
	struct v4l2_ctrl *gop_size, *i_period;
	struct v4l2_ctrl *profile, *level, *repeat_headers;
	struct v4l2_ctrl *sar_enable, *sar_idc, *sar_width, *sar_height;
	struct kavc_colour_controls colour;
};

void kavc_encoder_controls_add(struct kavc_encoder_controls *own,
			       struct kavc_controls *controls);
void kavc_encoder_controls_read(struct kavc_encoder_controls *own,
				struct kavc_controls *controls,
				const struct kavc_colour *format_colour,
				struct kavc_encoder_params *params);
void kavc_encoder_controls_grab(struct kavc_encoder_controls *own,
				struct kavc_controls *controls, bool grabbed);

#endif
