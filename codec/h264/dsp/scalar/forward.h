/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* forward.h in plain C. */
#ifndef KAVC_H264_DSP_SCALAR_FORWARD_H
#define KAVC_H264_DSP_SCALAR_FORWARD_H

static __always_inline void kavc_fdct4_pass(s16 *out, int step, int a, int b,
					    int c, int d)
{
	out[0] = (a + d) + (b + c);
	out[step] = 2 * (a - d) + (b - c);
	out[2 * step] = (a + d) - (b + c);
	out[3 * step] = (a - d) - 2 * (b - c);
}

/* A block whose samples are @step bytes apart. */
static inline void kavc_fdct4_spaced(s16 *coefs, const u8 *source,
				     const u8 *prediction, ptrdiff_t stride,
				     int step)
{
	int i;

	for (i = 0; i < 4; i++) {
		const u8 *want = source + i * KAVC_BLOCK_STRIDE;
		const u8 *have = prediction + i * stride;

		kavc_fdct4_pass(coefs + i, 4, want[0] - have[0],
				want[step] - have[step],
				want[2 * step] - have[2 * step],
				want[3 * step] - have[3 * step]);
	}
	for (i = 0; i < 16; i += 4)
		kavc_fdct4_pass(coefs + i, 1, coefs[i], coefs[i + 1],
				coefs[i + 2], coefs[i + 3]);
}

static __always_inline void kavc_fdct4(s16 *coefs, const u8 *source,
				       const u8 *prediction, ptrdiff_t stride)
{
	kavc_fdct4_spaced(coefs, source, prediction, stride, 1);
}

static inline void kavc_fdct4_luma(s16 *coefs, const u8 *source,
				   const u8 *prediction)
{
	int block;

	for (block = 0; block < 16; block++) {
		int at = (block >> 2) * 4 * KAVC_BLOCK_STRIDE + (block & 3) * 4;

		kavc_fdct4(coefs + 16 * kavc_nested_block(block), source + at,
			   prediction + at, KAVC_BLOCK_STRIDE);
	}
}

static inline void kavc_fdct4_chroma(s16 *coefs, const u8 *source,
				     const u8 *prediction)
{
	int block;

	for (block = 0; block < 8; block++) {
		int at = (block & 2) * 2 * KAVC_BLOCK_STRIDE + (block & 1) * 8 +
			 (block >> 2);

		kavc_fdct4_spaced(coefs + 16 * block, source + at,
				  prediction + at, KAVC_BLOCK_STRIDE, 2);
	}
}

static __always_inline u32
kavc_significant_blocks(const s16 *coefs, int blocks,
			const struct kavc_quantiser *quantiser, bool ac_only)
{
	u32 significant = 0;
	int block, i;

	for (block = 0; block < blocks; block++, coefs += 16) {
		int margins = 0;

#pragma GCC unroll 4
		for (i = ac_only; i < 16; i++)
			margins |= quantiser->threshold[i] - kavc_abs(coefs[i]);
		significant |= (margins < 0) << block;
	}
	return significant;
}

static __always_inline void kavc_fdct8_pass(s16 *v, int step)
{
	int sum[4], diff[4], odd[4];
	int i;

#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		sum[i] = v[i * step] + v[(7 - i) * step];
		diff[i] = v[i * step] - v[(7 - i) * step];
	}
	odd[0] = diff[1] + diff[2] + diff[0] + (diff[0] >> 1);
	odd[1] = diff[0] - diff[3] - diff[2] - (diff[2] >> 1);
	odd[2] = diff[0] + diff[3] - diff[1] - (diff[1] >> 1);
	odd[3] = diff[1] - diff[2] + diff[3] + (diff[3] >> 1);

	v[0] = (sum[0] + sum[3]) + (sum[1] + sum[2]);
	v[step] = odd[0] + (odd[3] >> 2);
	v[2 * step] = (sum[0] - sum[3]) + ((sum[1] - sum[2]) >> 1);
	v[3 * step] = odd[1] + (odd[2] >> 2);
	v[4 * step] = (sum[0] + sum[3]) - (sum[1] + sum[2]);
	v[5 * step] = odd[2] - (odd[1] >> 2);
	v[6 * step] = ((sum[0] - sum[3]) >> 1) - (sum[1] - sum[2]);
	v[7 * step] = (odd[0] >> 2) - odd[3];
}

static inline void kavc_fdct8(s16 *coefs, const u8 *source,
			      const u8 *prediction, ptrdiff_t stride)
{
	int x, y;

	for (x = 0; x < 8; x++) {
#pragma GCC unroll 8
		for (y = 0; y < 8; y++)
			coefs[8 * x + y] = 2 *
					   (source[y * KAVC_BLOCK_STRIDE + x] -
					    prediction[y * stride + x]);
		kavc_fdct8_pass(coefs + 8 * x, 1);
	}
	for (y = 0; y < 8; y++)
		kavc_fdct8_pass(coefs + y, 8);
}

static inline void kavc_fdct8_luma(s16 *coefs, const u8 *source,
				   const u8 *prediction)
{
	int block;

	for (block = 0; block < 4; block++) {
		int at = (block & 2) * 4 * KAVC_BLOCK_STRIDE + (block & 1) * 8;

		kavc_fdct8(coefs + 64 * block, source + at, prediction + at,
			   KAVC_BLOCK_STRIDE);
	}
}

static __always_inline bool kavc_significant_block8(
	const s16 *coefs, const struct kavc_quantiser *quantiser)
{
	int margins = 0;
	int i;

#pragma GCC unroll 4
	for (i = 0; i < 64; i++)
		margins |= quantiser->threshold[i] - kavc_abs(coefs[i]);
	return margins < 0;
}

static __always_inline struct kavc_quantised
kavc_quantise(s16 *levels, const s16 *coefs, int count,
	      const struct kavc_quantiser *quantiser,
	      const struct kavc_level_prices *prices, bool ac_only)
{
	struct kavc_quantised sum = {};
	int n;

	levels[0] = 0;
	for (n = ac_only; n < count; n++) {
		int i = kavc_scan_of(count)[n];
		u32 size = kavc_abs(coefs[i]);
		int level = ((size * quantiser->factor[i] >>
			      (count == 64 ? 15 : 14)) +
			     quantiser->rounding[i]) >>
			    quantiser->shift;

		levels[i] = coefs[i] < 0 ? -level : level;
		if (!level)
			continue;
		sum.mask |= BIT_ULL(n);
		sum.gain += kavc_level_gain(quantiser, count, i, size, level);
		sum.price += prices->place[i] +
			     prices->size[kavc_min(level, 15)];
	}
	sum.price += prices->end[kavc_mask_length(sum.mask)];
	return sum;
}

static __always_inline u32
kavc_dequantise(s16 *coefs, const s16 *levels, int count,
		const struct kavc_quantiser *quantiser)
{
	u32 magnitude = 0;
	int i;

#pragma GCC unroll 4
	for (i = 0; i < count; i++) {
		coefs[i] = count == 64 ?
				   kavc_scale_level(quantiser, i, levels[i]) :
				   levels[i] * quantiser->scale[i];
		magnitude += kavc_abs(levels[i]);
	}
	return magnitude;
}

#endif
