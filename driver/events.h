/* SPDX-License-Identifier: GPL-2.0 */
/* A client's subscriptions to events. */
#ifndef KAVC_DRIVER_EVENTS_H
#define KAVC_DRIVER_EVENTS_H

#include "session.h"

int kavc_events_subscribe(struct v4l2_fh *fh,
			  const struct v4l2_event_subscription *subscription);
int kavc_events_unsubscribe(struct v4l2_fh *fh,
			    const struct v4l2_event_subscription *subscription);
void kavc_events_drop_eos(struct kavc_session *session);

#endif
