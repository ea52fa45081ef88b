// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The CABAC writer in plain C. */
#include "codec/core/isa_scalar.h"

#include "codec/h264/enc/cabac_tmpl.c"
