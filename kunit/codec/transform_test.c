// SPDX-License-Identifier: GPL-2.0
/* The inverse transforms against the equations of 8.5.12.2 and 8.5.13. */
#include "kunit/codec/dsp_calls.h"
#include "kunit/codec/harness.h"

#define STRIDE 27
#define AREA (10 * STRIDE)
#define ORIGIN (STRIDE + 3)
#define MAX_COEFS 128

struct bench {
	s16 coefs[MAX_COEFS];
	s16 consumed[MAX_COEFS];
	s16 zeros[MAX_COEFS];
	int residual[64];
	u8 before[AREA], wanted[AREA], got[AREA];
} __aligned(64);

static const struct {
	int size, blocks, step;
} shapes[KAVC_TEST_IDCTS] = {
	[KAVC_TEST_IDCT4] = { 4, 1, 1 },
	[KAVC_TEST_IDCT4_QUADRANT] = { 4, 4, 1 },
	[KAVC_TEST_IDCT8] = { 8, 1, 1 },
	[KAVC_TEST_IDCT4_CHROMA] = { 4, 8, 2 },
	[KAVC_TEST_DC_CHROMA] = { 4, 8, 2 },
};

static void model_pass4(int *d)
{
	int e[] = { d[0] + d[2], d[0] - d[2], (d[1] >> 1) - d[3],
		    d[1] + (d[3] >> 1) };

	d[0] = e[0] + e[3];
	d[1] = e[1] + e[2];
	d[2] = e[1] - e[2];
	d[3] = e[0] - e[3];
}

static void model_pass8(int *d)
{
	int e[] = {
		d[0] + d[4],	    -d[3] + d[5] - d[7] - (d[7] >> 1),
		d[0] - d[4],	    d[1] + d[7] - d[3] - (d[3] >> 1),
		(d[2] >> 1) - d[6], -d[1] + d[7] + d[5] + (d[5] >> 1),
		d[2] + (d[6] >> 1), d[3] + d[5] + d[1] + (d[1] >> 1),
	};
	int f[] = {
		e[0] + e[6],	    e[1] + (e[7] >> 2), e[2] + e[4],
		e[3] + (e[5] >> 2), e[2] - e[4],	(e[3] >> 2) - e[5],
		e[0] - e[6],	    e[7] - (e[1] >> 2),
	};

	d[0] = f[0] + f[7];
	d[1] = f[2] + f[5];
	d[2] = f[4] + f[3];
	d[3] = f[6] + f[1];
	d[4] = f[6] - f[1];
	d[5] = f[4] - f[3];
	d[6] = f[2] - f[5];
	d[7] = f[0] - f[7];
}

/* Rows first, then columns; @coefs is stored column by column. */
static void model_block(u8 *dst, int step, const s16 *coefs, int size,
			int *rows)
{
	void (*pass)(int *d) = size == 4 ? model_pass4 : model_pass8;
	int column[8];
	int x, y;

	for (y = 0; y < size; y++) {
		for (x = 0; x < size; x++)
			rows[8 * y + x] = coefs[size * x + y];
		pass(rows + 8 * y);
	}
	for (x = 0; x < size; x++) {
		for (y = 0; y < size; y++)
			column[y] = rows[8 * y + x];
		pass(column);
		for (y = 0; y < size; y++) {
			u8 *sample = dst + y * STRIDE + x * step;

			*sample = kavc_clip_pixel(*sample +
						  ((column[y] + 32) >> 6));
		}
	}
}

static void model(struct bench *b, enum kavc_test_idct routine)
{
	int size = shapes[routine].size, step = shapes[routine].step;
	int i;

	memcpy(b->wanted, b->before, AREA);
	for (i = 0; i < shapes[routine].blocks; i++)
		model_block(b->wanted + ORIGIN + (i >> 1 & 1) * 4 * STRIDE +
				    (i & 1) * 4 * step + i / 4,
			    step, b->coefs + size * size * i, size,
			    b->residual);
}

static void run(struct bench *b, enum kavc_cpu cpu, enum kavc_test_idct routine)
{
	memcpy(b->got, b->before, AREA);
	memcpy(b->consumed, b->coefs, sizeof(b->coefs));
	kavc_test_run(cpu, kavc_test_idct, routine, b->got + ORIGIN, STRIDE,
		      b->consumed);
}

static void check(struct kunit *test, struct bench *b,
		  enum kavc_test_idct routine)
{
	enum kavc_cpu cpu;

	for (cpu = KAVC_CPU_SCALAR; cpu; cpu = kavc_test_next_cpu(cpu)) {
		run(b, cpu, routine);
		KAVC_ASSERT_SAME(test, b->got, b->wanted, AREA,
				 "routine %d, cpu %d", routine, cpu);
		KAVC_ASSERT_SAME(test, b->consumed, b->zeros, sizeof(b->zeros),
				 "routine %d, cpu %d", routine, cpu);
	}
}

/* Up to @count coefficients in each block, so some blocks are empty. */
static void draw(u64 *seed, struct bench *b, enum kavc_test_idct routine,
		 int count, int limit)
{
	int area = shapes[routine].size * shapes[routine].size;
	int last = routine == KAVC_TEST_DC_CHROMA ? 0 : area - 1;
	int block, i;

	kavc_test_samples(seed, b->before, AREA);
	memset(b->coefs, 0, sizeof(b->coefs));
	for (block = 0; block < shapes[routine].blocks; block++) {
		for (i = kavc_test_draw(seed, 0, count); i; i--) {
			int at = area * block + kavc_test_draw(seed, 0, last);

			b->coefs[at] = kavc_test_draw_extreme(seed, -limit - 1,
							      limit);
		}
	}
}

static void one_coefficient_gives_its_basis(struct kunit *test)
{
	static const s8 basis4[] = { 2, 1, -1, -2 };
	static const s8 basis8[] = { 12, 10, 6, 3, -3, -6, -10, -12 };
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	int i;

	memset(b->before, 100, AREA);
	memset(b->wanted, 100, AREA);
	b->coefs[4] = 2 * 64;
	for (i = 0; i < 16; i++)
		b->wanted[ORIGIN + i / 4 * STRIDE + i % 4] += basis4[i % 4];
	check(test, b, KAVC_TEST_IDCT4);

	memset(b->wanted, 100, AREA);
	b->coefs[4] = 0;
	b->coefs[1] = 8 * 64;
	for (i = 0; i < 64; i++)
		b->wanted[ORIGIN + i / 8 * STRIDE + i % 8] += basis8[i / 8];
	check(test, b, KAVC_TEST_IDCT8);
}

static void random_blocks_follow_the_standard(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	u64 seed = 1;
	int round;

	for (round = 0; round < 2000; round++) {
		enum kavc_test_idct routine = round % KAVC_TEST_IDCTS;
		int count = 1 << kavc_test_draw(&seed, 0, 6);

		/* No coefficient gains more than 9/4, so 16 bits are enough. */
		draw(&seed, b, routine, count, 14000 / count);
		model(b, routine);
		check(test, b, routine);
	}
}

/* The rounding term must not overflow where the residual just fits. */
static void the_largest_legal_dc_clips(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	enum kavc_test_idct routine;
	int negative;

	memset(b->before, 128, AREA);
	for (routine = 0; routine < KAVC_TEST_IDCTS; routine++) {
		for (negative = 0; negative < 2; negative++) {
			b->coefs[0] = negative ? S16_MIN : S16_MAX;
			model(b, routine);
			KUNIT_EXPECT_EQ(test, b->wanted[ORIGIN],
					negative ? 0 : 255);
			check(test, b, routine);
		}
	}
}

static void twins_wrap_alike(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	u64 seed = 2;
	int round;

	kavc_test_need_vectors(test);
	for (round = 0; round < 2000; round++) {
		enum kavc_test_idct routine = round % KAVC_TEST_IDCTS;

		draw(&seed, b, routine, 1 << kavc_test_draw(&seed, 0, 7),
		     S16_MAX);
		run(b, KAVC_CPU_SCALAR, routine);
		memcpy(b->wanted, b->got, AREA);
		check(test, b, routine);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(one_coefficient_gives_its_basis),
	KUNIT_CASE(random_blocks_follow_the_standard),
	KUNIT_CASE(the_largest_legal_dc_clips),
	KUNIT_CASE(twins_wrap_alike),
	{},
};

static struct kunit_suite transform_suite = {
	.name = "kavc-transform",
	.test_cases = cases,
};

kunit_test_suite(transform_suite);
