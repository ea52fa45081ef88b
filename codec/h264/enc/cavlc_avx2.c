// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The CAVLC writer with BMI2, LZCNT and MOVBE. */
#include "codec/core/isa_avx2.h"

#include "codec/h264/enc/cavlc_tmpl.c"
