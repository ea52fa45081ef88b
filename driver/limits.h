/* SPDX-License-Identifier: GPL-2.0 */
/* How much clients may ask of the module. Each limit is a module parameter. */
#ifndef KAVC_DRIVER_LIMITS_H
#define KAVC_DRIVER_LIMITS_H

#include <linux/workqueue.h>

#include "format.h"

enum kavc_limit {
	KAVC_NO_LIMIT,
	KAVC_LIMIT_SIDE,
	KAVC_LIMIT_PIXELS,
	KAVC_LIMIT_CODED_BUFFER,
	KAVC_LIMIT_SESSIONS,
	KAVC_LIMIT_SESSION_MEMORY,
	KAVC_LIMIT_TOTAL_MEMORY,
	KAVC_LIMIT_WORKERS,
	KAVC_LIMITS,
};

/* Half of the work items that one workqueue can run at once. */
#define KAVC_MAX_SESSIONS (WQ_MAX_ACTIVE / 2)

/* Room for the text of kavc_limit_name(). */
#define KAVC_LIMIT_NAME_SIZE 40

void kavc_limits_init(void);
u32 kavc_limit(enum kavc_limit limit);
int kavc_limit_errno(enum kavc_limit limit);
const char *kavc_limit_name(enum kavc_limit limit,
			    char text[KAVC_LIMIT_NAME_SIZE]);
struct kavc_size_limits kavc_limits_narrow(struct kavc_size_limits sizes);

/* For the limits that are given in MiB. */
static inline u64 kavc_limit_bytes(enum kavc_limit limit)
{
	return (u64)kavc_limit(limit) * SZ_1M;
}

#endif
