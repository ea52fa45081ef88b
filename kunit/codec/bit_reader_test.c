// SPDX-License-Identifier: GPL-2.0
/* Plain bits, Exp-Golomb codes (9.1), and what happens past the end. */
#include "kunit/codec/bit_text.h"
#include "kunit/codec/harness.h"

#define FIRST_CODES "1 010 011 00100 00101 00110 00111 0001000 0001001"

static void put_ue(struct kavc_bit_text *text, u32 value)
{
	int zeros = kavc_log2(value + 1);

	kavc_text_put(text, 2 * zeros + 1, value + 1);
}

static void the_first_codes_are_those_of_the_tables(struct kunit *test)
{
	static const int with_sign[] = { 0, 1, -1, 2, -2, 3, -3, 4, -4 };
	struct kavc_bit_text text;
	struct kavc_bit_reader plain = kavc_text_parse(&text, FIRST_CODES);
	struct kavc_bit_reader signs = plain;
	int i;

	for (i = 0; i < ARRAY_SIZE(with_sign); i++) {
		KUNIT_EXPECT_EQ(test, kavc_read_ue(&plain), i);
		KUNIT_EXPECT_EQ(test, kavc_read_se(&signs), with_sign[i]);
	}
	KUNIT_EXPECT_EQ(test, plain.position, plain.end);
	KUNIT_EXPECT_TRUE(test, kavc_bits_ok(&plain));
}

static void bits_come_at_every_width_and_offset(struct kunit *test)
{
	u64 seed = 1;
	int offset, width;

	for (offset = 0; offset < 16; offset++) {
		for (width = 0; width <= 32; width++) {
			struct kavc_bit_text text = {};
			struct kavc_bit_reader bits;
			u32 value;

			kavc_test_noise(&seed, &value, sizeof(value));
			value &= BIT_ULL(width) - 1;
			kavc_text_put(&text, offset, U32_MAX);
			kavc_text_put(&text, width, value);
			kavc_text_put(&text, 1, 1);
			bits = kavc_text_reader(&text);
			kavc_read_bits(&bits, offset);
			KUNIT_ASSERT_EQ(test, kavc_read_bits(&bits, width),
					value);
			KUNIT_ASSERT_TRUE(test, kavc_read_flag(&bits));
			KUNIT_ASSERT_TRUE(test, kavc_bits_ok(&bits));
		}
	}
}

static void check_code(struct kunit *test, int offset, u32 code)
{
	struct kavc_bit_text text = { .count = offset };
	s64 half = ((u64)code + 1) / 2;
	struct kavc_bit_reader bits;

	put_ue(&text, code);
	put_ue(&text, code);
	bits = kavc_text_reader(&text);
	bits.position = offset;
	KUNIT_ASSERT_EQ(test, kavc_read_ue(&bits), code);
	KUNIT_ASSERT_EQ(test, kavc_read_se(&bits), code & 1 ? half : -half);
	KUNIT_ASSERT_EQ(test, bits.position, bits.end);
	KUNIT_ASSERT_TRUE(test, kavc_bits_ok(&bits));
}

static void codes_of_every_length_come_at_every_offset(struct kunit *test)
{
	int offset, zeros;

	for (offset = 0; offset < 8; offset++) {
		for (zeros = 0; zeros < 32; zeros++) {
			u32 least = BIT_ULL(zeros) - 1;

			check_code(test, offset, least);
			check_code(test, offset, least + (0x5a5a5a5a & least));
			check_code(test, offset, 2 * least);
		}
	}
}

static void a_code_too_long_for_32_bits_fails(struct kunit *test)
{
	struct kavc_bit_text text = { .count = 32 };
	struct kavc_bit_reader bits;

	kavc_text_put(&text, 40, ~0ULL);
	bits = kavc_text_reader(&text);
	KUNIT_EXPECT_EQ(test, kavc_read_ue(&bits), 0);
	KUNIT_EXPECT_FALSE(test, kavc_bits_ok(&bits));
}

static void a_value_out_of_range_fails_for_good(struct kunit *test)
{
	struct kavc_bit_text text;
	const struct kavc_bit_reader start =
		kavc_text_parse(&text, "00100 00101 00110 00111");
	struct kavc_bit_reader bits = start;

	KUNIT_EXPECT_EQ(test, kavc_read_ue_max(&bits, 3), 3);
	KUNIT_EXPECT_TRUE(test, kavc_bits_ok(&bits));
	KUNIT_EXPECT_EQ(test, kavc_read_ue_max(&bits, 3), 0);
	KUNIT_EXPECT_EQ(test, kavc_read_ue_max(&bits, 9), 5);
	KUNIT_EXPECT_FALSE(test, kavc_bits_ok(&bits));

	bits = start;
	KUNIT_EXPECT_EQ(test, kavc_read_se_range(&bits, -2, 2), 2);
	KUNIT_EXPECT_EQ(test, kavc_read_se_range(&bits, -2, 2), -2);
	KUNIT_EXPECT_TRUE(test, kavc_bits_ok(&bits));
	KUNIT_EXPECT_EQ(test, kavc_read_se_range(&bits, -2, 2), -2);
	KUNIT_EXPECT_EQ(test, kavc_read_se_range(&bits, -1, 2), -1);
	KUNIT_EXPECT_FALSE(test, kavc_bits_ok(&bits));
}

/* The data is an object of its own, so that a sanitizer guards its end. */
static void past_the_end_come_zeros(struct kunit *test)
{
	u8 *data = kavc_test_alloc(test, 3 + KAVC_BITS_PADDING);
	struct kavc_bit_reader bits;
	int i;

	memset(data, 0xff, 3);
	kavc_bits_init(&bits, data, 3);
	KUNIT_EXPECT_EQ(test, kavc_read_bits(&bits, 24), 0xffffff);
	KUNIT_EXPECT_TRUE(test, kavc_bits_ok(&bits));
	KUNIT_EXPECT_FALSE(test, kavc_read_flag(&bits));
	KUNIT_EXPECT_FALSE(test, kavc_bits_ok(&bits));
	for (i = 0; i < 1000; i++) {
		KUNIT_ASSERT_EQ(test, kavc_read_bits(&bits, 32), 0);
		KUNIT_ASSERT_EQ(test, kavc_read_ue(&bits), 0);
	}
	KUNIT_EXPECT_FALSE(test, kavc_bits_ok(&bits));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_first_codes_are_those_of_the_tables),
	KUNIT_CASE(bits_come_at_every_width_and_offset),
	KUNIT_CASE(codes_of_every_length_come_at_every_offset),
	KUNIT_CASE(a_code_too_long_for_32_bits_fails),
	KUNIT_CASE(a_value_out_of_range_fails_for_good),
	KUNIT_CASE(past_the_end_come_zeros),
	{},
};

static struct kunit_suite bit_reader_suite = {
	.name = "kavc-bit-reader",
	.test_cases = cases,
};

kunit_test_suite(bit_reader_suite);
