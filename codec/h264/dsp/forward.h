/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The forward core transform and the quantiser. @source has lines of
 * KAVC_BLOCK_STRIDE bytes, and coefficients lie as transform.h takes them.
 * With @ac_only, a block's first one counts as zero. That and @count are
 * constants in the caller.
 */
#ifndef KAVC_H264_DSP_FORWARD_H
#define KAVC_H264_DSP_FORWARD_H

#include "codec/core/compare.h"
#include "codec/h264/common/mb.h"
#include "codec/h264/dsp/quantiser.h"

static __always_inline void kavc_fdct4(s16 *coefs, const u8 *source,
				       const u8 *prediction, ptrdiff_t stride);

/* Sixteen blocks in coding order. @prediction lies like @source. */
static inline void kavc_fdct4_luma(s16 *coefs, const u8 *source,
				   const u8 *prediction);

/* Four blocks of Cb and then four of Cr, from 8x8 CbCr pairs. */
static inline void kavc_fdct4_chroma(s16 *coefs, const u8 *source,
				     const u8 *prediction);

/* An 8x8 block, and the four of a macroblock. Their coefficients are doubled. */
static inline void kavc_fdct8(s16 *coefs, const u8 *source,
			      const u8 *prediction, ptrdiff_t stride);
static inline void kavc_fdct8_luma(s16 *coefs, const u8 *source,
				   const u8 *prediction);

/* A bit for each block with a coefficient above the quantiser's threshold. */
static __always_inline u32
kavc_significant_blocks(const s16 *coefs, int blocks,
			const struct kavc_quantiser *quantiser, bool ac_only);

/* The same for one 8x8 block. */
static __always_inline bool kavc_significant_block8(
	const s16 *coefs, const struct kavc_quantiser *quantiser);

/* The gain is below 2^29. */
static __always_inline struct kavc_quantised
kavc_quantise(s16 *levels, const s16 *coefs, int count,
	      const struct kavc_quantiser *quantiser,
	      const struct kavc_level_prices *prices, bool ac_only);

/* Scales with the flat matrix. Returns the sum of the levels' magnitudes. */
static __always_inline u32
kavc_dequantise(s16 *coefs, const s16 *levels, int count,
		const struct kavc_quantiser *quantiser);

#ifdef KAVC_ISA_AVX2
#include "codec/h264/dsp/avx2/forward.h"
#elif defined(KAVC_ISA_NEON)
#include "codec/h264/dsp/neon/forward.h"
#else
#include "codec/h264/dsp/scalar/forward.h"
#endif

#endif
