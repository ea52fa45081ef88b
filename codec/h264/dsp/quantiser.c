// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The quantiser's tables, and its work that is too rare to vectorise. */
#include "codec/h264/dsp/quantiser.h"
#include "codec/h264/common/dequant.h"

/* MF for QP % 6, by how many of a coefficient's two frequencies are odd. */
static const u16 multipliers[6][3] = {
	{ 13107, 8066, 5243 }, { 11916, 7490, 4660 }, { 10082, 6554, 4194 },
	{ 9362, 5825, 3647 },  { 8192, 5243, 3355 },  { 7282, 4559, 2893 },
};

/* The squared lengths of the 8x8 transform's bases, in 32nds; they repeat. */
static const u16 squared_norms8[4] = { 256, 289, 160, 289 };

/* clang-format off */
const struct kavc_norms kavc_h264_norms4 = {
	.forward = {
		 32767,  20724,  32767,  20724,  20724,  13107,  20724,  13107,
		 32767,  20724,  32767,  20724,  20724,  13107,  20724,  13107,
		 32767,  20724,  32767,  20724,  20724,  13107,  20724,  13107,
		 32767,  20724,  32767,  20724,  20724,  13107,  20724,  13107,
	},
	.inverse = {
		-16384, -19815, -16384, -19815, -19815, -22528, -19815, -22528,
		-16384, -19815, -16384, -19815, -19815, -22528, -19815, -22528,
		-16384, -19815, -16384, -19815, -19815, -22528, -19815, -22528,
		-16384, -19815, -16384, -19815, -19815, -22528, -19815, -22528,
	},
};

const struct kavc_norms kavc_h264_norms8 = {
	.forward = {
		 16384,  15420,  20724,  15420,  16384,  15420,  20724,  15420,
		 15420,  14513,  19505,  14513,  15420,  14513,  19505,  14513,
		 20724,  19505,  26214,  19505,  20724,  19505,  26214,  19505,
		 15420,  14513,  19505,  14513,  15420,  14513,  19505,  14513,
	},
	.inverse = {
		     0,   2048,  -6863,   2048,      0,   2048,  -6863,   2048,
		  2048,   4224,  -5244,   4224,   2048,   4224,  -5244,   4224,
		 -6863,  -5244, -12288,  -5244,  -6863,  -5244, -12288,  -5244,
		  2048,   4224,  -5244,   4224,   2048,   4224,  -5244,   4224,
	},
};

/* clang-format on */

/*
 * In 64ths of a step. The rounding falls with each step up in a 4x4 block's
 * frequency, where a level costs more bits; below the threshold, a lone level
 * never pays.
 */
static const struct dead_zone {
	u8 rounding;
	u8 fall;
	u8 threshold;
} dead_zones[KAVC_DEAD_ZONES] = {
	[KAVC_ZONE_INTER] = { 21, 2, 45 },
	[KAVC_ZONE_INTRA] = { 25, 1, 42 },
	[KAVC_ZONE_TRELLIS] = { 31, 0, 40 },
};

/* The MF that undoes normAdjust8x8 and both transforms, at a qbits of 16. */
static u32 multiplier8(int qp_rem, int place)
{
	u32 divisor = kavc_h264_norm_adjust8(qp_rem, place) *
		      squared_norms8[place >> 3 & 3] *
		      squared_norms8[place & 3];

	return div_u64(BIT_ULL(34) + divisor / 2, divisor);
}

void kavc_h264_init_quantiser(struct kavc_quantiser *quantiser, int count,
			      int qp, enum kavc_dead_zone zone_index)
{
	const struct dead_zone *zone = &dead_zones[zone_index];
	int shift = 3 + qp / 6, largest = 0;
	bool large = count == 64;
	int i;

	for (i = 0; i < count; i++) {
		int x = i >> (2 + large), y = i & (large ? 7 : 3);
		int fall = zone->fall * (x + y) >> large;
		u32 factor = 4 * multipliers[qp % 6][(x & 1) + (y & 1)];
		int quarters = 4 * kavc_h264_norm_adjust4(qp % 6, i);

		if (large) {
			factor = 2 * multiplier8(qp % 6, i);
			quarters = kavc_h264_norm_adjust8(qp % 6, i);
		}
		quarters <<= qp / 6;
		quantiser->factor[i] = factor;
		quantiser->rounding[i] = ((zone->rounding - fall) << shift) /
					 64;
		quantiser->threshold[i] =
			(zone->threshold << (shift + 8 + large)) / factor;
		quantiser->scale[i] = quarters >> 2;
		quantiser->fraction[i] = (quarters & 3) << 13;
		largest = kavc_max(largest, DIV_ROUND_UP(quarters, 4));
	}
	quantiser->shift = shift;
	quantiser->qp = qp;
	/* Each 8x8 pass has weights up to 1.5, and rounds down a little. */
	quantiser->reach = large ? largest * 9 / 4 + 4 : largest;
}

/* @value is in eighths of the orthonormal coefficient. */
static __always_inline void quantise_dc(struct kavc_quantised *result,
					s16 *levels, int place, int position,
					int value,
					const struct kavc_quantiser *quantiser,
					const struct kavc_level_prices *prices)
{
	u32 size = kavc_abs(value);
	int level = ((size * quantiser->factor[0] >> 15) +
		     quantiser->rounding[0]) >>
		    quantiser->shift;
	s64 scaled = level * quantiser->scale[0];

	levels[place] = value < 0 ? -level : level;
	result->mask |= !!level << position;
	result->gain += scaled * (4 * size - scaled) >> 2;
	result->price += (prices->place[place] & -!!level) +
			 prices->size[kavc_min(level, 15)];
}

void kavc_h264_quantise_luma_dc(struct kavc_quantised *result, s16 *levels,
				const s16 *coefs,
				const struct kavc_quantiser *quantiser,
				const struct kavc_level_prices *prices)
{
	struct kavc_quantised sum = {};
	int dc[16];
	int i;

#pragma GCC unroll 16
	for (i = 0; i < 16; i++)
		dc[(i & 3) * 4 + (i >> 2)] = coefs[16 * kavc_nested_block(i)];
	for (i = 0; i < 4; i++)
		kavc_hadamard4(dc + i, 4);
	for (i = 0; i < 4; i++)
		kavc_hadamard4(dc + 4 * i, 1);

	for (i = 0; i < 16; i++) {
		int place = kavc_h264_scan4[0][i];

		quantise_dc(&sum, levels, place, i, dc[place] / 2, quantiser,
			    prices);
	}
	sum.price += prices->end[kavc_mask_length(sum.mask)];
	*result = sum;
}

void kavc_h264_quantise_chroma_dc(struct kavc_quantised *result, s16 *levels,
				  const s16 *coefs,
				  const struct kavc_quantiser *quantiser,
				  const struct kavc_level_prices *prices)
{
	int sum0 = coefs[0] + coefs[16], diff0 = coefs[0] - coefs[16];
	int sum1 = coefs[32] + coefs[48], diff1 = coefs[32] - coefs[48];
	int largest = kavc_max(kavc_abs(sum0) + kavc_abs(sum1),
			       kavc_abs(diff0) + kavc_abs(diff1));
	struct kavc_quantised sum = {};

	if (largest > 2 * quantiser->threshold[0]) {
		quantise_dc(&sum, levels, 0, 0, sum0 + sum1, quantiser, prices);
		quantise_dc(&sum, levels, 1, 1, diff0 + diff1, quantiser,
			    prices);
		quantise_dc(&sum, levels, 2, 2, sum0 - sum1, quantiser, prices);
		quantise_dc(&sum, levels, 3, 3, diff0 - diff1, quantiser,
			    prices);
		sum.price += prices->end[kavc_mask_length(sum.mask)];
	}
	*result = sum;
}

/*
 * One pass of 8.5.12.2; returns the largest magnitude in it. That of a
 * butterfly's two results is the sum of those of its inputs.
 */
static int inverse_pass4(int *v, int step)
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

/* The same for 8.5.13.2, whose even half is the 4x4 transform. */
static int inverse_pass8(int *v, int step)
{
	int d1 = v[step], d3 = v[3 * step], d5 = v[5 * step], d7 = v[7 * step];
	int e[4] = { d5 - d3 - d7 - (d7 >> 1), d1 + d7 - d3 - (d3 >> 1),
		     d7 - d1 + d5 + (d5 >> 1), d3 + d5 + d1 + (d1 >> 1) };
	int odd[4] = { e[3] - (e[0] >> 2), (e[1] >> 2) - e[2],
		       e[1] + (e[2] >> 2), e[0] + (e[3] >> 2) };
	int largest = inverse_pass4(v, 2 * step);
	int even[4];
	int i;

	for (i = 0; i < 4; i++) {
		even[i] = v[2 * i * step];
		largest = kavc_max(largest, kavc_abs(v[(2 * i + 1) * step]));
		largest = kavc_max(largest, kavc_abs(e[i]));
	}
	for (i = 0; i < 4; i++) {
		v[i * step] = even[i] + odd[i];
		v[(7 - i) * step] = even[i] - odd[i];
		largest = kavc_max(largest,
				   kavc_abs(even[i]) + kavc_abs(odd[i]));
	}
	return largest;
}

static int inverse_pass(int *v, int step, int side)
{
	return side == 8 ? inverse_pass8(v, step) : inverse_pass4(v, step);
}

static bool levels_fit(const s16 *levels, int count, int dc,
		       const struct kavc_quantiser *quantiser)
{
	int side = count == 64 ? 8 : 4, largest = 0;
	int coefs[64] = { dc };
	int i;

	for (i = 0; i < count; i++)
		coefs[i] += kavc_scale_level(quantiser, i, levels[i]);
	for (i = 0; i < side; i++)
		largest = kavc_max(largest,
				   inverse_pass(coefs + i, side, side));
	for (i = 0; i < side; i++)
		largest = kavc_max(largest,
				   inverse_pass(coefs + side * i, 1, side));
	return largest <= KAVC_TRANSFORM_LIMIT;
}

u64 kavc_h264_fit_levels(s16 *levels, u64 mask, int count, int dc,
			 const struct kavc_quantiser *quantiser)
{
	while (mask && !levels_fit(levels, count, dc, quantiser)) {
		int last = kavc_mask_length(mask) - 1;

		levels[kavc_scan_of(count)[last]] = 0;
		mask ^= BIT_ULL(last);
	}
	return mask;
}
