// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The macroblock loop of H.263 and MPEG-4, with AVX2. */
#include "codec/core/isa_avx2.h"

#include "codec/h263/enc/macroblock_tmpl.c"
