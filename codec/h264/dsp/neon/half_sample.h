/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* half_sample.h with NEON. The vertical sums stay in registers. */
#ifndef KAVC_H264_DSP_NEON_HALF_SAMPLE_H
#define KAVC_H264_DSP_NEON_HALF_SAMPLE_H

#include "codec/h264/dsp/neon/six_taps.h"

/* Eight sums from the third of @first on, and what the second pass makes. */
static __always_inline int16x8_t kavc_half_centre(int16x8_t *below,
						  int16x8_t first,
						  int16x8_t second)
{
	const int16x8_t v[6] = {
		first,
		vextq_s16(first, second, 1),
		vextq_s16(first, second, 2),
		vextq_s16(first, second, 3),
		vextq_s16(first, second, 4),
		vextq_s16(first, second, 5),
	};

	*below = v[2];
	return kavc_taps_again(v);
}

static inline void kavc_half_sample_line(u8 *whole, ptrdiff_t stride,
					 ptrdiff_t plane_size, int count,
					 s16 *scratch)
{
	int16x8_t carried = kavc_taps_at(whole - 2, stride, 8).low;
	const u8 *end = whole + count;

	for (; whole < end; whole += 16) {
		struct kavc_wide down = kavc_taps_at(whole + 6, stride, 16);
		struct kavc_wide right = kavc_taps_at(whole, 1, 16);
		struct kavc_wide below = {}, centre = {};

		centre.low = kavc_half_centre(&below.low, carried, down.low);
		centre.high = kavc_half_centre(&below.high, down.low,
					       down.high);
		carried = down.high;
		kavc_vstore(whole + KAVC_PLANE_RIGHT * plane_size,
			    kavc_round_pack5(right, 16), 16);
		kavc_vstore(whole + KAVC_PLANE_BELOW * plane_size,
			    kavc_round_pack5(below, 16), 16);
		kavc_vstore(whole + KAVC_PLANE_CENTRE * plane_size,
			    kavc_round_pack6(centre, 16), 16);
	}
}

#endif
