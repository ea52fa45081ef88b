// SPDX-License-Identifier: GPL-2.0
/* A client's subscriptions to events. */
#include <media/v4l2-event.h>
#include <media/videobuf2-core.h>

#include "events.h"
#include "uapi/kavc.h"

#define EOS_QUEUE_DEPTH 2
/* One for each CAPTURE buffer that the client may not have looked at yet. */
#define PICTURE_QUEUE_DEPTH VIDEO_MAX_FRAME

/* @subscription may stand for all events. */
static void note_interest(struct kavc_session *session,
			  const struct v4l2_event_subscription *subscription,
			  bool wanted)
{
	bool all = subscription->type == V4L2_EVENT_ALL;

	if (!all && subscription->id)
		return;
	if (all || subscription->type == V4L2_EVENT_EOS)
		session->wants_eos = wanted;
	if (all || subscription->type == V4L2_EVENT_SOURCE_CHANGE)
		session->wants_source_change = wanted;
}

static int subscribe(struct kavc_session *session,
		     const struct v4l2_event_subscription *subscription)
{
	struct v4l2_fh *fh = &session->fh;

	/* Each other id would be one more subscription, without end. */
	if (subscription->id && subscription->type != V4L2_EVENT_CTRL)
		return -EINVAL;

	switch (subscription->type) {
	case V4L2_EVENT_EOS:
		return v4l2_event_subscribe(fh, subscription, EOS_QUEUE_DEPTH,
					    NULL);
	case V4L2_EVENT_KAVC_PICTURE:
		return v4l2_event_subscribe(fh, subscription,
					    PICTURE_QUEUE_DEPTH, NULL);
	case V4L2_EVENT_SOURCE_CHANGE:
		if (!session->role->decoding)
			return -EINVAL;
		return v4l2_src_change_event_subscribe(fh, subscription);
	default:
		return v4l2_ctrl_subscribe_event(fh, subscription);
	}
}

int kavc_events_subscribe(struct v4l2_fh *fh,
			  const struct v4l2_event_subscription *subscription)
{
	struct kavc_session *session = container_of(fh, typeof(*session), fh);
	int ret;

	mutex_lock(&session->state_lock);
	ret = subscribe(session, subscription);
	if (!ret)
		note_interest(session, subscription, true);
	mutex_unlock(&session->state_lock);
	return ret;
}

int kavc_events_unsubscribe(struct v4l2_fh *fh,
			    const struct v4l2_event_subscription *subscription)
{
	struct kavc_session *session = container_of(fh, typeof(*session), fh);
	int ret;

	mutex_lock(&session->state_lock);
	ret = v4l2_event_unsubscribe(fh, subscription);
	note_interest(session, subscription, false);
	mutex_unlock(&session->state_lock);
	return ret;
}

/*
 * An EOS event that is left over would be taken for the end of the next stream.
 * The V4L2 core drops one only with its subscription. Needs the state lock.
 */
void kavc_events_drop_eos(struct kavc_session *session)
{
	const struct v4l2_event_subscription eos = { .type = V4L2_EVENT_EOS };

	if (!session->wants_eos || !v4l2_event_pending(&session->fh))
		return;

	v4l2_event_unsubscribe(&session->fh, &eos);
	session->wants_eos = !subscribe(session, &eos);
}
