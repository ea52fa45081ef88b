/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The codes for a run of zeros and the level after it, as video formats have them. */
#ifndef KAVC_DCT_RUN_LEVEL_H
#define KAVC_DCT_RUN_LEVEL_H

#include "codec/dct/common/scan.h"
#include "codec/dct/common/vlc.h"

/* A sign follows @code: 1 for minus. */
struct kavc_run_level_code {
	/* No other level follows in the block. */
	u8 last;
	u8 run;
	u8 level;
	struct kavc_code code;
};

struct kavc_run_level_table {
	/* Sorted by last, run and level, with no gaps in a run's levels. */
	const struct kavc_run_level_code *codes;
	int count;
	struct kavc_code escape;
	/* For a format whose codes have no @last. */
	struct kavc_code end_of_block;
};

/* What a dequantised coefficient saturates to. */
#define KAVC_MIN_COEFFICIENT (-2048)
#define KAVC_MAX_COEFFICIENT 2047

static __always_inline int kavc_saturate_coefficient(int value)
{
	return kavc_clip(value, KAVC_MIN_COEFFICIENT, KAVC_MAX_COEFFICIENT);
}

#endif
