// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Borders and half-sample planes in plain C. */
#include "codec/core/isa_scalar.h"

#include "codec/h264/enc/frame_tmpl.c"
