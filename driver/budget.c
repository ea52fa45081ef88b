// SPDX-License-Identifier: GPL-2.0
/* Counts sessions and their memory. A limit may be lowered below the count. */
#include <linux/memcontrol.h>
#include <linux/sched.h>
#include <linux/spinlock.h>

#include "budget.h"

/* Guards these two and every budget's bytes. Nothing nests in it. */
static DEFINE_SPINLOCK(lock);
static u32 session_count;
static u64 total_bytes;

/* For the opener to call. Fails if there are too many sessions. */
bool kavc_budget_open(struct kavc_budget *budget)
{
	bool allowed;

	spin_lock(&lock);
	allowed = session_count < kavc_limit(KAVC_LIMIT_SESSIONS);
	session_count += allowed;
	spin_unlock(&lock);

	if (allowed)
		budget->memcg = get_mem_cgroup_from_mm(current->mm);
	return allowed;
}

/* All that was charged has been refunded or disowned. */
void kavc_budget_close(struct kavc_budget *budget)
{
	WARN_ON_ONCE(budget->bytes);
	mem_cgroup_put(budget->memcg);

	spin_lock(&lock);
	session_count--;
	spin_unlock(&lock);
}

static u64 room_below(enum kavc_limit limit, u64 used)
{
	u64 most = kavc_limit_bytes(limit);

	return most - min(most, used);
}

/* Returns the limit that stands in the way, or KAVC_NO_LIMIT. */
enum kavc_limit kavc_budget_charge(struct kavc_budget *budget, size_t size)
{
	enum kavc_limit passed = KAVC_NO_LIMIT;

	spin_lock(&lock);
	if (size > room_below(KAVC_LIMIT_SESSION_MEMORY, budget->bytes)) {
		passed = KAVC_LIMIT_SESSION_MEMORY;
	} else if (size > room_below(KAVC_LIMIT_TOTAL_MEMORY, total_bytes)) {
		passed = KAVC_LIMIT_TOTAL_MEMORY;
	} else {
		budget->bytes += size;
		total_bytes += size;
	}
	spin_unlock(&lock);
	return passed;
}

/* For memory that may outlive the session, and counts in the total meanwhile. */
void kavc_budget_disown(struct kavc_budget *budget, size_t size)
{
	spin_lock(&lock);
	budget->bytes -= size;
	spin_unlock(&lock);
}

void kavc_budget_refund_disowned(size_t size)
{
	spin_lock(&lock);
	total_bytes -= size;
	spin_unlock(&lock);
}

void kavc_budget_refund(struct kavc_budget *budget, size_t size)
{
	kavc_budget_disown(budget, size);
	kavc_budget_refund_disowned(size);
}

static u64 read_count(const u64 *count)
{
	u64 value;

	spin_lock(&lock);
	value = *count;
	spin_unlock(&lock);
	return value;
}

u64 kavc_budget_used(const struct kavc_budget *budget)
{
	return read_count(&budget->bytes);
}

u64 kavc_budget_total(void)
{
	return read_count(&total_bytes);
}

/* How much more could be charged just now. */
u64 kavc_budget_room(const struct kavc_budget *budget)
{
	return min(room_below(KAVC_LIMIT_SESSION_MEMORY,
			      kavc_budget_used(budget)),
		   room_below(KAVC_LIMIT_TOTAL_MEMORY, kavc_budget_total()));
}
