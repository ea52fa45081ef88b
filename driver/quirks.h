/* SPDX-License-Identifier: GPL-2.0 */
/* The ways in which a node can be made harder on its client. */
#ifndef KAVC_DRIVER_QUIRKS_H
#define KAVC_DRIVER_QUIRKS_H

#include <media/v4l2-ctrls.h>

struct kavc_session;

/* In the order of their controls; uapi/kavc.h tells what each one means. */
enum kavc_quirk {
	KAVC_STRIDE_ALIGNMENT,
	KAVC_HEIGHT_ALIGNMENT,
	KAVC_MIN_BUFFERS,
	KAVC_MULTI_BUFFER,
	KAVC_LATENCY_MS,
	KAVC_ERROR_BUFFER,
	KAVC_ERROR_MODE,
	KAVC_STRICT,
	KAVC_QUIRKS,
};

/**
 * struct kavc_quirks - a session's quirks
 * @value: that of each control, to be read without a lock
 * @min_buffers: the standard control that reports %KAVC_MIN_BUFFERS, which only
 *	a stateful codec may have
 */
struct kavc_quirks {
	u32 value[KAVC_QUIRKS];
	struct v4l2_ctrl *min_buffers;
};

void kavc_quirks_add(struct kavc_session *session);

#endif
