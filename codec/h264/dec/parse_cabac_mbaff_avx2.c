// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "codec/core/isa_avx2.h"

#define MBAFF 1
#define PARSE_BATCH kavc_h264_parse_cabac_mbaff_avx2

#include "codec/h264/dec/cabac_syntax_tmpl.c"
#include "codec/h264/dec/mb_layer_tmpl.c"
