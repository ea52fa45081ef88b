/* SPDX-License-Identifier: GPL-2.0 */
/* What the exerciser can do. Each ends the program if it finds a fault. */
#ifndef KAVC_EXERCISER_MODES_H
#define KAVC_EXERCISER_MODES_H

#include "codec/core/base.h"

/* The first thread calls @now_and_then, unless that is NULL. */
void make_random_calls(u32 seed, u32 ioctls, void (*now_and_then)(void));
void decode_damaged_streams(u32 seed, u32 streams);
void fail_each_allocation(void);
void look_for_poison(u32 seed, u32 streams);

#endif
