/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Tries all nine intra modes on a 4x4 block. */
#ifndef KAVC_H264_DSP_INTRA_SEARCH_H
#define KAVC_H264_DSP_INTRA_SEARCH_H

#include "codec/core/compare.h"
#include "codec/h264/dsp/intra.h"

struct kavc_intra_choice {
	int mode;
	int cost;
};

/*
 * Of the modes that @edges allow, the one whose SATD is the least once all but
 * @predicted_mode have @penalty, below 2^15, added. In a tie the lower mode
 * wins, with DC counting as the highest.
 */
static __always_inline struct kavc_intra_choice
kavc_intra4_search(const u8 *source, const struct kavc_intra_edge *edge,
		   unsigned int edges, int predicted_mode, int penalty);

#ifdef KAVC_ISA_AVX2
#include "codec/h264/dsp/avx2/intra_search.h"
#elif defined(KAVC_ISA_NEON)
#include "codec/h264/dsp/neon/intra_search.h"
#else
#include "codec/h264/dsp/scalar/intra_search.h"
#endif

#endif
