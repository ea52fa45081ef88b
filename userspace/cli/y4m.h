/* SPDX-License-Identifier: GPL-2.0 */
/* The headers of YUV4MPEG2. */
#ifndef KAVC_CLI_Y4M_H
#define KAVC_CLI_Y4M_H

#include "input.h"
#include "output.h"
#include "resample.h"
#include "video.h"

#define KAVC_Y4M_MAGIC "YUV4MPEG2"

/* Whether @path ends in .y4m. */
bool kavc_y4m_named(const char *path);

int kavc_y4m_read_header(struct kavc_input *input, struct kavc_video *video,
			 struct kavc_planar *shape);

/* Of the marker that is at hand, or 0 if its end is not. */
size_t kavc_y4m_marker_bytes(const struct kavc_input *input);

/* Returns KAVC_DAMAGED, and says nothing, if no whole marker comes next. */
int kavc_y4m_read_marker(struct kavc_input *input);

int kavc_y4m_write_header(struct kavc_output *output,
			  const struct kavc_video *video,
			  enum kavc_chroma chroma);
int kavc_y4m_write_marker(struct kavc_output *output);

#endif
