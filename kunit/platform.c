// SPDX-License-Identifier: GPL-2.0
/*
 * The platform seam of the test module. A case is the only thread, and runs the
 * core's tasks itself, so any host will do: NULL too.
 */
#include <linux/module.h>
#include <linux/vmalloc.h>

#include "codec/include/platform.h"

void *kavc_alloc(struct kavc_host *host, size_t size)
{
	return vzalloc(size);
}

void kavc_free(struct kavc_host *host, void *memory, size_t size)
{
	vfree(memory);
}

void kavc_lock(struct kavc_host *host)
{
}

void kavc_unlock(struct kavc_host *host)
{
}

void kavc_wake_worker(struct kavc_host *host)
{
}

void kavc_wake_client(struct kavc_host *host)
{
}

u32 kavc_pick_task(struct kavc_host *host, u32 ready)
{
	return 0;
}

MODULE_DESCRIPTION("KUnit suites for kavc");
MODULE_LICENSE("GPL");
