// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "codec/include/version.h"
#include "userspace/host/host.h"

const char *kavc_version(void)
{
	return KAVC_VERSION;
}
