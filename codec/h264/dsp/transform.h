/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The inverse transforms (8.5.12, 8.5.13). Each adds its residual to the
 * prediction at @dst and leaves its coefficients zero. They work in 16 bits,
 * which a conforming stream never exceeds; on others all forms wrap alike.
 */
#ifndef KAVC_H264_DSP_TRANSFORM_H
#define KAVC_H264_DSP_TRANSFORM_H

#include "codec/h264/dsp/types.h"

static __always_inline void kavc_idct4_add(u8 *dst, ptrdiff_t stride,
					   s16 *coefs);

/* The four 4x4 blocks of an 8x8 quadrant, one after the other. */
static __always_inline void kavc_idct4_add_quadrant(u8 *dst, ptrdiff_t stride,
						    s16 *coefs);

static __always_inline void kavc_idct8_add(u8 *dst, ptrdiff_t stride,
					   s16 *coefs);

/* Four blocks of Cb and then four of Cr, onto 8x8 CbCr pairs. */
static __always_inline void kavc_idct4_add_chroma(u8 *dst, ptrdiff_t stride,
						  s16 *coefs);

/* The same where only the first coefficient of each block can be set. */
static __always_inline void kavc_dc_add_chroma(u8 *dst, ptrdiff_t stride,
					       s16 *coefs);

#ifdef KAVC_ISA_AVX2
#include "codec/h264/dsp/avx2/transform.h"
#elif defined(KAVC_ISA_NEON)
#include "codec/h264/dsp/neon/transform.h"
#else
#include "codec/h264/dsp/scalar/transform.h"
#endif

#endif
