// SPDX-License-Identifier: GPL-2.0
/* H.263's tables, its quantiser and its vectors, against the standard's text. */
#include "codec/core/isa_scalar.h"

#include "codec/h263/dec/macroblock.h"
#include "kunit/dct/lookups.h"

static void tables_fit_their_lookups(struct kunit *test)
{
	kavc_test_small_lookup(test, kavc_h263_intra_mcbpc, KAVC_H263_MCBPCS);
	kavc_test_small_lookup(test, kavc_h263_inter_mcbpc, KAVC_H263_MCBPCS);
	kavc_test_small_lookup(test, kavc_h263_cbpy,
			       ARRAY_SIZE(kavc_h263_cbpy));
	kavc_test_level_lookup(test, &kavc_h263_tcoef);
	KUNIT_EXPECT_TRUE(
		test,
		kavc_build_motion_lookup(
			kavc_test_alloc(test, sizeof(struct kavc_small_lookup)),
			KAVC_MOTION_CODES));
}

/* 6.2.1 and 6.2.2. */
static int reconstruction(int level, int quant)
{
	int size = level ? quant * (2 * kavc_abs(level) + 1) - !(quant % 2) : 0;

	return kavc_clip(level < 0 ? -size : size, -2048, 2047);
}

static void every_level_is_dequantised_exactly(struct kunit *test)
{
	s16 block[KAVC_COEFFICIENTS];
	int wrong = 0, quant, first, i;

	for (quant = 1; quant <= KAVC_H263_MAX_QUANT; quant++) {
		for (first = -2048; first < 2048; first += KAVC_COEFFICIENTS) {
			for (i = 0; i < KAVC_COEFFICIENTS; i++)
				block[i] = first + i;
			kavc_h263_dequantise(block, quant);
			for (i = 0; i < KAVC_COEFFICIENTS; i++) {
				int level = first + i;
				int alone = kavc_saturate_coefficient(
					kavc_h263_scale_level(
						level, 2 * quant,
						kavc_h263_quant_offset(quant)));

				wrong += block[i] !=
						 reconstruction(level, quant) ||
					 (level && alone != block[i]);
			}
		}
	}
	KUNIT_EXPECT_EQ(test, wrong, 0);
}

/* Table F.1. */
static void chroma_vectors_go_to_the_nearest_half(struct kunit *test)
{
	static const u8 halves[16] = { 0, 0, 0, 1, 1, 1, 1, 1,
				       1, 1, 1, 1, 1, 1, 2, 2 };
	int sum;

	for (sum = 0; sum < 256; sum++) {
		int wanted = sum / 16 * 2 + halves[sum % 16];

		KUNIT_ASSERT_EQ(test, kavc_h263_chroma_component(sum), wanted);
		KUNIT_ASSERT_EQ(test, kavc_h263_chroma_component(-sum),
				-wanted);
	}
}

/* Macroblocks 0 to 2 are above 3 to 5; each has a vector of its own. */
static int predicted(int address, int behind)
{
	static const s16 values[6] = { 9, 20, 7, 4, 30, 0 };
	struct kavc_h263_motion motion[6];
	const struct kavc_h263_place place = { motion + address, 3, address % 3,
					       address / 3, behind };
	int i;

	for (i = 0; i < 6; i++)
		kavc_h263_set_motion(motion + i,
				     (struct kavc_vector){ values[i] }, false);
	return kavc_h263_predict_vector(&place, 0).x;
}

static void vectors_are_predicted_within_their_segment(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, predicted(0, 0), 0);
	KUNIT_EXPECT_EQ(test, predicted(2, 2), 20);
	KUNIT_EXPECT_EQ(test, predicted(3, 3), 9);
	KUNIT_EXPECT_EQ(test, predicted(4, 4), 7);
	KUNIT_EXPECT_EQ(test, predicted(5, 5), 7);
	/* Packets that begin above on the right, on the left, and right here. */
	KUNIT_EXPECT_EQ(test, predicted(3, 2), 20);
	KUNIT_EXPECT_EQ(test, predicted(4, 2), 4);
	KUNIT_EXPECT_EQ(test, predicted(5, 1), 30);
	KUNIT_EXPECT_EQ(test, predicted(5, 0), 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(tables_fit_their_lookups),
	KUNIT_CASE(every_level_is_dequantised_exactly),
	KUNIT_CASE(chroma_vectors_go_to_the_nearest_half),
	KUNIT_CASE(vectors_are_predicted_within_their_segment),
	{},
};

static struct kunit_suite h263_rules_suite = {
	.name = "kavc-h263-rules",
	.test_cases = cases,
};

kunit_test_suite(h263_rules_suite);
