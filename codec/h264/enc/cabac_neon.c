// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The CABAC writer for arm64. */
#include "codec/core/isa_neon.h"

#include "codec/h264/enc/cabac_tmpl.c"
