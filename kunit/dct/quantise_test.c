// SPDX-License-Identifier: GPL-2.0
/* Quantising and ordering in each instruction set, against plain division. */
#include "kunit/codec/harness.h"
#include "kunit/dct/quantise_calls.h"

#define LARGEST_COEF 16383

/* Returns the level that it should give. */
static int draw_coefficient(u64 *seed, struct kavc_test_levels *b, int place,
			    int sparseness)
{
	int step = kavc_test_draw(seed, 3, 4 << kavc_test_draw(seed, 0, 12));
	int bias = kavc_test_draw_extreme(seed, -step, step - 1);
	int size = kavc_test_draw_extreme(seed, 0, LARGEST_COEF);
	int level;

	/* A reciprocal that is not exact fails first at a multiple of the step. */
	if (kavc_test_one_in(seed, 2))
		size = kavc_clip((size + bias) / step * step - bias -
					 kavc_test_draw(seed, 0, 1),
				 0, LARGEST_COEF);
	if (!kavc_test_one_in(seed, sparseness))
		size = 0;
	kavc_set_step(&b->quantiser, place, step, bias);
	b->coefs[place] = kavc_test_one_in(seed, 2) ? size : -size;
	level = kavc_min(kavc_max(size + bias, 0) / step, b->largest);
	return b->coefs[place] < 0 ? -level : level;
}

static void check_block(struct kunit *test, struct kavc_test_levels *b,
			enum kavc_cpu cpu, u64 *seed)
{
	int sparseness = 1 << kavc_test_draw(seed, 0, 7);
	s16 wanted[KAVC_COEFFICIENTS];
	u64 mask = 0;
	int i;

	b->largest = kavc_test_draw_extreme(seed, 127, S16_MAX);
	for (i = 0; i < KAVC_COEFFICIENTS; i++)
		wanted[i] = draw_coefficient(seed, b, i, sparseness);
	kavc_test_run(cpu, kavc_test_dct_quantise, b);
	KAVC_ASSERT_SAME(test, b->levels, wanted, sizeof(wanted), "set %d",
			 cpu);
	for (i = 0; i < KAVC_COEFFICIENTS; i++) {
		s16 level = wanted[kavc_dct_scans[KAVC_SCAN_ZIGZAG][i]];

		KUNIT_ASSERT_EQ(test, b->ordered[i], level);
		mask |= (u64)(level != 0) << i;
	}
	KUNIT_ASSERT_EQ(test, b->mask, mask);
	KUNIT_ASSERT_EQ(test, b->any, mask != 0);
}

static void levels_are_exact_and_in_order(struct kunit *test)
{
	struct kavc_test_levels *b = kavc_test_alloc(test, sizeof(*b));
	enum kavc_cpu cpu;
	u64 seed = 1;
	int i;

	for (cpu = KAVC_CPU_SCALAR; cpu; cpu = kavc_test_next_cpu(cpu))
		for (i = 0; i < 2000; i++)
			check_block(test, b, cpu, &seed);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(levels_are_exact_and_in_order),
	{},
};

static struct kunit_suite quantise_suite = {
	.name = "kavc-dct-quantise",
	.test_cases = cases,
};

kunit_test_suite(quantise_suite);
