// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The CABAC writer with BMI2, LZCNT and MOVBE. */
#include "codec/core/isa_avx2.h"

#include "codec/h264/enc/cabac_tmpl.c"
