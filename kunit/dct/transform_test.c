// SPDX-License-Identifier: GPL-2.0
/* The 8x8 DCT against an exact one, by the procedure of IEEE 1180. */
#include "kunit/codec/harness.h"
#include "kunit/dct/sample_calls.h"

#define STRIDE 24
#define AREA (8 * STRIDE)
#define BLOCKS 10000

/* The exact transform keeps so many bits below the point. */
#define POINT 16

struct bench {
	s16 pair[2 * KAVC_COEFFICIENTS] __aligned(32);
	s16 kept[2 * KAVC_COEFFICIENTS];
	u8 got[AREA];
	u8 wanted[AREA];
	u8 before[AREA];
	/* Of frequency k at sample n, times 2^30. */
	s32 basis[8][8];
	s64 exact[KAVC_COEFFICIENTS];
	s64 between[KAVC_COEFFICIENTS];
	int errors[KAVC_COEFFICIENTS];
	int squares[KAVC_COEFFICIENTS];
};

static struct bench *make_bench(struct kunit *test)
{
	/* 2^29 * cos(k * pi / 16) */
	static const s32 cosines[9] = { 536870912, 526555088, 496004047,
					446391849, 379625062, 298269498,
					205451603, 104738319, 0 };
	struct bench *b = kavc_test_alloc_aligned(test, sizeof(*b));
	int k, n;

	for (k = 0; k < 8; k++) {
		for (n = 0; n < 8; n++) {
			int angle =
				k ? kavc_abs((k * (2 * n + 1) + 16) % 32 - 16) :
				    4;

			b->basis[k][n] = angle > 8 ? -cosines[16 - angle] :
						     cosines[angle];
		}
	}
	return b;
}

/* Each pass also transposes, so the samples are in raster order. */
static void exact_pass(const struct bench *b, s64 *to, const s64 *from,
		       bool inverse)
{
	int line, i, j;

	for (line = 0; line < 8; line++) {
		for (i = 0; i < 8; i++) {
			s64 sum = 0;

			for (j = 0; j < 8; j++)
				sum += from[8 * line + j] *
				       (inverse ? b->basis[j][i] :
						  b->basis[i][j]);
			to[8 * i + line] = (sum + (1 << 29)) >> 30;
		}
	}
}

static void exact_transform(struct bench *b, bool inverse)
{
	int i;

	for (i = 0; i < KAVC_COEFFICIENTS; i++)
		b->exact[i] *= 1 << POINT;
	exact_pass(b, b->between, b->exact, inverse);
	exact_pass(b, b->exact, b->between, inverse);
}

static int rounded(s64 value, int shift)
{
	return (value + (1 << (shift - 1))) >> shift;
}

/* One block adds to black and the other to white, which shows both signs. */
static void compare_block(struct kunit *test, struct bench *b)
{
	int i;

	exact_transform(b, false);
	for (i = 0; i < KAVC_COEFFICIENTS; i++) {
		b->exact[i] = kavc_clip(rounded(b->exact[i], POINT), -2048,
					2047);
		b->pair[kavc_transpose_place(i)] = b->exact[i];
		b->pair[KAVC_COEFFICIENTS + kavc_transpose_place(i)] =
			b->exact[i];
	}
	exact_transform(b, true);
	memcpy(b->got, b->before, AREA);
	kavc_test_run(kavc_cpu_best(), kavc_test_idct_pair, b->got, STRIDE,
		      b->pair, KAVC_SIDE_BY_SIDE, true);
	for (i = 0; i < KAVC_COEFFICIENTS; i++) {
		const u8 *at = b->got + i / 8 * STRIDE + i % 8;
		int error = at[0] + at[8] - 255 -
			    kavc_clip(rounded(b->exact[i], POINT), -255, 255);

		if (kavc_abs(error) > 1)
			KUNIT_FAIL(test, "an error of %d", error);
		b->errors[i] += error;
		b->squares[i] += error * error;
	}
}

static void check_range(struct kunit *test, int low, int high, int sign)
{
	struct bench *b = make_bench(test);
	int errors = 0, squares = 0, block, i;
	u64 seed = 1180;

	for (i = 0; i < 8; i++)
		memset(b->before + i * STRIDE + 8, 255, 8);
	for (block = 0; block < BLOCKS; block++) {
		for (i = 0; i < KAVC_COEFFICIENTS; i++)
			b->exact[i] = sign * kavc_test_draw(&seed, low, high);
		compare_block(test, b);
	}
	for (i = 0; i < KAVC_COEFFICIENTS; i++) {
		KUNIT_EXPECT_LE(test, b->squares[i], BLOCKS * 6 / 100);
		KUNIT_EXPECT_LE(test, kavc_abs(b->errors[i]),
				BLOCKS * 15 / 1000);
		errors += b->errors[i];
		squares += b->squares[i];
	}
	KUNIT_EXPECT_LE(test, squares, 64 * BLOCKS * 2 / 100);
	KUNIT_EXPECT_LE(test, kavc_abs(errors), 64 * BLOCKS * 15 / 10000);
}

static void the_inverse_meets_ieee_1180(struct kunit *test)
{
	int sign;

	for (sign = -1; sign <= 1; sign += 2) {
		check_range(test, -256, 255, sign);
		check_range(test, -5, 5, sign);
		check_range(test, -300, 300, sign);
	}
}

static void zeros_change_nothing(struct kunit *test)
{
	struct bench *b = make_bench(test);
	enum kavc_cpu cpu;
	u64 seed = 1;

	kavc_test_noise(&seed, b->before, AREA);
	for (cpu = KAVC_CPU_SCALAR; cpu; cpu = kavc_test_next_cpu(cpu)) {
		memcpy(b->got, b->before, AREA);
		kavc_test_run(cpu, kavc_test_idct_pair, b->got, STRIDE, b->pair,
			      KAVC_INTERLEAVED, true);
		KAVC_ASSERT_SAME(test, b->got, b->before, AREA, "set %d", cpu);
	}
}

static void inverse_twins_wrap_alike(struct kunit *test)
{
	struct bench *b = make_bench(test);
	u64 seed = 2;
	int round, i;

	kavc_test_need_vectors(test);
	for (round = 0; round < 2000; round++) {
		int limit = (1 << kavc_test_draw(&seed, 1, 15)) - 1;
		int odds = 1 << kavc_test_draw(&seed, 0, 7);

		for (i = 0; i < ARRAY_SIZE(b->kept); i++)
			b->kept[i] = kavc_test_one_in(&seed, odds) *
				     kavc_test_draw_extreme(&seed, ~limit,
							    limit);
		kavc_test_samples(&seed, b->got, AREA);
		memcpy(b->wanted, b->got, AREA);
		memcpy(b->pair, b->kept, sizeof(b->pair));
		kavc_test_idct_pair_scalar(b->wanted, STRIDE, b->pair,
					   round & 1, round & 2);
		for (i = 0; i < ARRAY_SIZE(b->kept); i++)
			b->pair[i] += b->kept[i];
		kavc_test_run(kavc_cpu_best(), kavc_test_idct_pair, b->got,
			      STRIDE, b->pair, round & 1, round & 2);
		KAVC_ASSERT_SAME(test, b->got, b->wanted, AREA, "round %d",
				 round);
		memset(b->kept, 0, sizeof(b->kept));
		KAVC_ASSERT_SAME(test, b->pair, b->kept, sizeof(b->pair),
				 "round %d", round);
	}
}

static void check_forward(struct kunit *test, struct bench *b, int block,
			  enum kavc_pairing pairing, bool subtract)
{
	const s16 *got = b->pair + block * KAVC_COEFFICIENTS;
	int i;

	for (i = 0; i < KAVC_COEFFICIENTS; i++) {
		int at = i / 8 * STRIDE + (pairing == KAVC_INTERLEAVED ?
						   2 * (i % 8) + block :
						   i % 8 + 8 * block);

		b->exact[i] = b->got[at] - subtract * b->before[at];
	}
	exact_transform(b, false);
	for (i = 0; i < KAVC_COEFFICIENTS; i++)
		KUNIT_ASSERT_LE(test,
				kavc_abs(got[kavc_transpose_place(i)] -
					 rounded(b->exact[i],
						 POINT - KAVC_FDCT_FRACTION)),
				2);
}

static void the_forward_errs_by_a_quarter_at_most(struct kunit *test)
{
	struct bench *b = make_bench(test);
	u64 seed = 3;
	int round, i;

	for (round = 0; round < 1000; round++) {
		kavc_test_samples(&seed, b->got, AREA);
		kavc_test_samples(&seed, b->before, AREA);
		for (i = 0; round & 4 && i < AREA; i++)
			b->before[i] = ~b->got[i];
		kavc_test_fdct_pair_scalar(b->kept, b->got, b->before, STRIDE,
					   round & 1, round & 2);
		kavc_test_run(kavc_cpu_best(), kavc_test_fdct_pair, b->pair,
			      b->got, b->before, STRIDE, round & 1, round & 2);
		KAVC_ASSERT_SAME(test, b->pair, b->kept, sizeof(b->pair),
				 "round %d", round);
		check_forward(test, b, 0, round & 1, round & 2);
		check_forward(test, b, 1, round & 1, round & 2);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_inverse_meets_ieee_1180),
	KUNIT_CASE(zeros_change_nothing),
	KUNIT_CASE(inverse_twins_wrap_alike),
	KUNIT_CASE(the_forward_errs_by_a_quarter_at_most),
	{},
};

static struct kunit_suite dct_suite = {
	.name = "kavc-dct",
	.test_cases = cases,
};

kunit_test_suite(dct_suite);
