// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The macroblock loop of MPEG-2, with NEON. */
#include "codec/core/isa_neon.h"

#include "codec/mpeg2/enc/macroblock_tmpl.c"
