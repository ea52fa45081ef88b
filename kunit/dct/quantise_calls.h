/* SPDX-License-Identifier: GPL-2.0 */
/* A way into the inline routines of quantise.h, per instruction set. */
#ifndef KAVC_KUNIT_QUANTISE_CALLS_H
#define KAVC_KUNIT_QUANTISE_CALLS_H

#include "codec/core/isa.h"
#include "codec/dct/dsp/quantise.h"

struct kavc_test_levels {
	s16 coefs[KAVC_COEFFICIENTS];
	s16 levels[KAVC_COEFFICIENTS];
	s16 ordered[KAVC_COEFFICIENTS];
	struct kavc_dct_quantiser quantiser;
	int largest;
	bool any;
	u64 mask;
};

/* Quantises, and then orders. */
KAVC_DECLARE_ISA(void, kavc_test_dct_quantise, struct kavc_test_levels *block);

#endif
