/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * How far a prediction is from its source. A @source block has lines of
 * KAVC_BLOCK_STRIDE bytes. @width and @height are 4, 8 or 16 with neither above
 * twice the other. @width is a constant in the caller, and for SATD @height
 * too.
 */
#ifndef KAVC_CORE_COMPARE_H
#define KAVC_CORE_COMPARE_H

#include "codec/core/base.h"

#define KAVC_BLOCK_STRIDE 16

/* The samples at @first, or their rounded means with those at @second. */
struct kavc_prediction {
	const u8 *first;
	const u8 *second;
	ptrdiff_t stride;
	/* A constant in the caller. */
	bool mean;
};

static __always_inline struct kavc_prediction kavc_samples_at(const u8 *at,
							      ptrdiff_t stride)
{
	return (struct kavc_prediction){ at, at, stride, false };
}

/* The sum of absolute differences. */
static __always_inline int kavc_sad(const u8 *source,
				    struct kavc_prediction from, int width,
				    int height);

/* Four of those at once. The predictions have the same stride and @mean. */
static __always_inline void kavc_sad4(int *sads, const u8 *source,
				      const struct kavc_prediction *from,
				      int width, int height);

/* Half the absolute sum of the 4x4 Hadamard transforms of the differences. */
static __always_inline int kavc_satd(const u8 *source,
				     struct kavc_prediction from, int width,
				     int height);

/* The sum of squared differences. */
static __always_inline int kavc_ssd(const u8 *source,
				    struct kavc_prediction from, int width,
				    int height);

static __always_inline void kavc_store_prediction(u8 *dst, ptrdiff_t dst_stride,
						  struct kavc_prediction from,
						  int width, int height);

#ifdef KAVC_ISA_AVX2
#include "codec/core/compare_avx2.h"
#elif defined(KAVC_ISA_NEON)
#include "codec/core/compare_neon.h"
#else
#include "codec/core/compare_scalar.h"
#endif

#endif
