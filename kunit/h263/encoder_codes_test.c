// SPDX-License-Identifier: GPL-2.0
/* What the encoders write for vectors and levels, against the standards' tables. */
#include "codec/dct/enc/tuning.h"
#include "codec/h263/enc/macroblock.h"
#include "kunit/codec/bit_text.h"
#include "kunit/codec/harness.h"

struct sheet {
	struct kavc_bit_writer writer;
	u8 bytes[32];
	struct kavc_bit_text wanted;
};

static struct kavc_bit_writer *blank(struct sheet *sheet)
{
	memset(sheet->bytes, 0, sizeof(sheet->bytes));
	kavc_writer_init(&sheet->writer, sheet->bytes);
	return &sheet->writer;
}

static void expect_bits(struct kunit *test, struct sheet *sheet,
			const char *digits)
{
	kavc_text_parse(&sheet->wanted, digits);
	KUNIT_ASSERT_EQ_MSG(test,
			    kavc_bits_written(&sheet->writer, sheet->bytes),
			    sheet->wanted.count, "%s", digits);
	KAVC_ASSERT_SAME(test, sheet->bytes, sheet->wanted.bytes,
			 DIV_ROUND_UP(sheet->wanted.count, 8), "%s", digits);
}

static void vector_differences_wrap_and_split(struct kunit *test)
{
	static const struct {
		int difference, reach, shift;
		const char *digits;
	} rows[] = {
		{ 0, 32, 0, "1" },
		{ 1, 32, 0, "01 0" },
		{ -2, 32, 0, "001 1" },
		{ 63, 32, 0, "01 1" },
		{ 32, 32, 0, "0000 0000 0010 1" },
		{ 0, 64, 1, "1" },
		{ -4, 64, 1, "001 1 1" },
		{ 9, 64, 2, "0001 0 00" },
		{ 16, 16, 0, "0000 0011 00 1" },
	};
	struct sheet *sheet = kavc_test_alloc(test, sizeof(*sheet));
	int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		kavc_put_component(blank(sheet), rows[i].difference,
				   rows[i].reach, rows[i].shift);
		expect_bits(test, sheet, rows[i].digits);
	}
}

static void a_vector_is_priced_at_its_length(struct kunit *test)
{
	struct kavc_dct_enc_picture *picture =
		kavc_test_alloc(test, sizeof(*picture));
	struct sheet *sheet = kavc_test_alloc(test, sizeof(*sheet));
	struct kavc_dct_rules *rules = &picture->rules;
	int difference;

	picture->qp = 1;
	for (rules->reach = KAVC_H263_REACH; rules->reach <= KAVC_DCT_MAX_REACH;
	     rules->reach *= 2, rules->vector_shift++) {
		kavc_dct_apply_rules(picture);
		for (difference = 1 - 2 * rules->reach;
		     difference < 2 * rules->reach; difference++) {
			kavc_put_component(blank(sheet), difference,
					   rules->reach, rules->vector_shift);
			KUNIT_ASSERT_EQ(test,
					kavc_bits_written(&sheet->writer,
							  sheet->bytes),
					picture->vector_bits[kavc_abs(
						difference)]);
		}
	}
}

static void levels_take_their_codes_or_the_escape(struct kunit *test)
{
	static const s16 levels[KAVC_COEFFICIENTS] = {
		[0] = -1, [2] = 1, [63] = -127
	};
	struct kavc_dct_codes *codes = kavc_test_alloc(test, sizeof(*codes));
	struct sheet *sheet = kavc_test_alloc(test, sizeof(*sheet));

	kavc_dct_build_codes(codes, &kavc_h263_tcoef, 22);
	kavc_h263_put_levels(blank(sheet), codes, levels, NULL, 1, 0, false);
	expect_bits(test, sheet, "0111 1");
	kavc_h263_put_levels(blank(sheet), codes, levels, NULL, BIT_ULL(63) | 5,
			     0, false);
	expect_bits(test, sheet, "10 1  110 0  0000011 1 111100 10000001");
}

static void no_level_saturates_a_coefficient(struct kunit *test)
{
	struct kavc_dct_enc_picture *picture =
		kavc_test_alloc(test, sizeof(*picture));

	for (picture->qp = 1; picture->qp <= KAVC_H263_MAX_QUANT;
	     picture->qp++) {
		int largest;

		picture->rules.largest_level = KAVC_MAX_COEFFICIENT;
		kavc_dct_apply_rules(picture);
		largest = (2 * picture->rules.largest_level + 1) * picture->qp;
		KUNIT_EXPECT_LE(test, largest, KAVC_MAX_COEFFICIENT);
		KUNIT_EXPECT_GT(test, largest + 2 * picture->qp,
				KAVC_MAX_COEFFICIENT);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(vector_differences_wrap_and_split),
	KUNIT_CASE(a_vector_is_priced_at_its_length),
	KUNIT_CASE(levels_take_their_codes_or_the_escape),
	KUNIT_CASE(no_level_saturates_a_coefficient),
	{},
};

static struct kunit_suite encoder_codes_suite = {
	.name = "kavc-h263-encoder-codes",
	.test_cases = cases,
};

kunit_test_suite(encoder_codes_suite);
