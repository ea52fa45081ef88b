// SPDX-License-Identifier: GPL-2.0
/* Rate control on simulated pictures, whose sizes do not follow its model. */
#include "codec/core/rate_control.h"
#include "kunit/codec/harness.h"

#define FPS 30
#define STARVED_BITS 2000

struct bench {
	struct kavc_encoder_params params;
	struct kavc_rate_control rate;
	struct kavc_source source;
	struct kavc_forecast forecast;
	/* Of a P picture at QP 24. */
	u32 typical_bits;
	/* That as the look-ahead sees it, or 0 if it sees the truth. */
	u32 apparent_bits;
	u32 pictures;
	int attempts;
	int qp;
	u64 seed;
};

static struct bench *start(struct kunit *test, u32 bitrate, u32 gop)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));

	kavc_encoder_defaults(&b->params, KAVC_PRESET_FAST);
	b->params.width = 640;
	b->params.height = 480;
	b->params.frame_rate = (struct kavc_ratio){ FPS, 1 };
	b->params.rate_mode = KAVC_RATE_BITRATE;
	b->params.bitrate = bitrate;
	b->params.gop = gop;
	b->params.low_delay = true;
	b->typical_bits = 40000;
	return b;
}

static void plan(struct bench *b, bool key)
{
	struct kavc_source *source = &b->source;
	u32 gop = b->params.gop;

	source->params = b->params;
	kavc_resolve_params(&source->params);
	source->number = b->pictures++;
	source->kind = key ? KAVC_KEY_PICTURE : KAVC_P_PICTURE;
	b->forecast.first = source->number;
	b->forecast.count = 1;
	b->forecast.to_key = gop ? (gop - b->pictures % gop) % gop : S32_MAX;
	b->forecast.pictures[0] = (struct kavc_outlook){
		.kind = source->kind,
		.complexity = (u64)(b->apparent_bits ?: b->typical_bits) *
			      (key ? 12 : 4),
	};
	kavc_rate_plan(&b->rate, source, source, &b->forecast);
}

/* Six steps of QP halve a size. Returns the bits that go into the stream. */
static u32 code(struct kunit *test, struct bench *b, bool key)
{
	static const u8 sixths[6] = { 64, 57, 51, 45, 40, 36 };
	const struct kavc_quantisation *quantisation = &b->rate.quantisation;
	u64 usual = b->typical_bits / 100 * kavc_test_draw(&b->seed, 70, 130) *
		    (key ? 5 : 1);
	enum kavc_rate_verdict verdict;
	u32 bits;

	plan(b, key);
	b->attempts = 0;
	do {
		KUNIT_ASSERT_LT(test, b->attempts++, 12);
		b->qp = (kavc_mb_level(quantisation, 0) + KAVC_QP_LEVEL / 2) /
			KAVC_QP_LEVEL;
		bits = quantisation->starved ?
			       STARVED_BITS :
			       usual * sixths[b->qp % 6] >> (2 + b->qp / 6);
		verdict = kavc_rate_review(&b->rate, bits, false);
	} while (verdict == KAVC_RATE_RETRY);
	return verdict == KAVC_RATE_DROP ? 0 : bits;
}

/* Returns the bitrate in percent of the target. */
static int run(struct kunit *test, struct bench *b, int seconds)
{
	u32 gop = b->params.gop ?: U32_MAX;
	u64 sum = 0;
	int i;

	for (i = 0; i < seconds * FPS; i++)
		sum += code(test, b, b->pictures % gop == 0);
	return div_u64(div_u64(100 * sum, seconds) + b->params.bitrate / 2,
		       b->params.bitrate);
}

static void ten_seconds_land_on_the_target(struct kunit *test)
{
	static const u32 gops[] = { 0, 1, 2, 10, 30, 250 };
	u32 bitrate;
	int i;

	for (bitrate = 500000; bitrate <= 8000000; bitrate *= 2)
		for (i = 0; i < ARRAY_SIZE(gops); i++)
			KUNIT_EXPECT_LE_MSG(test,
					    kavc_abs(run(test,
							 start(test, bitrate,
							       gops[i]),
							 10) -
						     100),
					    3, "%u bit/s, GOP %u", bitrate,
					    gops[i]);
}

static void a_new_bitrate_holds_within_a_second(struct kunit *test)
{
	struct bench *b = start(test, 2000000, 0);

	run(test, b, 3);
	b->params.bitrate /= 2;
	KUNIT_EXPECT_LE(test, kavc_abs(run(test, b, 1) - 100), 10);
	b->params.bitrate *= 4;
	KUNIT_EXPECT_LE(test, kavc_abs(run(test, b, 1) - 100), 10);
}

static void a_long_calm_earns_at_most_a_second(struct kunit *test)
{
	struct bench *b = start(test, 1000000, 0);

	b->params.qp_min = 16;
	b->typical_bits = 100;
	run(test, b, 60);
	KUNIT_EXPECT_EQ(test, b->qp, 16);
	b->typical_bits = 40000;
	KUNIT_EXPECT_LE(test, run(test, b, 10), 112);
}

static void the_limits_bind_at_extreme_rates(struct kunit *test)
{
	struct bench *b = start(test, KAVC_ENCODER_MIN_BITRATE, 0);

	b->params.qp_max = 40;
	b->params.frame_rate = (struct kavc_ratio){ U32_MAX, 1 };
	run(test, b, 2);
	KUNIT_EXPECT_EQ(test, b->qp, 40);

	b->params.bitrate = KAVC_ENCODER_MAX_BITRATE;
	b->params.frame_rate = (struct kavc_ratio){ 1, U32_MAX };
	run(test, b, 2);
	KUNIT_EXPECT_EQ(test, b->qp, 0);
}

static void constant_qp_ignores_the_sizes(struct kunit *test)
{
	struct bench *b = start(test, KAVC_ENCODER_MIN_BITRATE, 0);

	b->params.rate_mode = KAVC_RATE_QP;
	b->params.qp_i = 7;
	b->params.qp_p = 9;
	run(test, b, 2);
	KUNIT_EXPECT_EQ(test, b->qp, 9);
	code(test, b, true);
	KUNIT_EXPECT_EQ(test, b->qp, 7);
}

/* Scenes of any complexity, some misjudged. Returns the pictures dropped. */
static int run_buffer(struct kunit *test, struct bench *b)
{
	int size = b->params.vbv_size, fullness = size / 10 * 9, drops = 0, i;

	for (i = 0; i < 20 * FPS; i++) {
		bool key = i % 50 == 0;
		int bits;

		if (kavc_test_one_in(&b->seed, 20)) {
			b->typical_bits = 500
					  << kavc_test_draw(&b->seed, 0, 12);
			b->apparent_bits = b->typical_bits >>
					   kavc_test_draw(&b->seed, 0, 4);
		}
		bits = code(test, b, key);
		KUNIT_ASSERT_LE_MSG(test, bits, fullness, "picture %d", i);
		KUNIT_ASSERT_FALSE(test, key && !bits);
		fullness =
			kavc_min(fullness - bits + b->params.max_bitrate / FPS,
				 size);
		drops += !bits;
	}
	return drops;
}

static void the_buffer_never_underflows(struct kunit *test)
{
	static const enum kavc_rate_mode modes[] = { KAVC_RATE_CBR,
						     KAVC_RATE_BITRATE,
						     KAVC_RATE_QUALITY };
	int round, drops[2] = {};

	for (round = 0; round < 36; round++) {
		struct bench *b = start(test, 100000 << round % 5, 50);
		struct kavc_encoder_params *params = &b->params;

		b->seed = round;
		params->rate_mode = modes[round % 3];
		params->max_bitrate = params->bitrate << !!(round % 3);
		params->vbv_size = params->max_bitrate / 10 *
				   kavc_test_draw_extreme(&b->seed, 1, 20);
		params->qp_max = kavc_test_draw_extreme(&b->seed, 25, 51);
		params->frame_skip = round & 1;
		drops[round & 1] += run_buffer(test, b);
	}
	KUNIT_EXPECT_EQ(test, drops[0], 0);
	KUNIT_EXPECT_GT(test, drops[1], 0);
}

static void a_packet_that_stays_too_large_is_starved(struct kunit *test)
{
	enum kavc_rate_mode mode;

	for (mode = KAVC_RATE_QP; mode <= KAVC_RATE_CBR; mode++) {
		struct bench *b = start(test, KAVC_ENCODER_MAX_BITRATE, 0);

		b->params.rate_mode = mode;
		b->params.qp_i = 0;
		b->params.crf = 0;
		plan(b, true);
		while (!b->rate.quantisation.starved) {
			KUNIT_ASSERT_LT(test, b->attempts++, 12);
			KUNIT_ASSERT_EQ(test,
					kavc_rate_review(&b->rate, 5000000,
							 true),
					KAVC_RATE_RETRY);
		}
		KUNIT_EXPECT_EQ(test,
				kavc_rate_review(&b->rate, STARVED_BITS, false),
				KAVC_RATE_ACCEPT);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(ten_seconds_land_on_the_target),
	KUNIT_CASE(a_new_bitrate_holds_within_a_second),
	KUNIT_CASE(a_long_calm_earns_at_most_a_second),
	KUNIT_CASE(the_limits_bind_at_extreme_rates),
	KUNIT_CASE(constant_qp_ignores_the_sizes),
	KUNIT_CASE(the_buffer_never_underflows),
	KUNIT_CASE(a_packet_that_stays_too_large_is_starved),
	{},
};

static struct kunit_suite rate_control_suite = {
	.name = "kavc-rate-control",
	.test_cases = cases,
};

kunit_test_suite(rate_control_suite);
