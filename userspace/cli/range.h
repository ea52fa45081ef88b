/* SPDX-License-Identifier: GPL-2.0 */
/* Moves samples between limited and full range (ITU-T H.273, 8.3). */
#ifndef KAVC_CLI_RANGE_H
#define KAVC_CLI_RANGE_H

#include "codec/include/picture.h"

/* Both work in place, on a picture whose luma has a plane to itself. */
void kavc_expand_range(const struct kavc_picture *picture);
void kavc_limit_range(const struct kavc_picture *picture);

#endif
