/* SPDX-License-Identifier: GPL-2.0 */
/* The formats and sizes that a session offers. All of it needs the state lock. */
#ifndef KAVC_DRIVER_OFFER_H
#define KAVC_DRIVER_OFFER_H

#include "session.h"

/* The coded format that is set. */
static inline const struct kavc_coding *
kavc_offer_coding(const struct kavc_session *session)
{
	return kavc_coding_of(
		&session->format[kavc_other_side(kavc_raw_side(session))]);
}

static inline const struct kavc_direction *kavc_offer_direction(
	const struct kavc_session *session, const struct kavc_coding *coding)
{
	return session->role->decoding ? &coding->decoder : &coding->encoder;
}

void kavc_offer_choose(const struct kavc_session *session, enum kavc_side side,
		       struct v4l2_pix_format_mplane *pix);
void kavc_offer_fix_colours(const struct kavc_session *session,
			    enum kavc_side side,
			    struct v4l2_pix_format_mplane *pix);
struct kavc_size_limits kavc_offer_sizes(const struct kavc_session *session,
					 u32 fourcc);
bool kavc_offer_has_size(const struct kavc_session *session, u32 fourcc,
			 u32 width, u32 height);

/* These are ioctls, and take the lock themselves. */
int kavc_offer_enum_fmt(struct file *file, void *priv,
			struct v4l2_fmtdesc *desc);
int kavc_offer_enum_framesizes(struct file *file, void *priv,
			       struct v4l2_frmsizeenum *sizes);

#endif
