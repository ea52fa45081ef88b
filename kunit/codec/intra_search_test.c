// SPDX-License-Identifier: GPL-2.0
/* The nine-mode search, against trying the modes one by one. */
#include "kunit/codec/dsp_calls.h"
#include "kunit/codec/encoder_calls.h"
#include "kunit/codec/harness.h"

#define STRIDE 16
#define BLOCK (STRIDE + 4)

struct bench {
	u8 source[4 * KAVC_TEST_SOURCE_STRIDE];
	u8 picture[5 * STRIDE];
};

static int model_cost(struct bench *b, const struct kavc_test_choice *choice,
		      int mode, unsigned int edges)
{
	int differences[16];
	int i;

	if (kavc_intra_needs(mode) & ~edges)
		return S32_MAX;
	kavc_test_run(KAVC_CPU_SCALAR, kavc_test_intra, KAVC_TEST_INTRA4,
		      b->picture + BLOCK, STRIDE, mode, edges);
	for (i = 0; i < 16; i++)
		differences[i] =
			b->source[i / 4 * KAVC_TEST_SOURCE_STRIDE + i % 4] -
			b->picture[BLOCK + i / 4 * STRIDE + i % 4];
	return kavc_test_model_satd(differences) +
	       (mode == choice->predicted_mode ? 0 : choice->penalty);
}

static void the_cheapest_allowed_mode_wins(struct kunit *test)
{
	static const u8 order[KAVC_INTRA_MODES] = { 0, 1, 3, 4, 5, 6, 7, 8, 2 };
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	u32 winners = 0;
	enum kavc_cpu cpu;
	u64 seed = 1;
	int round, i;

	for (round = 0; round < 3000; round++) {
		unsigned int edges = round & 1 ? 15 :
						 kavc_test_draw(&seed, 0, 15);
		struct kavc_test_choice choice = {
			.predicted_mode = kavc_test_draw(&seed, 0, 8),
			.penalty = kavc_test_draw_extreme(&seed, 0, 300),
		};
		int best_cost = S32_MAX, best_mode = 0;

		kavc_test_samples(&seed, b->source, sizeof(b->source));
		kavc_test_samples(&seed, b->picture, sizeof(b->picture));
		for (i = 0; i < KAVC_INTRA_MODES; i++) {
			int cost = model_cost(b, &choice, order[i], edges);

			best_mode = cost < best_cost ? order[i] : best_mode;
			best_cost = kavc_min(cost, best_cost);
		}
		winners |= BIT(best_mode);
		for (cpu = KAVC_CPU_SCALAR; cpu;
		     cpu = kavc_test_next_cpu(cpu)) {
			kavc_test_run(cpu, kavc_test_intra_search, &choice,
				      b->source, b->picture + BLOCK, STRIDE,
				      edges);
			KUNIT_ASSERT_EQ_MSG(test, choice.mode, best_mode,
					    "round %d", round);
			KUNIT_ASSERT_EQ_MSG(test, choice.cost, best_cost,
					    "round %d", round);
		}
	}
	KUNIT_EXPECT_EQ(test, winners, BIT(KAVC_INTRA_MODES) - 1);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_cheapest_allowed_mode_wins),
	{},
};

static struct kunit_suite intra_search_suite = {
	.name = "kavc-intra-search",
	.test_cases = cases,
};

kunit_test_suite(intra_search_suite);
