/* SPDX-License-Identifier: GPL-2.0 */
/* The ioctls of all nodes. */
#ifndef KAVC_DRIVER_IOCTL_H
#define KAVC_DRIVER_IOCTL_H

struct kavc_node;

void kavc_ioctl_attach(const struct kavc_node *node);

#endif
