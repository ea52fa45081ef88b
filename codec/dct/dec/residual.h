/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* From a macroblock's coefficients to its samples. */
#ifndef KAVC_DCT_DEC_RESIDUAL_H
#define KAVC_DCT_DEC_RESIDUAL_H

#include "codec/core/isa.h"
#include "codec/dct/dec/context.h"

/* In a pattern of coded blocks, that of block 0. Each next one is lower. */
#define KAVC_FIRST_BLOCK 0x20

/* The first of the blocks in @pattern, which is not 0; takes it out. */
static __always_inline int kavc_next_block(u32 *pattern)
{
	int bit = kavc_log2(*pattern);

	*pattern ^= 1 << bit;
	return 5 - bit;
}

/*
 * Transforms and clears the blocks, at the place that @dec->mc is aimed at.
 * With @fields, luma blocks 0 and 1 are the even lines, and 2 and 3 the odd.
 */
KAVC_DECLARE_ISA(void, kavc_dct_put_blocks, struct kavc_dct_decoder *dec,
		 bool fields);
KAVC_DECLARE_ISA(void, kavc_dct_add_blocks, struct kavc_dct_decoder *dec,
		 u32 pattern, bool fields);

#endif
