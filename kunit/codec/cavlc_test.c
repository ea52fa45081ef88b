// SPDX-License-Identifier: GPL-2.0
/* The decoder's reading of CAVLC residual blocks against 9.2. */
#include "codec/h264/dec/cavlc.h"
#include "kunit/codec/bit_text.h"
#include "kunit/codec/harness.h"

#define CHROMA_DC (-1)

struct bench {
	struct kavc_cavlc_lookup lookup;
	struct kavc_bit_text text;
	/* Objects of their own, so that a sanitizer guards them. */
	int *scratch;
	s16 *got;
};

static struct bench *new_bench(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));

	kavc_cavlc_build_lookup(&b->lookup);
	b->scratch = kavc_test_alloc(test, 16 * sizeof(*b->scratch));
	b->got = kavc_test_alloc(test, 16 * sizeof(*b->got));
	return b;
}

/* Leaves the levels in scan order. Returns whether the block was sound. */
static bool read_block(struct bench *b, struct kavc_bit_reader *bits, int nc,
		       int count)
{
	static const u8 scan[16] = { 0, 1, 2,  3,  4,  5,  6,  7,
				     8, 9, 10, 11, 12, 13, 14, 15 };
	static const u16 scale[16] = { [0 ... 15] = KAVC_UNIT_SCALE };
	const struct kavc_block_layout layout = { scan, scale, 0, count };
	int table = nc < 0 ? KAVC_TOKENS_CHROMA_DC : kavc_token_table(nc);
	struct kavc_symbol token = kavc_peek_token(&b->lookup, table,
						   kavc_peek(bits));

	memset(b->got, 0, 16 * sizeof(*b->got));
	bits->position += token.length;
	if (token.value)
		kavc_read_cavlc_block(bits, &b->lookup, b->scratch, b->got,
				      &layout, token.value);
	return token.length && kavc_bits_ok(bits);
}

static void worked_examples_are_read(struct kunit *test)
{
	/* The token, the signs, each level, the zeros and each run. */
	static const struct {
		const char *digits;
		int nc, count;
		s16 levels[16];
	} examples[] = {
		{ "1", 1, 16, {} },
		{ "11", 2, 16, {} },
		{ "1111", 7, 15, {} },
		{ "000011", 16, 16, {} },
		{ "00000101 10 01 000010 0100 01 0",
		  0,
		  16,
		  { 5, -2, 0, 1, 0, 0, -1 } },
		{ "001 01 00 01", CHROMA_DC, 4, { 0, -1, 0, 1 } },
		{ "011 00 000000 00000000001", 3, 16, { 1, [15] = 1 } },
		{ "001111 0000000000000010011 1", 4, 16, { -10 } },
		{ "000000 000000000000000010000001000110 000000010",
		  8,
		  15,
		  { [14] = 2100 } },
	};
	struct bench *b = new_bench(test);
	int i;

	for (i = 0; i < ARRAY_SIZE(examples); i++) {
		struct kavc_bit_reader bits =
			kavc_text_parse(&b->text, examples[i].digits);

		KUNIT_EXPECT_TRUE(test, read_block(b, &bits, examples[i].nc,
						   examples[i].count));
		KUNIT_EXPECT_EQ(test, bits.position, bits.end);
		KAVC_ASSERT_SAME(test, b->got, examples[i].levels, 32,
				 "example %d", i);
	}
}

static void impossible_blocks_fail(struct kunit *test)
{
	static const struct {
		const char *digits;
		int nc, count;
	} blocks[] = {
		/* No such coeff_token. */
		{ "0000000000000001", 0, 16 },
		{ "000010", 8, 16 },
		/* No such total_zeros. */
		{ "01 0 000000000", 0, 16 },
		/* Fifteen zeros, or sixteen levels, in an AC block. */
		{ "01 0 000000001", 0, 15 },
		{ "111111 000 1 101010101010101010101010", 8, 15 },
		/* A run of eight among seven zeros. */
		{ "001 00 0011 00001", 0, 16 },
		/* A level_prefix of 26. */
		{ "000101 000000000000000000000000001", 0, 16 },
	};
	struct bench *b = new_bench(test);
	struct kavc_bit_reader bits;
	int i;

	for (i = 0; i < ARRAY_SIZE(blocks); i++) {
		kavc_text_parse(&b->text, blocks[i].digits);
		kavc_text_put(&b->text, 64, ~0ULL);
		bits = kavc_text_reader(&b->text);
		KUNIT_EXPECT_FALSE_MSG(test,
				       read_block(b, &bits, blocks[i].nc,
						  blocks[i].count),
				       "block %d", i);
	}
}

static void put_code(struct kavc_bit_text *text, struct kavc_code code)
{
	kavc_text_put(text, code.length, code.bits);
}

/* Finds the prefix by trying each against the decoding steps of 9.2.2. */
static void put_level_code(struct kavc_bit_text *text, int code,
			   int suffix_length)
{
	int prefix, size, least;

	for (prefix = 0;; prefix++) {
		size = prefix >= 15 ? prefix - 3 : suffix_length;
		if (prefix == 14 && !suffix_length)
			size = 4;
		least = kavc_min(15, prefix) << suffix_length;
		if (prefix >= 15 && !suffix_length)
			least += 15;
		if (prefix >= 16)
			least += (1 << (prefix - 3)) - 4096;
		if (code < least + (1 << size))
			break;
	}
	kavc_text_put(text, prefix + 1, 1);
	kavc_text_put(text, size, code - least);
}

static void put_levels(struct kavc_bit_text *text, const s16 *levels, int total,
		       int ones)
{
	int suffix_length = total > 10 && ones < 3;
	int i;

	for (i = 0; i < ones; i++)
		kavc_text_put(text, 1, levels[i] < 0);
	for (; i < total; i++) {
		int code = 2 * kavc_abs(levels[i]) - 2 + (levels[i] < 0);

		put_level_code(text, code - 2 * (i == ones && ones < 3),
			       suffix_length);
		suffix_length = kavc_max(suffix_length, 1);
		if (kavc_abs(levels[i]) > 3 << (suffix_length - 1))
			suffix_length = kavc_min(suffix_length + 1, 6);
	}
}

static void put_block(struct kavc_bit_text *text, const s16 *block, int nc,
		      int count)
{
	int table = nc < 0 ? KAVC_TOKENS_CHROMA_DC :
			     (nc >= 2) + (nc >= 4) + (nc >= 8);
	int total = 0, ones = 0, zeros, i;
	s16 levels[16];
	u8 places[16];

	for (i = count - 1; i >= 0; i--) {
		places[total] = i;
		levels[total] = block[i];
		total += !!block[i];
	}
	while (ones < kavc_min(total, 3) && kavc_abs(levels[ones]) == 1)
		ones++;
	put_code(text, kavc_h264_coeff_token[table][total][ones]);
	put_levels(text, levels, total, ones);
	if (!total || total == count)
		return;

	zeros = places[0] + 1 - total;
	put_code(text,
		 nc < 0 ? kavc_h264_chroma_dc_total_zeros[total - 1][zeros] :
			  kavc_h264_total_zeros[total - 1][zeros]);
	for (i = 1; i < total && zeros; i++) {
		int run = places[i - 1] - places[i] - 1;

		put_code(text,
			 kavc_h264_run_before[kavc_min(zeros, 7) - 1][run]);
		zeros -= run;
	}
}

static void random_blocks_come_back(struct kunit *test)
{
	struct bench *b = new_bench(test);
	u64 seed = 1;
	int round, i;

	for (round = 0; round < 20000; round++) {
		int nc = kavc_test_draw(&seed, CHROMA_DC, 16);
		int count = nc < 0 ? 4 : 15 + round % 2;
		int length = kavc_test_draw(&seed, 1, 2 * count);
		int density = kavc_test_draw(&seed, 1, 8);
		int limit = kavc_test_one_in(&seed, 2) ? 2 : 1 << round % 16;
		struct kavc_bit_reader bits;
		s16 block[16] = {};

		for (i = 0; i < kavc_min(length, count); i++)
			if (kavc_test_draw(&seed, 1, 8) <= density)
				block[i] = kavc_test_draw_extreme(&seed, -limit,
								  limit - 1);
		b->text = (struct kavc_bit_text){ .count = round % 7 };
		put_block(&b->text, block, nc, count);
		bits = kavc_text_reader(&b->text);
		bits.position = round % 7;
		KUNIT_ASSERT_TRUE(test, read_block(b, &bits, nc, count));
		KUNIT_ASSERT_EQ(test, bits.position, bits.end);
		KAVC_ASSERT_SAME(test, b->got, block, 32, "round %d", round);
	}
}

static void noise_stays_inside_the_block(struct kunit *test)
{
	struct bench *b = new_bench(test);
	u64 seed = 2;
	int round, i;

	for (round = 0; round < 5000; round++) {
		int nc = kavc_test_draw(&seed, CHROMA_DC, 8);
		int count = nc < 0 ? 4 : 15;
		struct kavc_bit_reader bits;

		memset(&b->text, 0, sizeof(b->text));
		for (i = 0; i < 200; i++)
			kavc_text_put(&b->text, 1,
				      kavc_test_one_in(&seed, 2 + round % 8));
		bits = kavc_text_reader(&b->text);
		read_block(b, &bits, nc, count);
		for (i = count; i < 16; i++)
			KUNIT_ASSERT_EQ(test, b->got[i], 0);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(worked_examples_are_read),
	KUNIT_CASE(impossible_blocks_fail),
	KUNIT_CASE(random_blocks_come_back),
	KUNIT_CASE(noise_stays_inside_the_block),
	{},
};

static struct kunit_suite cavlc_suite = {
	.name = "kavc-cavlc",
	.test_cases = cases,
};

kunit_test_suite(cavlc_suite);
