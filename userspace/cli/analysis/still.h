/* SPDX-License-Identifier: GPL-2.0 */
/* A frame as an image for a page. */
#ifndef KAVC_CLI_STILL_H
#define KAVC_CLI_STILL_H

#include <stdio.h>

#include "codec/include/picture.h"

/* Writes @frame, which is I420 without padding, as a JPEG file in base 64. */
int kavc_put_still(FILE *file, const struct kavc_picture *frame,
		   bool full_range);

#endif
