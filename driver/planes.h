/* SPDX-License-Identifier: GPL-2.0 */
/* The memory of the queues' buffers. */
#ifndef KAVC_DRIVER_PLANES_H
#define KAVC_DRIVER_PLANES_H

#include <media/videobuf2-core.h>

#include "budget.h"

/* Those of videobuf2-vmalloc, within the limits and careful of imports. */
extern struct vb2_mem_ops kavc_mem_ops;

void kavc_planes_init(void);
void kavc_planes_exit(void);
void kavc_planes_disown(struct kavc_budget *budget);
enum kavc_limit kavc_planes_charge(struct kavc_budget *budget, size_t size);

#endif
