// SPDX-License-Identifier: GPL-2.0
/* Motion vector prediction against 8.4.1.1 and 8.4.1.3. */
#include "codec/h264/common/mv_predict.h"
#include "codec/h264/common/syntax.h"
#include "kunit/codec/harness.h"
#include "kunit/codec/scene.h"

struct candidate {
	bool available;
	int ref_idx;
	union kavc_mv mv;
};

/* In luma samples. */
struct partition {
	const struct kavc_scene *scene;
	const struct kavc_mb *mb;
	int list, ref_idx;
	int x, y, width, height;
};

/* mbPartIdx and subMbPartIdx of a sample as one rising number. */
static int coding_order(const struct partition *p, int x, int y)
{
	if (p->width == 16 || p->height == 16)
		return y / p->height * 2 + x / p->width;
	return (y / 8 * 2 + x / 8) * 4 + y % 8 / p->height * 2 +
	       x % 8 / p->width;
}

static struct candidate candidate_at(const struct partition *p, int dx, int dy)
{
	struct kavc_spot spot = kavc_scene_neighbour(p->scene, p->mb, p->x + dx,
						     p->y + dy, 16);
	struct candidate c = { .ref_idx = -1 };
	int change;

	if (!spot.mb ||
	    (spot.mb == p->mb &&
	     coding_order(p, spot.x, spot.y) > coding_order(p, p->x, p->y)))
		return c;
	c.available = true;
	if (spot.mb->flags & KAVC_MB_INTRA ||
	    spot.mb->ref_idx[p->list][kavc_spot_quadrant(spot)] < 0)
		return c;

	c.ref_idx = spot.mb->ref_idx[p->list][kavc_spot_quadrant(spot)];
	c.mv = spot.mb->mv[p->list][kavc_spot_block(spot)];
	change = (p->mb->flags & KAVC_MB_FIELD) -
		 (spot.mb->flags & KAVC_MB_FIELD);
	if (change > 0) {
		c.ref_idx *= 2;
		c.mv.y /= 2;
	} else if (change < 0) {
		c.ref_idx /= 2;
		c.mv.y *= 2;
	}
	return c;
}

static int median(int a, int b, int c)
{
	return a + b + c - kavc_min(a, kavc_min(b, c)) -
	       kavc_max(a, kavc_max(b, c));
}

static union kavc_mv model_mv(const struct partition *p)
{
	struct candidate a = candidate_at(p, -1, 0), b = candidate_at(p, 0, -1);
	struct candidate c = candidate_at(p, p->width, -1);
	int ref = p->ref_idx, alike;

	if (!c.available)
		c = candidate_at(p, -1, -1);
	if (p->width == 16 && p->height == 8 && (p->y ? a : b).ref_idx == ref)
		return (p->y ? a : b).mv;
	if (p->width == 8 && p->height == 16 && (p->x ? c : a).ref_idx == ref)
		return (p->x ? c : a).mv;

	if (!b.available && !c.available && a.available) {
		b = a;
		c = a;
	}
	alike = (a.ref_idx == ref) + (b.ref_idx == ref) + (c.ref_idx == ref);
	if (alike == 1)
		return (a.ref_idx == ref ? a : b.ref_idx == ref ? b : c).mv;
	return (union kavc_mv){ .x = median(a.mv.x, b.mv.x, c.mv.x),
				.y = median(a.mv.y, b.mv.y, c.mv.y) };
}

static void check_partitions(struct kunit *test, struct partition *p,
			     const struct kavc_neighbours *around)
{
	union kavc_mv mv;

	for (p->y = 0; p->y < 16; p->y += p->height) {
		for (p->x = 0; p->x < 16; p->x += p->width) {
			mv = kavc_predict_mv(around, p->mb, p->list, p->ref_idx,
					     p->x / 4, p->y / 4, p->width / 4,
					     p->height / 4, p->scene->mbaff);
			KUNIT_ASSERT_EQ_MSG(test, mv.word, model_mv(p).word,
					    "%dx%d at (%d, %d), mbaff %d",
					    p->width, p->height, p->x, p->y,
					    p->scene->mbaff);
		}
	}
}

static void partitions_follow_the_standard(struct kunit *test)
{
	static const u8 sizes[][2] = { { 16, 16 }, { 16, 8 }, { 8, 16 },
				       { 8, 8 },   { 8, 4 },  { 4, 8 },
				       { 4, 4 } };
	struct kavc_scene *scene = kavc_test_alloc(test, sizeof(*scene));
	struct partition p = { .scene = scene };
	struct kavc_neighbours around;
	u64 seed = 1;
	int round, i;

	for (round = 0; round < 450; round++) {
		kavc_scene_draw(scene, &seed, round % KAVC_SCENE_KINDS, 8191);
		for (p.mb = scene->mbs; p.mb < scene->mbs + KAVC_SCENE_MBS;
		     p.mb++) {
			if (p.mb->flags & KAVC_MB_INTRA)
				continue;
			kavc_scene_ask_core(scene, p.mb, &around);
			p.list = p.mb->flags & KAVC_MB_LIST1 && round % 2;
			for (i = 0; i < ARRAY_SIZE(sizes); i++) {
				p.ref_idx = kavc_test_draw(&seed, 0, 2);
				p.width = sizes[i][0];
				p.height = sizes[i][1];
				check_partitions(test, &p, &around);
			}
		}
	}
}

static bool stops_motion(struct candidate c)
{
	return !c.available || (!c.ref_idx && !c.mv.x && !c.mv.y);
}

static void skips_follow_the_standard(struct kunit *test)
{
	struct kavc_scene *scene = kavc_test_alloc(test, sizeof(*scene));
	struct partition p = { .scene = scene, .width = 16, .height = 16 };
	struct kavc_neighbours around;
	u64 seed = 2;
	int round;

	for (round = 0; round < 1500; round++) {
		kavc_scene_draw(scene, &seed, round % KAVC_SCENE_KINDS, 3);
		for (p.mb = scene->mbs; p.mb < scene->mbs + KAVC_SCENE_MBS;
		     p.mb++) {
			union kavc_mv got;
			u32 wanted = 0;

			if (p.mb->slice.type != KAVC_SLICE_P)
				continue;
			if (!stops_motion(candidate_at(&p, -1, 0)) &&
			    !stops_motion(candidate_at(&p, 0, -1)))
				wanted = model_mv(&p).word;
			kavc_scene_ask_core(scene, p.mb, &around);
			got = kavc_predict_skip_mv(&around, p.mb, scene->mbaff);
			KUNIT_ASSERT_EQ_MSG(test, got.word, wanted, "round %d",
					    round);
		}
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(partitions_follow_the_standard),
	KUNIT_CASE(skips_follow_the_standard),
	{},
};

static struct kunit_suite mv_predict_suite = {
	.name = "kavc-mv-predict",
	.test_cases = cases,
};

kunit_test_suite(mv_predict_suite);
