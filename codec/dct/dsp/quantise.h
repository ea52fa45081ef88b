/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * From the coefficients of kavc_fdct() to levels, and those into coding order.
 * Each routine takes one block, in the order of scan.h and aligned to 32 bytes.
 */
#ifndef KAVC_DCT_QUANTISE_H
#define KAVC_DCT_QUANTISE_H

#include "codec/dct/common/scan.h"

/* A level's magnitude is exactly max(|coefficient| + bias, 0) / step. */
struct kavc_dct_quantiser {
	s16 bias[KAVC_COEFFICIENTS];
	/* Dividing is multiplying by each, and keeping the high 16 bits. */
	u16 reciprocal[KAVC_COEFFICIENTS];
	u16 scale[KAVC_COEFFICIENTS];
};

/*
 * Both numbers have the fraction of kavc_fdct(). @step is 3 to 16384, and @bias
 * is below it: half of it rounds to nearest, and less widens the dead zone.
 */
static inline void kavc_set_step(struct kavc_dct_quantiser *quantiser,
				 int place, int step, int bias)
{
	int bits = kavc_log2(step - 1) + 1;

	quantiser->bias[place] = bias;
	quantiser->reciprocal[place] = DIV_ROUND_UP(1U << (15 + bits), step);
	quantiser->scale[place] = 1 << (17 - bits);
}

/* The magnitude of one level, without a limit. */
static __always_inline int kavc_divide_by_step(
	const struct kavc_dct_quantiser *quantiser, int place, int coef)
{
	u32 size = kavc_max(kavc_abs(coef) + quantiser->bias[place], 0);

	return (size * quantiser->reciprocal[place] >> 16) *
		       quantiser->scale[place] >>
	       16;
}

#ifdef KAVC_ISA

/*
 * Gives @levels of up to @largest either way, from @coefs of up to 16383.
 * The two may be the same block. Returns whether any level is not 0.
 */
static __always_inline bool
kavc_dct_quantise(s16 *levels, const s16 *coefs,
		  const struct kavc_dct_quantiser *quantiser, int largest);

/*
 * Puts @levels into another block in zig-zag order. Bit i of the result tells
 * that @ordered[i] is not 0.
 */
static __always_inline u64 kavc_zigzag(s16 *ordered, const s16 *levels);

/* The zig-zag scan once more, so that shuffles can be made of it when compiling. */
static const u16 kavc_zigzag_places[KAVC_COEFFICIENTS] = {
	0,  8,	1,  2,	9,  16, 24, 17, 10, 3,	4,  11, 18, 25, 32, 40,
	33, 26, 19, 12, 5,  6,	13, 20, 27, 34, 41, 48, 56, 49, 42, 35,
	28, 21, 14, 7,	15, 22, 29, 36, 43, 50, 57, 58, 51, 44, 37, 30,
	23, 31, 38, 45, 52, 59, 60, 53, 46, 39, 47, 54, 61, 62, 55, 63,
};

/* A bit for each row of 8 places that the 8 levels from @first on lie in. */
static __always_inline u32 kavc_zigzag_rows(int first)
{
	u32 rows = 0;
	int i;

#pragma GCC unroll 8
	for (i = 0; i < 8; i++)
		rows |= BIT(kavc_zigzag_places[first + i] / 8);
	return rows;
}

#ifdef KAVC_ISA_AVX2
#include "codec/dct/dsp/avx2/quantise.h"
#elif defined(KAVC_ISA_NEON)
#include "codec/dct/dsp/neon/quantise.h"
#else
#include "codec/dct/dsp/scalar/quantise.h"
#endif

#endif

#endif
