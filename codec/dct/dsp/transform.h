/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The 8x8 DCT in integers; its inverse is accurate to IEEE 1180. Blocks go in
 * pairs, which fill a 256-bit register and 16 bytes of each line: two luma
 * blocks side by side, or Cb and Cr in NV12. A pair is two blocks in the order
 * of scan.h, one after the other, aligned to 32 bytes.
 *
 * Any coefficients are safe, and give the same samples in every instruction set.
 */
#ifndef KAVC_DCT_TRANSFORM_H
#define KAVC_DCT_TRANSFORM_H

#include "codec/dct/common/scan.h"

/* A constant in the caller. */
enum kavc_pairing {
	KAVC_SIDE_BY_SIDE,
	KAVC_INTERLEAVED,
};

/* The bits below the point in what kavc_fdct() gives. */
#define KAVC_FDCT_FRACTION 3

/* Each has kavc_idct_pair() and kavc_fdct_pair(). */
#ifdef KAVC_ISA_AVX2
#include "codec/dct/dsp/avx2/transform.h"
#elif defined(KAVC_ISA_NEON)
#include "codec/dct/dsp/neon/transform.h"
#else
#include "codec/dct/dsp/scalar/transform.h"
#endif

/* Stores the samples of @pair, clipped to 0 to 255, and zeroes @pair. */
static __always_inline void kavc_idct_put(u8 *to, ptrdiff_t stride, s16 *pair,
					  enum kavc_pairing pairing)
{
	kavc_idct_pair(to, stride, pair, pairing, false);
}

/* The same, but adds them to a prediction. A block of zeros changes nothing. */
static __always_inline void kavc_idct_add(u8 *to, ptrdiff_t stride, s16 *pair,
					  enum kavc_pairing pairing)
{
	kavc_idct_pair(to, stride, pair, pairing, true);
}

/* Transforms samples as they are, so the DC is 0 to 2040 before its fraction. */
static __always_inline void kavc_fdct(s16 *pair, const u8 *from,
				      ptrdiff_t stride,
				      enum kavc_pairing pairing)
{
	kavc_fdct_pair(pair, from, stride, NULL, 0, pairing, false);
}

/* The same for their differences from @prediction. */
static __always_inline void kavc_fdct_difference(s16 *pair, const u8 *from,
						 ptrdiff_t stride,
						 const u8 *prediction,
						 ptrdiff_t prediction_stride,
						 enum kavc_pairing pairing)
{
	kavc_fdct_pair(pair, from, stride, prediction, prediction_stride,
		       pairing, true);
}

#endif
