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

static __always_inline int kavc_quantise(struct kavc_levels *levels,
					 const s16 *coefs,
					 const struct kavc_quantiser *quantiser,
					 bool ac_only)
{
	int mask = 0, total = 0, magnitude = 0, gain = 0;
	int n;

	levels->level[0] = 0;
	for (n = ac_only; n < 16; n++) {
		int i = kavc_h264_scan4[0][n];
		int size = kavc_abs(coefs[i]);
		int level = ((size * quantiser->factor[i] >> 14) +
			     quantiser->rounding[i]) >>
			    quantiser->shift;
		int exact =
			(2 * size * kavc_h264_forward_norms[i] + (1 << 14)) >>
			15;
		int coded = (level * quantiser->scale[i] *
				     kavc_h264_inverse_norms[i] +
			     (1 << 14)) >>
			    15;

		levels->level[i] = coefs[i] < 0 ? -level : level;
		mask |= !!level << n;
		total += !!level;
		magnitude += level;
		gain += coded * (2 * exact - coded);
	}
	levels->mask = mask;
	levels->total = total;
	levels->magnitude = magnitude;
	return gain;
}

static __always_inline void
kavc_dequantise(s16 *coefs, const struct kavc_levels *levels,
		const struct kavc_quantiser *quantiser)
{
	int i;

#pragma GCC unroll 4
	for (i = 0; i < 16; i++)
		coefs[i] = levels->level[i] * quantiser->scale[i];
}

#endif
