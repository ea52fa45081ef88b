// SPDX-License-Identifier: GPL-2.0
/*
 * The core transform against its matrix, and quantisation against its formula.
 */
#include "codec/h264/common/mb.h"
#include "codec/h264/common/tables.h"
#include "kunit/codec/dsp_calls.h"
#include "kunit/codec/encoder_calls.h"
#include "kunit/codec/level_prices.h"

static const s8 core[4][4] = {
	{ 1, 1, 1, 1 },
	{ 2, 1, -1, -2 },
	{ 1, -1, -1, 1 },
	{ 1, -2, 2, -1 },
};

/* In eighths. */
static const s8 core8[8][8] = {
	{ 8, 8, 8, 8, 8, 8, 8, 8 },	{ 12, 10, 6, 3, -3, -6, -10, -12 },
	{ 8, 4, -4, -8, -8, -4, 4, 8 }, { 10, -3, -12, -6, 6, 12, 3, -10 },
	{ 8, -8, -8, 8, 8, -8, -8, 8 }, { 6, -12, 3, 10, -10, -3, 12, -6 },
	{ 4, -8, 8, -4, -4, 8, -8, 4 }, { 3, -6, 10, -12, 12, -10, 6, -3 },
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
	struct kavc_level_prices prices;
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
		enum kavc_test_fdct routine = round % KAVC_TEST_FDCT8;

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

/* Doubled, and 64 times too large. */
static int model_coef8(const struct bench *b, int block, int out)
{
	int sum = 0, in;

	for (in = 0; in < 64; in++) {
		int at = (block / 2 * 8 + in / 8) * 16 + block % 2 * 8 + in % 8;

		sum += 2 * core8[out / 8][in % 8] * core8[out % 8][in / 8] *
		       (b->source[at] - b->prediction[at]);
	}
	return sum;
}

/* Each pass rounds by less than 2, and the second has a gain of 8. */
static void the_8x8_transform_is_near_the_matrix_product(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	enum kavc_cpu cpu;
	u64 seed = 4;
	int round, i;

	for (round = 0; round < 200; round++) {
		kavc_test_samples(&seed, b->source, 256);
		kavc_test_samples(&seed, b->prediction, 256);
		kavc_test_run(KAVC_CPU_SCALAR, kavc_test_fdct,
			      KAVC_TEST_FDCT8_LUMA, b->wanted, b->source,
			      b->prediction);
		for (i = 0; i < 256; i++)
			KUNIT_ASSERT_LE(test,
					kavc_abs(
						64 * b->wanted[i] -
						model_coef8(b, i / 64, i % 64)),
					64 * 18);
		for (cpu = KAVC_CPU_SCALAR; cpu;
		     cpu = kavc_test_next_cpu(cpu)) {
			memset(b->coefs, 0, sizeof(b->coefs));
			kavc_test_run(cpu, kavc_test_fdct,
				      round & 1 ? KAVC_TEST_FDCT8 :
						  KAVC_TEST_FDCT8_LUMA,
				      b->coefs, b->source, b->prediction);
			KAVC_ASSERT_SAME(test, b->coefs, b->wanted,
					 round & 1 ? 128 : 512, "set %d", cpu);
		}
	}
}

/* Real coefficients, of a residual that is sometimes faint. */
static void draw_coefs(struct bench *b, u64 *seed, int count)
{
	int faint = kavc_test_draw(seed, 0, 6);
	int i;

	kavc_test_samples(seed, b->source, 256);
	kavc_test_samples(seed, b->prediction, 256);
	for (i = 0; i < 256; i++) {
		b->source[i] = 128 + ((b->source[i] - 128) >> faint);
		b->prediction[i] = 128 + ((b->prediction[i] - 128) >> faint);
	}
	kavc_test_run(KAVC_CPU_SCALAR, kavc_test_fdct,
		      count == 64 ? KAVC_TEST_FDCT8_LUMA : KAVC_TEST_FDCT4_LUMA,
		      b->coefs, b->source, b->prediction);
}

static void check_levels4(struct kunit *test, const struct bench *b, int qp,
			  bool ac_only)
{
	int qbits = 15 + qp / 6, i;

	for (i = 0; i < 16; i++) {
		int odd = i % 2 + i / 4 % 2;
		int coef = ac_only && !i ? 0 : b->coefs[i];
		int f = b->quantiser.rounding[i] << 12;
		int size = (kavc_abs(coef) * mf_table[odd][qp % 6] + f) >>
			   qbits;
		int level = coef < 0 ? -size : size;

		KUNIT_ASSERT_LE(test, 2 * f, 1 << qbits);
		KUNIT_ASSERT_EQ_MSG(test, b->got.levels[i], level, "QP %d", qp);
		KUNIT_ASSERT_EQ(test, b->got.scaled[i],
				level * (scale_table[odd][qp % 6] << qp / 6));
	}
}

static int squared_length8(int frequency)
{
	int sum = 0, i;

	for (i = 0; i < 8; i++)
		sum += core8[frequency][i] * core8[frequency][i];
	return sum;
}

/* A level is the nearest or the one below, and scales as in 8.5.13.1. */
static void check_levels8(struct kunit *test, const struct bench *b, int qp)
{
	int i;

	for (i = 0; i < 64; i++) {
		int scale = kavc_h264_norm_adjust8(qp % 6, i) << qp / 6;
		/* In 2^19ths of a doubled coefficient. */
		s64 step = (s64)scale * squared_length8(i / 8) *
			   squared_length8(i % 8);
		s64 size = (s64)kavc_abs(b->coefs[i]) << 19;
		s64 rest = size - kavc_abs(b->got.levels[i]) * step;
		/* MF has twelve bits or more. */
		s64 slack = size >> 12;

		KUNIT_ASSERT_TRUE_MSG(test,
				      rest < step + slack &&
					      -2 * (rest + slack) <= step,
				      "QP %d", qp);
		KUNIT_ASSERT_GE(test, b->got.levels[i] * b->coefs[i], 0);
		KUNIT_ASSERT_EQ(test, b->got.scaled[i],
				(b->got.levels[i] * scale + 2) >> 2);
	}
}

static void check_sums(struct kunit *test, const struct bench *b, int count)
{
	int magnitude = 0, price = 0, end = 0, n;
	u64 mask = 0;

	for (n = 0; n < count; n++) {
		int i = kavc_scan_of(count)[n],
		    size = kavc_abs(b->got.levels[i]);

		if (!size)
			continue;
		mask |= BIT_ULL(n);
		magnitude += size;
		price += b->prices.place[i] +
			 b->prices.size[kavc_min(size, 15)];
		end = n + 1;
	}
	KUNIT_ASSERT_EQ(test, b->got.sum.mask, mask);
	KUNIT_ASSERT_EQ(test, b->got.magnitude, magnitude);
	KUNIT_ASSERT_EQ(test, b->got.sum.price, price + b->prices.end[end]);
}

static u32 model_significant(const struct bench *b, int count, bool ac_only)
{
	u32 blocks = 0;
	int i;

	for (i = 0; i < 256; i++)
		if ((i % count || !ac_only) &&
		    kavc_abs(b->coefs[i]) > b->quantiser.threshold[i % count])
			blocks |= BIT(i / count);
	return blocks;
}

static void levels_follow_mf_and_qbits(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	enum kavc_cpu cpu;
	u64 seed = 2;
	int round;

	for (round = 0; round < 52 * 80; round++) {
		int qp = round / 80, count = round & 1 ? 64 : 16;
		bool ac_only = count == 16 && kavc_test_one_in(&seed, 2);
		s64 gain = 0;

		kavc_h264_init_quantiser(&b->quantiser, count, qp,
					 round % KAVC_DEAD_ZONES);
		kavc_test_level_prices(&seed, &b->prices);
		draw_coefs(b, &seed, count);
		for (cpu = KAVC_CPU_SCALAR; cpu;
		     cpu = kavc_test_next_cpu(cpu)) {
			kavc_test_run(cpu, kavc_test_quantise, &b->got,
				      b->coefs, count, &b->quantiser,
				      &b->prices, ac_only);
			if (count == 64)
				check_levels8(test, b, qp);
			else
				check_levels4(test, b, qp, ac_only);
			check_sums(test, b, count);
			KUNIT_ASSERT_EQ(test, b->got.significant,
					model_significant(b, count, ac_only));
			if (cpu == KAVC_CPU_SCALAR)
				gain = b->got.sum.gain;
			KUNIT_ASSERT_EQ(test, b->got.sum.gain, gain);
		}
	}
}

static int block_error(const struct bench *b, int side)
{
	int sum = 0;
	int i;

	for (i = 0; i < side * side; i++) {
		int at = i / side * 16 + i % side;

		sum += (b->source[at] - b->prediction[at]) *
		       (b->source[at] - b->prediction[at]);
	}
	return sum;
}

/* Adds to the prediction what a decoder would. */
static void round_trip(struct bench *b, int side)
{
	kavc_test_run(KAVC_CPU_SCALAR, kavc_test_fdct,
		      side == 8 ? KAVC_TEST_FDCT8 : KAVC_TEST_FDCT4, b->coefs,
		      b->source, b->prediction);
	kavc_test_run(KAVC_CPU_SCALAR, kavc_test_quantise, &b->got, b->coefs,
		      side * side, &b->quantiser, &b->prices, false);
	kavc_test_run(KAVC_CPU_SCALAR, kavc_test_idct,
		      side == 8 ? KAVC_TEST_IDCT8 : KAVC_TEST_IDCT4,
		      b->prediction, 16, b->got.scaled);
}

/* The samples stay clear of clipping, which the estimate knows nothing of. */
static void the_gain_is_the_error_removed(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	u64 seed = 3;
	int n, round, i;

	for (n = 0; n < 2 * 40; n++) {
		int qp = n / 2, side = 4 << n % 2, removed = 0, estimate = 0;

		kavc_h264_init_quantiser(&b->quantiser, side * side, qp,
					 KAVC_ZONE_INTER);
		for (round = 0; round < 50; round++) {
			for (i = 0; i < 128; i++) {
				b->source[i] = kavc_test_draw(&seed, 64, 192);
				b->prediction[i] = 128;
			}
			removed += block_error(b, side);
			round_trip(b, side);
			estimate += b->got.sum.gain >> KAVC_GAIN_SHIFT;
			removed -= block_error(b, side);
		}
		KUNIT_EXPECT_LT_MSG(test, kavc_abs(estimate - removed),
				    removed / 200, "QP %d, side %d", qp, side);
	}
}

/* The step is at most 2^(qp / 6), and rounding the samples adds a half. */
static void a_round_trip_is_off_by_less_than_a_step(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	u64 seed = 5;
	int round;

	for (round = 0; round < 2000; round++) {
		int qp = kavc_test_draw(&seed, 0, 36), side = 4 << round % 2;

		kavc_h264_init_quantiser(&b->quantiser, side * side, qp,
					 round % KAVC_DEAD_ZONES);
		kavc_test_samples(&seed, b->source, 256);
		kavc_test_samples(&seed, b->prediction, 256);
		round_trip(b, side);
		KUNIT_ASSERT_LE_MSG(test, block_error(b, side),
				    side * side << 2 * (qp / 6),
				    "QP %d, side %d", qp, side);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(transforms_equal_the_matrix_product),
	KUNIT_CASE(the_8x8_transform_is_near_the_matrix_product),
	KUNIT_CASE(levels_follow_mf_and_qbits),
	KUNIT_CASE(the_gain_is_the_error_removed),
	KUNIT_CASE(a_round_trip_is_off_by_less_than_a_step),
	{},
};

static struct kunit_suite forward_suite = {
	.name = "kavc-forward",
	.test_cases = cases,
};

kunit_test_suite(forward_suite);
