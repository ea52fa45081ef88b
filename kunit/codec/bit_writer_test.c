// SPDX-License-Identifier: GPL-2.0
/* Plain bits, and the Exp-Golomb codes (9.1). */
#include "kunit/codec/encoder_bits.h"
#include "kunit/codec/harness.h"

/* Tables 9-2 and 9-3. */
static void short_codes_match_the_tables(struct kunit *test)
{
	static const char *const codes[] = {
		"1",	 "010",	  "011",     "00100",	"00101",
		"00110", "00111", "0001000", "0001001", "0001010",
	};
	static const s8 values[] = { 0, 1, -1, 2, -2, 3, -3, 4, -4, 5 };
	struct kavc_test_bits *bits = kavc_test_alloc(test, sizeof(*bits));
	int i;

	for (i = 0; i < ARRAY_SIZE(codes); i++) {
		kavc_put_ue(kavc_test_restart(bits), i);
		KUNIT_EXPECT_STREQ(test, kavc_test_text(bits), codes[i]);
		KUNIT_EXPECT_EQ(test, kavc_ue_bits(i), strlen(codes[i]));
		kavc_put_se(kavc_test_restart(bits), values[i]);
		KUNIT_EXPECT_STREQ(test, kavc_test_text(bits), codes[i]);
		KUNIT_EXPECT_EQ(test, kavc_se_bits(values[i]),
				strlen(codes[i]));
	}
}

static void the_longest_code_fits_at_any_alignment(struct kunit *test)
{
	struct kavc_test_bits *bits = kavc_test_alloc(test, sizeof(*bits));
	int lead;

	for (lead = 0; lead < 8; lead++) {
		kavc_put_bits(kavc_test_restart(bits), lead, BIT(lead) - 1);
		kavc_put_ue(&bits->writer, BIT(28) - 2);
		KUNIT_EXPECT_STREQ(
			test, kavc_test_text(bits) + lead,
			"0000000000000000000000000001111111111111111111111111111");
	}
}

static void random_fields_come_out_in_order(struct kunit *test)
{
	struct kavc_test_bits *bits = kavc_test_alloc(test, sizeof(*bits));
	char *wanted = kavc_test_alloc(test, KAVC_TEST_MAX_BITS + 1);
	u64 seed = 1;
	int round;

	for (round = 0; round < 200; round++) {
		int length = 0;

		kavc_test_restart(bits);
		while (length < KAVC_TEST_MAX_BITS - 64) {
			int count = kavc_test_draw_extreme(&seed, 0, 56), i;
			u64 value = 0;

			for (i = 0; i < count; i++) {
				value = 2 * value + kavc_test_draw(&seed, 0, 1);
				wanted[length++] = '0' + (value & 1);
			}
			kavc_put_bits(&bits->writer, count, value);
		}
		kavc_put_alignment(&bits->writer);
		while (length % 8)
			wanted[length++] = '0';
		wanted[length] = '\0';
		KUNIT_ASSERT_STREQ(test, kavc_test_text(bits), wanted);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(short_codes_match_the_tables),
	KUNIT_CASE(the_longest_code_fits_at_any_alignment),
	KUNIT_CASE(random_fields_come_out_in_order),
	{},
};

static struct kunit_suite bit_writer_suite = {
	.name = "kavc-bit-writer",
	.test_cases = cases,
};

kunit_test_suite(bit_writer_suite);
