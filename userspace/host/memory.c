// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The core's memory, counted against a budget. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "userspace/host/private.h"

#define ANY_CONTEXT (KAVC_IN_TASK | KAVC_IN_LOCK | KAVC_IN_SECTION)

/* Fresh pages need no clearing, but sanitizers only watch the heap. */
static bool wants_pages(size_t size)
{
#ifdef KAVC_SANITIZE
	return false;
#else
	return size >= 128 * 1024;
#endif
}

static void *get_zeroed(size_t size)
{
	void *memory;

	if (wants_pages(size)) {
		memory = mmap(NULL, size, PROT_READ | PROT_WRITE,
			      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
		if (memory == MAP_FAILED)
			return NULL;
		/* Only a hint: a block's lines lie on many small pages. */
		madvise(memory, size, MADV_HUGEPAGE);
		return memory;
	}
	if (posix_memalign(&memory, KAVC_ALLOC_ALIGN, size))
		return NULL;
	return memset(memory, 0, size);
}

void *kavc_alloc(struct kavc_host *host, size_t size)
{
	struct kavc_host_usage *usage = &host->usage;
	size_t limit = host->config.memory_limit;
	void *memory;

	kavc_forbid(__func__, ANY_CONTEXT);
	if (!size)
		kavc_breach("an allocation of no bytes");
	if (++usage->allocs == host->config.failing_alloc)
		return NULL;
	if (limit && size > limit - usage->bytes)
		return NULL;
	memory = get_zeroed(size);
	if (!memory)
		return NULL;
	usage->bytes += size;
	if (usage->bytes > usage->peak_bytes)
		usage->peak_bytes = usage->bytes;
	return memory;
}

void kavc_free(struct kavc_host *host, void *memory, size_t size)
{
	kavc_forbid(__func__, ANY_CONTEXT);
	if (!memory)
		return;
	if (size > host->usage.bytes)
		kavc_breach("more memory freed than allocated");
	host->usage.bytes -= size;
	if (wants_pages(size))
		munmap(memory, size);
	else
		free(memory);
}

struct kavc_host_usage kavc_host_get_usage(const struct kavc_host *host)
{
	return host->usage;
}
