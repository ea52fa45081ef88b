// SPDX-License-Identifier: GPL-2.0
/* MPEG-2's tables and its quantiser, with mismatch control. */
#include "codec/core/isa_scalar.h"

#include "codec/core/bit_writer.h"
#include "codec/mpeg2/dec/blocks_tmpl.c"
#include "kunit/dct/lookups.h"

static void tables_fit_their_lookups(struct kunit *test)
{
	int type;

	kavc_test_small_lookup(test, kavc_mpeg2_increments,
			       KAVC_MPEG2_INCREMENTS);
	for (type = KAVC_PICTURE_I; type <= KAVC_PICTURE_B; type++)
		kavc_test_small_lookup(test, kavc_mpeg2_mb_types[type],
				       KAVC_MPEG2_MB_TYPES);
	kavc_test_small_lookup(test, kavc_mpeg2_patterns,
			       ARRAY_SIZE(kavc_mpeg2_patterns));
	kavc_test_small_lookup(test, kavc_mpeg2_luma_dc_sizes,
			       KAVC_MPEG2_DC_SIZES);
	kavc_test_small_lookup(test, kavc_mpeg2_chroma_dc_sizes,
			       KAVC_MPEG2_DC_SIZES);
	kavc_test_level_lookup(test, &kavc_mpeg2_table_zero);
	kavc_test_level_lookup(test, &kavc_mpeg2_table_one);
}

/* Writes a block of escapes, and works out its coefficients by 7.4. */
static void draw_block(u64 *seed, struct kavc_bit_writer *writer,
		       const u8 *weights, int scale, bool intra, s16 *wanted)
{
	int sum = intra ? 1024 : 0, i;

	memset(wanted, 0, KAVC_COEFFICIENTS * sizeof(*wanted));
	wanted[0] = sum;
	for (i = intra; i < KAVC_COEFFICIENTS; i++) {
		int run = kavc_test_draw(seed, 0, kavc_min(20, 63 - i));
		int place = kavc_dct_scans[KAVC_SCAN_ZIGZAG][i + run];
		int size = kavc_test_draw(seed, 1,
					  2047 >> kavc_test_draw(seed, 0, 10));
		int sign = kavc_test_one_in(seed, 2) ? -1 : 1;

		kavc_put_bits(writer, 24,
			      1 << 18 | run << 12 | (sign * size & 0xfff));
		wanted[place] =
			kavc_clip(sign * ((2 * size + !intra) * weights[place] *
						  scale >>
					  5),
				  -2048, 2047);
		sum += wanted[place];
		i += kavc_test_one_in(seed, 6) ? KAVC_COEFFICIENTS : run;
	}
	kavc_put_bits(writer, 2, 2);
	if (!(sum % 2))
		wanted[63] += wanted[63] % 2 ? -1 : 1;
}

struct bench {
	u8 stream[6 * (3 * KAVC_COEFFICIENTS + 1) + KAVC_BITS_PADDING];
	s16 wanted[6][KAVC_COEFFICIENTS];
};

static void check_macroblock(struct kunit *test,
			     struct kavc_mpeg2_decoder *mpeg2, struct bench *b,
			     u64 *seed)
{
	struct kavc_bit_reader *bits = &mpeg2->base.picture.cursor.bits;
	int code = kavc_test_draw(seed, 1, 31), block;
	bool intra = kavc_test_one_in(seed, 2);
	struct kavc_bit_writer writer;

	mpeg2->cursor = (struct kavc_mpeg2_cursor){
		.dc_predictors = { 128, 128, 128 }, .quantiser_scale_code = code
	};
	kavc_test_noise(seed, &mpeg2->sequence.matrices,
			sizeof(mpeg2->sequence.matrices));
	kavc_writer_init(&writer, b->stream);
	for (block = 0; block < 6; block++) {
		/* The DC does not change. */
		if (intra)
			kavc_put_bits(&writer, block < 4 ? 3 : 2,
				      block < 4 ? 4 : 0);
		draw_block(seed, &writer,
			   mpeg2->sequence.matrices.weights[intra], 2 * code,
			   intra, b->wanted[block]);
	}
	kavc_bits_init(bits, b->stream, sizeof(b->stream) - KAVC_BITS_PADDING);
	memset(mpeg2->base.blocks, 0, sizeof(b->wanted));
	if (intra)
		read_intra_blocks(mpeg2);
	else
		read_inter_blocks(mpeg2, 63);
	KUNIT_ASSERT_EQ(test, bits->position,
			kavc_bits_written(&writer, b->stream));
	KAVC_ASSERT_SAME(test, mpeg2->base.blocks, b->wanted, sizeof(b->wanted),
			 "intra %d", intra);
}

static void blocks_are_dequantised_exactly(struct kunit *test)
{
	struct kavc_mpeg2_decoder *mpeg2 =
		kavc_test_alloc_aligned(test, sizeof(*mpeg2));
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	u64 seed = 1;
	int round;

	kavc_build_level_lookup(&mpeg2->levels[0], &kavc_mpeg2_table_zero);
	kavc_build_small_lookup(&mpeg2->dc_sizes[0], kavc_mpeg2_luma_dc_sizes,
				KAVC_MPEG2_DC_SIZES);
	kavc_build_small_lookup(&mpeg2->dc_sizes[1], kavc_mpeg2_chroma_dc_sizes,
				KAVC_MPEG2_DC_SIZES);
	for (round = 0; round < 500; round++)
		check_macroblock(test, mpeg2, b, &seed);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(tables_fit_their_lookups),
	KUNIT_CASE(blocks_are_dequantised_exactly),
	{},
};

static struct kunit_suite mpeg2_rules_suite = {
	.name = "kavc-mpeg2-rules",
	.test_cases = cases,
};

kunit_test_suite(mpeg2_rules_suite);
