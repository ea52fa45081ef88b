/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* compare.h with NEON. A narrow line is padded with zeros on both sides alike. */
#ifndef KAVC_CORE_COMPARE_NEON_H
#define KAVC_CORE_COMPARE_NEON_H

/* The line from offset @at. */
static __always_inline uint8x16_t kavc_predict_line(struct kavc_prediction from,
						    ptrdiff_t at, int width)
{
	uint8x16_t line = kavc_vload(from.first + at, width);

	return from.mean ?
		       vrhaddq_u8(line, kavc_vload(from.second + at, width)) :
		       line;
}

static __always_inline uint8x16_t kavc_source_line(const u8 *source, int y,
						   int width)
{
	return kavc_vload(source + y * KAVC_BLOCK_STRIDE, width);
}

/* A whole block brings each sum to at most 32 * 255. */
static __always_inline uint16x8_t kavc_add_sad(uint16x8_t sums, uint8x16_t want,
					       struct kavc_prediction from,
					       ptrdiff_t at, int width)
{
	uint8x16_t have = kavc_predict_line(from, at, width);

	if (width == 16)
		return vpadalq_u8(sums, vabdq_u8(want, have));
	return vabal_u8(sums, vget_low_u8(want), vget_low_u8(have));
}

static __always_inline int kavc_sad(const u8 *source,
				    struct kavc_prediction from, int width,
				    int height)
{
	/* Two sums, so that a line need not wait for the one before. */
	uint16x8_t even = vdupq_n_u16(0), odd = even;
	int y;

#pragma GCC unroll 4
	for (y = 0; y < height; y += 2) {
		even = kavc_add_sad(even, kavc_source_line(source, y, width),
				    from, y * from.stride, width);
		odd = kavc_add_sad(odd, kavc_source_line(source, y + 1, width),
				   from, (y + 1) * from.stride, width);
	}
	return vaddlvq_u16(even + odd);
}

static __always_inline void kavc_sad4(int *sads, const u8 *source,
				      const struct kavc_prediction *from,
				      int width, int height)
{
	const u8 *end = source + height * KAVC_BLOCK_STRIDE;
	uint16x8_t a = vdupq_n_u16(0), b = a, c = a, d = a;
	ptrdiff_t at = 0;
	int y;

	do {
#pragma GCC unroll 4
		for (y = 0; y < 4; y++, at += from->stride) {
			uint8x16_t want = kavc_source_line(source, y, width);

			a = kavc_add_sad(a, want, from[0], at, width);
			b = kavc_add_sad(b, want, from[1], at, width);
			c = kavc_add_sad(c, want, from[2], at, width);
			d = kavc_add_sad(d, want, from[3], at, width);
		}
		source += 4 * KAVC_BLOCK_STRIDE;
	} while (source < end);
	a = vpaddq_u16(vpaddq_u16(a, b), vpaddq_u16(c, d));
	kavc_vstore(sads, (uint8x16_t)vpaddlq_u16(a), 16);
}

/* The four-point Hadamard transform across the vectors @step apart. */
static __always_inline void kavc_hadamard(int16x8_t *v, int step)
{
	int16x8_t sum0 = v[0] + v[step], diff0 = v[0] - v[step];
	int16x8_t sum1 = v[2 * step] + v[3 * step];
	int16x8_t diff1 = v[2 * step] - v[3 * step];

	v[0] = sum0 + sum1;
	v[step] = sum0 - sum1;
	v[2 * step] = diff0 + diff1;
	v[3 * step] = diff0 - diff1;
}

/*
 * Half the absolute sum of that transform, at most 4080 in the second pass. The
 * last stage is folded in: |a + b| + |a - b| = 2 max(|a|, |b|).
 */
static __always_inline int16x8_t kavc_hadamard_sum(const int16x8_t *v)
{
	return vmaxq_s16(vabsq_s16(v[0] + v[1]), vabsq_s16(v[2] + v[3])) +
	       vmaxq_s16(vabdq_s16(v[0], v[1]), vabdq_s16(v[2], v[3]));
}

/* Two 4x4 blocks of differences, side by side. */
static __always_inline int16x8_t kavc_satd_pair(int16x8_t *lines)
{
	kavc_hadamard(lines, 1);
	kavc_transpose4(lines, 2);
	return kavc_hadamard_sum(lines);
}

static __always_inline int kavc_satd(const u8 *source,
				     struct kavc_prediction from, int width,
				     int height)
{
	int16x8_t sums = vdupq_n_s16(0);
	int y, i;

	for (y = 0; y < height; y += 4) {
		int16x8_t left[4] = {}, right[4] = {};

#pragma GCC unroll 4
		for (i = 0; i < 4; i++) {
			struct kavc_wide line = kavc_wide_difference(
				kavc_source_line(source, y + i, width),
				kavc_predict_line(from, (y + i) * from.stride,
						  width));

			left[i] = line.low;
			right[i] = line.high;
		}
		sums += kavc_satd_pair(left);
		if (width == 16)
			sums += kavc_satd_pair(right);
	}
	return vaddlvq_u16((uint16x8_t)sums);
}

static __always_inline int kavc_ssd(const u8 *source,
				    struct kavc_prediction from, int width,
				    int height)
{
	uint32x4_t left = vdupq_n_u32(0), right = left;
	int y;

#pragma GCC unroll 8
	for (y = 0; y < height; y++) {
		uint8x16_t error = vabdq_u8(kavc_source_line(source, y, width),
					    kavc_predict_line(from,
							      y * from.stride,
							      width));

		left = vpadalq_u16(left, vmull_u8(vget_low_u8(error),
						  vget_low_u8(error)));
		if (width == 16)
			right = vpadalq_u16(right, vmull_high_u8(error, error));
	}
	return vaddvq_u32(left + right);
}

static __always_inline void kavc_store_prediction(u8 *dst, ptrdiff_t dst_stride,
						  struct kavc_prediction from,
						  int width, int height)
{
	int y;

#pragma GCC unroll 8
	for (y = 0; y < height; y++)
		kavc_vstore(dst + y * dst_stride,
			    kavc_predict_line(from, y * from.stride, width),
			    width);
}

#endif
