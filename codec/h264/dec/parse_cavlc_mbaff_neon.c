// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "codec/core/isa_neon.h"

#define MBAFF 1
#define PARSE_BATCH kavc_h264_parse_cavlc_mbaff_neon

#include "codec/h264/dec/cavlc_syntax_tmpl.c"
#include "codec/h264/dec/mb_layer_tmpl.c"
