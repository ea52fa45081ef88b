/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* half_sample.h in plain C. */
#ifndef KAVC_H264_DSP_SCALAR_HALF_SAMPLE_H
#define KAVC_H264_DSP_SCALAR_HALF_SAMPLE_H

static __always_inline int kavc_half_taps(const u8 *at, ptrdiff_t step)
{
	return at[-2 * step] + at[3 * step] - 5 * (at[-step] + at[2 * step]) +
	       20 * (at[0] + at[step]);
}

static inline void kavc_half_sample_line(u8 *whole, ptrdiff_t stride,
					 ptrdiff_t plane_size, int count,
					 s16 *scratch)
{
	u8 *right = whole + KAVC_PLANE_RIGHT * plane_size;
	u8 *below = whole + KAVC_PLANE_BELOW * plane_size;
	u8 *centre = whole + KAVC_PLANE_CENTRE * plane_size;
	int x;

	for (x = 0; x < count + 5; x++)
		scratch[x] = kavc_half_taps(whole + x - 2, stride);
	for (x = 0; x < count; x++) {
		const s16 *v = scratch + x;
		int sum = v[0] + v[5] - 5 * (v[1] + v[4]) + 20 * (v[2] + v[3]);

		right[x] = kavc_clip_pixel(
			(kavc_half_taps(whole + x, 1) + 16) >> 5);
		below[x] = kavc_clip_pixel((v[2] + 16) >> 5);
		centre[x] = kavc_clip_pixel((sum + 512) >> 10);
	}
}

#endif
