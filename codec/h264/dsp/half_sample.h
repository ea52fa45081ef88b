/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Makes whole planes of half-sample luma (8.4.2.2.1). */
#ifndef KAVC_H264_DSP_HALF_SAMPLE_H
#define KAVC_H264_DSP_HALF_SAMPLE_H

#include "codec/core/quarter_sample.h"

/* Lines are filtered in runs of this many samples. */
#define KAVC_HALF_SAMPLE_RUN 32

/*
 * Derives @count samples of each other plane from the whole ones at @whole.
 * It reads two lines above and three below, from two samples before to a run
 * after, and may use @count plus three runs of @scratch.
 */
static inline void kavc_half_sample_line(u8 *whole, ptrdiff_t stride,
					 ptrdiff_t plane_size, int count,
					 s16 *scratch);

#ifdef KAVC_ISA_AVX2
#include "codec/h264/dsp/avx2/half_sample.h"
#elif defined(KAVC_ISA_NEON)
#include "codec/h264/dsp/neon/half_sample.h"
#else
#include "codec/h264/dsp/scalar/half_sample.h"
#endif

#endif
