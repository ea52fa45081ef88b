/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Inter prediction in plain C. */
#ifndef KAVC_H264_DSP_SCALAR_INTER_H
#define KAVC_H264_DSP_SCALAR_INTER_H

static __always_inline int kavc_six_tap(const u8 *at, ptrdiff_t step)
{
	return at[-2 * step] + at[3 * step] - 5 * (at[-step] + at[2 * step]) +
	       20 * (at[0] + at[step]);
}

static __always_inline void kavc_average_line(u8 *dst, const u8 *src, int width)
{
	int x;

	for (x = 0; x < width; x += 4) {
		u32 a = kavc_load32(dst + x), b = kavc_load32(src + x);

		kavc_store32(dst + x, (a | b) - ((a ^ b) >> 1 & 0x7f7f7f7f));
	}
}

/* A line of samples at @half_x and @half_y half samples, 0 to 2, from @src. */
static __always_inline void kavc_half_line(u8 *line, const u8 *src,
					   ptrdiff_t stride, int width,
					   int half_x, int half_y)
{
	int x;

	src += half_x / 2 + half_y / 2 * stride;
	if (half_x & half_y & 1) {
		int a = kavc_six_tap(src - 2, stride);
		int b = kavc_six_tap(src - 1, stride);
		int c = kavc_six_tap(src, stride);
		int d = kavc_six_tap(src + 1, stride);
		int e = kavc_six_tap(src + 2, stride);

		for (x = 0; x < width; x++) {
			int f = kavc_six_tap(src + x + 3, stride);

			line[x] = kavc_clip_pixel(
				(a + f - 5 * (b + e) + 20 * (c + d) + 512) >>
				10);
			a = b;
			b = c;
			c = d;
			d = e;
			e = f;
		}
	} else if ((half_x | half_y) & 1) {
		ptrdiff_t step = half_x & 1 ? 1 : stride;

		for (x = 0; x < width; x++)
			line[x] = kavc_clip_pixel(
				(kavc_six_tap(src + x, step) + 16) >> 5);
	} else {
		kavc_copy(line, src, width);
	}
}

static __always_inline void kavc_inter_luma(u8 *dst, ptrdiff_t dst_stride,
					    const u8 *src, ptrdiff_t stride,
					    int width, int height, int frac_x,
					    int frac_y, bool average)
{
	/* A quarter sample is the mean of the two nearest half samples. */
	int x0 = frac_x / 2, x1 = (frac_x + 1) / 2;
	int y0 = frac_y / 2, y1 = (frac_y + 1) / 2;
	u8 first[16], second[16];

	/* On a diagonal, those that are filtered in just one direction. */
	if (frac_x & frac_y & 1 && !((x0 ^ y0) & 1))
		swap(x0, x1);

	for (; height; height--, dst += dst_stride, src += stride) {
		kavc_half_line(first, src, stride, width, x0, y0);
		if ((frac_x | frac_y) & 1) {
			kavc_half_line(second, src, stride, width, x1, y1);
			kavc_average_line(first, second, width);
		}
		if (average)
			kavc_average_line(dst, first, width);
		else
			kavc_copy(dst, first, width);
	}
}

static __always_inline void kavc_inter_chroma(u8 *dst, ptrdiff_t dst_stride,
					      const u8 *src, ptrdiff_t stride,
					      int width, int height, int frac_x,
					      int frac_y, bool average)
{
	int a = (8 - frac_x) * (8 - frac_y), b = frac_x * (8 - frac_y);
	int c = (8 - frac_x) * frac_y, d = frac_x * frac_y;
	int x;

	if (!(frac_x | frac_y)) {
		kavc_inter_luma(dst, dst_stride, src, stride, width, height, 0,
				0, average);
		return;
	}
	for (; height; height--, dst += dst_stride, src += stride) {
		for (x = 0; x < width; x++) {
			int value = (a * src[x] + b * src[x + 2] +
				     c * src[x + stride] +
				     d * src[x + stride + 2] + 32) >>
				    6;

			dst[x] = average ? (dst[x] + value + 1) >> 1 : value;
		}
	}
}

static __always_inline void kavc_weight_one(u8 *dst, ptrdiff_t dst_stride,
					    int width, int height,
					    const struct kavc_weights *weights)
{
	int shift = weights->log2_denom, half = 1 << shift >> 1;
	int x;

	for (; height; height--, dst += dst_stride)
		for (x = 0; x < width; x++)
			dst[x] = kavc_clip_pixel(
				((dst[x] * weights->weight[0][x & 1] + half) >>
				 shift) +
				weights->offset[x & 1]);
}

static __always_inline void kavc_weight_two(u8 *dst, ptrdiff_t dst_stride,
					    const u8 *src, ptrdiff_t stride,
					    int width, int height,
					    const struct kavc_weights *weights)
{
	int shift = weights->log2_denom + 1, half = 1 << shift >> 1;
	int x;

	for (; height; height--, dst += dst_stride, src += stride) {
		for (x = 0; x < width; x++) {
			int sum = dst[x] * weights->weight[0][x & 1] +
				  src[x] * weights->weight[1][x & 1];

			dst[x] = kavc_clip_pixel(((sum + half) >> shift) +
						 weights->offset[x & 1]);
		}
	}
}

static __always_inline void kavc_blend(u8 *dst, ptrdiff_t dst_stride,
				       const u8 *src, ptrdiff_t stride,
				       int width, int height, int weight)
{
	int x;

	for (; height; height--, dst += dst_stride, src += stride)
		for (x = 0; x < width; x++)
			dst[x] = kavc_clip_pixel((dst[x] * (64 - weight) +
						  src[x] * weight + 32) >>
						 6);
}

#endif
