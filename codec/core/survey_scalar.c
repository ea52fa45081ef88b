// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The look-ahead's work on samples, in plain C. */
#include "codec/core/isa_scalar.h"

#include "codec/core/survey.h"

static __always_inline int mean_of(int a, int b)
{
	return (a + b + 1) >> 1;
}

static __always_inline void halve_lines(u8 *even, u8 *odd, const u8 *upper,
					const u8 *lower, int count)
{
	int left = mean_of(upper[0], lower[0]);
	int x;

	for (x = 0; x < count; x++) {
		int middle = mean_of(upper[2 * x + 1], lower[2 * x + 1]);
		int right = mean_of(upper[2 * x + 2], lower[2 * x + 2]);

		even[x] = mean_of(left, middle);
		odd[x] = mean_of(middle, right);
		left = right;
	}
}

static __always_inline void sum_samples(u32 *sums, u32 *squares,
					const u8 *first, ptrdiff_t stride,
					int lines)
{
	int parity, x, y;

	for (parity = 0; parity < 2; parity++) {
		u32 sum = 0, square = 0;

		for (y = 0; y < lines; y++) {
			for (x = parity; x < 16; x += 2) {
				u32 sample = first[y * stride + x];

				sum += sample;
				square += sample * sample;
			}
		}
		sums[parity] = sum;
		squares[parity] = square;
	}
}

static __always_inline void fade_block(u8 *to, const u8 *from,
				       struct kavc_fade fade)
{
	int x, y;

	for (y = 0; y < 8 * KAVC_BLOCK_STRIDE; y += KAVC_BLOCK_STRIDE)
		for (x = 0; x < 8; x++)
			to[y + x] = kavc_clip_pixel(
				((from[y + x] * fade.gain >> 4) +
				 (fade.offset >> 4) + 8) >>
				4);
}

#include "codec/core/survey_tmpl.c"
