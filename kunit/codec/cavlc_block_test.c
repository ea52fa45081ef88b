// SPDX-License-Identifier: GPL-2.0
/* Blocks written with CAVLC: by hand from the tables, and parsed as in 9.2. */
#include "codec/h264/enc/cavlc_block.h"
#include "codec/h264/enc/picture.h"
#include "kunit/codec/encoder_bits.h"
#include "kunit/codec/harness.h"

struct bench {
	struct kavc_test_bits bits;
	s16 levels[16];
	int total;
	/* In scan order, from the block's first coefficient. */
	s16 scanned[16];
	const char *next;
};

static const char *write_block(struct bench *b, const s16 *scanned, int size,
			       int table)
{
	struct kavc_cavlc_block block = { b->levels, kavc_h264_scan4[0], 1 };
	int n;

	b->total = 0;
	for (n = 0; n < size; n++) {
		int at = n + (size == 15);

		b->levels[block.scan[at]] = scanned[n];
		block.mask |= !!scanned[n] << at;
		b->total += !!scanned[n];
	}
	if (b->total)
		kavc_put_block(kavc_test_restart(&b->bits), &block, table,
			       size);
	else
		kavc_put_empty_block(kavc_test_restart(&b->bits), table);
	return kavc_test_text(&b->bits);
}

static void known_blocks(struct kunit *test)
{
	static const struct {
		s16 scanned[16];
		int size;
		int table;
		/* The token, signs, levels, total_zeros and runs, spaced. */
		const char *bits;
	} blocks[] = {
		{ { 0 }, 16, KAVC_TOKENS_NC8, "000011" },
		{ { 4, 0, -1, 0, 0, 1 },
		  16,
		  KAVC_TOKENS_NC0,
		  "0000101 01 00001 101 01 0" },
		{ { 0, 1, 1, -1, 1 },
		  15,
		  KAVC_TOKENS_NC2,
		  "0100 010 1 111 1 1 1" },
		{ { -9 },
		  16,
		  KAVC_TOKENS_NC4,
		  "001111 000000000000001 0001 1" },
		{ { -KAVC_CAVLC_MAX_LEVEL },
		  16,
		  KAVC_TOKENS_NC0,
		  "000101 0000000000000001 111111111101 1" },
		{ { 2, 0, 0, -1 },
		  4,
		  KAVC_TOKENS_CHROMA_DC,
		  "000110 1 1 00 00" },
	};
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	char wanted[64];
	int i;

	for (i = 0; i < ARRAY_SIZE(blocks); i++) {
		const char *from;
		int length = 0;

		for (from = blocks[i].bits; *from; from++)
			if (*from != ' ')
				wanted[length++] = *from;
		wanted[length] = '\0';
		KUNIT_EXPECT_STREQ_MSG(test,
				       write_block(b, blocks[i].scanned,
						   blocks[i].size,
						   blocks[i].table),
				       wanted, "block %d", i);
	}
}

static void nc_picks_the_column(struct kunit *test)
{
	int nc;

	for (nc = 0; nc <= 16; nc++)
		KUNIT_EXPECT_EQ(test, kavc_token_table_for(nc),
				(nc >= 2) + (nc >= 4) + (nc >= 8));
}

static int read_bits(struct bench *b, int count)
{
	int value = 0;

	while (count--)
		value = 2 * value + (*b->next && *b->next++ == '1');
	return value;
}

/* Exactly one of the codes must match, which makes each table prefix-free. */
static int read_code(struct kunit *test, struct bench *b,
		     const struct kavc_code *codes, int count)
{
	const char *start = b->next;
	int i, found = 0, matches = 0;

	for (i = 0; i < count; i++) {
		b->next = start;
		if (codes[i].length && codes[i].length <= strlen(start) &&
		    read_bits(b, codes[i].length) == codes[i].bits) {
			found = i;
			matches++;
		}
	}
	KUNIT_ASSERT_EQ(test, matches, 1);
	b->next = start + codes[found].length;
	return found;
}

/* 9.2.2, steps 1 to 8. */
static int read_level(struct kunit *test, struct bench *b, int suffix_length,
		      bool raised)
{
	int prefix = 0, size = suffix_length, code;

	while (!read_bits(b, 1))
		KUNIT_ASSERT_LE(test, ++prefix, 15);
	if (prefix == 14 && !suffix_length)
		size = 4;
	if (prefix == 15)
		size = 12;
	code = (prefix << suffix_length) + read_bits(b, size) + 2 * raised;
	if (prefix == 15 && !suffix_length)
		code += 15;
	return code & 1 ? (-code - 1) / 2 : (code + 2) / 2;
}

static void check_parse(struct kunit *test, struct bench *b, int size,
			int table)
{
	const struct kavc_code *tokens =
		(const void *)kavc_h264_coeff_token[table];
	int token = read_code(test, b, tokens, 17 * 4);
	int total = token / 4, ones = token % 4, zeros = 0, levels[16];
	int suffix_length = total > 10 && ones < 3;
	int i;

	KUNIT_ASSERT_EQ(test, total, b->total);
	for (i = 0; i < ones; i++)
		levels[i] = read_bits(b, 1) ? -1 : 1;
	for (; i < total; i++) {
		levels[i] = read_level(test, b, suffix_length,
				       i == ones && ones < 3);
		suffix_length = kavc_max(suffix_length, 1);
		if (kavc_abs(levels[i]) > 3 << (suffix_length - 1) &&
		    suffix_length < 6)
			suffix_length++;
	}
	if (total && total < size)
		zeros = size == 4 ?
				read_code(test, b,
					  kavc_h264_chroma_dc_total_zeros
						  [total - 1],
					  4) :
				read_code(test, b,
					  kavc_h264_total_zeros[total - 1], 16);
	for (i = 0; i < total; i++) {
		KUNIT_ASSERT_EQ(test, levels[i],
				b->scanned[total - 1 - i + zeros]);
		if (zeros && i < total - 1)
			zeros -= read_code(test, b,
					   kavc_h264_run_before
						   [kavc_min(zeros, 7) - 1],
					   16);
	}
	KUNIT_ASSERT_STREQ(test, b->next, "");
}

static void random_blocks_parse_back(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	u64 seed = 1;
	int round, n;

	for (round = 0; round < 5000; round++) {
		int table = round % KAVC_TOKEN_TABLES,
		    density = kavc_test_draw(&seed, 1, 16);
		int size = table == KAVC_TOKENS_CHROMA_DC ?
				   4 :
				   kavc_test_draw(&seed, 15, 16);
		int most = kavc_test_draw_extreme(&seed, 0, 11);

		for (n = 0; n < size; n++) {
			int limit = KAVC_CAVLC_MAX_LEVEL >>
				    kavc_test_draw(&seed, most, 11);

			b->scanned[n] = kavc_test_draw(&seed, 1, 16) > density ?
						0 :
						kavc_test_draw_extreme(&seed,
								       -limit,
								       limit);
		}
		b->next = write_block(b, b->scanned, size, table);
		KUNIT_ASSERT_LE(test, strlen(b->next), KAVC_TEST_MAX_BITS);
		check_parse(test, b, size, table);
	}
}

static void pattern_codes_invert(struct kunit *test)
{
	int intra, code;

	for (intra = 0; intra < 2; intra++)
		for (code = 0; code < 48; code++)
			KUNIT_EXPECT_EQ(test,
					kavc_h264_code_of_cbp
						[intra]
						[kavc_h264_cbp_of_code[intra]
								      [code]],
					code);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(known_blocks),
	KUNIT_CASE(nc_picks_the_column),
	KUNIT_CASE(random_blocks_parse_back),
	KUNIT_CASE(pattern_codes_invert),
	{},
};

static struct kunit_suite cavlc_block_suite = {
	.name = "kavc-cavlc-block",
	.test_cases = cases,
};

kunit_test_suite(cavlc_block_suite);
