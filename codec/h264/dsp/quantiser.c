// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The quantiser's tables, and its work that is too rare to vectorise. */
#include "codec/h264/dsp/quantiser.h"
#include "codec/h264/common/dequant.h"
#include "codec/h264/common/tables.h"

/* MF for QP % 6, by how many of a coefficient's two frequencies are odd. */
static const u16 multipliers[6][3] = {
	{ 13107, 8066, 5243 }, { 11916, 7490, 4660 }, { 10082, 6554, 4194 },
	{ 9362, 5825, 3647 },  { 8192, 5243, 3355 },  { 7282, 4559, 2893 },
};

/* clang-format off */
const s16 kavc_h264_forward_norms[16] = {
	32767, 20724, 32767, 20724, 20724, 13107, 20724, 13107,
	32767, 20724, 32767, 20724, 20724, 13107, 20724, 13107,
};

const s16 kavc_h264_inverse_norms[16] = {
	16384, 12953, 16384, 12953, 12953, 10240, 12953, 10240,
	16384, 12953, 16384, 12953, 12953, 10240, 12953, 10240,
};

/* clang-format on */

/*
 * In 64ths of a step. The rounding falls with each step up in frequency, where
 * a level costs more bits; below the threshold, a lone level never pays.
 */
static const struct dead_zone {
	u8 rounding;
	u8 fall;
	u8 threshold;
} inter_zone = { 21, 2, 45 }, intra_zone = { 25, 1, 42 };

void kavc_h264_init_quantiser(struct kavc_quantiser *quantiser, int qp,
			      bool intra)
{
	const struct dead_zone *zone = intra ? &intra_zone : &inter_zone;
	int shift = 3 + qp / 6;
	int i;

	for (i = 0; i < 16; i++) {
		int x = i >> 2, y = i & 3;
		u32 mf = multipliers[qp % 6][(x & 1) + (y & 1)];

		quantiser->factor[i] = 4 * mf;
		quantiser->rounding[i] =
			((zone->rounding - zone->fall * (x + y)) << shift) / 64;
		quantiser->threshold[i] =
			(zone->threshold << (shift + 12 - 6)) / mf;
		quantiser->scale[i] = kavc_h264_norm_adjust4(qp % 6, i)
				      << qp / 6;
	}
	quantiser->shift = shift;
	quantiser->qp = qp;
	quantiser->max_scale = quantiser->scale[5];
}

/* @value is in eighths of the orthonormal coefficient. */
static __always_inline s64 quantise_dc(struct kavc_levels *levels, int position,
				       int scan_position, int value,
				       const struct kavc_quantiser *quantiser)
{
	u32 size = kavc_abs(value);
	int level = ((size * quantiser->factor[0] >> 15) +
		     quantiser->rounding[0]) >>
		    quantiser->shift;
	s64 scaled = level * quantiser->scale[0];

	levels->level[position] = value < 0 ? -level : level;
	levels->mask |= !!level << scan_position;
	levels->total += !!level;
	levels->magnitude += level;
	return scaled * (4 * size - scaled) >> 2;
}

s64 kavc_h264_quantise_luma_dc(struct kavc_levels *levels, const s16 *coefs,
			       const struct kavc_quantiser *quantiser)
{
	s64 gain = 0;
	int dc[16];
	int i;

#pragma GCC unroll 16
	for (i = 0; i < 16; i++)
		dc[(i & 3) * 4 + (i >> 2)] = coefs[16 * kavc_nested_block(i)];
	for (i = 0; i < 4; i++)
		kavc_hadamard4(dc + i, 4);
	for (i = 0; i < 4; i++)
		kavc_hadamard4(dc + 4 * i, 1);

	*levels = (struct kavc_levels){};
	for (i = 0; i < 16; i++) {
		int position = kavc_h264_scan4[0][i];

		gain += quantise_dc(levels, position, i, dc[position] / 2,
				    quantiser);
	}
	return gain;
}

s64 kavc_h264_quantise_chroma_dc(struct kavc_levels *levels, const s16 *coefs,
				 const struct kavc_quantiser *quantiser)
{
	int sum0 = coefs[0] + coefs[16], diff0 = coefs[0] - coefs[16];
	int sum1 = coefs[32] + coefs[48], diff1 = coefs[32] - coefs[48];
	int largest = kavc_max(kavc_abs(sum0) + kavc_abs(sum1),
			       kavc_abs(diff0) + kavc_abs(diff1));

	*levels = (struct kavc_levels){};
	if (largest <= 2 * quantiser->threshold[0])
		return 0;
	return quantise_dc(levels, 0, 0, sum0 + sum1, quantiser) +
	       quantise_dc(levels, 1, 1, diff0 + diff1, quantiser) +
	       quantise_dc(levels, 2, 2, sum0 - sum1, quantiser) +
	       quantise_dc(levels, 3, 3, diff0 - diff1, quantiser);
}

/*
 * One pass of 8.5.12.2; returns the largest magnitude in it. That of a
 * butterfly's two results is the sum of those of its inputs.
 */
static int inverse_pass(int *v, int step)
{
	int a = v[0], b = v[step], c = v[2 * step], d = v[3 * step];
	int even0 = a + c, even1 = a - c;
	int odd0 = b + (d >> 1), odd1 = (b >> 1) - d;

	v[0] = even0 + odd0;
	v[step] = even1 + odd1;
	v[2 * step] = even1 - odd1;
	v[3 * step] = even0 - odd0;
	return kavc_max(kavc_max(kavc_abs(b), kavc_abs(d)),
			kavc_max(kavc_abs(even0) + kavc_abs(odd0),
				 kavc_abs(even1) + kavc_abs(odd1)));
}

static bool levels_fit(const struct kavc_levels *levels, int dc,
		       const struct kavc_quantiser *quantiser)
{
	int largest = 0;
	int coefs[16];
	int i;

	for (i = 0; i < 16; i++)
		coefs[i] = levels->level[i] * quantiser->scale[i];
	coefs[0] += dc;
	for (i = 0; i < 4; i++)
		largest = kavc_max(largest, inverse_pass(coefs + i, 4));
	for (i = 0; i < 4; i++)
		largest = kavc_max(largest, inverse_pass(coefs + 4 * i, 1));
	return largest <= KAVC_TRANSFORM_LIMIT;
}

void kavc_h264_fit_levels(struct kavc_levels *levels, int dc,
			  const struct kavc_quantiser *quantiser)
{
	while (levels->total && !levels_fit(levels, dc, quantiser)) {
		int last = kavc_log2(levels->mask);
		s16 *level = &levels->level[kavc_h264_scan4[0][last]];

		levels->magnitude -= kavc_abs(*level);
		levels->mask ^= 1 << last;
		levels->total--;
		*level = 0;
	}
}
