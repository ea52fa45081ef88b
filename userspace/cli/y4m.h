/* SPDX-License-Identifier: GPL-2.0 */
/* The headers of YUV4MPEG2. */
#ifndef KAVC_CLI_Y4M_H
#define KAVC_CLI_Y4M_H

#include "codec/include/picture.h"
#include "input.h"
#include "output.h"

#define KAVC_Y4M_MAGIC "YUV4MPEG2"

/**
 * struct kavc_video - what a Y4M header tells about its frames
 * @width: in luma samples
 * @height: in luma samples
 * @frame_rate: frames per second, or 0/0
 * @sample_aspect: a sample's width over its height, or 0/0
 * @field_order: written, but not read: the encoder codes frames
 * @full_range: luma spans 0 to 255
 */
struct kavc_video {
	u32 width;
	u32 height;
	struct kavc_ratio frame_rate;
	struct kavc_ratio sample_aspect;
	enum kavc_field_order field_order;
	bool full_range;
};

/* Whether @path ends in .y4m. */
bool kavc_y4m_named(const char *path);

int kavc_y4m_read_header(struct kavc_input *input, struct kavc_video *video);

/* Returns KAVC_DAMAGED, and says nothing, if no whole marker comes next. */
int kavc_y4m_read_marker(struct kavc_input *input);

int kavc_y4m_write_header(struct kavc_output *output,
			  const struct kavc_video *video);
int kavc_y4m_write_marker(struct kavc_output *output);

#endif
