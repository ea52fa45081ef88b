/* SPDX-License-Identifier: GPL-2.0 */
/* The decoder's controls: what it can decode, and what the stream is like. */
#ifndef KAVC_DRIVER_DECODER_CONTROLS_H
#define KAVC_DRIVER_DECODER_CONTROLS_H

#include "codec/include/decoder.h"
#include "controls.h"

struct kavc_ratio_controls {
	struct v4l2_ctrl *num;
	struct v4l2_ctrl *den;
};

struct kavc_decoder_controls {
	struct v4l2_ctrl *limit_delay;
	struct v4l2_ctrl *max_delay;
	struct v4l2_ctrl *damage;
	struct kavc_colour_controls colour;
	struct kavc_ratio_controls frame_rate;
	struct kavc_ratio_controls sample_aspect;
};

void kavc_decoder_controls_add(struct kavc_decoder_controls *own,
			       struct kavc_controls *controls);
void kavc_decoder_controls_describe(struct kavc_decoder_controls *own,
				    const struct kavc_stream_format *format);

#endif
