/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Prediction at half samples, the same in H.263, MPEG-4 and MPEG-2: the rounded
 * mean of the two or four samples around.
 */
#ifndef KAVC_DCT_HALF_PEL_H
#define KAVC_DCT_HALF_PEL_H

#include "codec/core/base.h"

/* A constant in the caller. */
enum kavc_half_pel_shape {
	KAVC_LUMA_8,
	KAVC_LUMA_16,
	/* Eight CbCr pairs. */
	KAVC_CHROMA_8,
};

static __always_inline int kavc_shape_bytes(enum kavc_half_pel_shape shape)
{
	return shape == KAVC_LUMA_8 ? 8 : 16;
}

/* From a sample to the next one on its right. */
static __always_inline int kavc_shape_step(enum kavc_half_pel_shape shape)
{
	return shape == KAVC_CHROMA_8 ? 2 : 1;
}

struct kavc_half_pel {
	/* The whole sample at the top left. Only what is needed is read. */
	const u8 *from;
	ptrdiff_t stride;
	/* Bit 0 for half a sample to the right, and bit 1 for half one down. */
	int fraction;
	/* 1 if halves are rounded down, and otherwise 0. */
	int rounding_type;
};

static __always_inline int kavc_half_pel_fraction(int x, int y)
{
	return (x & 1) | (y & 1) << 1;
}

/*
 * Stores an even @height of lines. With @blend, a constant in the caller, it
 * stores their mean with what is there, rounded up.
 */
static __always_inline void
kavc_predict_half_pel(u8 *to, ptrdiff_t stride, struct kavc_half_pel source,
		      enum kavc_half_pel_shape shape, int height, bool blend);

/* An 8x8 block as each vector predicts it; only its nearer half counts. */
struct kavc_overlap {
	u8 own[64];
	/* By the vector above in the top four lines, and then by that below. */
	u8 vertical[64];
	u8 left[64];
	u8 right[64];
} __aligned(32);

/* Stores their weighted mean (H.263 F.3). */
static __always_inline void
kavc_blend_overlap(u8 *to, ptrdiff_t stride, const struct kavc_overlap *parts);

#include "codec/dct/dsp/overlap_weights.h"

#ifdef KAVC_ISA_AVX2
#include "codec/dct/dsp/avx2/half_pel.h"
#elif defined(KAVC_ISA_NEON)
#include "codec/dct/dsp/neon/half_pel.h"
#else
#include "codec/dct/dsp/scalar/half_pel.h"
#endif

#endif
