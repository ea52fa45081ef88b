// SPDX-License-Identifier: GPL-2.0
/* Prices against the bits that the entropy coders write. */
#include "codec/h264/enc/cavlc_block.h"
#include "codec/h264/enc/entropy.h"
#include "kunit/codec/harness.h"

#define QP 28
#define MBS 1500

/* A P picture of one macroblock, which is drawn and written again and again. */
struct bench {
	struct kavc_enc_picture picture;
	struct kavc_entropy entropy;
	struct kavc_bin_counts history;
	struct kavc_mb mb;
	s16 queue[KAVC_QUEUED_PER_MB];
	u8 bytes[KAVC_MB_OVERRUN];
	u64 seed;
};

/* Each step up is taken two times in @odds. */
static int draw_size(u64 *seed, int odds)
{
	int size = 0;

	while (kavc_test_draw(seed, 1, odds) <= 2)
		size++;
	return kavc_test_one_in(seed, 2) ? size : -size;
}

/* Levels thin out along the scan. Returns their price. */
static int draw_block(struct bench *b, s16 *entry, int kind)
{
	const struct kavc_level_prices *prices =
		&b->picture.prices.levels[kind];
	int count = kind == KAVC_KIND_LUMA8 ? 64 : 16, price = 0, n;
	u64 mask = 0;

	for (n = 0; n < count; n++) {
		int place = kavc_scan_of(count)[n];
		int level = draw_size(&b->seed,
				      4 + n * n * 256 / count / count);

		level = n ? level : level ?: 1;
		entry[KAVC_QUEUED_MASK + place] = level;
		if (!level)
			continue;
		mask |= BIT_ULL(n);
		price += prices->place[place] +
			 prices->size[kavc_min(kavc_abs(level), 15)];
	}
	kavc_store64(entry, mask);
	return price + prices->end[kavc_mask_length(mask)];
}

static int draw_luma(struct bench *b, int kind)
{
	const struct kavc_prices *prices = &b->picture.prices;
	bool large = kind == KAVC_KIND_LUMA8;
	int price = prices->transform8[0][large] + prices->qp_delta[0], i;
	s16 *entry = b->queue;
	u64 mask = 0;

	b->mb.flags = large ? KAVC_MB_TRANSFORM8 : 0;
	b->mb.coded = KAVC_CODED_LUMA;
	b->mb.cbp = 15;
	for (i = 0; i < 16; i++) {
		if (!large || !(i % 4)) {
			price += draw_block(b, entry, kind);
			mask = kavc_load64(entry);
			entry += KAVC_QUEUED_MASK + (large ? 64 : 16);
		}
		price += prices->empty_block[kind];
		b->mb.total_coeff[kavc_nested_block(i)] = kavc_count_bits(
			large ? kavc_dealt_mask(mask, i % 4) : mask);
	}
	return price + 4 * prices->cbp_luma[0][1];
}

/* With luma levels of that @kind, or with none if it is negative. */
static int draw_mb(struct bench *b, int kind)
{
	const struct kavc_prices *prices = &b->picture.prices;
	union kavc_mv mv = { .x = 3 * draw_size(&b->seed, 3) / 2,
			     .y = draw_size(&b->seed, 5) };
	int ref_idx = kavc_min(kavc_abs(draw_size(&b->seed, 6)), 3);
	int price = prices->skip[0][0] + prices->type[0] +
		    prices->ref_idx[ref_idx] + kavc_mvd_price(prices, 0, mv.x) +
		    kavc_mvd_price(prices, 1, mv.y) +
		    prices->cbp_chroma[0][0][0];
	int i;

	memset(&b->mb, 0, sizeof(b->mb));
	b->mb.slice.type = KAVC_SLICE_P;
	b->mb.qp[0] = QP;
	memset(b->mb.ref_idx[0], ref_idx, 4);
	memset(b->mb.ref_idx[1], KAVC_REF_UNUSED, 4);
	kavc_mb_set_mv(&b->mb, 0, 0, 0, 4, 4, mv);
	if (kind >= 0)
		return price + draw_luma(b, kind);
	/* Without neighbours, each empty quadrant has its own context. */
	for (i = 0; i < 4; i++)
		price += prices->cbp_luma[i][0];
	return price;
}

/* Returns its bits. Nothing reads them, so each goes over the last. */
static int write_mb(struct bench *b)
{
	struct kavc_entropy *entropy = &b->entropy;
	int before;

	entropy->levels = b->queue;
	if (!b->picture.cabac) {
		kavc_writer_init(&entropy->bits, b->bytes);
		kavc_test_run(kavc_cpu_best(), kavc_h264_cavlc_write, entropy,
			      &b->picture, 0, 0, 1);
		return kavc_bits_written(&entropy->bits, b->bytes);
	}
	entropy->cabac.output.next = b->bytes;
	before = kavc_cabac_bits(&entropy->cabac, b->bytes);
	kavc_test_run(kavc_cpu_best(), kavc_h264_cabac_write, entropy,
		      &b->picture, 0, 0, 1);
	return kavc_cabac_bits(&entropy->cabac, b->bytes) - before;
}

/* Returns the price in percent of the bits. */
static int code_picture(struct bench *b, int kind)
{
	struct kavc_cabac_writer *cabac = &b->entropy.cabac;
	int set = kavc_h264_choose_cabac_set(&b->history, QP);
	u32 price = 0, bits = 0, i;

	if (b->picture.cabac)
		kavc_h264_price_cabac(&b->picture.prices, KAVC_SLICE_P, 4,
				      &b->history, set, QP);
	else
		kavc_h264_price_cavlc(&b->picture.prices, KAVC_SLICE_P, 4);
	kavc_cabac_begin(cabac, b->bytes);
	memset(&cabac->counts, 0, sizeof(cabac->counts));
	for (i = 0; i < KAVC_CABAC_CONTEXTS; i++)
		cabac->states[i] = kavc_cabac_first_state(set, i, QP);
	for (i = 0; i < MBS; i++) {
		price += draw_mb(b, kind);
		bits += write_mb(b);
	}
	kavc_h264_learn_bins(&b->history, &cabac->counts);
	return 100 * (price / KAVC_BIT) / bits;
}

static struct bench *start(struct kunit *test, bool cabac)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));

	b->picture.geometry.width_mbs = 1;
	b->picture.mbs = &b->mb;
	b->picture.type = KAVC_SLICE_P;
	b->picture.ref_count[0] = 4;
	b->picture.cabac = cabac;
	b->picture.transform8 = true;
	b->entropy.limit = b->bytes + sizeof(b->bytes);
	b->entropy.qp = QP;
	kavc_cabac_init_steps(&b->entropy.cabac);
	return b;
}

static const int kinds[] = { -1, KAVC_KIND_LUMA4, KAVC_KIND_LUMA8 };

static void cabac_prices_are_right_after_one_picture(struct kunit *test)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(kinds); i++) {
		struct bench *b = start(test, true);

		code_picture(b, kinds[i]);
		KUNIT_EXPECT_LE_MSG(test,
				    kavc_abs(code_picture(b, kinds[i]) - 100),
				    6, "kind %d", kinds[i]);
	}
}

static void cavlc_prices_are_roughly_right(struct kunit *test)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(kinds); i++)
		KUNIT_EXPECT_LE_MSG(test,
				    kavc_abs(code_picture(start(test, false),
							  kinds[i]) -
					     100),
				    35, "kind %d", kinds[i]);
}

static void the_set_that_fits_the_bins_is_chosen(struct kunit *test)
{
	struct bench *b = start(test, true);
	int set, i;

	for (set = 0; set < KAVC_CABAC_INIT_INTRA; set++) {
		for (i = 0; i < KAVC_CABAC_CONTEXTS; i++) {
			int state = kavc_cabac_first_state(set, i, QP);
			int rare = kavc_h264_range_lps[state / 2][0];

			b->history.of[i][state & 1] = 288 - rare;
			b->history.of[i][!(state & 1)] = rare;
		}
		KUNIT_EXPECT_EQ(test,
				kavc_h264_choose_cabac_set(&b->history, QP),
				set);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(cabac_prices_are_right_after_one_picture),
	KUNIT_CASE(cavlc_prices_are_roughly_right),
	KUNIT_CASE(the_set_that_fits_the_bins_is_chosen),
	{},
};

static struct kunit_suite prices_suite = {
	.name = "kavc-prices",
	.test_cases = cases,
};

kunit_test_suite(prices_suite);
