// SPDX-License-Identifier: GPL-2.0
/* Which blocks earn a finer quantiser. */
#include "codec/core/motion_search.h"
#include "kunit/codec/film.h"

#define SIDE_MBS 4
#define BLOCKS (SIDE_MBS * SIDE_MBS)

/* In levels, the mean by which importance lowers a picture's blocks. */
static int bonus_of(struct kunit *test, const char *script, int number)
{
	const struct kavc_test_film *film = test->priv;
	const struct kavc_test_take *take = &film->takes[number];
	int sum = 0, i;

	kavc_test_shoot(test, script);
	for (i = 0; i < KAVC_FILM_MBS; i++)
		sum += take->masking[i] - take->offsets[i];
	return sum / KAVC_FILM_MBS;
}

static void a_still_scene_passes_it_on(struct kunit *test)
{
	int brief = bonus_of(test, "aa", 0),
	    lasting = bonus_of(test, "aaaaaaaa", 0);

	KUNIT_EXPECT_EQ(test, bonus_of(test, "a", 0), 0);
	KUNIT_EXPECT_GT(test, brief, 0);
	KUNIT_EXPECT_GT(test, lasting, brief);
	/* Nothing is predicted from a leaf. */
	KUNIT_EXPECT_LE(test, bonus_of(test, "aaaaaaaa", 1), 0);
}

static void a_cut_does_not(struct kunit *test)
{
	struct kavc_test_film *film = test->priv;
	int lasting = bonus_of(test, "aaaaaaaa", 0);

	KUNIT_EXPECT_EQ(test, bonus_of(test, "aAaaaaaa", 0), 0);
	/* Even with no key, little of another scene can be predicted. */
	film->params.scene_cuts = false;
	KUNIT_EXPECT_LT(test, bonus_of(test, "abbbbbbb", 0), lasting / 2);
}

static void it_follows_the_vector(struct kunit *test)
{
	const struct kavc_source_geometry geometry = { SIDE_MBS, SIDE_MBS };
	const struct kavc_weighing weighing = { &geometry };
	struct kavc_source *pair = kavc_test_alloc(test, 2 * sizeof(*pair));
	struct kavc_block_motion blocks[BLOCKS] = {};
	u32 heirs[2][BLOCKS] = {}, sum = 0, *got = heirs[0];
	s16 masking[BLOCKS] = {};
	u16 costs[BLOCKS] = {};
	int i;

	pair[0].heirs = heirs[0];
	pair[1].number = 1;
	pair[1].kind = KAVC_P_PICTURE;
	pair[1].heirs = heirs[1];
	pair[1].masking = masking;
	pair[1].intra_costs = costs;
	pair[1].step = (struct kavc_estimate){ { pair }, { 1 }, blocks };
	pair[1].motion = &pair[1].step;
	for (i = 0; i < BLOCKS; i++)
		costs[i] = 1000;
	/* From (2, 1), a block and a quarter left and half a block down. */
	blocks[6].vector[0] = kavc_pack_vector(-40, 16);
	blocks[6].lists = 1;
	heirs[1][6] = 10000;
	/* What points out of the picture is lost. */
	blocks[3].vector[0] = kavc_pack_vector(32, -32);
	blocks[3].lists = 1;
	kavc_pass_importance(&weighing, &pair[1]);

	for (i = 0; i < BLOCKS; i++)
		sum += got[i];
	KUNIT_EXPECT_GT(test, sum, 5000);
	KUNIT_EXPECT_EQ(test, sum, got[4] + got[5] + got[8] + got[9]);
	for (i = 4; i <= 8; i += 4) {
		KUNIT_EXPECT_LE(test, kavc_abs(got[i] - sum / 8), 2);
		KUNIT_EXPECT_LE(test, kavc_abs(got[i + 1] - 3 * sum / 8), 2);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_still_scene_passes_it_on),
	KUNIT_CASE(a_cut_does_not),
	KUNIT_CASE(it_follows_the_vector),
	{},
};

static struct kunit_suite importance_suite = {
	.name = "kavc-importance",
	.init = kavc_test_create_film,
	.exit = kavc_test_destroy_film,
	.test_cases = cases,
};

kunit_test_suite(importance_suite);
