// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Packed lines in plain C, where a run is one square. */
#include "codec/core/isa_scalar.h"
#include "codec/core/packed.h"

#define RUN_422 2
#define RUN_RGB 2
#define unpack_422_run kavc_unpack_422_square
#define unpack_rgb_run kavc_unpack_rgb_square

#include "codec/core/packed_tmpl.c"
