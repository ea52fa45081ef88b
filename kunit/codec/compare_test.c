// SPDX-License-Identifier: GPL-2.0
/*
 * SAD, SATD, SSD and means, in each instruction set against their definitions.
 */
#include "kunit/codec/encoder_calls.h"
#include "kunit/codec/harness.h"

#define STRIDE 23
#define AREA (16 * STRIDE)

struct bench {
	u8 source[16 * KAVC_TEST_SOURCE_STRIDE];
	u8 first[AREA];
	u8 second[AREA];
	u8 packed[AREA];
	u8 spread[AREA];
	struct kavc_test_comparison c;
};

static int predicted(const struct bench *b, int x, int y)
{
	int at = y * STRIDE + x;

	return b->c.mean ? (b->first[at] + b->second[at] + 1) / 2 :
			   b->first[at];
}

static int difference(const struct bench *b, int x, int y, int shift)
{
	return b->source[y * KAVC_TEST_SOURCE_STRIDE + x] -
	       predicted(b, x + shift, y);
}

static void run(struct bench *b, enum kavc_cpu cpu, int width, int height,
		bool mean)
{
	b->c = (struct kavc_test_comparison){
		.source = b->source,
		.first = b->first,
		.second = b->second,
		.stride = STRIDE,
		.mean = mean,
		.width = width,
		.height = height,
		.packed = b->packed,
		.spread = b->spread,
	};
	memset(b->packed, 0, AREA);
	memset(b->spread, 0, AREA);
	kavc_test_run(cpu, kavc_test_compare, &b->c);
}

static void check_sums(struct kunit *test, const struct bench *b)
{
	int width = b->c.width, count = width * b->c.height;
	int ssd = 0, satd = 0, block[16];
	int i, j;

	for (j = 0; j < 4; j++) {
		int sad = 0;

		for (i = 0; i < count; i++)
			sad += kavc_abs(difference(b, i % width, i / width, j));
		KUNIT_ASSERT_EQ(test, b->c.sad4[j], sad);
	}
	KUNIT_ASSERT_EQ(test, b->c.sad, b->c.sad4[0]);

	for (j = 0; j < count / 16; j++) {
		for (i = 0; i < 16; i++) {
			block[i] = difference(b, 4 * j % width + i % 4,
					      4 * j / width * 4 + i / 4, 0);
			ssd += block[i] * block[i];
		}
		satd += kavc_test_model_satd(block);
	}
	KUNIT_ASSERT_EQ_MSG(test, b->c.satd, satd, "%dx%d", width, b->c.height);
	KUNIT_ASSERT_EQ(test, b->c.ssd, ssd);
}

static void check_stores(struct kunit *test, const struct bench *b)
{
	int i;

	for (i = 0; i < 256; i++) {
		int x = i % 16, y = i / 16;
		int wanted = x < b->c.width && y < b->c.height ?
				     predicted(b, x, y) :
				     0;

		KUNIT_ASSERT_EQ(test, b->packed[i], wanted);
		KUNIT_ASSERT_EQ(test, b->spread[y * STRIDE + x], wanted);
	}
}

static void random_blocks_follow_the_definitions(struct kunit *test)
{
	static const u8 sizes[7][2] = { { 16, 16 }, { 16, 8 }, { 8, 16 },
					{ 8, 8 },   { 8, 4 },  { 4, 8 },
					{ 4, 4 } };
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	enum kavc_cpu cpu;
	u64 seed = 1;
	int round;

	for (round = 0; round < 420; round++) {
		kavc_test_samples(&seed, b->source, sizeof(b->source));
		kavc_test_samples(&seed, b->first, AREA);
		kavc_test_samples(&seed, b->second, AREA);
		for (cpu = KAVC_CPU_SCALAR; cpu;
		     cpu = kavc_test_next_cpu(cpu)) {
			run(b, cpu, sizes[round % 7][0], sizes[round % 7][1],
			    round & 1);
			check_sums(test, b);
			check_stores(test, b);
		}
	}
}

/* All sixteen Hadamard coefficients of this pattern are 4 * 255 in size. */
static void the_largest_sums_do_not_overflow(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	enum kavc_cpu cpu;
	int i;

	for (i = 0; i < 256; i++) {
		b->source[i] = (i % 4 == 3) != (i / 16 % 4 == 3) ? 0 : 255;
		b->first[i / 16 * STRIDE + i % 16] = 255 - b->source[i];
	}
	for (cpu = KAVC_CPU_SCALAR; cpu; cpu = kavc_test_next_cpu(cpu)) {
		run(b, cpu, 16, 16, false);
		KUNIT_EXPECT_EQ(test, b->c.sad4[0], 256 * 255);
		KUNIT_EXPECT_EQ(test, b->c.satd, 256 * 4 * 255 / 2);
		KUNIT_EXPECT_EQ(test, b->c.ssd, 256 * 255 * 255);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(random_blocks_follow_the_definitions),
	KUNIT_CASE(the_largest_sums_do_not_overflow),
	{},
};

static struct kunit_suite compare_suite = {
	.name = "kavc-compare",
	.test_cases = cases,
};

kunit_test_suite(compare_suite);
