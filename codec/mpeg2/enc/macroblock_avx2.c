// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The macroblock loop of MPEG-2, with AVX2. */
#include "codec/core/isa_avx2.h"

#include "codec/mpeg2/enc/macroblock_tmpl.c"
