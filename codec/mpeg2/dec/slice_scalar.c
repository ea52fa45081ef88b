// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "codec/core/isa_scalar.h"

#include "codec/mpeg2/dec/slice_tmpl.c"
