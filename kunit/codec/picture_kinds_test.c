// SPDX-License-Identifier: GPL-2.0
/* Where key pictures fall, and the shape of each pyramid. */
#include "codec/core/picture_kinds.h"
#include "kunit/codec/film.h"

/* Returns a letter of @letters for each picture's kind. */
static const char *kinds_of(struct kunit *test, const char *script,
			    const char *letters)
{
	char *kinds = kavc_test_alloc(test, KAVC_FILM_MAX_PICTURES + 1);
	struct kavc_test_film *film = test->priv;
	int i;

	kavc_test_shoot(test, script);
	for (i = 0; script[i]; i++)
		kinds[i] = letters[film->takes[i].kind];
	return kinds;
}

static void expect_keys(struct kunit *test, const char *script,
			const char *wanted)
{
	const char *got = kinds_of(test, script, "I...");

	KUNIT_EXPECT_STREQ(test, got, wanted);
}

static void a_cut_is_a_key_but_a_flash_is_not(struct kunit *test)
{
	struct kavc_test_film *film = test->priv;

	film->pan_x = 2;
	expect_keys(test, "aaaaaabbbbbbb", "I.....I......");
	expect_keys(test, "aaaaaabaaaaaa", "I............");
	film->fade = 16;
	expect_keys(test, "aaaaaaaaaaaaa", "I............");
	film->params.scene_cuts = false;
	expect_keys(test, "aaaaaabbbbbbb", "I............");
}

static void any_key_restarts_the_period(struct kunit *test)
{
	struct kavc_test_film *film = test->priv;

	film->params.gop = 6;
	expect_keys(test, "aaaaaaaaAaaaaaaabbbbbbb", "I.....I.I.....I.I.....I");
	film->params.gop = 1;
	expect_keys(test, "aaaa", "IIII");
}

static void a_still_scene_gets_whole_groups(struct kunit *test)
{
	const char *got = kinds_of(test, "aaaaaaaaaaaAaa", "IPBb");

	KUNIT_EXPECT_STREQ(test, got, "IbBbPbBbPbPIbP");
}

/* Picture 0 is the anchor before the group. */
static void check_pyramid(struct kunit *test, struct kavc_lookahead *ahead)
{
	u32 coded = 1, references = 1 | BIT(ahead->group), used = references;
	int place;

	for (place = 1; place <= ahead->group; place++) {
		const struct kavc_source *source =
			ahead->sources[place].in_coding_order;
		int number = source - ahead->sources;
		u32 own = BIT(number);

		KUNIT_ASSERT_EQ(test, place == 1, number == ahead->group);
		KUNIT_ASSERT_FALSE(test, coded & own);
		KUNIT_ASSERT_LE(test, kavc_count_bits(coded >> number),
				kavc_reorder_depth(ahead->group - 1));
		coded |= own;
		if (place == 1)
			continue;
		KUNIT_ASSERT_EQ(test, number - source->motion->distance[0],
				kavc_log2(references & (own - 1)));
		KUNIT_ASSERT_EQ(test, source->motion->distance[1],
				__builtin_ctz(references >> number));
		used |= own >> source->motion->distance[0] |
			own << source->motion->distance[1];
		if (source->kind == KAVC_REFERENCE_B_PICTURE)
			references |= own;
	}
	KUNIT_EXPECT_EQ(test, used, references);
}

static void b_pictures_lie_between_their_nearest_references(struct kunit *test)
{
	struct kavc_lookahead *ahead = kavc_test_alloc(test, sizeof(*ahead));

	ahead->capacity = KAVC_ENCODER_MAX_BFRAMES + 2;
	ahead->sources = kavc_test_alloc(test, ahead->capacity *
						       sizeof(*ahead->sources));
	ahead->decided = 1;
	for (ahead->group = 2; ahead->group < ahead->capacity; ahead->group++) {
		kavc_build_pyramid(ahead);
		check_pyramid(test, ahead);
	}
}

static void a_flat_group_lies_between_its_anchors(struct kunit *test)
{
	struct kavc_lookahead *ahead = kavc_test_alloc(test, sizeof(*ahead));
	struct kavc_source *sources = kavc_test_alloc(test,
						      5 * sizeof(*sources));
	int i;

	ahead->capacity = 5;
	ahead->sources = sources;
	ahead->decided = 1;
	ahead->group = 4;
	kavc_build_flat_group(ahead);
	KUNIT_EXPECT_TRUE(test, sources[1].in_coding_order == &sources[4]);
	for (i = 1; i < 4; i++) {
		KUNIT_EXPECT_TRUE(test, sources[i + 1].in_coding_order ==
						&sources[i]);
		KUNIT_EXPECT_EQ(test, sources[i].kind, KAVC_LEAF_B_PICTURE);
		KUNIT_EXPECT_EQ(test, sources[i].motion->distance[0], i);
		KUNIT_EXPECT_EQ(test, sources[i].motion->distance[1], 4 - i);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_cut_is_a_key_but_a_flash_is_not),
	KUNIT_CASE(any_key_restarts_the_period),
	KUNIT_CASE(a_still_scene_gets_whole_groups),
	KUNIT_CASE(b_pictures_lie_between_their_nearest_references),
	KUNIT_CASE(a_flat_group_lies_between_its_anchors),
	{},
};

static struct kunit_suite picture_kinds_suite = {
	.name = "kavc-picture-kinds",
	.init = kavc_test_create_film,
	.exit = kavc_test_destroy_film,
	.test_cases = cases,
};

kunit_test_suite(picture_kinds_suite);
