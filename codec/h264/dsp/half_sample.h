/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Whole planes of half-sample luma (8.4.2.2.1). With them, any quarter-sample
 * prediction is the mean of two blocks, which is what a search can afford.
 */
#ifndef KAVC_H264_DSP_HALF_SAMPLE_H
#define KAVC_H264_DSP_HALF_SAMPLE_H

#include "codec/core/compare.h"

/* The planes lie in this order, a fixed distance apart. */
enum kavc_luma_plane {
	KAVC_PLANE_WHOLE, /* G */
	KAVC_PLANE_RIGHT, /* b */
	KAVC_PLANE_BELOW, /* h */
	KAVC_PLANE_CENTRE, /* j */
	KAVC_LUMA_PLANES,
};

/* Lines are filtered in runs of this many samples. */
#define KAVC_HALF_SAMPLE_RUN 32

/*
 * Derives @count samples of each other plane from the whole ones at @whole.
 * It reads two lines above and three below, from two samples before to a run
 * after, and needs @count plus three runs of @scratch.
 */
static inline void kavc_half_sample_line(u8 *whole, ptrdiff_t stride,
					 ptrdiff_t plane_size, int count,
					 s16 *scratch);

/* For the block at @whole, moved by (@x, @y) quarter samples. */
static __always_inline struct kavc_prediction kavc_quarter_sample(
	const u8 *whole, ptrdiff_t stride, ptrdiff_t plane_size, int x, int y)
{
	/*
	 * In half samples. Of the four around a diagonal position, the two that
	 * count have one whole and one half coordinate.
	 */
	int x0 = x >> 1, x1 = (x + 1) >> 1;
	int rising = ~(x0 ^ y >> 1) & 1;
	int y0 = (y + rising) >> 1, y1 = (y + 1 - rising) >> 1;

	return (struct kavc_prediction){
		.first = whole + (y0 >> 1) * stride + (x0 >> 1) +
			 ((x0 & 1) + 2 * (y0 & 1)) * plane_size,
		.second = whole + (y1 >> 1) * stride + (x1 >> 1) +
			  ((x1 & 1) + 2 * (y1 & 1)) * plane_size,
		.stride = stride,
		.mean = true,
	};
}

#ifdef KAVC_ISA_AVX2
#include "codec/h264/dsp/avx2/half_sample.h"
#else
#include "codec/h264/dsp/scalar/half_sample.h"
#endif

#endif
