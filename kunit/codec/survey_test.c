// SPDX-License-Identifier: GPL-2.0
/* What the look-ahead measures, on pictures whose motion and fades are known. */
#include "kunit/codec/film.h"

static void both_instruction_sets_agree(struct kunit *test)
{
	static const char script[] = "aaaaaazzzzzzbbbbbcc";
	struct kavc_test_film *film = test->priv;
	void *scalar = kavc_test_alloc(test, sizeof(film->takes));

	kavc_test_need_vectors(test);
	for (film->fade = 0; film->fade <= 14; film->fade += 7) {
		film->pan_x = 3 - film->fade;
		film->pan_y = film->fade / 2;
		film->params.cpu = KAVC_CPU_SCALAR;
		kavc_test_shoot(test, script);
		memcpy(scalar, film->takes, sizeof(film->takes));
		film->params.cpu = KAVC_CPU_BEST;
		kavc_test_shoot(test, script);
		KAVC_ASSERT_SAME(test, film->takes, scalar, sizeof(film->takes),
				 "fade %d", film->fade);
	}
}

/* Each plane is the means of 2x2 samples, half a step right or down. */
static void the_small_planes_are_means(struct kunit *test)
{
	struct kavc_test_film *film = test->priv;
	const struct kavc_source_geometry *geometry = &film->ahead.geometry;
	int plane, x, y, i;

	kavc_test_shoot(test, "z");
	for (plane = 0; plane < KAVC_LUMA_PLANES; plane++) {
		const u8 *small = film->ahead.sources->small +
				  plane * geometry->small_plane_size;

		for (i = 0; i < 64 * KAVC_FILM_MBS; i++) {
			int column = i % (8 * KAVC_FILM_WIDTH_MBS),
			    line = i / (8 * KAVC_FILM_WIDTH_MBS);
			int excess =
				4 *
				small[line * geometry->small_stride + column];

			for (y = 2 * line; y < 2 * line + 2; y++)
				for (x = 2 * column; x < 2 * column + 2; x++)
					excess -=
						film->samples
							[kavc_min(
								 y + plane / 2,
								 KAVC_FILM_HEIGHT -
									 1) *
								 KAVC_FILM_WIDTH +
							 kavc_min(
								 x + plane % 2,
								 KAVC_FILM_WIDTH -
									 1)];
			/* It rounds up twice. */
			KUNIT_ASSERT_TRUE(test, excess >= 0 && excess <= 4);
		}
	}
}

/* Blocks at the edges see new scenery, or padding. */
static void most_inner_blocks_find_a_pan(struct kunit *test)
{
	struct kavc_test_film *film = test->priv;
	int i;

	film->pan_y = -2;
	for (film->pan_x = -4; film->pan_x <= 4; film->pan_x++) {
		int found = 0;

		kavc_test_shoot(test, "aaa");
		for (i = 0; i < 4 * 6; i++) {
			int block = (1 + i / 4) * KAVC_FILM_WIDTH_MBS + 1 +
				    i % 4;
			s32 vector = film->takes[2].step[block].vector[0];

			found += kavc_abs((s16)vector - 2 * film->pan_x) <= 1 &&
				 kavc_abs((vector >> 16) - 2 * film->pan_y) <=
					 1;
		}
		KUNIT_EXPECT_GT_MSG(test, found, 4 * 6 / 2, "pan %d",
				    film->pan_x);
	}
}

static void a_fade_is_told_from_a_pan(struct kunit *test)
{
	struct kavc_test_film *film = test->priv;
	int plane;

	film->pan_x = 2;
	kavc_test_shoot(test, "aa");
	KUNIT_EXPECT_FALSE(test, film->takes[1].fades);

	film->pan_x = 0;
	film->fade = 64;
	kavc_test_shoot(test, "aa");
	KUNIT_EXPECT_TRUE(test, film->takes[1].fades);
	for (plane = 0; plane < 3; plane++) {
		struct kavc_fade fade =
			kavc_fade_between(&film->takes[0].moments,
					  &film->takes[1].moments, plane);

		KUNIT_EXPECT_LE(test, kavc_abs(fade.gain - 192), 2);
		KUNIT_EXPECT_LE(test, kavc_abs(fade.offset), 2 * 256);
	}
}

static void faint_pictures_mask_less(struct kunit *test)
{
	struct kavc_test_film *film = test->priv;
	int i;

	film->fade = 200;
	kavc_test_shoot(test, "aa");
	for (i = 0; i < KAVC_FILM_MBS; i++)
		KUNIT_ASSERT_LT(test, film->takes[1].masking[i],
				film->takes[0].masking[i]);
	film->params.tune_psnr = true;
	kavc_test_shoot(test, "aa");
	for (i = 0; i < KAVC_FILM_MBS; i++)
		KUNIT_ASSERT_EQ(test, film->takes[1].masking[i], 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(both_instruction_sets_agree),
	KUNIT_CASE(the_small_planes_are_means),
	KUNIT_CASE(most_inner_blocks_find_a_pan),
	KUNIT_CASE(a_fade_is_told_from_a_pan),
	KUNIT_CASE(faint_pictures_mask_less),
	{},
};

static struct kunit_suite survey_suite = {
	.name = "kavc-survey",
	.init = kavc_test_create_film,
	.exit = kavc_test_destroy_film,
	.test_cases = cases,
};

kunit_test_suite(survey_suite);
