/* SPDX-License-Identifier: GPL-2.0 */
/* A suite's init and exit that make test->priv a host. The module's is NULL. */
#ifndef KAVC_KUNIT_HOST_H
#define KAVC_KUNIT_HOST_H

#include <kunit/test.h>

#ifndef __KERNEL__
#include "userspace/host/host.h"
#endif

static inline int kavc_test_create_host(struct kunit *test)
{
#ifndef __KERNEL__
	test->priv = kavc_host_create(&(struct kavc_host_config){});
	if (!test->priv)
		return -ENOMEM;
#endif
	return 0;
}

static inline void kavc_test_destroy_host(struct kunit *test)
{
#ifndef __KERNEL__
	kavc_host_destroy(test->priv);
#endif
}

#endif
