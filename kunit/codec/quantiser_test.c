// SPDX-License-Identifier: GPL-2.0
/* The DC transforms, and the guard on the inverse transform's range. */
#include "codec/h264/common/dequant.h"
#include "codec/h264/common/tables.h"
#include "codec/h264/dsp/quantiser.h"
#include "kunit/codec/harness.h"

struct bench {
	struct kavc_quantiser quantiser;
	struct kavc_level_prices prices;
	struct kavc_quantised sum;
	s16 levels[64];
	s16 coefs[256];
	s16 scaled[256];
};

/*
 * At QP 28 the step is 16, and a flat residual of 10 has a norm of 160 or 80.
 */
static void a_flat_residual_gives_one_level(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	const struct kavc_quantiser *quantiser = &b->quantiser;
	int i;

	kavc_h264_init_quantiser(&b->quantiser, 16, 28, KAVC_ZONE_INTRA);
	for (i = 0; i < 16; i++)
		b->coefs[16 * i] = -10 * 16;

	kavc_h264_quantise_luma_dc(&b->sum, b->levels, b->coefs, quantiser,
				   &b->prices);
	KUNIT_EXPECT_EQ(test, b->sum.mask, 1);
	KUNIT_EXPECT_EQ(test, b->levels[0], -10);
	KUNIT_EXPECT_EQ(test, b->sum.gain, 160 * 160 << KAVC_GAIN_SHIFT);

	kavc_h264_quantise_chroma_dc(&b->sum, b->levels, b->coefs, quantiser,
				     &b->prices);
	KUNIT_EXPECT_EQ(test, b->sum.mask, 1);
	KUNIT_EXPECT_EQ(test, b->levels[0], -5);
	KUNIT_EXPECT_EQ(test, b->sum.gain, 80 * 80 << KAVC_GAIN_SHIFT);
}

/* Every level is off by less than a step, which bounds each block's error. */
static void dc_levels_scale_back(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	u64 seed = 1;
	int round, i;

	for (round = 0; round < 2000; round++) {
		int qp = kavc_test_draw(&seed, 0, 39),
		    blocks = round & 1 ? 16 : 4;
		u32 scale = 16 * kavc_h264_norm_adjust4(qp % 6, 0);

		kavc_h264_init_quantiser(&b->quantiser, 16, qp,
					 round % KAVC_DEAD_ZONES);
		memset(b->levels, 0, sizeof(b->levels));
		for (i = 0; i < blocks; i++)
			b->coefs[16 * i] = kavc_test_draw_extreme(&seed, -4080,
								  4080);
		if (blocks == 16) {
			kavc_h264_quantise_luma_dc(&b->sum, b->levels, b->coefs,
						   &b->quantiser, &b->prices);
			kavc_dequant_luma_dc(b->scaled, b->levels, scale, qp);
		} else {
			kavc_h264_quantise_chroma_dc(&b->sum, b->levels,
						     b->coefs, &b->quantiser,
						     &b->prices);
			kavc_dequant_chroma_dc(b->scaled, b->levels, scale, qp);
		}
		for (i = 0; i < blocks; i++)
			KUNIT_ASSERT_LE_MSG(test,
					    kavc_abs(b->scaled[16 * i] -
						     4 * b->coefs[16 * i]),
					    (blocks == 16 ? 4 : 2) *
						    b->quantiser.scale[0],
					    "QP %d", qp);
	}
}

/* The largest of the residual samples times 64, by the inverse's matrix. */
static int largest_output(const struct bench *b, int side, int dc)
{
	/* In eighths, and half of each basis. The even ones are the 4x4's. */
	static const s8 bases[8][4] = {
		{ 8, 8, 8, 8 },	     { 12, 10, 6, 3 },	 { 8, 4, -4, -8 },
		{ 10, -3, -12, -6 }, { 8, -8, -8, 8 },	 { 6, -12, 3, 10 },
		{ 4, -8, 8, -4 },    { 3, -6, 10, -12 },
	};
	int largest = 0, out, in;

	for (out = 0; out < side * side; out++) {
		int x = out / side, y = out % side, sum = 64 * dc;

		for (in = 0; in < side * side; in++) {
			int u = in / side * 8 / side, v = in % side * 8 / side;
			int sign = (u & x / 4) == (v & y / 4) ? 1 : -1;

			sum += sign * bases[u][kavc_min(x, 7 - x)] *
			       bases[v][kavc_min(y, 7 - y)] *
			       kavc_scale_level(&b->quantiser, in,
						b->levels[in]);
		}
		largest = kavc_max(largest, kavc_abs(sum) / 64);
	}
	return largest;
}

/* Leaves the first one to the DC. Returns the sum of their magnitudes. */
static int draw_levels(struct bench *b, int count, u64 *seed)
{
	int odds = kavc_test_draw(seed, 1, count / 8), magnitude = 0, n;

	for (n = 1; n < count; n++) {
		int level = kavc_test_one_in(seed, odds) ?
				    kavc_test_draw(seed, -2, 2) :
				    0;

		b->levels[kavc_scan_of(count)[n]] = level;
		magnitude += kavc_abs(level);
	}
	return magnitude;
}

static u64 mask_of(const struct bench *b, int count)
{
	u64 mask = 0;
	int n;

	for (n = 0; n < count; n++)
		mask |= b->levels[kavc_scan_of(count)[n]] ? BIT_ULL(n) : 0;
	return mask;
}

static void check_fitting(struct kunit *test, int side)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	/* The 8x8 passes round where the matrix does not. */
	int limit = KAVC_TRANSFORM_LIMIT + (side == 8 ? 8 : 0);
	int count = side * side, round, trimmed = 0;
	u64 seed = 2;

	for (round = 0; round < 2000; round++) {
		int dc = side == 4 ? kavc_test_draw(&seed, -16320, 16320) : 0;
		int magnitude = draw_levels(b, count, &seed), before;
		u64 mask = mask_of(b, count), left;

		kavc_h264_init_quantiser(&b->quantiser, count,
					 kavc_test_draw(&seed, 40, 51),
					 KAVC_ZONE_INTRA);
		before = largest_output(b, side, dc);
		left = kavc_h264_fit_levels(b->levels, mask, count, dc,
					    &b->quantiser);
		KUNIT_ASSERT_EQ(test, left, mask_of(b, count));
		KUNIT_ASSERT_LE(test, largest_output(b, side, dc), limit);
		/* A value between the passes is at most 1.2 or 1.5 times an output. */
		if ((side == 4 ? 12 : 15) * before <=
			    10 * KAVC_TRANSFORM_LIMIT ||
		    kavc_levels_surely_fit(magnitude, dc, &b->quantiser))
			KUNIT_ASSERT_EQ(test, left, mask);
		trimmed += left != mask;
	}
	KUNIT_EXPECT_GT(test, trimmed, 100);
}

static void only_blocks_that_overflow_lose_levels(struct kunit *test)
{
	check_fitting(test, 4);
	check_fitting(test, 8);
}

static void a_large_dc_can_displace_every_level(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));

	kavc_h264_init_quantiser(&b->quantiser, 16, 51, KAVC_ZONE_INTRA);
	b->levels[5] = 3;
	KUNIT_EXPECT_EQ(test,
			kavc_h264_fit_levels(b->levels, BIT(4), 16, 0,
					     &b->quantiser),
			BIT(4));
	KUNIT_EXPECT_EQ(test,
			kavc_h264_fit_levels(b->levels, BIT(4), 16, 16320,
					     &b->quantiser),
			0);
	KUNIT_EXPECT_EQ(test, b->levels[5], 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_flat_residual_gives_one_level),
	KUNIT_CASE(dc_levels_scale_back),
	KUNIT_CASE(only_blocks_that_overflow_lose_levels),
	KUNIT_CASE(a_large_dc_can_displace_every_level),
	{},
};

static struct kunit_suite quantiser_suite = {
	.name = "kavc-quantiser",
	.test_cases = cases,
};

kunit_test_suite(quantiser_suite);
