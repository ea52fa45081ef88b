/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* compare.h in plain C. */
#ifndef KAVC_CORE_COMPARE_SCALAR_H
#define KAVC_CORE_COMPARE_SCALAR_H

static __always_inline int kavc_predicted(struct kavc_prediction from, int x,
					  int y)
{
	ptrdiff_t at = y * from.stride + x;

	return from.mean ? (from.first[at] + from.second[at] + 1) >> 1 :
			   from.first[at];
}

static __always_inline int kavc_difference(const u8 *source,
					   struct kavc_prediction from, int x,
					   int y)
{
	return source[y * KAVC_BLOCK_STRIDE + x] - kavc_predicted(from, x, y);
}

static __always_inline int kavc_sad(const u8 *source,
				    struct kavc_prediction from, int width,
				    int height)
{
	int sum = 0;
	int x, y;

	for (y = 0; y < height; y++)
#pragma GCC unroll 4
		for (x = 0; x < width; x++)
			sum += kavc_abs(kavc_difference(source, from, x, y));
	return sum;
}

static __always_inline void kavc_sad4(int *sads, const u8 *source,
				      const struct kavc_prediction *from,
				      int width, int height)
{
	bool mean = from->mean;
	int i;

	for (i = 0; i < 4; i++) {
		struct kavc_prediction one = from[i];

		one.mean = mean;
		sads[i] = kavc_sad(source, one, width, height);
	}
}

static __always_inline int kavc_satd4(const u8 *source,
				      struct kavc_prediction from, int x, int y)
{
	int rows[4][4];
	int sum = 0;
	int i;

#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		int a = kavc_difference(source, from, x, y + i);
		int b = kavc_difference(source, from, x + 1, y + i);
		int c = kavc_difference(source, from, x + 2, y + i);
		int d = kavc_difference(source, from, x + 3, y + i);

		rows[i][0] = (a + b) + (c + d);
		rows[i][1] = (a + b) - (c + d);
		rows[i][2] = (a - b) + (c - d);
		rows[i][3] = (a - b) - (c - d);
	}
	/* The last stage is folded in: |a + b| + |a - b| = 2 max(|a|, |b|). */
#pragma GCC unroll 4
	for (i = 0; i < 4; i++)
		sum += kavc_max(kavc_abs(rows[0][i] + rows[1][i]),
				kavc_abs(rows[2][i] + rows[3][i])) +
		       kavc_max(kavc_abs(rows[0][i] - rows[1][i]),
				kavc_abs(rows[2][i] - rows[3][i]));
	return sum;
}

static __always_inline int kavc_satd(const u8 *source,
				     struct kavc_prediction from, int width,
				     int height)
{
	int sum = 0;
	int x, y;

	for (y = 0; y < height; y += 4)
		for (x = 0; x < width; x += 4)
			sum += kavc_satd4(source, from, x, y);
	return sum;
}

static __always_inline int kavc_ssd(const u8 *source,
				    struct kavc_prediction from, int width,
				    int height)
{
	int sum = 0;
	int x, y;

	for (y = 0; y < height; y++) {
#pragma GCC unroll 4
		for (x = 0; x < width; x++) {
			int difference = kavc_difference(source, from, x, y);

			sum += difference * difference;
		}
	}
	return sum;
}

static __always_inline void kavc_store_prediction(u8 *dst, ptrdiff_t dst_stride,
						  struct kavc_prediction from,
						  int width, int height)
{
	int x, y;

	for (y = 0; y < height; y++, dst += dst_stride) {
		if (!from.mean) {
			kavc_copy(dst, from.first + y * from.stride, width);
			continue;
		}
		/* Four means in a word: (a | b) - (a ^ b) / 2. */
		for (x = 0; x < width; x += 4) {
			u32 a = kavc_load32(from.first + y * from.stride + x);
			u32 b = kavc_load32(from.second + y * from.stride + x);

			kavc_store32(dst + x,
				     (a | b) - ((a ^ b) >> 1 & 0x7f7f7f7f));
		}
	}
}

#endif
