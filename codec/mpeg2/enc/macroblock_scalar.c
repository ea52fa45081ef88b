// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The macroblock loop of MPEG-2, in plain C. */
#include "codec/core/isa_scalar.h"

#include "codec/mpeg2/enc/macroblock_tmpl.c"
