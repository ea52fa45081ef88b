// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The macroblock loop of H.263 and MPEG-4, in plain C. */
#include "codec/core/isa_scalar.h"

#include "codec/h263/enc/macroblock_tmpl.c"
