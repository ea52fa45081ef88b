// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The look-ahead's work on samples, with NEON. */
#include "codec/core/isa_neon.h"

#include "codec/core/survey.h"

/* The mean of each of sixteen columns and the next. */
static __always_inline uint8x16_t square_means(const u8 *upper, const u8 *lower)
{
	return vrhaddq_u8(vrhaddq_u8(kavc_vload(upper, 16),
				     kavc_vload(lower, 16)),
			  vrhaddq_u8(kavc_vload(upper + 1, 16),
				     kavc_vload(lower + 1, 16)));
}

/* Writes up to eight more than @count. */
static __always_inline void halve_lines(u8 *even, u8 *odd, const u8 *upper,
					const u8 *lower, int count)
{
	int x;

	for (x = 0; x < count; x += 16, upper += 32, lower += 32) {
		uint8x16_t left = square_means(upper, lower);
		uint8x16_t right = square_means(upper + 16, lower + 16);

		kavc_vstore(even + x, vuzp1q_u8(left, right), 16);
		kavc_vstore(odd + x, vuzp2q_u8(left, right), 16);
	}
}

static __always_inline void sum_samples(u32 *sums, u32 *squares,
					const u8 *first, ptrdiff_t stride,
					int lines)
{
	uint32x4_t even = vdupq_n_u32(0), odd = even, all;
	uint16x8_t sum = vdupq_n_u16(0);
	int y;

#pragma GCC unroll 8
	for (y = 0; y < lines; y++, first += stride) {
		uint8x16_t line = kavc_split_pairs(kavc_vload(first, 16));

		sum = vpadalq_u8(sum, line);
		even = vpadalq_u16(even, vmull_u8(vget_low_u8(line),
						  vget_low_u8(line)));
		odd = vpadalq_u16(odd, vmull_high_u8(line, line));
	}
	all = vpaddq_u32(vpaddlq_u16(sum), vpaddq_u32(even, odd));
	sums[0] = all[0];
	sums[1] = all[1];
	squares[0] = all[2];
	squares[1] = all[3];
}

static __always_inline void fade_block(u8 *to, const u8 *from,
				       struct kavc_fade fade)
{
	const int16x8_t offset = vdupq_n_s16(fade.offset >> 4);
	int y;

#pragma GCC unroll 8
	for (y = 0; y < 8 * KAVC_BLOCK_STRIDE; y += KAVC_BLOCK_STRIDE) {
		int16x8_t line =
			(int16x8_t)vshll_n_u8(kavc_vload_half(from + y, 8), 7);

		/* sample * gain >> 4, for a gain below 2048. */
		line = vqdmulhq_n_s16(line, 16 * fade.gain);
		kavc_vstore_half(to + y, vqrshrun_n_s16(line + offset, 4), 8);
	}
}

#include "codec/core/survey_tmpl.c"
