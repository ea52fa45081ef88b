/* SPDX-License-Identifier: GPL-2.0 */
/* What sessions hold, against the limits on their number and their memory. */
#ifndef KAVC_DRIVER_BUDGET_H
#define KAVC_DRIVER_BUDGET_H

#include "limits.h"

struct mem_cgroup;

/**
 * struct kavc_budget - a session's account
 * @bytes: its core's memory and its buffers
 * @memcg: the opener's memory cgroup, or NULL if there are none
 */
struct kavc_budget {
	u64 bytes;
	struct mem_cgroup *memcg;
};

bool kavc_budget_open(struct kavc_budget *budget);
void kavc_budget_close(struct kavc_budget *budget);
enum kavc_limit kavc_budget_charge(struct kavc_budget *budget, size_t size);
void kavc_budget_refund(struct kavc_budget *budget, size_t size);
void kavc_budget_disown(struct kavc_budget *budget, size_t size);
void kavc_budget_refund_disowned(size_t size);
u64 kavc_budget_used(const struct kavc_budget *budget);
u64 kavc_budget_total(void);
u64 kavc_budget_room(const struct kavc_budget *budget);

#endif
