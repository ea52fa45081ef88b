// SPDX-License-Identifier: GPL-2.0
/* The walk in whole samples, on a bowl that has one best match. */
#include "codec/core/bit_writer.h"
#include "codec/core/motion_search.h"
#include "kunit/codec/encoder_calls.h"
#include "kunit/codec/harness.h"

#define REACH 8
#define SIDE (16 + 2 * REACH)

struct bench {
	u8 source[16 * KAVC_BLOCK_STRIDE];
	u8 reference[SIDE * SIDE];
};

static struct kavc_test_walk walk_to(struct bench *b, enum kavc_cpu cpu, int x,
				     int y, int window, int range)
{
	struct kavc_test_walk walk = {
		.source = b->source,
		.reference = b->reference + REACH * SIDE + REACH,
		.stride = SIDE,
		.window = window,
		.range = range,
	};
	int i;

	for (i = 0; i < SIDE * SIDE; i++) {
		int across = i % SIDE - SIDE / 2 - x,
		    down = i / SIDE - SIDE / 2 - y;

		b->reference[i] =
			kavc_clip_pixel((across * across + down * down) / 2);
	}
	for (i = 0; i < 256; i++)
		b->source[i] = walk.reference[(y + i / 16) * SIDE + x + i % 16];
	kavc_test_run(cpu, kavc_test_walk, &walk);
	return walk;
}

static void it_finds_every_shift(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	enum kavc_cpu cpu;
	int x, y;

	for (cpu = KAVC_CPU_SCALAR; cpu; cpu = kavc_test_next_cpu(cpu)) {
		for (y = 1 - REACH; y < REACH; y++) {
			for (x = 1 - REACH; x < REACH; x++) {
				struct kavc_test_walk walk =
					walk_to(b, cpu, x, y, REACH, 16);

				KUNIT_ASSERT_EQ(test, walk.x, x);
				KUNIT_ASSERT_EQ(test, walk.y, y);
				KUNIT_ASSERT_EQ(test, walk.cost,
						kavc_se_bits(4 * x) +
							kavc_se_bits(4 * y));
			}
		}
	}
}

static void the_window_and_the_range_stop_it(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));

	KUNIT_EXPECT_EQ(test, walk_to(b, KAVC_CPU_SCALAR, 0, -7, 3, 16).y, -3);
	KUNIT_EXPECT_EQ(test, walk_to(b, KAVC_CPU_SCALAR, 7, 0, REACH, 2).x, 2);
}

static void the_table_has_the_code_lengths(struct kunit *test)
{
	int difference;

	for (difference = -KAVC_VECTOR_TABLE_REACH;
	     difference <= KAVC_VECTOR_TABLE_REACH; difference++)
		KUNIT_ASSERT_EQ(test,
				kavc_vector_bits_table[KAVC_VECTOR_TABLE_REACH +
						       difference],
				kavc_se_bits(difference));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(it_finds_every_shift),
	KUNIT_CASE(the_window_and_the_range_stop_it),
	KUNIT_CASE(the_table_has_the_code_lengths),
	{},
};

static struct kunit_suite motion_search_suite = {
	.name = "kavc-motion-search",
	.test_cases = cases,
};

kunit_test_suite(motion_search_suite);
