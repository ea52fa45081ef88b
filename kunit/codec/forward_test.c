// SPDX-License-Identifier: GPL-2.0
/*
 * The core transform against its matrix, and quantisation against its formula.
 */
#include "codec/h264/common/mb.h"
#include "codec/h264/common/tables.h"
#include "kunit/codec/dsp_calls.h"
#include "kunit/codec/encoder_calls.h"
#include "kunit/codec/harness.h"

static const s8 core[4][4] = {
	{ 1, 1, 1, 1 },
	{ 2, 1, -1, -2 },
	{ 1, -1, -1, 1 },
	{ 1, -2, 2, -1 },
};

/* MF and normAdjust, where no frequency, one or both are odd. */
static const u16 mf_table[3][6] = {
	{ 13107, 11916, 10082, 9362, 8192, 7282 },
	{ 8066, 7490, 6554, 5825, 5243, 4559 },
	{ 5243, 4660, 4194, 3647, 3355, 2893 },
};

static const u8 scale_table[3][6] = {
	{ 10, 11, 13, 14, 16, 18 },
	{ 13, 14, 16, 18, 20, 23 },
	{ 16, 18, 20, 23, 25, 29 },
};

struct bench {
	struct kavc_quantiser quantiser;
	u8 source[256];
	u8 prediction[256];
	s16 wanted[256];
	s16 coefs[256];
	struct kavc_test_quantised got;
};

/* The block whose samples lie @step apart from @first. */
static void model_block(struct bench *b, int block, int first, int step)
{
	int out, in;

	for (out = 0; out < 16; out++) {
		int sum = 0;

		for (in = 0; in < 16; in++) {
			int at = first + in / 4 * 16 + in % 4 * step;

			sum += core[out / 4][in % 4] * core[out % 4][in / 4] *
			       (b->source[at] - b->prediction[at]);
		}
		b->wanted[16 * block + out] = sum;
	}
}

static void model(struct bench *b, enum kavc_test_fdct routine)
{
	int i;

	memset(b->wanted, 0, sizeof(b->wanted));
	if (routine == KAVC_TEST_FDCT4)
		model_block(b, 0, 0, 1);
	for (i = 0; routine == KAVC_TEST_FDCT4_LUMA && i < 16; i++)
		model_block(b, kavc_nested_block(i), i / 4 * 64 + i % 4 * 4, 1);
	for (i = 0; routine == KAVC_TEST_FDCT4_CHROMA && i < 8; i++)
		model_block(b, i, i % 4 / 2 * 64 + i % 2 * 8 + i / 4, 2);
}

static void transforms_equal_the_matrix_product(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	enum kavc_cpu cpu;
	u64 seed = 1;
	int round;

	for (round = 0; round < 600; round++) {
		enum kavc_test_fdct routine = round % KAVC_TEST_FDCTS;

		kavc_test_samples(&seed, b->source, 256);
		kavc_test_samples(&seed, b->prediction, 256);
		model(b, routine);
		for (cpu = KAVC_CPU_SCALAR; cpu;
		     cpu = kavc_test_next_cpu(cpu)) {
			memset(b->coefs, 0, sizeof(b->coefs));
			kavc_test_run(cpu, kavc_test_fdct, routine, b->coefs,
				      b->source, b->prediction);
			KAVC_ASSERT_SAME(test, b->coefs, b->wanted,
					 sizeof(b->coefs), "routine %d, set %d",
					 routine, cpu);
		}
	}
}

/* Real coefficients, of a residual that is sometimes faint. */
static void draw_coefs(struct bench *b, u64 *seed)
{
	int faint = kavc_test_draw(seed, 0, 6);
	int i;

	kavc_test_samples(seed, b->source, 256);
	kavc_test_samples(seed, b->prediction, 256);
	for (i = 0; i < 256; i++) {
		b->source[i] = 128 + ((b->source[i] - 128) >> faint);
		b->prediction[i] = 128 + ((b->prediction[i] - 128) >> faint);
	}
	kavc_test_run(KAVC_CPU_SCALAR, kavc_test_fdct, KAVC_TEST_FDCT4_LUMA,
		      b->coefs, b->source, b->prediction);
}

static void check_levels(struct kunit *test, const struct bench *b, int qp,
			 bool ac_only)
{
	const struct kavc_levels *levels = &b->got.levels;
	int qbits = 15 + qp / 6, mask = 0, total = 0, magnitude = 0;
	int n;

	for (n = 0; n < 16; n++) {
		int i = kavc_h264_scan4[0][n], odd = i % 2 + i / 4 % 2;
		int coef = ac_only && !i ? 0 : b->coefs[i];
		int f = b->quantiser.rounding[i] << 12;
		int size = (kavc_abs(coef) * mf_table[odd][qp % 6] + f) >>
			   qbits;
		int level = coef < 0 ? -size : size;

		KUNIT_ASSERT_LE(test, 2 * f, 1 << qbits);
		KUNIT_ASSERT_EQ_MSG(test, levels->level[i], level, "QP %d", qp);
		KUNIT_ASSERT_EQ(test, b->got.scaled[i],
				level * (scale_table[odd][qp % 6] << qp / 6));
		mask |= !!size << n;
		total += !!size;
		magnitude += size;
	}
	KUNIT_ASSERT_EQ(test, levels->mask, mask);
	KUNIT_ASSERT_EQ(test, levels->total, total);
	KUNIT_ASSERT_EQ(test, levels->magnitude, magnitude);
}

static u32 model_significant(const struct bench *b, bool ac_only)
{
	u32 blocks = 0;
	int i;

	for (i = 0; i < 256; i++)
		if ((i % 16 || !ac_only) &&
		    kavc_abs(b->coefs[i]) > b->quantiser.threshold[i % 16])
			blocks |= BIT(i / 16);
	return blocks;
}

static void levels_follow_mf_and_qbits(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	enum kavc_cpu cpu;
	u64 seed = 2;
	int round;

	for (round = 0; round < 52 * 40; round++) {
		bool ac_only = kavc_test_one_in(&seed, 2);
		int qp = round % 52, gain = 0;

		kavc_h264_init_quantiser(&b->quantiser, qp,
					 kavc_test_one_in(&seed, 2));
		draw_coefs(b, &seed);
		for (cpu = KAVC_CPU_SCALAR; cpu;
		     cpu = kavc_test_next_cpu(cpu)) {
			kavc_test_run(cpu, kavc_test_quantise, &b->got,
				      b->coefs, &b->quantiser, ac_only);
			check_levels(test, b, qp, ac_only);
			KUNIT_ASSERT_EQ(test, b->got.significant,
					model_significant(b, ac_only));
			if (cpu == KAVC_CPU_SCALAR)
				gain = b->got.gain;
			KUNIT_ASSERT_EQ(test, b->got.gain, gain);
		}
	}
}

static int block_error(const struct bench *b)
{
	int sum = 0;
	int i;

	for (i = 0; i < 16; i++) {
		int at = i / 4 * 16 + i % 4;

		sum += (b->source[at] - b->prediction[at]) *
		       (b->source[at] - b->prediction[at]);
	}
	return sum;
}

/* The samples stay clear of clipping, which the estimate knows nothing of. */
static void the_gain_is_the_error_removed(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	u64 seed = 3;
	int qp, round, i;

	for (qp = 0; qp <= 39; qp++) {
		int removed = 0, estimate = 0;

		kavc_h264_init_quantiser(&b->quantiser, qp, false);
		for (round = 0; round < 50; round++) {
			for (i = 0; i < 64; i++) {
				b->source[i] = kavc_test_draw(&seed, 64, 192);
				b->prediction[i] = 128;
			}
			kavc_test_run(KAVC_CPU_SCALAR, kavc_test_fdct,
				      KAVC_TEST_FDCT4, b->coefs, b->source,
				      b->prediction);
			kavc_test_run(KAVC_CPU_SCALAR, kavc_test_quantise,
				      &b->got, b->coefs, &b->quantiser, false);
			estimate += b->got.gain >> KAVC_GAIN_SHIFT;
			removed += block_error(b);
			kavc_test_run(KAVC_CPU_SCALAR, kavc_test_idct,
				      KAVC_TEST_IDCT4, b->prediction, 16,
				      b->got.scaled);
			removed -= block_error(b);
		}
		KUNIT_EXPECT_LT_MSG(test, kavc_abs(estimate - removed),
				    removed / 200, "QP %d", qp);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(transforms_equal_the_matrix_product),
	KUNIT_CASE(levels_follow_mf_and_qbits),
	KUNIT_CASE(the_gain_is_the_error_removed),
	{},
};

static struct kunit_suite forward_suite = {
	.name = "kavc-forward",
	.test_cases = cases,
};

kunit_test_suite(forward_suite);
