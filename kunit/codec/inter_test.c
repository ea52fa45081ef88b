// SPDX-License-Identifier: GPL-2.0
/* Interpolation and weighting against the equations of 8.4.2.2 and 8.4.2.3. */
#include "kunit/codec/dsp_calls.h"
#include "kunit/codec/harness.h"

#define DST_STRIDE 23
#define DST_AREA (18 * DST_STRIDE)
#define DST_ORIGIN (DST_STRIDE + 3)
#define STRIDE 37
/* KAVC_INTER_OVERREAD, restated so that a larger one is noticed. */
#define OVERREAD 16
#define SRC_AREA (21 * STRIDE + OVERREAD)

struct bench {
	u8 before[DST_AREA], wanted[DST_AREA], got[DST_AREA];
	/* An object of its own, so that a sanitizer guards both ends. */
	u8 *source;
	u64 seed;
};

static const s8 taps[6] = { 1, -5, 20, 20, -5, 1 };

static int tap_sum(const u8 *at, int step)
{
	int sum = 0;
	int i;

	for (i = 0; i < 6; i++)
		sum += taps[i] * at[(i - 2) * step];
	return sum;
}

/* The integer and half samples, by their names in Figure 8-4. */
static int sample_named(const u8 *g, char name)
{
	int sum = 0;
	int i;

	switch (name) {
	case 'G':
		return g[0];
	case 'H':
		return g[1];
	case 'M':
		return g[STRIDE];
	case 'b':
	case 's':
		sum = tap_sum(g + (name == 's') * STRIDE, 1);
		return kavc_clip_pixel((sum + 16) >> 5);
	case 'h':
	case 'm':
		sum = tap_sum(g + (name == 'm'), STRIDE);
		return kavc_clip_pixel((sum + 16) >> 5);
	default:
		for (i = 0; i < 6; i++)
			sum += taps[i] * tap_sum(g + (i - 2) * STRIDE, 1);
		return kavc_clip_pixel((sum + 512) >> 10);
	}
}

static int model_luma(const u8 *at, int frac_x, int frac_y)
{
	/* The two samples whose mean stands at each place of Table 8-12. */
	static const char pairs[4][4][3] = {
		{ "GG", "Gb", "bb", "Hb" },
		{ "Gh", "bh", "bj", "bm" },
		{ "hh", "hj", "jj", "jm" },
		{ "Mh", "hs", "js", "ms" },
	};
	const char *pair = pairs[frac_y][frac_x];

	return (sample_named(at, pair[0]) + sample_named(at, pair[1]) + 1) >> 1;
}

static int model_chroma(const u8 *at, int x, int y)
{
	return ((8 - x) * (8 - y) * at[0] + x * (8 - y) * at[2] +
		(8 - x) * y * at[STRIDE] + x * y * at[STRIDE + 2] + 32) >>
	       6;
}

static int model_weight_one(int sample, int weight, int shift, int offset)
{
	sample *= weight;
	if (shift)
		sample = (sample + (1 << (shift - 1))) >> shift;
	return kavc_clip_pixel(sample + offset);
}

static int model_weight_two(int sum, int shift, int offset)
{
	return kavc_clip_pixel(((sum + (1 << shift)) >> (shift + 1)) + offset);
}

static int model(const struct kavc_test_block *b, int old, int x, int y)
{
	const struct kavc_weights *w = &b->weights;
	const u8 *at = b->src + y * STRIDE + x;
	int value;

	switch (b->routine) {
	case KAVC_TEST_LUMA:
		value = model_luma(at, b->frac_x, b->frac_y);
		break;
	case KAVC_TEST_CHROMA:
		value = model_chroma(at, b->frac_x, b->frac_y);
		break;
	case KAVC_TEST_WEIGHT_ONE:
		return model_weight_one(old, w->weight[0][x % 2], w->log2_denom,
					w->offset[x % 2]);
	case KAVC_TEST_WEIGHT_TWO:
		value = old * w->weight[0][x % 2] + *at * w->weight[1][x % 2];
		return model_weight_two(value, w->log2_denom, w->offset[x % 2]);
	default:
		value = old * (64 - b->implicit_weight) +
			*at * b->implicit_weight;
		return model_weight_two(value, 5, 0);
	}
	return b->average ? (old + value + 1) >> 1 : value;
}

static struct bench *new_bench(struct kunit *test)
{
	struct bench *bench = kavc_test_alloc(test, sizeof(*bench));

	bench->source = kavc_test_alloc(test, SRC_AREA);
	return bench;
}

static void draw_source(struct bench *bench)
{
	int x = kavc_test_draw(&bench->seed, 0, 2);
	int y = kavc_test_draw(&bench->seed, 0, 2);
	bool invert = kavc_test_one_in(&bench->seed, 2);
	int i;

	if (!kavc_test_one_in(&bench->seed, 4)) {
		kavc_test_samples(&bench->seed, bench->source, SRC_AREA);
		return;
	}
	/* The taps' signs repeat every three samples: this gives both bounds. */
	for (i = 0; i < SRC_AREA; i++)
		bench->source[i] = 255 * ((i % STRIDE % 3 == x) ^
					  (i / STRIDE % 3 == y) ^ invert);
}

/* Puts the samples that the block needs at one end of the source. */
static const u8 *place_block(struct bench *bench,
			     const struct kavc_test_block *b)
{
	bool luma = b->routine == KAVC_TEST_LUMA;
	bool chroma = b->routine == KAVC_TEST_CHROMA;
	int columns = b->width + (luma && b->frac_x ? 3 : 2 * chroma);
	int lines = b->height + (luma && b->frac_y ? 3 : chroma);

	if (kavc_test_one_in(&bench->seed, 2))
		return bench->source + (luma && b->frac_x ? 2 : 0) +
		       (luma && b->frac_y ? 2 * STRIDE : 0);
	return bench->source + SRC_AREA - OVERREAD - columns -
	       (lines - 1) * STRIDE;
}

static void check(struct kunit *test, struct bench *bench,
		  struct kavc_test_block *b)
{
	int least_height = b->routine == KAVC_TEST_LUMA ? 2 : 1;
	enum kavc_cpu cpu;
	int x, y;

	b->dst_stride = DST_STRIDE;
	b->stride = STRIDE;
	b->width = 4 << kavc_test_draw(&bench->seed, 0, 2);
	b->height = 1 << kavc_test_draw(&bench->seed, least_height, 4);
	b->average = kavc_test_one_in(&bench->seed, 3);
	b->src = place_block(bench, b);
	draw_source(bench);
	kavc_test_samples(&bench->seed, bench->before, DST_AREA);

	memcpy(bench->wanted, bench->before, DST_AREA);
	for (y = 0; y < b->height; y++) {
		u8 *line = bench->wanted + DST_ORIGIN + y * DST_STRIDE;

		for (x = 0; x < b->width; x++)
			line[x] = model(b, line[x], x, y);
	}
	for (cpu = KAVC_CPU_SCALAR; cpu; cpu = kavc_test_next_cpu(cpu)) {
		memcpy(bench->got, bench->before, DST_AREA);
		kavc_test_run(cpu, kavc_test_inter, bench->got + DST_ORIGIN, b);
		KAVC_ASSERT_SAME(test, bench->got, bench->wanted, DST_AREA,
				 "%dx%d at (%d, %d), cpu %d", b->width,
				 b->height, b->frac_x, b->frac_y, cpu);
	}
}

static void check_fractions(struct kunit *test, enum kavc_test_inter routine,
			    int steps)
{
	struct kavc_test_block block = { .routine = routine };
	struct bench *bench = new_bench(test);
	int round;

	for (round = 0; round < 2048; round++) {
		block.frac_x = round % steps;
		block.frac_y = round / steps % steps;
		check(test, bench, &block);
	}
}

static void luma_follows_the_standard(struct kunit *test)
{
	check_fractions(test, KAVC_TEST_LUMA, 4);
}

static void chroma_follows_the_standard(struct kunit *test)
{
	check_fractions(test, KAVC_TEST_CHROMA, 8);
}

/* 128 cannot be coded, but is inferred under a denominator of 128. */
static void check_weights(struct kunit *test, enum kavc_test_inter routine)
{
	struct kavc_test_block block = { .routine = routine };
	struct kavc_weights *weights = &block.weights;
	struct bench *bench = new_bench(test);
	u64 *seed = &bench->seed;
	int round, i;

	for (round = 0; round < 1000; round++) {
		weights->log2_denom = round % 8;
		for (i = 0; i < 4; i++)
			weights->weight[i / 2][i % 2] =
				kavc_test_draw_extreme(seed, -128, 128);
		for (i = 0; i < 2; i++)
			weights->offset[i] = kavc_test_draw_extreme(seed, -128,
								    127);
		check(test, bench, &block);
	}
}

static void one_weight_follows_the_standard(struct kunit *test)
{
	check_weights(test, KAVC_TEST_WEIGHT_ONE);
}

static void two_weights_follow_the_standard(struct kunit *test)
{
	check_weights(test, KAVC_TEST_WEIGHT_TWO);
}

static void implicit_weights_follow_the_standard(struct kunit *test)
{
	struct kavc_test_block block = { .routine = KAVC_TEST_BLEND };
	struct bench *bench = new_bench(test);
	int round;

	for (round = 0; round < 4 * 191; round++) {
		block.implicit_weight = round / 4 - 63;
		check(test, bench, &block);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(luma_follows_the_standard),
	KUNIT_CASE(chroma_follows_the_standard),
	KUNIT_CASE(one_weight_follows_the_standard),
	KUNIT_CASE(two_weights_follow_the_standard),
	KUNIT_CASE(implicit_weights_follow_the_standard),
	{},
};

static struct kunit_suite inter_suite = {
	.name = "kavc-inter",
	.test_cases = cases,
};

kunit_test_suite(inter_suite);
