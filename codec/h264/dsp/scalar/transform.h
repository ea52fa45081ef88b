/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The inverse transforms in plain C. */
#ifndef KAVC_H264_DSP_SCALAR_TRANSFORM_H
#define KAVC_H264_DSP_SCALAR_TRANSFORM_H

static __always_inline void kavc_idct4_pass(s16 *v, int step)
{
	int even0 = v[0] + v[2 * step], even1 = v[0] - v[2 * step];
	int odd0 = v[step] + (v[3 * step] >> 1);
	int odd1 = (v[step] >> 1) - v[3 * step];

	v[0] = even0 + odd0;
	v[step] = even1 + odd1;
	v[2 * step] = even1 - odd1;
	v[3 * step] = even0 - odd0;
}

static __always_inline void kavc_idct8_pass(s16 *v, int step)
{
	int d1 = v[step], d3 = v[3 * step], d5 = v[5 * step], d7 = v[7 * step];
	s16 e1 = d5 - d3 - d7 - (d7 >> 1), e3 = d1 + d7 - d3 - (d3 >> 1);
	s16 e5 = d7 - d1 + d5 + (d5 >> 1), e7 = d3 + d5 + d1 + (d1 >> 1);
	int odd[4] = { e7 - (e1 >> 2), (e3 >> 2) - e5, e3 + (e5 >> 2),
		       e1 + (e7 >> 2) };
	int even[4];
	int i;

	/* The even half is the 4x4 transform. */
	kavc_idct4_pass(v, 2 * step);
	for (i = 0; i < 4; i++)
		even[i] = v[2 * i * step];
	for (i = 0; i < 4; i++) {
		v[i * step] = even[i] + odd[i];
		v[(7 - i) * step] = even[i] - odd[i];
	}
}

static __always_inline void kavc_add_residual(u8 *dst, ptrdiff_t stride,
					      int step, s16 *residual, int size)
{
	int x, y;

	for (y = 0; y < size; y++, dst += stride)
		for (x = 0; x < size; x++)
			dst[x * step] = kavc_clip_pixel(
				dst[x * step] +
				((residual[size * x + y] + 32) >> 6));
	kavc_fill(residual, 0, size * size * sizeof(*residual));
}

static inline void kavc_idct4_add_stepped(u8 *dst, ptrdiff_t stride, int step,
					  s16 *coefs)
{
	int i;

	if (!(kavc_load64(coefs) | kavc_load64(coefs + 4) |
	      kavc_load64(coefs + 8) | kavc_load64(coefs + 12)))
		return;
	for (i = 0; i < 4; i++)
		kavc_idct4_pass(coefs + i, 4);
	for (i = 0; i < 4; i++)
		kavc_idct4_pass(coefs + 4 * i, 1);
	kavc_add_residual(dst, stride, step, coefs, 4);
}

static __always_inline void kavc_idct4_add(u8 *dst, ptrdiff_t stride,
					   s16 *coefs)
{
	kavc_idct4_add_stepped(dst, stride, 1, coefs);
}

static __always_inline void kavc_idct4_add_quadrant(u8 *dst, ptrdiff_t stride,
						    s16 *coefs)
{
	int i;

	for (i = 0; i < 4; i++)
		kavc_idct4_add(dst + (i & 2) * 2 * stride + (i & 1) * 4, stride,
			       coefs + 16 * i);
}

static __always_inline void kavc_idct8_add(u8 *dst, ptrdiff_t stride,
					   s16 *coefs)
{
	int i;

	for (i = 0; i < 8; i++)
		kavc_idct8_pass(coefs + i, 8);
	for (i = 0; i < 8; i++)
		kavc_idct8_pass(coefs + 8 * i, 1);
	kavc_add_residual(dst, stride, 1, coefs, 8);
}

static __always_inline void kavc_idct4_add_chroma(u8 *dst, ptrdiff_t stride,
						  s16 *coefs)
{
	int i;

	for (i = 0; i < 8; i++)
		kavc_idct4_add_stepped(dst + (i & 2) * 2 * stride +
					       (i & 1) * 8 + (i >> 2),
				       stride, 2, coefs + 16 * i);
}

static __always_inline void kavc_dc_add_chroma(u8 *dst, ptrdiff_t stride,
					       s16 *coefs)
{
	kavc_idct4_add_chroma(dst, stride, coefs);
}

#endif
