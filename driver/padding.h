/* SPDX-License-Identifier: GPL-2.0 */
/* Raw frames from a client that pads its lines without saying so. */
#ifndef KAVC_DRIVER_PADDING_H
#define KAVC_DRIVER_PADDING_H

#include "format.h"

u32 kavc_padding_buffer_size(const struct v4l2_pix_format_mplane *pix);
void kavc_padding_find_strides(const struct v4l2_pix_format_mplane *pix,
			       u32 bytes_used, struct kavc_strides *strides);

#endif
