/* SPDX-License-Identifier: GPL-2.0 */
/* The ioctls of both nodes. */
#ifndef KAVC_DRIVER_IOCTL_H
#define KAVC_DRIVER_IOCTL_H

#include <media/v4l2-dev.h>

struct kavc_role;

void kavc_ioctl_attach(struct video_device *vdev, const struct kavc_role *role);

#endif
