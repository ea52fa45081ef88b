// SPDX-License-Identifier: GPL-2.0
/* MPEG-4's tables and its prediction of intra levels. */
#include "codec/core/isa_scalar.h"

#include "codec/mpeg4/common/intra.h"
#include "kunit/dct/lookups.h"

static void tables_fit_their_lookups(struct kunit *test)
{
	kavc_test_small_lookup(test, kavc_mpeg4_luma_dc_sizes,
			       KAVC_MPEG4_DC_SIZES);
	kavc_test_small_lookup(test, kavc_mpeg4_chroma_dc_sizes,
			       KAVC_MPEG4_DC_SIZES);
	kavc_test_level_lookup(test, &kavc_mpeg4_intra);
	kavc_test_level_lookup(test, &kavc_mpeg4_reversible_intra);
	kavc_test_level_lookup(test, &kavc_mpeg4_reversible_inter);
}

static void dc_scalers_bend_where_they_should(struct kunit *test)
{
	/* The quantiser, and the scalers of luma and chroma. */
	static const u8 known[][3] = { { 1, 8, 8 },    { 4, 8, 8 },
				       { 5, 10, 9 },   { 8, 16, 10 },
				       { 9, 17, 11 },  { 24, 32, 18 },
				       { 25, 34, 19 }, { 31, 46, 25 } };
	int i;

	for (i = 0; i < ARRAY_SIZE(known); i++) {
		KUNIT_EXPECT_EQ(test, kavc_mpeg4_dc_scaler(known[i][0], false),
				known[i][1]);
		KUNIT_EXPECT_EQ(test, kavc_mpeg4_dc_scaler(known[i][0], true),
				known[i][2]);
	}
}

static void the_flatter_direction_predicts(struct kunit *test)
{
	struct kavc_mpeg4_edges *mbs = kavc_test_alloc(test, 3 * sizeof(*mbs));
	const struct kavc_mpeg4_neighbours around = { mbs, mbs + 1, mbs + 2 };
	struct kavc_mpeg4_predictor predictor;

	/* The corner is absent, so it counts as 1024. */
	mbs[1].blocks[1] = (struct kavc_mpeg4_edge){ 1000, 4, { { 5, -5 } } };
	mbs[2].blocks[2].dc = 1049;
	predictor = kavc_mpeg4_choose_predictor(&around, 0);
	KUNIT_EXPECT_TRUE(test, predictor.above);
	KUNIT_EXPECT_EQ(test, kavc_mpeg4_predict_dc(predictor, 10), 105);

	mbs[2].blocks[2].dc = 1048;
	predictor = kavc_mpeg4_choose_predictor(&around, 0);
	KUNIT_EXPECT_FALSE(test, predictor.above);
	KUNIT_EXPECT_EQ(test, kavc_mpeg4_predict_ac(predictor, 0, 4), 5);
	KUNIT_EXPECT_EQ(test, kavc_mpeg4_predict_ac(predictor, 0, 8), 3);
	KUNIT_EXPECT_EQ(test, kavc_mpeg4_predict_ac(predictor, 1, 8), -3);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(tables_fit_their_lookups),
	KUNIT_CASE(dc_scalers_bend_where_they_should),
	KUNIT_CASE(the_flatter_direction_predicts),
	{},
};

static struct kunit_suite mpeg4_rules_suite = {
	.name = "kavc-mpeg4-rules",
	.test_cases = cases,
};

kunit_test_suite(mpeg4_rules_suite);
