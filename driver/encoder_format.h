/* SPDX-License-Identifier: GPL-2.0 */
/* The encoder's formats, selections and frame intervals. */
#ifndef KAVC_DRIVER_ENCODER_FORMAT_H
#define KAVC_DRIVER_ENCODER_FORMAT_H

#include "session.h"

/* FFmpeg and v4l2-ctl send back the colours that they were given. */
#define KAVC_UNTAGGED_COLORSPACE V4L2_COLORSPACE_SRGB

/* These are the role's, and need the state lock. */
void kavc_encoder_try_format(struct kavc_session *session, enum kavc_side side,
			     struct v4l2_pix_format_mplane *pix);
int kavc_encoder_set_format(struct kavc_session *session, enum kavc_side side,
			    const struct v4l2_pix_format_mplane *pix);
int kavc_encoder_get_selection(struct kavc_session *session,
			       struct v4l2_selection *selection);
int kavc_encoder_set_selection(struct kavc_session *session,
			       struct v4l2_selection *selection);
void kavc_encoder_adjust_request(struct kavc_session *session,
				 const struct vb2_queue *queue,
				 unsigned int *count, unsigned int sizes[]);
bool kavc_encoder_prepare_input(struct kavc_session *session,
				struct kavc_buffer *buffer);
struct kavc_colour kavc_encoder_colour(const struct kavc_session *session);
void kavc_encoder_reset_intervals(struct kavc_session *session);

/* These are ioctls that only the encoder node has. */
int kavc_encoder_enum_frameintervals(struct file *file, void *priv,
				     struct v4l2_frmivalenum *intervals);
int kavc_encoder_g_parm(struct file *file, void *priv,
			struct v4l2_streamparm *parm);
int kavc_encoder_s_parm(struct file *file, void *priv,
			struct v4l2_streamparm *parm);

#endif
