// SPDX-License-Identifier: GPL-2.0
/* The ring of pictures, at any depth and any pace. */
#include "kunit/codec/film.h"

static void pace_and_threads_change_nothing(struct kunit *test)
{
	static const char script[] = "aaaaaaaaaaaaaaaaaaaaabbbbdbBb bbbbbbb c";
	static const u8 shapes[][2] = { { 0, 0 }, { 0, 1 }, { 1, 1 },
					{ 3, 3 }, { 3, 8 }, { 16, 16 },
					{ 7, 60 } };
	struct kavc_test_film *film = test->priv;
	void *lazy = kavc_test_alloc(test, sizeof(film->takes));
	int i;

	film->pan_x = 1;
	for (i = 0; i < ARRAY_SIZE(shapes); i++) {
		film->params.bframes = shapes[i][0];
		film->params.lookahead = shapes[i][1];
		film->params.threads = 1;
		film->eager = false;
		kavc_test_shoot(test, script);
		memcpy(lazy, film->takes, sizeof(film->takes));
		film->params.threads = 3;
		film->eager = true;
		kavc_test_shoot(test, script);
		KAVC_ASSERT_SAME(test, film->takes, lazy, sizeof(film->takes),
				 "shape %d", i);
	}
}

static void no_group_spans_a_drain(struct kunit *test)
{
	struct kavc_test_film *film = test->priv;
	int i;

	kavc_test_shoot(test, "aaaaaaa aaaaaa");
	for (i = 1; i < 13; i++) {
		KUNIT_EXPECT_EQ(test, film->takes[i].place < 7, i < 7);
		KUNIT_EXPECT_NE(test, film->takes[i].kind, KAVC_KEY_PICTURE);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(pace_and_threads_change_nothing),
	KUNIT_CASE(no_group_spans_a_drain),
	{},
};

static struct kunit_suite lookahead_suite = {
	.name = "kavc-lookahead",
	.init = kavc_test_create_film,
	.exit = kavc_test_destroy_film,
	.test_cases = cases,
};

kunit_test_suite(lookahead_suite);
