// SPDX-License-Identifier: GPL-2.0
/* Single edges and their strengths against 8.7.2. */
#include "codec/h264/common/tables.h"
#include "kunit/codec/deblock_model.h"
#include "kunit/codec/dsp_calls.h"
#include "kunit/codec/harness.h"

#define STRIDE 35
#define AREA (26 * STRIDE)
#define ORIGIN (5 * STRIDE + 9)

struct bench {
	u8 before[AREA], wanted[AREA], got[AREA];
};

static void limits_are_those_of_the_standard(struct kunit *test)
{
	int i;

	for (i = 0; i < KAVC_FILTER_INDICES; i++) {
		int index = i - KAVC_FILTER_INDEX_BIAS;
		struct kavc_edge_limits limits = kavc_model_limits(index,
								   index);

		KUNIT_EXPECT_EQ(test, kavc_h264_alpha[i], limits.alpha);
		KUNIT_EXPECT_EQ(test, kavc_h264_beta[i], limits.beta);
		KUNIT_EXPECT_EQ(test, kavc_load32(kavc_h264_tc0[i]),
				limits.tc0);
	}
}

static struct kavc_edge_limits draw_limits(u64 *seed)
{
	int index_a = kavc_test_draw(seed, 14, 56);

	return kavc_model_limits(index_a, kavc_test_draw(seed, 14, 56));
}

/* Half of the time with a step of any height along the edge. */
static void draw_samples(u64 *seed, struct bench *b, bool vertical)
{
	int step = kavc_test_draw(seed, -255, 255) >>
		   kavc_test_draw(seed, 0, 3);
	int i;

	kavc_model_draw_samples(seed, b->before, AREA);
	if (kavc_test_one_in(seed, 2))
		for (i = 0; i < AREA; i++)
			if (vertical ? i % STRIDE < ORIGIN % STRIDE :
				       i / STRIDE < ORIGIN / STRIDE)
				b->before[i] =
					kavc_clip_pixel(b->before[i] + step);
	memcpy(b->wanted, b->before, AREA);
}

static void model_edge(u8 *q0, const struct kavc_test_edge *edge)
{
	int planes = 1 + edge->chroma, lines = 16 / planes;
	int along = edge->vertical ? STRIDE : planes;
	int across = edge->vertical ? planes : STRIDE;
	int plane, i;

	for (plane = 0; plane < planes; plane++)
		for (i = 0; i < lines; i++)
			kavc_model_filter_line(q0 + plane + i * along, across,
					       edge->bs[edge->per_line ?
								i :
								4 * i / lines],
					       edge->limits[plane],
					       edge->chroma);
}

static void check_edges(struct kunit *test, bool chroma)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	struct kavc_test_edge edge = { .chroma = chroma };
	enum kavc_cpu cpu;
	u64 seed = 1;
	int round, i;

	for (round = 0; round < 3000; round++) {
		edge.strong = round % 2;
		edge.vertical = round % 3;
		edge.per_line = round % 3 == 2;
		edge.limits[0] = draw_limits(&seed);
		edge.limits[1] = draw_limits(&seed);
		for (i = 0; i < 16; i++) {
			int bs = kavc_test_draw(&seed, 0, 3);

			edge.bs[i] = edge.strong && bs ? 4 : bs;
		}
		draw_samples(&seed, b, edge.vertical);
		model_edge(b->wanted + ORIGIN, &edge);
		for (cpu = KAVC_CPU_SCALAR; cpu;
		     cpu = kavc_test_next_cpu(cpu)) {
			memcpy(b->got, b->before, AREA);
			kavc_test_run(cpu, kavc_test_filter, b->got + ORIGIN,
				      STRIDE, &edge);
			KAVC_ASSERT_SAME(test, b->got, b->wanted, AREA,
					 "round %d, cpu %d", round, cpu);
		}
	}
}

static void luma_edges_follow_the_standard(struct kunit *test)
{
	check_edges(test, false);
}

static void chroma_edges_follow_the_standard(struct kunit *test)
{
	check_edges(test, true);
}

static void inner_columns_are_filtered_in_order(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	struct kavc_test_edge edge = { .vertical = true };
	union kavc_strengths strengths = {};
	enum kavc_cpu cpu;
	u64 seed = 2;
	int round, x, i;

	for (round = 0; round < 1000; round++) {
		draw_samples(&seed, b, true);
		edge.limits[0] = draw_limits(&seed);
		for (x = 0; x < 4; x++) {
			int most = kavc_test_draw_extreme(&seed, 0, 3);

			for (i = 0; i < 4; i++)
				edge.bs[i] = kavc_test_draw(&seed, 0, most);
			memcpy(strengths.bs[0][x], edge.bs, 4);
			if (x)
				model_edge(b->wanted + ORIGIN + 4 * x, &edge);
		}
		for (cpu = KAVC_CPU_SCALAR; cpu;
		     cpu = kavc_test_next_cpu(cpu)) {
			memcpy(b->got, b->before, AREA);
			kavc_test_run(cpu, kavc_test_filter_columns,
				      b->got + ORIGIN, STRIDE, &strengths,
				      edge.limits);
			KAVC_ASSERT_SAME(test, b->got, b->wanted, AREA,
					 "round %d, cpu %d", round, cpu);
		}
	}
}

static void check_strengths(struct kunit *test, const struct kavc_mb *mb,
			    const struct kavc_mb *left,
			    const struct kavc_mb *top)
{
	union kavc_strengths got, wanted;
	enum kavc_cpu cpu;
	int i;

	for (i = 0; i < 16; i++) {
		int x = i % 4 * 4, y = i / 4 * 4;
		struct kavc_spot a = { x ? mb : left, (x + 15) % 16, y };
		struct kavc_spot b = { y ? mb : top, x, (y + 15) % 16 };
		struct kavc_spot q = { mb, x, y };

		wanted.bs[0][x / 4][y / 4] = kavc_model_inter_strength(a, q);
		wanted.bs[1][y / 4][x / 4] = kavc_model_inter_strength(b, q);
	}
	for (cpu = KAVC_CPU_SCALAR; cpu; cpu = kavc_test_next_cpu(cpu)) {
		kavc_test_run(cpu, kavc_test_strengths, &got, mb, left, top);
		KAVC_ASSERT_SAME(test, &got, &wanted, sizeof(got), "cpu %d",
				 cpu);
	}
}

static void strengths_follow_the_standard(struct kunit *test)
{
	/* Around the thresholds, and where 8 and 16 bits would wrap. */
	static const int spreads[] = { 1, 2, 3, 4, 128, 256, S16_MAX };
	struct kavc_scene *scene = kavc_test_alloc(test, sizeof(*scene));
	const struct kavc_mb *mb;
	u64 seed = 3;
	int round;

	for (round = 0; round < 700; round++) {
		kavc_scene_draw(scene, &seed,
				round % 2 ? KAVC_SCENE_FIELD : KAVC_SCENE_FRAME,
				spreads[round % ARRAY_SIZE(spreads)]);
		for (mb = scene->mbs + 2; mb < scene->mbs + KAVC_SCENE_MBS;
		     mb++)
			if (!((mb[0].flags | mb[-1].flags | mb[-2].flags) &
			      KAVC_MB_INTRA))
				check_strengths(test, mb, mb - 1, mb - 2);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(limits_are_those_of_the_standard),
	KUNIT_CASE(luma_edges_follow_the_standard),
	KUNIT_CASE(chroma_edges_follow_the_standard),
	KUNIT_CASE(inner_columns_are_filtered_in_order),
	KUNIT_CASE(strengths_follow_the_standard),
	{},
};

static struct kunit_suite filter_suite = {
	.name = "kavc-filter",
	.test_cases = cases,
};

kunit_test_suite(filter_suite);
