/* SPDX-License-Identifier: GPL-2.0 */
/* The frame rate ioctls, which only the encoder node has. */
#ifndef KAVC_DRIVER_ENCODER_H
#define KAVC_DRIVER_ENCODER_H

#include <linux/fs.h>
#include <linux/videodev2.h>

int kavc_encoder_g_parm(struct file *file, void *priv,
			struct v4l2_streamparm *parm);
int kavc_encoder_s_parm(struct file *file, void *priv,
			struct v4l2_streamparm *parm);

#endif
