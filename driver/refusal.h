/* SPDX-License-Identifier: GPL-2.0 */
/* Tells a client and the kernel log why something could not be done. */
#ifndef KAVC_DRIVER_REFUSAL_H
#define KAVC_DRIVER_REFUSAL_H

#include "session.h"

void kavc_refuse(struct kavc_session *session, enum kavc_limit limit,
		 const char *cause);
int kavc_refusal_of_session(const struct kavc_device *device);
void kavc_refusal_of_size(struct kavc_session *session, u32 width, u32 height);
int kavc_refusal_of_buffers(struct kavc_session *session, int ret);
int kavc_refusal_of_core(struct kavc_session *session, int error,
			 const char *cause);
enum kavc_limit kavc_limit_of_core(const struct kavc_session *session,
				   int error);

#endif
