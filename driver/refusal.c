// SPDX-License-Identifier: GPL-2.0
/* A refusal is one rate-limited line in the log, and the failure control. */
#include "offer.h"
#include "refusal.h"
#include "uapi/kavc.h"

/* Whoever can open a node can cause these lines. */
static void log_refusal(const struct kavc_device *device, const char *client,
			const char *text)
{
	dev_info_ratelimited(device->v4l2_dev.dev, "%s: %s\n", client, text);
}

/* Names @limit after @cause, unless it is KAVC_NO_LIMIT. */
void kavc_refuse(struct kavc_session *session, enum kavc_limit limit,
		 const char *cause)
{
	char name[KAVC_LIMIT_NAME_SIZE], text[KAVC_TEXT_SIZE];

	if (limit) {
		scnprintf(text, sizeof(text), "%s (%s)", cause,
			  kavc_limit_name(limit, name));
		cause = text;
	}
	log_refusal(session->device, session->status.name, cause);
	kavc_controls_set_failure(&session->controls, cause);
}

/* Returns the errno for an open() that would make one session too many. */
int kavc_refusal_of_session(const struct kavc_device *device)
{
	char name[KAVC_LIMIT_NAME_SIZE], text[KAVC_TEXT_SIZE];
	char client[KAVC_CLIENT_NAME_SIZE];

	kavc_status_name_client(client);
	scnprintf(text, sizeof(text), "there are too many sessions (%s)",
		  kavc_limit_name(KAVC_LIMIT_SESSIONS, name));
	log_refusal(device, client, text);
	return kavc_limit_errno(KAVC_LIMIT_SESSIONS);
}

/* The limit, if any, that bars a picture which the core could take. */
static enum kavc_limit limit_of_size(const struct kavc_session *session,
				     u32 width, u32 height)
{
	const struct kavc_size_limits *possible =
		&kavc_offer_direction(session, kavc_offer_coding(session))
			 ->sizes;
	u64 pixels = (u64)width * height;
	u32 side = max(width, height);

	if (side > possible->max_side || pixels > possible->max_pixels)
		return KAVC_NO_LIMIT;
	if (side > kavc_limit(KAVC_LIMIT_SIDE))
		return KAVC_LIMIT_SIDE;
	return pixels > kavc_limit(KAVC_LIMIT_PIXELS) ? KAVC_LIMIT_PIXELS :
							KAVC_NO_LIMIT;
}

/* S_FMT may not fail for a size, so this only says why it makes one smaller. */
void kavc_refusal_of_size(struct kavc_session *session, u32 width, u32 height)
{
	enum kavc_limit limit = limit_of_size(session, width, height);
	char cause[48];

	if (!limit)
		return;
	scnprintf(cause, sizeof(cause), "a picture of %ux%u is too large",
		  width, height);
	kavc_refuse(session, limit, cause);
}

/*
 * For the end of REQBUFS and CREATE_BUFS, whose result is @ret. videobuf2 makes
 * do with fewer buffers than were asked for, and has only ENOMEM for none.
 */
int kavc_refusal_of_buffers(struct kavc_session *session, int ret)
{
	enum kavc_limit limit = session->buffer_refusal;

	if (!limit)
		return ret;

	session->buffer_refusal = KAVC_NO_LIMIT;
	kavc_refuse(
		session, limit,
		limit == KAVC_LIMIT_CODED_BUFFER ?
			"the buffers asked for are too large" :
			"there is not enough memory for the buffers asked for");
	return ret ? kavc_limit_errno(limit) : 0;
}

/* The limit behind an error of the core's, if any. Needs the state lock. */
enum kavc_limit kavc_limit_of_core(const struct kavc_session *session,
				   int error)
{
	return error == -ENOMEM ? session->host.refusal : KAVC_NO_LIMIT;
}

/* Returns the errno for a STREAMON that has failed to create a core. */
int kavc_refusal_of_core(struct kavc_session *session, int error,
			 const char *cause)
{
	enum kavc_limit limit = kavc_limit_of_core(session, error);

	kavc_refuse(session, limit, cause);
	return limit ? kavc_limit_errno(limit) : error;
}
