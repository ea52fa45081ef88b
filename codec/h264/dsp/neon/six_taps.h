/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The filter (1, -5, 20, 20, -5, 1) of 8.4.2.2.1 with NEON. */
#ifndef KAVC_H264_DSP_NEON_SIX_TAPS_H
#define KAVC_H264_DSP_NEON_SIX_TAPS_H

/* The first pass, over six vectors of samples. */
static __always_inline struct kavc_wide kavc_six_taps(const uint8x16_t *v)
{
	struct kavc_wide outer = kavc_wide_sum(v[0], v[5]);
	struct kavc_wide near = kavc_wide_sum(v[1], v[4]);
	struct kavc_wide inner = kavc_wide_sum(v[2], v[3]);

	return (struct kavc_wide){
		vmlsq_n_s16(vmlaq_n_s16(outer.low, inner.low, 20), near.low, 5),
		vmlsq_n_s16(vmlaq_n_s16(outer.high, inner.high, 20), near.high,
			    5),
	};
}

/* The same along @step from each of @width samples, 8 or 16. */
static __always_inline struct kavc_wide kavc_taps_at(const u8 *at,
						     ptrdiff_t step, int width)
{
	const uint8x16_t v[6] = {
		kavc_vload(at - 2 * step, width),
		kavc_vload(at - step, width),
		kavc_vload(at, width),
		kavc_vload(at + step, width),
		kavc_vload(at + 2 * step, width),
		kavc_vload(at + 3 * step, width),
	};

	return kavc_six_taps(v);
}

/*
 * The second pass, over six sums of the first, shifted down by four in steps
 * that fit 16 bits. The one that saturates does so only where the result clips.
 */
static __always_inline int16x8_t kavc_taps_again(const int16x8_t *v)
{
	int16x8_t outer = v[0] + v[5], near = v[1] + v[4], inner = v[2] + v[3];

	return inner + (vqaddq_s16(((outer - near) >> 2) - near, inner) >> 2);
}

#endif
