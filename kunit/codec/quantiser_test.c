// SPDX-License-Identifier: GPL-2.0
/* The DC transforms, and the guard on the inverse transform's range. */
#include "codec/h264/common/dequant.h"
#include "codec/h264/common/tables.h"
#include "codec/h264/dsp/quantiser.h"
#include "kunit/codec/harness.h"

struct bench {
	struct kavc_quantiser quantiser;
	struct kavc_levels levels;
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
	s64 gain;
	int i;

	kavc_h264_init_quantiser(&b->quantiser, 28, true);
	for (i = 0; i < 16; i++)
		b->coefs[16 * i] = -10 * 16;

	gain = kavc_h264_quantise_luma_dc(&b->levels, b->coefs, quantiser);
	KUNIT_EXPECT_EQ(test, b->levels.mask, 1);
	KUNIT_EXPECT_EQ(test, b->levels.level[0], -10);
	KUNIT_EXPECT_EQ(test, gain, 160 * 160 << KAVC_GAIN_SHIFT);

	gain = kavc_h264_quantise_chroma_dc(&b->levels, b->coefs, quantiser);
	KUNIT_EXPECT_EQ(test, b->levels.mask, 1);
	KUNIT_EXPECT_EQ(test, b->levels.level[0], -5);
	KUNIT_EXPECT_EQ(test, gain, 80 * 80 << KAVC_GAIN_SHIFT);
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

		kavc_h264_init_quantiser(&b->quantiser, qp, round & 2);
		for (i = 0; i < blocks; i++)
			b->coefs[16 * i] = kavc_test_draw_extreme(&seed, -4080,
								  4080);
		if (blocks == 16) {
			kavc_h264_quantise_luma_dc(&b->levels, b->coefs,
						   &b->quantiser);
			kavc_dequant_luma_dc(b->scaled, b->levels.level, scale,
					     qp);
		} else {
			kavc_h264_quantise_chroma_dc(&b->levels, b->coefs,
						     &b->quantiser);
			kavc_dequant_chroma_dc(b->scaled, b->levels.level,
					       scale, qp);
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

/* The largest of the residual samples times 64, by the matrix of 8.5.12.2. */
static int largest_output(const struct bench *b, int dc)
{
	static const s8 twice[4][4] = {
		{ 2, 2, 2, 2 },
		{ 2, 1, -1, -2 },
		{ 2, -2, -2, 2 },
		{ 1, -2, 2, -1 },
	};
	int largest = 0;
	int out, in;

	for (out = 0; out < 16; out++) {
		int sum = 4 * dc;

		for (in = 0; in < 16; in++)
			sum += twice[in / 4][out / 4] * twice[in % 4][out % 4] *
			       b->levels.level[in] * b->quantiser.scale[in];
		largest = kavc_max(largest, kavc_abs(sum) / 4);
	}
	return largest;
}

static void draw_levels(struct kavc_levels *levels, u64 *seed)
{
	int n;

	*levels = (struct kavc_levels){};
	for (n = 1; n < 16; n++) {
		int level = kavc_test_one_in(seed, 2) ?
				    kavc_test_draw(seed, -2, 2) :
				    0;

		levels->level[kavc_h264_scan4[0][n]] = level;
		levels->mask |= !!level << n;
		levels->total += !!level;
		levels->magnitude += kavc_abs(level);
	}
}

static void only_blocks_that_overflow_lose_levels(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	int round, trimmed = 0;
	u64 seed = 2;

	for (round = 0; round < 2000; round++) {
		int dc = kavc_test_draw(&seed, -16320, 16320), total, before;

		kavc_h264_init_quantiser(&b->quantiser,
					 kavc_test_draw(&seed, 40, 51), true);
		draw_levels(&b->levels, &seed);
		total = b->levels.total;
		before = largest_output(b, dc);
		if (kavc_levels_surely_fit(&b->levels, dc, &b->quantiser))
			KUNIT_ASSERT_LE(test, before, KAVC_TRANSFORM_LIMIT);

		kavc_h264_fit_levels(&b->levels, dc, &b->quantiser);
		KUNIT_ASSERT_LE(test, largest_output(b, dc),
				KAVC_TRANSFORM_LIMIT);
		/* A value between the passes is at most 1.2 times an output. */
		if (6 * before <= 5 * KAVC_TRANSFORM_LIMIT)
			KUNIT_ASSERT_EQ(test, b->levels.total, total);
		trimmed += b->levels.total < total;
	}
	KUNIT_EXPECT_GT(test, trimmed, 100);
}

static void a_large_dc_can_displace_every_level(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));

	kavc_h264_init_quantiser(&b->quantiser, 51, true);
	b->levels = (struct kavc_levels){
		.level[5] = 3, .mask = BIT(4), .total = 1, .magnitude = 3
	};
	kavc_h264_fit_levels(&b->levels, 0, &b->quantiser);
	KUNIT_EXPECT_EQ(test, b->levels.total, 1);
	kavc_h264_fit_levels(&b->levels, 16320, &b->quantiser);
	KUNIT_EXPECT_EQ(test,
			b->levels.mask | b->levels.total | b->levels.level[5],
			0);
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
