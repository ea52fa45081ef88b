// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Borders and half-sample planes with AVX2. */
#include "codec/core/isa_avx2.h"

#include "codec/h264/enc/frame_tmpl.c"
