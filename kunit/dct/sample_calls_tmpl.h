/* SPDX-License-Identifier: GPL-2.0 */
/* The bodies of sample_calls.h, built once for each instruction set. */
#include "kunit/dct/sample_calls.h"

void KAVC_ISA(kavc_test_idct_pair)(u8 *to, ptrdiff_t stride, s16 *pair,
				   enum kavc_pairing pairing, bool add)
{
	kavc_idct_pair(to, stride, pair, pairing, add);
}

void KAVC_ISA(kavc_test_fdct_pair)(s16 *pair, const u8 *from,
				   const u8 *prediction, ptrdiff_t stride,
				   enum kavc_pairing pairing, bool subtract)
{
	kavc_fdct_pair(pair, from, stride, prediction, stride, pairing,
		       subtract);
}

void KAVC_ISA(kavc_test_half_pel)(u8 *to, ptrdiff_t stride,
				  const struct kavc_half_pel *source,
				  enum kavc_half_pel_shape shape, int height,
				  bool blend)
{
	kavc_predict_half_pel(to, stride, *source, shape, height, blend);
}

void KAVC_ISA(kavc_test_overlap)(u8 *to, ptrdiff_t stride,
				 const struct kavc_overlap *parts)
{
	kavc_blend_overlap(to, stride, parts);
}
