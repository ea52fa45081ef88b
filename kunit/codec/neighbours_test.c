// SPDX-License-Identifier: GPL-2.0
/* Neighbouring blocks, nC, intra modes and usable edges (6.4.11, 6.4.12). */
#include "kunit/codec/harness.h"
#include "kunit/codec/scene.h"

struct place {
	struct kunit *test;
	const struct kavc_scene *scene;
	const struct kavc_mb *mb;
	struct kavc_neighbours around;
	bool mbaff;
	bool constrained;
};

static void visit_all(struct kunit *test, void (*check)(const struct place *at))
{
	struct kavc_scene *scene = kavc_test_alloc(test, sizeof(*scene));
	struct place at = { .test = test, .scene = scene };
	u64 seed = 1;
	int round, i;

	for (round = 0; round < 600; round++) {
		kavc_scene_draw(scene, &seed, round % KAVC_SCENE_KINDS, 0);
		at.mbaff = scene->mbaff;
		at.constrained = round % 2;
		for (i = 0; i < KAVC_SCENE_MBS; i++) {
			at.mb = &scene->mbs[i];
			kavc_scene_ask_core(scene, at.mb, &at.around);
			check(&at);
		}
	}
}

static struct kavc_spot luma_at(const struct place *at, int x, int y)
{
	return kavc_scene_neighbour(at->scene, at->mb, x, y, 16);
}

static void expect_block(const struct place *at, const struct kavc_mb *mb,
			 int block, struct kavc_spot wanted)
{
	KUNIT_ASSERT_PTR_EQ(at->test, mb, wanted.mb ?: &kavc_h264_absent_mb);
	if (wanted.mb)
		KUNIT_ASSERT_EQ(at->test, block, kavc_spot_block(wanted));
}

static void check_blocks(const struct place *at)
{
	const struct kavc_neighbours *around = &at->around;
	const struct kavc_mb *mb;
	int block, x, y;

	for (block = 0; block < 16; block++) {
		int column = block % 4 * 4, line = block / 4 * 4;

		x = block % 4;
		y = block / 4;
		mb = kavc_block_above(around, at->mb, &y);
		expect_block(at, mb, 4 * y + x, luma_at(at, column, line - 1));

		y = block / 4;
		mb = kavc_block_left(around, at->mb, &x, &y, at->mbaff);
		expect_block(at, mb, 4 * y + x, luma_at(at, column - 1, line));
	}
	expect_block(at, around->top_right, 12, luma_at(at, 16, -1));
	if (!at->mbaff)
		expect_block(at, around->top_left, 15, luma_at(at, -1, -1));
	for (y = 0; at->mbaff && y < 4; y++)
		expect_block(at, around->diagonal[y],
			     4 * around->diagonal_row[y] + 3,
			     luma_at(at, -1, 4 * y - 1));
}

static void blocks_lie_where_their_samples_do(struct kunit *test)
{
	visit_all(test, check_blocks);
}

/* 9.2.1, for the blocks left of row @y and above column @x. */
static int model_total(const struct place *at, int first, int size, int x,
		       int y)
{
	struct kavc_spot spots[] = {
		kavc_scene_neighbour(at->scene, at->mb, -1, 4 * y, size),
		kavc_scene_neighbour(at->scene, at->mb, 4 * x, -1, size),
	};
	int sum = 0;
	int i;

	for (i = 0; i < 2; i++) {
		int block = spots[i].y / 4 * (size / 4) + spots[i].x / 4;

		if (spots[i].mb)
			sum += spots[i].mb->total_coeff[first + block];
	}
	return spots[0].mb && spots[1].mb ? (sum + 1) >> 1 : sum;
}

static void check_totals(const struct place *at)
{
	struct kavc_edge_values totals;
	int i;

	kavc_luma_totals(&totals, &at->around, at->mbaff);
	for (i = 0; i < 16; i++)
		KUNIT_ASSERT_EQ(at->test,
				kavc_predict_total(&totals, i % 4, i / 4),
				model_total(at, 0, 16, i % 4, i / 4));
	for (i = 0; i < 8; i++) {
		int x = i % 2, y = i / 2 % 2;

		kavc_chroma_totals(&totals, &at->around, i / 4, at->mbaff);
		KUNIT_ASSERT_EQ(at->test, kavc_predict_total(&totals, x, y),
				model_total(at, 16 + i / 4 * 4, 8, x, y));
	}
}

static void totals_predict_nc(struct kunit *test)
{
	visit_all(test, check_totals);
}

static bool usable(const struct place *at, struct kavc_spot spot)
{
	return spot.mb && (spot.mb == at->mb || !at->constrained ||
			   spot.mb->flags & KAVC_MB_INTRA);
}

static int mode_at(struct kavc_spot spot)
{
	if (spot.mb->flags & KAVC_MB_INTRA_NXN)
		return spot.mb->intra_mode[kavc_spot_block(spot)];
	return KAVC_INTRA_DC;
}

static void check_modes(const struct place *at)
{
	struct kavc_edge_values modes;
	int i;

	kavc_intra_modes(&modes, &at->around, at->constrained, at->mbaff);
	for (i = 0; i < 16; i++) {
		struct kavc_spot left = luma_at(at, -1, i / 4 * 4);
		struct kavc_spot top = luma_at(at, i % 4 * 4, -1);
		int wanted = KAVC_INTRA_DC;

		if (usable(at, left) && usable(at, top))
			wanted = kavc_min(mode_at(left), mode_at(top));
		KUNIT_ASSERT_EQ(at->test,
				kavc_predict_intra_mode(&modes, i % 4, i / 4),
				wanted);
	}
}

static void modes_predict_the_most_probable(struct kunit *test)
{
	visit_all(test, check_modes);
}

/* luma4x4BlkIdx (6.4.13.1). */
static int coding_order(int x, int y)
{
	return y / 8 * 8 + x / 8 * 4 + y % 8 / 4 * 2 + x % 8 / 4;
}

static unsigned int model_edges(const struct place *at, int x, int y, int size)
{
	struct kavc_spot right = luma_at(at, x + size, y - 1);
	unsigned int edges = KAVC_EDGE_LEFT;
	int i;

	for (i = 0; i < size; i++)
		if (!usable(at, luma_at(at, x - 1, y + i)))
			edges = 0;
	if (usable(at, luma_at(at, x, y - 1)))
		edges |= KAVC_EDGE_TOP;
	if (usable(at, luma_at(at, x - 1, y - 1)))
		edges |= KAVC_EDGE_TOP_LEFT;
	if (right.mb == at->mb ?
		    coding_order(right.x, right.y) < coding_order(x, y) :
		    usable(at, right))
		edges |= KAVC_EDGE_TOP_RIGHT;
	return edges;
}

/* In a 4x4 block, no mode reads the corner without the left edge. */
static unsigned int what_matters4(unsigned int edges)
{
	return edges & (edges & KAVC_EDGE_LEFT ? 15 : 7);
}

static void check_edges(const struct place *at)
{
	unsigned int edges = kavc_intra_edges(&at->around, at->constrained,
					      at->mbaff);
	int i;

	for (i = 0; i < 16; i++) {
		unsigned int got = kavc_intra4_edges(edges) >> 4 * i;
		unsigned int wanted = model_edges(at, i % 4 * 4, i / 4 * 4, 4);

		KUNIT_ASSERT_EQ_MSG(at->test, what_matters4(got),
				    what_matters4(wanted), "4x4 block %d", i);
	}
	for (i = 0; i < 4; i++)
		KUNIT_ASSERT_EQ_MSG(at->test,
				    kavc_intra8_edges(edges) >> 4 * i & 15,
				    model_edges(at, i % 2 * 8, i / 2 * 8, 8),
				    "8x8 block %d", i);
	KUNIT_ASSERT_EQ(at->test, kavc_intra16_edges(edges) & 15,
			model_edges(at, 0, 0, 16));
}

static void edges_name_the_usable_samples(struct kunit *test)
{
	visit_all(test, check_edges);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(blocks_lie_where_their_samples_do),
	KUNIT_CASE(totals_predict_nc),
	KUNIT_CASE(modes_predict_the_most_probable),
	KUNIT_CASE(edges_name_the_usable_samples),
	{},
};

static struct kunit_suite neighbours_suite = {
	.name = "kavc-neighbours",
	.test_cases = cases,
};

kunit_test_suite(neighbours_suite);
