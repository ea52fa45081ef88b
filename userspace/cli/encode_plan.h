/* SPDX-License-Identifier: GPL-2.0 */
/* Settles an encoding's parameters and container. */
#ifndef KAVC_CLI_ENCODE_PLAN_H
#define KAVC_CLI_ENCODE_PLAN_H

#include "backend.h"

/* Before the input is touched, so that what is refused here is wrong usage. */
int kavc_plan_from_options(struct kavc_encoding *job);

/* Once the source is open. Says what of it will not be kept as it is. */
int kavc_plan_from_source(struct kavc_encoding *job);

#endif
