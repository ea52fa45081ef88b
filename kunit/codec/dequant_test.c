// SPDX-License-Identifier: GPL-2.0
/* Scaling and the inverse DC transforms against 8.5.9 to 8.5.13. */
#include "codec/h264/common/dequant.h"
#include "codec/h264/common/tables.h"
#include "kunit/codec/harness.h"

/* The two branches that the standard gives each scaling equation. */
static s16 model_scale(s64 product, int qp, int bits)
{
	if (qp / 6 >= bits)
		return product * (1 << (qp / 6 - bits));
	return (product + (1 << (bits - 1 - qp / 6))) >> (bits - qp / 6);
}

static int draw_qp(u64 *seed)
{
	return kavc_test_draw(seed, 0, KAVC_H264_MAX_QP);
}

/* A matrix weight times the largest normAdjust. */
static u32 draw_scale(u64 *seed, int largest_factor)
{
	int weight = kavc_test_draw_extreme(seed, 1, 255);

	return weight * kavc_test_draw_extreme(seed, 10, largest_factor);
}

static void the_step_doubles_every_six(struct kunit *test)
{
	/* QP and Qstep in sixteenths: 0.625 at 0, 1 at 4, 224 at 51. */
	static const u16 steps[][2] = {
		{ 0, 10 },   { 1, 11 },	  { 2, 13 },	{ 3, 14 },
		{ 4, 16 },   { 5, 18 },	  { 6, 20 },	{ 17, 72 },
		{ 28, 256 }, { 37, 704 }, { 48, 2560 }, { 51, 3584 },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(steps); i++) {
		int qp = steps[i][0];
		u32 scale = 16 * kavc_h264_norm_adjust4(qp % 6, 0);

		KUNIT_EXPECT_EQ(test, kavc_dequant(1, scale, qp / 6 + 2),
				steps[i][1]);
		KUNIT_EXPECT_EQ(test, kavc_dequant(-1, scale, qp / 6 + 2),
				-steps[i][1]);
	}
}

/* Levels that overflow are included: they must wrap, not trap. */
static void levels_follow_the_standard(struct kunit *test)
{
	u64 seed = 1;
	int round;

	for (round = 0; round < 20000; round++) {
		int limit = S16_MAX >> kavc_test_draw(&seed, 0, 14);
		int level = kavc_test_draw_extreme(&seed, -limit - 1, limit);
		u32 scale = draw_scale(&seed, 58);
		int qp = draw_qp(&seed);

		KUNIT_ASSERT_EQ(test, kavc_dequant(level, scale, qp / 6 + 2),
				model_scale((s64)level * scale, qp, 4));
		KUNIT_ASSERT_EQ(test, kavc_dequant(level, scale, qp / 6),
				model_scale((s64)level * scale, qp, 6));
	}
}

static void draw_levels(u64 *seed, s16 *levels, int count)
{
	int limit = S16_MAX >> kavc_test_draw(seed, 0, 14);

	while (count--)
		*levels++ = kavc_test_draw_extreme(seed, -limit - 1, limit);
}

static void luma_dc_follows_the_standard(struct kunit *test)
{
	static const s8 matrix[4][4] = {
		{ 1, 1, 1, 1 },
		{ 1, 1, -1, -1 },
		{ 1, -1, -1, 1 },
		{ 1, -1, 1, -1 },
	};
	s16 *got = kavc_test_alloc(test, 512);
	s16 *wanted = kavc_test_alloc(test, 512);
	s16 levels[16];
	u64 seed = 2;
	int round, block, i;

	for (round = 0; round < 500; round++) {
		u32 scale = draw_scale(&seed, 18);
		int qp = draw_qp(&seed);

		draw_levels(&seed, levels, 16);
		for (block = 0; block < 16; block++) {
			/* 6.4.3 */
			int x = block / 4 % 2 * 2 + block % 2;
			int y = block / 8 * 2 + block / 2 % 2;
			s64 sum = 0;

			for (i = 0; i < 16; i++)
				sum += matrix[y][i % 4] * levels[i] *
				       matrix[i / 4][x];
			wanted[16 * block] = model_scale(sum * scale, qp, 6);
		}
		kavc_dequant_luma_dc(got, levels, scale, qp);
		KAVC_ASSERT_SAME(test, got, wanted, 512, "round %d", round);
	}
}

static void chroma_dc_follows_the_standard(struct kunit *test)
{
	s16 got[64] = {}, wanted[64] = {}, levels[4];
	u64 seed = 3;
	int round, block;

	for (round = 0; round < 2000; round++) {
		u32 scale = draw_scale(&seed, 18);
		int qp = kavc_test_draw(&seed, 0, 39);

		draw_levels(&seed, levels, 4);
		for (block = 0; block < 4; block++) {
			int across = block & 1 ? -1 : 1;
			int down = block & 2 ? -1 : 1;
			s64 sum = levels[0] + across * levels[1] +
				  down * (levels[2] + across * levels[3]);

			wanted[16 * block] = sum * scale * (1 << qp / 6) >> 5;
		}
		kavc_dequant_chroma_dc(got, levels, scale, qp);
		KAVC_ASSERT_SAME(test, got, wanted, sizeof(got), "round %d",
				 round);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_step_doubles_every_six),
	KUNIT_CASE(levels_follow_the_standard),
	KUNIT_CASE(luma_dc_follows_the_standard),
	KUNIT_CASE(chroma_dc_follows_the_standard),
	{},
};

static struct kunit_suite dequant_suite = {
	.name = "kavc-dequant",
	.test_cases = cases,
};

kunit_test_suite(dequant_suite);
