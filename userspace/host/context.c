// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Vector sections and yields. A process needs neither, so they only check
 * what would be a fault in the kernel.
 */
#include <stdio.h>
#include <stdlib.h>

#include "userspace/host/private.h"

_Thread_local unsigned int kavc_context;

void kavc_breach(const char *what)
{
	fprintf(stderr, "kavc: internal error: %s\n", what);
	abort();
}

void kavc_forbid(const char *function, unsigned int contexts)
{
	unsigned int found = kavc_context & contexts;
	const char *place = "in a task";
	char what[80];

	if (!found)
		return;
	if (found & KAVC_IN_SECTION)
		place = "in a vector section";
	else if (found & KAVC_IN_LOCK)
		place = "under the lock";
	snprintf(what, sizeof(what), "%s() %s", function, place);
	kavc_breach(what);
}

void kavc_simd_begin(void)
{
	kavc_forbid(__func__, KAVC_IN_SECTION);
	kavc_context |= KAVC_IN_SECTION;
}

void kavc_simd_end(void)
{
	if (!(kavc_context & KAVC_IN_SECTION))
		kavc_breach("no vector section to end");
	kavc_context &= ~KAVC_IN_SECTION;
}

void kavc_yield(void)
{
	kavc_forbid(__func__, KAVC_IN_LOCK | KAVC_IN_SECTION);
}
