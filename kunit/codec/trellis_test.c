// SPDX-License-Identifier: GPL-2.0
/* The trellis against a search through every choice that it has. */
#include "codec/h264/dsp/trellis.h"
#include "kunit/codec/encoder_calls.h"
#include "kunit/codec/level_prices.h"

#define MAX_LEVELS 7

struct bench {
	struct kavc_quantiser quantiser;
	struct kavc_level_prices prices;
	s16 coefs[256];
	struct kavc_test_quantised start;
	s16 levels[64];
	int count;
	s64 lambda;
	s64 weight;
};

/* Against an empty block, by the rules of struct kavc_level_prices. */
static s64 cost_of(const struct bench *b, const s16 *levels)
{
	const struct kavc_level_prices *prices = &b->prices;
	int price = 0, state = 0, n;
	s64 gain = 0;

	for (n = b->count - 1; n >= 0; n--) {
		int place = kavc_scan_of(b->count)[n];
		int size = kavc_abs(levels[place]);

		if (!size)
			continue;
		gain += kavc_level_gain(&b->quantiser, b->count, place,
					kavc_abs(b->coefs[place]), size);
		price += prices->place[place] +
			 (state ? 0 : prices->end[n + 1]);
		if (size == 1) {
			price += prices->one[state];
			state += state < 2;
		} else {
			price += prices->two[state] +
				 kavc_min(size - 2, 14) * prices->step;
			state = 3;
		}
	}
	return price * b->lambda - gain * b->weight;
}

/* Keeps the first @kept levels, and lowers those that @lowered names. */
static s64 cost_of_choice(struct bench *b, int kept, u32 lowered)
{
	u64 mask = b->start.sum.mask;

	memset(b->levels, 0, sizeof(b->levels));
	for (; kept--; mask &= mask - 1, lowered >>= 1) {
		int place = kavc_scan_of(b->count)[__builtin_ctzll(mask)];

		b->levels[place] = kavc_abs(b->start.levels[place]) -
				   (lowered & 1);
	}
	return cost_of(b, b->levels);
}

static s64 least_cost(struct bench *b)
{
	int kept, lowered;
	s64 least = 0;

	for (kept = 1; kept <= kavc_count_bits(b->start.sum.mask); kept++) {
		for (lowered = 0; lowered < 1 << kept; lowered++) {
			s64 cost = cost_of_choice(b, kept, lowered);

			least = min_t(s64, least, cost);
		}
	}
	return least;
}

/* A few small levels, and a lambda at which about half of them pay. */
static void draw_block(struct bench *b, u64 *seed)
{
	int qp = kavc_test_draw(seed, 0, 30), i;

	b->count = kavc_test_one_in(seed, 2) ? 64 : 16;
	b->weight = kavc_test_draw(seed, 8, 40);
	b->lambda = kavc_test_draw(seed, 0, 8) << qp / 3;
	kavc_h264_init_quantiser(&b->quantiser, b->count, qp,
				 KAVC_ZONE_TRELLIS);
	kavc_test_level_prices(seed, &b->prices);
	memset(b->coefs, 0, sizeof(b->coefs));
	for (i = kavc_test_draw(seed, 0, MAX_LEVELS); i; i--) {
		int place = kavc_test_draw(seed, 0, b->count - 1);
		int reach = b->quantiser.threshold[place] *
			    (kavc_test_one_in(seed, 8) ? 30 : 4);

		reach = kavc_min(reach, 2000);
		b->coefs[place] = kavc_test_draw(seed, -reach, reach);
	}
	kavc_test_run(KAVC_CPU_SCALAR, kavc_test_quantise, &b->start, b->coefs,
		      b->count, &b->quantiser, &b->prices, false);
}

static noinline s64 run_trellis(struct bench *b, u64 *mask)
{
	*mask = b->start.sum.mask;
	memcpy(b->levels, b->start.levels, sizeof(b->levels));
	return kavc_trellis(b->levels, mask, b->coefs, b->count, &b->quantiser,
			    &b->prices, b->lambda, b->weight);
}

static void it_finds_the_cheapest_levels(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	int round, n, thinned = 0;
	u64 seed = 1, mask;

	for (round = 0; round < 3000; round++) {
		s64 least;

		draw_block(b, &seed);
		least = least_cost(b);
		KUNIT_ASSERT_EQ_MSG(test, run_trellis(b, &mask), -least,
				    "round %d", round);
		if (!least)
			continue;
		KUNIT_ASSERT_EQ(test, cost_of(b, b->levels), least);
		for (n = 0; n < b->count; n++) {
			int place = kavc_scan_of(b->count)[n];

			KUNIT_ASSERT_EQ(test, mask >> n & 1,
					!!b->levels[place]);
			KUNIT_ASSERT_GE(test,
					b->levels[place] * b->coefs[place], 0);
		}
		thinned += mask != b->start.sum.mask;
	}
	KUNIT_EXPECT_GT(test, thinned, 300);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(it_finds_the_cheapest_levels),
	{},
};

static struct kunit_suite trellis_suite = {
	.name = "kavc-trellis",
	.test_cases = cases,
};

kunit_test_suite(trellis_suite);
