/* SPDX-License-Identifier: GPL-2.0 */
/* Strict mode's watch over a client. All of it needs the state lock. */
#ifndef KAVC_DRIVER_STRICT_H
#define KAVC_DRIVER_STRICT_H

#include <linux/videodev2.h>

#include "side.h"

struct kavc_session;

/**
 * struct kavc_conduct - the steps that the client has taken
 * @format_set: it has called S_FMT on each queue
 * @reads_formats: it has called G_FMT, and so may notice one that changes
 * @size_given: on OUTPUT, with a size
 * @interval_set: it has called S_PARM on OUTPUT
 * @raw_format_unread: it has not seen the raw format since that may have changed
 * @drain_open: it has begun a drain, and neither taken its LAST nor aborted it
 * @breaches: how many have been found
 */
struct kavc_conduct {
	bool format_set[KAVC_SIDES];
	bool reads_formats;
	bool size_given;
	bool interval_set;
	bool raw_format_unread;
	bool drain_open;
	u32 breaches;
};

/* These do nothing outside strict mode. */
__printf(2, 3) void kavc_breach(struct kavc_session *session,
				const char *format, ...);
void kavc_strict_allocate(struct kavc_session *session, const char *call,
			  enum kavc_side side);
void kavc_strict_queue(struct kavc_session *session,
		       const struct v4l2_buffer *buffer);
void kavc_strict_stream_on(struct kavc_session *session, enum kavc_side side);
void kavc_strict_stream_off(struct kavc_session *session, enum kavc_side side);
int kavc_strict_command(struct kavc_session *session, bool stop, u32 flags);

#endif
