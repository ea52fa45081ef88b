// SPDX-License-Identifier: GPL-2.0
/* JPEG's sample routines in each instruction set, against their definitions. */
#include "kunit/codec/harness.h"
#include "kunit/jpeg/samples_calls.h"

/* To the nearest. Only chroma's two ends are ties, and those go up. */
static int stretched(int sample, int from, int span, int to)
{
	return kavc_clip_pixel(
		(2 * 255 * (sample - from) + span + 2 * span * to) /
		(2 * span));
}

static void check_samples(struct kunit *test,
			  const struct kavc_test_jpeg_samples *s)
{
	const u8 *upper = s->lines[0], *lower = s->lines[1];
	int i;

	for (i = 0; i < 16; i++) {
		int sum = upper[2 * i] + upper[2 * i + 1] + lower[2 * i] +
			  lower[2 * i + 1];

		KUNIT_ASSERT_EQ(test, s->woven[2 * i], upper[i]);
		KUNIT_ASSERT_EQ(test, s->woven[2 * i + 1], lower[i]);
		KUNIT_ASSERT_EQ(test, s->means_of_two[i],
				(upper[i] + lower[i] + 1) / 2);
		KUNIT_ASSERT_EQ(test, s->means_of_four[i], (sum + 2) / 4);
	}
	for (i = 0; i < sizeof(s->luma); i++) {
		int sample = s->lines[i / 16][i % 16];

		KUNIT_ASSERT_EQ(test, s->luma[i],
				stretched(sample, 16, 219, 0));
		KUNIT_ASSERT_EQ_MSG(test, s->chroma[i],
				    stretched(sample, 128, 224, 128), "from %d",
				    sample);
	}
}

static void samples_are_rounded_exactly(struct kunit *test)
{
	struct kavc_test_jpeg_samples *s = kavc_test_alloc(test, sizeof(*s));
	enum kavc_cpu cpu;
	u64 seed = 1;
	int i;

	for (cpu = KAVC_CPU_SCALAR; cpu; cpu = kavc_test_next_cpu(cpu)) {
		for (i = 0; i <= U8_MAX; i++) {
			kavc_test_samples(&seed, (u8 *)s->lines,
					  sizeof(s->lines));
			s->lines[7][0] = i;
			kavc_test_run(cpu, kavc_test_jpeg_samples, s);
			check_samples(test, s);
		}
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(samples_are_rounded_exactly),
	{},
};

static struct kunit_suite samples_suite = {
	.name = "kavc-jpeg-samples",
	.test_cases = cases,
};

kunit_test_suite(samples_suite);
