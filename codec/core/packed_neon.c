// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Packed lines with NEON. */
#include "codec/core/isa_neon.h"
#include "codec/core/packed.h"

#define RUN_422 16
#define RUN_RGB 16

/* Byte @at of every two. */
static __always_inline uint8x16_t pick_byte(const u8 *pixels, int at)
{
	uint8x16_t left = kavc_vload(pixels, 16);
	uint8x16_t right = kavc_vload(pixels + 16, 16);

	return at ? vuzp2q_u8(left, right) : vuzp1q_u8(left, right);
}

static __always_inline void unpack_422_run(const struct kavc_line_pair *lines,
					   int x, int luma_at)
{
	const u8 *top = lines->from[0] + 2 * x;
	const u8 *bottom = lines->from[1] + 2 * x;
	uint8x16_t upper = pick_byte(top, luma_at);
	uint8x16_t lower = pick_byte(bottom, luma_at);
	uint8x16_t chroma = vrhaddq_u8(pick_byte(top, !luma_at),
				       pick_byte(bottom, !luma_at));

	kavc_vstore(lines->luma[0] + x, upper, 16);
	kavc_vstore(lines->luma[1] + x, lower, 16);
	kavc_vstore(lines->chroma + x, chroma, 16);
}

/* A vector for each byte of a pixel. */
static __always_inline uint8x16x4_t load_pixels(const u8 *from, int pixel_bytes)
{
	uint8x16x3_t three;

	if (pixel_bytes == 4)
		return vld4q_u8(from);
	three = vld3q_u8(from);
	return (uint8x16x4_t){ { three.val[0], three.val[1], three.val[2] } };
}

/* Eight weighted sums, shifted down by 16 bits if @chroma and by 15 if not. */
static __always_inline int16x8_t weigh(const int16x8_t *values,
				       const s16 *weights, int bias,
				       int pixel_bytes, bool chroma)
{
	int32x4_t low = vdupq_n_s32(bias), high = low;
	int i;

#pragma GCC unroll 4
	for (i = 0; i < pixel_bytes; i++) {
		low = vmlal_n_s16(low, vget_low_s16(values[i]), weights[i]);
		high = vmlal_high_n_s16(high, values[i], weights[i]);
	}
	if (chroma)
		return vuzp2q_s16((int16x8_t)low, (int16x8_t)high);
	return vshrn_high_n_s32(vshrn_n_s32(low, KAVC_WEIGHT_BITS), high,
				KAVC_WEIGHT_BITS);
}

/* Also adds each two pixels to the @sums of their square. */
static __always_inline void convert_line(u8 *luma, int16x8_t *sums,
					 const u8 *from,
					 const struct kavc_rgb_weights *weights,
					 int pixel_bytes)
{
	uint8x16x4_t pixels = load_pixels(from, pixel_bytes);
	int16x8_t left[4] = {}, right[4] = {};
	struct kavc_wide line;
	int i;

#pragma GCC unroll 4
	for (i = 0; i < pixel_bytes; i++) {
		line = kavc_widen(pixels.val[i]);
		left[i] = line.low;
		right[i] = line.high;
		sums[i] = (int16x8_t)vpadalq_u8((uint16x8_t)sums[i],
						pixels.val[i]);
	}
	line.low = weigh(left, weights->y, weights->luma_bias, pixel_bytes,
			 false);
	line.high = weigh(right, weights->y, weights->luma_bias, pixel_bytes,
			  false);
	kavc_vstore(luma, kavc_pack(line, 16), 16);
}

static __always_inline uint8x8_t chroma_of(const int16x8_t *sums,
					   const s16 *weights, int pixel_bytes)
{
	return vqshrun_n_s16(weigh(sums, weights, KAVC_CHROMA_BIAS, pixel_bytes,
				   true),
			     KAVC_CHROMA_SHIFT - 16);
}

static __always_inline void
unpack_rgb_run(const struct kavc_line_pair *lines, int x,
	       const struct kavc_rgb_weights *weights, int pixel_bytes)
{
	int16x8_t sums[4] = {};
	uint8x8_t cb, cr;

	convert_line(lines->luma[0] + x, sums, lines->from[0] + pixel_bytes * x,
		     weights, pixel_bytes);
	convert_line(lines->luma[1] + x, sums, lines->from[1] + pixel_bytes * x,
		     weights, pixel_bytes);
	cb = chroma_of(sums, weights->cb, pixel_bytes);
	cr = chroma_of(sums, weights->cr, pixel_bytes);
	kavc_vstore(lines->chroma + x,
		    vcombine_u8(vzip1_u8(cb, cr), vzip2_u8(cb, cr)), 16);
}

#include "codec/core/packed_tmpl.c"
