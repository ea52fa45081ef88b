/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The forward core transform and the quantiser. @source has lines of
 * KAVC_BLOCK_STRIDE bytes, and coefficients lie as transform.h takes them.
 * With @ac_only, a constant in the caller, a block's first one counts as zero.
 */
#ifndef KAVC_H264_DSP_FORWARD_H
#define KAVC_H264_DSP_FORWARD_H

#include "codec/core/compare.h"
#include "codec/h264/common/mb.h"
#include "codec/h264/common/tables.h"
#include "codec/h264/dsp/quantiser.h"

static __always_inline void kavc_fdct4(s16 *coefs, const u8 *source,
				       const u8 *prediction, ptrdiff_t stride);

/* Sixteen blocks in coding order. @prediction lies like @source. */
static inline void kavc_fdct4_luma(s16 *coefs, const u8 *source,
				   const u8 *prediction);

/* Four blocks of Cb and then four of Cr, from 8x8 CbCr pairs. */
static inline void kavc_fdct4_chroma(s16 *coefs, const u8 *source,
				     const u8 *prediction);

/* A bit for each block with a coefficient above the quantiser's threshold. */
static __always_inline u32
kavc_significant_blocks(const s16 *coefs, int blocks,
			const struct kavc_quantiser *quantiser, bool ac_only);

/* Returns the gain, which is below 2^27. */
static __always_inline int kavc_quantise(struct kavc_levels *levels,
					 const s16 *coefs,
					 const struct kavc_quantiser *quantiser,
					 bool ac_only);

/* Scales with the flat matrix (8.5.12.1). */
static __always_inline void
kavc_dequantise(s16 *coefs, const struct kavc_levels *levels,
		const struct kavc_quantiser *quantiser);

#ifdef KAVC_ISA_AVX2
#include "codec/h264/dsp/avx2/forward.h"
#else
#include "codec/h264/dsp/scalar/forward.h"
#endif

#endif
