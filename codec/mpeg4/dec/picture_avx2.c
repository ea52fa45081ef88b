// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "codec/core/isa_avx2.h"

#include "codec/mpeg4/dec/picture_tmpl.c"
