/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The inverse transforms with NEON. A vector is a line of two 4x4 blocks. */
#ifndef KAVC_H264_DSP_NEON_TRANSFORM_H
#define KAVC_H264_DSP_NEON_TRANSFORM_H

static __always_inline void kavc_idct4_pass(int16x8_t *v)
{
	int16x8_t even0 = v[0] + v[2], even1 = v[0] - v[2];
	int16x8_t odd0 = v[1] + (v[3] >> 1), odd1 = (v[1] >> 1) - v[3];

	v[0] = even0 + odd0;
	v[1] = even1 + odd1;
	v[2] = even1 - odd1;
	v[3] = even0 - odd0;
}

/* The residual of one block or of two, yet to be rounded. */
static __always_inline void kavc_idct4_blocks(int16x8_t *v, s16 *coefs,
					      int blocks)
{
	int i;

#pragma GCC unroll 2
	for (i = 0; i < 4; i += 2) {
		if (blocks == 2) {
			v[i] = kavc_vload_words(coefs + 4 * i);
			v[i + 1] = kavc_vload_words(coefs + 16 + 4 * i);
			kavc_exchange(v + i, v + i + 1, 8);
		} else {
			v[i] = (int16x8_t)kavc_vload(coefs + 4 * i, 8);
			v[i + 1] = (int16x8_t)kavc_vload(coefs + 4 + 4 * i, 8);
		}
	}
	kavc_fill(coefs, 0, blocks * 16 * sizeof(*coefs));
	kavc_idct4_pass(v);
	kavc_transpose4(v, 2);
	kavc_idct4_pass(v);
}

/* Rounds a line of residual and adds it to @width samples. */
static __always_inline void kavc_add_line(u8 *dst, int16x8_t low,
					  int16x8_t high, int width)
{
	struct kavc_wide line = { vrshrq_n_s16(low, 6), vrshrq_n_s16(high, 6) };

	line = kavc_add_samples(line, kavc_vload(dst, width));
	kavc_vstore(dst, kavc_pack(line, width), width);
}

static __always_inline void kavc_add_lines(u8 *dst, ptrdiff_t stride,
					   const int16x8_t *v, int width,
					   int height)
{
	int y;

#pragma GCC unroll 8
	for (y = 0; y < height; y++, dst += stride)
		kavc_add_line(dst, v[y], v[y], width);
}

static __always_inline void kavc_idct4_add(u8 *dst, ptrdiff_t stride,
					   s16 *coefs)
{
	int16x8_t v[4] = {};

	kavc_idct4_blocks(v, coefs, 1);
	kavc_add_lines(dst, stride, v, 4, 4);
}

static __always_inline void kavc_idct4_add_quadrant(u8 *dst, ptrdiff_t stride,
						    s16 *coefs)
{
	int16x8_t v[8] = {};

	kavc_idct4_blocks(v, coefs, 2);
	kavc_idct4_blocks(v + 4, coefs + 32, 2);
	kavc_add_lines(dst, stride, v, 8, 8);
}

static __always_inline int16x8_t kavc_one_and_a_half(int16x8_t value)
{
	return value + (value >> 1);
}

static __always_inline void kavc_idct8_pass(int16x8_t *v)
{
	int16x8_t e1 = v[5] - v[3] - kavc_one_and_a_half(v[7]);
	int16x8_t e3 = v[1] + v[7] - kavc_one_and_a_half(v[3]);
	int16x8_t e5 = v[7] - v[1] + kavc_one_and_a_half(v[5]);
	int16x8_t e7 = v[3] + v[5] + kavc_one_and_a_half(v[1]);
	int16x8_t odd[4] = { e7 - (e1 >> 2), (e3 >> 2) - e5, e3 + (e5 >> 2),
			     e1 + (e7 >> 2) };
	int16x8_t even[4] = { v[0], v[2], v[4], v[6] };
	int i;

	kavc_idct4_pass(even);
#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		v[i] = even[i] + odd[i];
		v[7 - i] = even[i] - odd[i];
	}
}

static __always_inline void kavc_idct8_add(u8 *dst, ptrdiff_t stride,
					   s16 *coefs)
{
	int16x8_t v[8] = {};
	int i;

#pragma GCC unroll 8
	for (i = 0; i < 8; i++)
		v[i] = kavc_vload_words(coefs + 8 * i);
	kavc_fill(coefs, 0, 64 * sizeof(*coefs));
	kavc_idct8_pass(v);
	kavc_transpose8(v, 2);
	kavc_idct8_pass(v);
	kavc_add_lines(dst, stride, v, 8, 8);
}

/* Four lines of CbCr pairs. */
static __always_inline void kavc_idct4_add_pairs(u8 *dst, ptrdiff_t stride,
						 s16 *coefs)
{
	int16x8_t cb[4] = {}, cr[4] = {};
	int y;

	kavc_idct4_blocks(cb, coefs, 2);
	kavc_idct4_blocks(cr, coefs + 64, 2);
#pragma GCC unroll 4
	for (y = 0; y < 4; y++, dst += stride)
		kavc_add_line(dst, vzip1q_s16(cb[y], cr[y]),
			      vzip2q_s16(cb[y], cr[y]), 16);
}

static __always_inline void kavc_idct4_add_chroma(u8 *dst, ptrdiff_t stride,
						  s16 *coefs)
{
	kavc_idct4_add_pairs(dst, stride, coefs);
	kavc_idct4_add_pairs(dst + 4 * stride, stride, coefs + 32);
}

/* Takes the first coefficients of a block of Cb and of its block of Cr. */
static __always_inline int16x8_t kavc_take_dc_pair(s16 *coefs)
{
	int16x8_t pair = kavc_word_pairs(coefs[0], coefs[64]);

	coefs[0] = 0;
	coefs[64] = 0;
	return vrshrq_n_s16(pair, 6);
}

static __always_inline void kavc_dc_add_pairs(u8 *dst, ptrdiff_t stride,
					      s16 *coefs)
{
	struct kavc_wide dc = { kavc_take_dc_pair(coefs),
				kavc_take_dc_pair(coefs + 16) };
	uint8x16_t up = kavc_pack(dc, 16);
	uint8x16_t down = kavc_pack((struct kavc_wide){ -dc.low, -dc.high },
				    16);
	int y;

#pragma GCC unroll 4
	for (y = 0; y < 4; y++, dst += stride)
		kavc_vstore(dst,
			    vqsubq_u8(vqaddq_u8(kavc_vload(dst, 16), up), down),
			    16);
}

static __always_inline void kavc_dc_add_chroma(u8 *dst, ptrdiff_t stride,
					       s16 *coefs)
{
	kavc_dc_add_pairs(dst, stride, coefs);
	kavc_dc_add_pairs(dst + 4 * stride, stride, coefs + 32);
}

#endif
