/* SPDX-License-Identifier: GPL-2.0 */
/* Ways into the DCT and the half-sample prediction, per instruction set. */
#ifndef KAVC_KUNIT_SAMPLE_CALLS_H
#define KAVC_KUNIT_SAMPLE_CALLS_H

#include "codec/core/isa.h"
#include "codec/dct/dsp/half_pel.h"
#include "codec/dct/dsp/transform.h"

KAVC_DECLARE_ISA(void, kavc_test_idct_pair, u8 *to, ptrdiff_t stride, s16 *pair,
		 enum kavc_pairing pairing, bool add);
KAVC_DECLARE_ISA(void, kavc_test_fdct_pair, s16 *pair, const u8 *from,
		 const u8 *prediction, ptrdiff_t stride,
		 enum kavc_pairing pairing, bool subtract);
KAVC_DECLARE_ISA(void, kavc_test_half_pel, u8 *to, ptrdiff_t stride,
		 const struct kavc_half_pel *source,
		 enum kavc_half_pel_shape shape, int height, bool blend);
KAVC_DECLARE_ISA(void, kavc_test_overlap, u8 *to, ptrdiff_t stride,
		 const struct kavc_overlap *parts);

#endif
