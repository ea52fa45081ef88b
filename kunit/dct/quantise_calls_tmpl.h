/* SPDX-License-Identifier: GPL-2.0 */
/* The body of quantise_calls.h, built once for each instruction set. */
#include "kunit/dct/quantise_calls.h"

void KAVC_ISA(kavc_test_dct_quantise)(struct kavc_test_levels *block)
{
	block->any = kavc_dct_quantise(block->levels, block->coefs,
				       &block->quantiser, block->largest);
	block->mask = kavc_zigzag(block->ordered, block->levels);
}
