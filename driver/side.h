/* SPDX-License-Identifier: GPL-2.0 */
/* The two queues, by their V4L2 names: OUTPUT feeds the core. */
#ifndef KAVC_DRIVER_SIDE_H
#define KAVC_DRIVER_SIDE_H

#include <linux/videodev2.h>

enum kavc_side {
	KAVC_OUTPUT,
	KAVC_CAPTURE,
	KAVC_SIDES,
};

static inline enum kavc_side kavc_side_of(u32 type)
{
	return V4L2_TYPE_IS_OUTPUT(type) ? KAVC_OUTPUT : KAVC_CAPTURE;
}

static inline enum kavc_side kavc_other_side(enum kavc_side side)
{
	return side == KAVC_OUTPUT ? KAVC_CAPTURE : KAVC_OUTPUT;
}

static inline const char *kavc_side_name(enum kavc_side side)
{
	return side == KAVC_OUTPUT ? "OUTPUT" : "CAPTURE";
}

#endif
