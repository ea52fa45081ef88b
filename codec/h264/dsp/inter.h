/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Inter prediction (8.4.2.2, 8.4.2.3). @width is in bytes, 4, 8 or 16, so a
 * block's luma and its CbCr pairs have the same; it and @average are constants
 * in the caller. @height is even.
 */
#ifndef KAVC_H264_DSP_INTER_H
#define KAVC_H264_DSP_INTER_H

#include "codec/h264/dsp/types.h"

/* How far past the samples that it needs a routine may read in a line. */
#define KAVC_INTER_OVERREAD 16

/*
 * Luma at a quarter-sample offset. Needs two samples before and three after the
 * block in each direction whose fraction is not zero. With @average, the result
 * is the mean of that and what @dst held.
 */
static __always_inline void kavc_inter_luma(u8 *dst, ptrdiff_t dst_stride,
					    const u8 *src, ptrdiff_t stride,
					    int width, int height, int frac_x,
					    int frac_y, bool average);

/* Chroma at an eighth-sample offset. Needs one more pair and one more line. */
static __always_inline void kavc_inter_chroma(u8 *dst, ptrdiff_t dst_stride,
					      const u8 *src, ptrdiff_t stride,
					      int width, int height, int frac_x,
					      int frac_y, bool average);

/* Weights the one prediction at @dst. */
static __always_inline void kavc_weight_one(u8 *dst, ptrdiff_t dst_stride,
					    int width, int height,
					    const struct kavc_weights *weights);

/* Weights and sums the predictions at @dst and @src. */
static __always_inline void kavc_weight_two(u8 *dst, ptrdiff_t dst_stride,
					    const u8 *src, ptrdiff_t stride,
					    int width, int height,
					    const struct kavc_weights *weights);

/* The same for implicit weights: @weight 64ths of @src, from -63 to 127. */
static __always_inline void kavc_blend(u8 *dst, ptrdiff_t dst_stride,
				       const u8 *src, ptrdiff_t stride,
				       int width, int height, int weight);

#ifdef KAVC_ISA_AVX2
#include "codec/h264/dsp/avx2/inter.h"
#elif defined(KAVC_ISA_NEON)
#include "codec/h264/dsp/neon/inter.h"
#else
#include "codec/h264/dsp/scalar/inter.h"
#endif

#endif
