// SPDX-License-Identifier: GPL-2.0
/* The codes of a Huffman table, and tables that are fitted to frequencies. */
#include "codec/jpeg/enc/huffman.h"
#include "kunit/codec/harness.h"

struct bench {
	u32 frequencies[KAVC_JPEG_SYMBOLS];
	u8 lengths[KAVC_JPEG_SYMBOLS];
	struct kavc_jpeg_huffman table;
	struct kavc_jpeg_tree tree;
};

static void expect_code(struct kunit *test, int kind, int symbol, u32 bits,
			int length)
{
	struct kavc_jpeg_code code = { 0 };

	while (kavc_jpeg_next_code(&kavc_jpeg_standard_huffman[kind]
							      [KAVC_JPEG_AC],
				   &code) &&
	       code.symbol != symbol)
		;
	KUNIT_EXPECT_EQ(test, code.bits, bits);
	KUNIT_EXPECT_EQ(test, code.length, length);
}

static void codes_are_those_of_annex_k(struct kunit *test)
{
	expect_code(test, 0, 0x01, 0x0, 2);
	expect_code(test, 0, KAVC_JPEG_EOB, 0xa, 4);
	expect_code(test, 0, KAVC_JPEG_ZRL, 0x7f9, 11);
	expect_code(test, 0, 0xfa, 0xfffe, 16);
	expect_code(test, 1, KAVC_JPEG_EOB, 0x0, 2);
	expect_code(test, 1, KAVC_JPEG_ZRL, 0x3fa, 10);
}

/* Each symbol that comes has one code, never of all ones or longer than a rarer one's. */
static void fit(struct kunit *test, struct bench *b)
{
	struct kavc_jpeg_code code = { 0 };
	u32 previous = U32_MAX;
	int i;

	kavc_jpeg_fit_huffman(&b->table, b->frequencies, &b->tree);
	memset(b->lengths, 0, sizeof(b->lengths));
	while (kavc_jpeg_next_code(&b->table, &code)) {
		KUNIT_ASSERT_LT(test, code.bits, (1U << code.length) - 1);
		KUNIT_ASSERT_EQ(test, b->lengths[code.symbol], 0);
		KUNIT_ASSERT_LE(test, b->frequencies[code.symbol], previous);
		previous = b->frequencies[code.symbol];
		b->lengths[code.symbol] = code.length;
	}
	for (i = 0; i < KAVC_JPEG_SYMBOLS; i++)
		KUNIT_ASSERT_EQ(test, !b->lengths[i], !b->frequencies[i]);
}

static void halving_frequencies_get_rising_lengths(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	int count, i;

	for (count = 1; count <= 30; count++) {
		for (i = 0; i < count; i++)
			b->frequencies[i] = 1 << (count - i);
		fit(test, b);
		for (i = 0; i < (count <= 16 ? count : 10); i++)
			KUNIT_ASSERT_EQ(test, b->lengths[i], i + 1);
	}
}

static void any_frequencies_give_a_valid_table(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	u64 seed = 1;
	int round, i;

	for (round = 0; round < 200; round++) {
		int odds = 1 << round % 7, bits = round % 23;

		for (i = 0; i < KAVC_JPEG_SYMBOLS; i++)
			b->frequencies[i] =
				i && !kavc_test_one_in(&seed, odds) ?
					0 :
					kavc_test_draw(&seed, 1,
						       1 << kavc_test_draw(
							       &seed, 0, bits));
		fit(test, b);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(codes_are_those_of_annex_k),
	KUNIT_CASE(halving_frequencies_get_rising_lengths),
	KUNIT_CASE(any_frequencies_give_a_valid_table),
	{},
};

static struct kunit_suite huffman_suite = {
	.name = "kavc-jpeg-huffman",
	.test_cases = cases,
};

kunit_test_suite(huffman_suite);
