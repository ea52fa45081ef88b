// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Mode decision and reconstruction with NEON. */
#include "codec/core/isa_neon.h"

#include "codec/h264/enc/residual_tmpl.c"
#include "codec/h264/enc/commit_tmpl.c"
#include "codec/h264/enc/predict_tmpl.c"
#include "codec/h264/enc/motion_tmpl.c"
#include "codec/h264/enc/inter_tmpl.c"
#include "codec/h264/enc/lists_tmpl.c"
#include "codec/h264/enc/partition_tmpl.c"
#include "codec/h264/enc/intra_tmpl.c"
#include "codec/h264/enc/macroblock_tmpl.c"
