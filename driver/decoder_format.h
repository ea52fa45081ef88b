/* SPDX-License-Identifier: GPL-2.0 */
/* The decoder's formats and selections. All of it needs the state lock. */
#ifndef KAVC_DRIVER_DECODER_FORMAT_H
#define KAVC_DRIVER_DECODER_FORMAT_H

#include "codec/include/decoder.h"
#include "session.h"

void kavc_decoder_try_format(struct kavc_session *session, enum kavc_side side,
			     struct v4l2_pix_format_mplane *pix);
int kavc_decoder_set_format(struct kavc_session *session, enum kavc_side side,
			    const struct v4l2_pix_format_mplane *pix);
int kavc_decoder_get_selection(struct kavc_session *session,
			       struct v4l2_selection *selection);
int kavc_decoder_set_selection(struct kavc_session *session,
			       struct v4l2_selection *selection);
bool kavc_decoder_needs_new_format(const struct kavc_session *session,
				   const struct kavc_stream_format *format);
bool kavc_decoder_ignores_events(const struct kavc_session *session);
bool kavc_decoder_is_deaf(struct kavc_session *session);
bool kavc_decoder_is_expected(const struct kavc_session *session,
			      const struct kavc_stream_format *format);
bool kavc_decoder_place_frame(struct kavc_session *session,
			      const struct kavc_stream_format *format);
void kavc_decoder_follow_stream(struct kavc_session *session,
				const struct kavc_stream_format *format);

#endif
