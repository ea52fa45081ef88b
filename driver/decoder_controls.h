/* SPDX-License-Identifier: GPL-2.0 */
/* The decoder's controls: what it can decode, and what the stream is like. */
#ifndef KAVC_DRIVER_DECODER_CONTROLS_H
#define KAVC_DRIVER_DECODER_CONTROLS_H

#include "codec/include/decoder.h"
#include "controls.h"

/* The first two are for video alone, and the third for JPEG. */
struct kavc_decoder_controls {
	struct v4l2_ctrl *limit_delay;
	struct v4l2_ctrl *max_delay;
	struct v4l2_ctrl *chroma;
	struct v4l2_ctrl *byte_stream;
	struct v4l2_ctrl *damage;
	struct kavc_colour_controls colour;
	struct kavc_ratio_controls frame_rate;
	struct kavc_ratio_controls sample_aspect;
};

void kavc_decoder_controls_add(struct kavc_decoder_controls *own,
			       struct kavc_session *session);
void kavc_decoder_controls_read(struct kavc_decoder_controls *own,
				struct kavc_decoder_config *config);
void kavc_decoder_controls_describe(struct kavc_decoder_controls *own,
				    const struct kavc_stream_format *format);

#endif
