// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Borders and half-sample planes with NEON. */
#include "codec/core/isa_neon.h"

#include "codec/h264/enc/frame_tmpl.c"
