// SPDX-License-Identifier: GPL-2.0
/* Half-sample and overlapped prediction against the standards' formulae. */
#include "kunit/codec/harness.h"
#include "kunit/dct/sample_calls.h"

#define STRIDE 24
#define AREA (17 * STRIDE)

struct bench {
	u8 reference[AREA];
	u8 before[AREA];
	u8 wanted[AREA];
	u8 got[AREA];
};

/* H.263 Figure 13. */
static int model(const u8 *a, int step, int fraction, int rounding_type)
{
	const u8 *b = a + step, *c = a + STRIDE, *d = c + step;

	if (fraction == 3)
		return (*a + *b + *c + *d + 2 - rounding_type) / 4;
	return fraction ?
		       (*a + *(fraction == 1 ? b : c) + 1 - rounding_type) / 2 :
		       *a;
}

static void check_prediction(struct kunit *test, struct bench *b, int round)
{
	const struct kavc_half_pel source = { b->reference, STRIDE, round & 3,
					      round >> 2 & 1 };
	enum kavc_half_pel_shape shape = (round >> 4) % 3;
	int height = 4 << (round / 48 % 3), x, y;
	bool blend = round & 8;
	enum kavc_cpu cpu;

	memcpy(b->wanted, b->before, AREA);
	for (y = 0; y < height; y++) {
		for (x = 0; x < (shape == KAVC_LUMA_8 ? 8 : 16); x++) {
			int at = y * STRIDE + x;
			int sample = model(b->reference + at,
					   1 + (shape == KAVC_CHROMA_8),
					   source.fraction,
					   source.rounding_type);

			b->wanted[at] = blend ? (sample + b->before[at] + 1) /
							2 :
						sample;
		}
	}
	for (cpu = KAVC_CPU_SCALAR; cpu; cpu = kavc_test_next_cpu(cpu)) {
		memcpy(b->got, b->before, AREA);
		kavc_test_run(cpu, kavc_test_half_pel, b->got, STRIDE, &source,
			      shape, height, blend);
		KAVC_ASSERT_SAME(test, b->got, b->wanted, AREA,
				 "round %d, set %d", round, cpu);
	}
}

static void every_kind_follows_the_formula(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	u64 seed = 1;
	int round;

	for (round = 0; round < 10 * 144; round++) {
		kavc_test_samples(&seed, b->reference, AREA);
		kavc_test_samples(&seed, b->before, AREA);
		check_prediction(test, b, round);
	}
}

/* H.263 Figure F.2, which the routine does not hold. */
static const char *const own_weights[8] = {
	"45555554", "55555555", "55666655", "55666655",
	"55666655", "55666655", "55555555", "45555554",
};

static void overlap_follows_annex_f(struct kunit *test)
{
	struct kavc_overlap *parts = kavc_test_alloc_aligned(test,
							     sizeof(*parts));
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	enum kavc_cpu cpu;
	u64 seed = 2;
	int round, i;

	for (round = 0; round < 200; round++) {
		kavc_test_samples(&seed, (u8 *)parts, sizeof(*parts));
		for (i = 0; i < 64; i++)
			b->wanted[i / 8 * STRIDE + i % 8] =
				(parts->own[i] *
					 (own_weights[i / 8][i % 8] - '0') +
				 parts->vertical[i] * kavc_overlap_vertical[i] +
				 (i % 8 < 4 ? parts->left : parts->right)[i] *
					 kavc_overlap_horizontal[i] +
				 4) /
				8;
		for (cpu = KAVC_CPU_SCALAR; cpu;
		     cpu = kavc_test_next_cpu(cpu)) {
			memset(b->got, 0, AREA);
			kavc_test_run(cpu, kavc_test_overlap, b->got, STRIDE,
				      parts);
			KAVC_ASSERT_SAME(test, b->got, b->wanted, AREA,
					 "round %d, set %d", round, cpu);
		}
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(every_kind_follows_the_formula),
	KUNIT_CASE(overlap_follows_annex_f),
	{},
};

static struct kunit_suite half_pel_suite = {
	.name = "kavc-half-pel",
	.test_cases = cases,
};

kunit_test_suite(half_pel_suite);
