/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Why a node cannot be had, and what to do about it. Each text is one line,
 * valid until the next call.
 */
#ifndef KAVC_CLI_DIAGNOSIS_H
#define KAVC_CLI_DIAGNOSIS_H

#include <stdbool.h>

/*
 * Whether @path is the driver's node for @role, or for any if that is "". It
 * asks sysfs, and so also works for a node that may not be opened.
 */
bool kavc_path_is_node(const char *path, const char *role);

/* For the -errno of opening @path, or -EBUSY from any call on it. */
const char *kavc_diagnose_node(const char *path, int error);

/* For a system on which no node was found. */
const char *kavc_diagnose_absence(void);

/* NULL unless the loaded module is of another version than the tool. */
const char *kavc_diagnose_version(void);

#endif
