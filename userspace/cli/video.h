/* SPDX-License-Identifier: GPL-2.0 */
/* What a file's header or a stream tells about its frames. */
#ifndef KAVC_CLI_VIDEO_H
#define KAVC_CLI_VIDEO_H

#include "codec/include/picture.h"

/**
 * struct kavc_video - a description of frames
 * @width: in luma samples
 * @height: in luma samples
 * @frame_rate: frames per second, or 0/0
 * @sample_aspect: a sample's width over its height, or 0/0
 * @field_order: which lines come first in time
 * @centred_chroma: 4:2:0 chroma lies between the columns of luma
 * @colour: of this, Y4M holds only the range
 */
struct kavc_video {
	u32 width;
	u32 height;
	struct kavc_ratio frame_rate;
	struct kavc_ratio sample_aspect;
	enum kavc_field_order field_order;
	bool centred_chroma;
	struct kavc_colour colour;
};

#define KAVC_UNKNOWN_COLOUR                             \
	((struct kavc_colour){ KAVC_COLOUR_UNSPECIFIED, \
			       KAVC_COLOUR_UNSPECIFIED, \
			       KAVC_COLOUR_UNSPECIFIED })

#endif
