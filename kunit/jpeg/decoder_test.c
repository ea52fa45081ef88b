// SPDX-License-Identifier: GPL-2.0
/* The promises of decoder.h for JPEG, on a picture that is written out here. */
#include "codec/include/decoder.h"
#include "kunit/codec/harness.h"
#include "kunit/codec/host.h"

#define WIDTH 9
#define HEIGHT 3
#define STRIDE 32
#define UNTOUCHED 0x55

/*
 * One 4:2:2 MCU of flat blocks, with Annex K's codes. A step of 8 makes a DC
 * level a sample: the differences are 1 and 2 for Y, -1 for Cb, and 3 for Cr.
 */
static const u8 picture[] = {
	/* SOI and DQT. */
	0xff, 0xd8, 0xff, 0xdb, 0, 67, 0, [7 ... 70] = 8,
	/* SOF0. */
	0xff, 0xc0, 0, 17, 8, 0, HEIGHT, 0, WIDTH, 3, 1, 0x21, 0, 2, 0x11, 0, 3,
	0x11, 0,
	/* SOS. */
	0xff, 0xda, 0, 12, 3, 1, 0x00, 2, 0x11, 3, 0x11, 0, 63, 0,
	/* 010 1 1010, 011 10 1010, 01 0 00, 10 11 00, and EOI. */
	0x5a, 0x75, 0x22, 0xcf, 0xff, 0xd9
};

enum {
	LEFT = 129,
	RIGHT = 131,
	CB = 127,
	CR = 131
};

struct bench {
	struct kunit *test;
	struct kavc_decoder *decoder;
	struct kavc_decoder_event event;
	u8 planes[3][HEIGHT + 1][STRIDE];
};

static struct bench *open_bench(struct kunit *test, u32 max_pixels)
{
	struct kavc_decoder_config config = { .codec = KAVC_CODEC_JPEG,
					      .max_pixels = max_pixels };
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	struct kavc_error error;

	b->test = test;
	KUNIT_ASSERT_EQ(test,
			kavc_decoder_create(test->priv, &config, &b->decoder,
					    &error),
			0);
	return b;
}

static enum kavc_event_type settle(struct bench *b)
{
	while (kavc_decoder_run_task(b->decoder))
		;
	kavc_decoder_next_event(b->decoder, &b->event);
	return b->event.type;
}

/* A byte at a time, each with its offset for a cookie. Returns the formats met. */
static int feed(struct bench *b, int size, u64 offset)
{
	int formats = 0, i;

	for (i = 0; i < size; i++) {
		if (settle(b) == KAVC_EVENT_FORMAT) {
			kavc_decoder_release(b->decoder);
			formats++;
		}
		if (settle(b) != KAVC_EVENT_NEED_INPUT)
			break;
		KUNIT_ASSERT_EQ(b->test,
				kavc_decoder_send(b->decoder, picture + i, 1,
						  offset + i),
				1);
	}
	return formats;
}

static void take_frame(struct bench *b, u64 cookie, bool damaged)
{
	KUNIT_ASSERT_EQ(b->test, settle(b), KAVC_EVENT_FRAME);
	KUNIT_EXPECT_EQ(b->test, b->event.frame.cookie, cookie);
	KUNIT_EXPECT_EQ(b->test, b->event.frame.damaged, damaged);
	KUNIT_EXPECT_EQ(b->test, b->event.frame.stats.concealed_mbs, damaged);
	kavc_decoder_release(b->decoder);
}

static void a_frame_comes_out_at_its_last_byte(struct kunit *test)
{
	struct bench *b = open_bench(test, 0);

	KUNIT_EXPECT_EQ(test, feed(b, sizeof(picture), 1000), 1);
	KUNIT_ASSERT_EQ(test, settle(b), KAVC_EVENT_FRAME);
	KUNIT_EXPECT_EQ(test, b->event.format.width, WIDTH);
	KUNIT_EXPECT_EQ(test, b->event.format.chroma, KAVC_CHROMA_422);
	KUNIT_EXPECT_TRUE(test, b->event.format.colour.full_range);
	KUNIT_EXPECT_EQ(test, b->event.frame.stats.bytes, sizeof(picture));
	take_frame(b, 1000, false);
	KUNIT_EXPECT_EQ(test, feed(b, sizeof(picture), 2000), 0);
	take_frame(b, 2000, false);
	KUNIT_EXPECT_TRUE(test, !kavc_decoder_damage(b->decoder));
	kavc_decoder_destroy(b->decoder);
}

static void a_drain_ends_a_picture(struct kunit *test)
{
	struct bench *b = open_bench(test, 0);
	int missing;

	for (missing = 1; missing <= 6; missing++) {
		feed(b, sizeof(picture) - missing, missing);
		kavc_decoder_pause(b->decoder);
		KUNIT_ASSERT_NE(test, settle(b), KAVC_EVENT_FRAME);
		kavc_decoder_drain(b->decoder);
		take_frame(b, missing, missing > 2);
		KUNIT_ASSERT_EQ(test, settle(b), KAVC_EVENT_DRAINED);
		KUNIT_EXPECT_EQ(test,
				kavc_decoder_send(b->decoder, picture, 1, 0),
				0);
		kavc_decoder_release(b->decoder);
	}
	kavc_decoder_destroy(b->decoder);
}

static void a_reset_forgets_all_but_the_format(struct kunit *test)
{
	struct bench *b = open_bench(test, 0);
	int size;

	feed(b, sizeof(picture), 0);
	for (size = 0; size <= sizeof(picture); size++) {
		kavc_decoder_reset(b->decoder);
		feed(b, size, 0);
		kavc_decoder_reset(b->decoder);
		KUNIT_ASSERT_EQ(test, feed(b, sizeof(picture), 7), 0);
		take_frame(b, 7, false);
	}
	kavc_decoder_destroy(b->decoder);
}

static void the_limit_is_on_the_coded_size(struct kunit *test)
{
	struct bench *b = open_bench(test, 16 * 16 - 1);

	KUNIT_EXPECT_EQ(test, feed(b, sizeof(picture), 0), 0);
	KUNIT_EXPECT_EQ(test, settle(b), KAVC_EVENT_FAILED);
	KUNIT_EXPECT_EQ(test, b->event.error, -E2BIG);
	kavc_decoder_reset(b->decoder);
	KUNIT_EXPECT_EQ(test, settle(b), KAVC_EVENT_NEED_INPUT);
	kavc_decoder_destroy(b->decoder);
}

static int copy_out(struct bench *b, enum kavc_layout layout, u32 width,
		    u32 chroma_stride)
{
	const struct kavc_picture to = {
		layout,
		width,
		HEIGHT,
		{ (u8 *)b->planes[0], (u8 *)b->planes[1], (u8 *)b->planes[2] },
		{ STRIDE, chroma_stride, chroma_stride },
	};

	memset(b->planes, UNTOUCHED, sizeof(b->planes));
	return kavc_decoder_copy_out(b->decoder, &to);
}

/* The plane has so many @lines of @bytes, which end in these two. */
static void expect_corner(struct bench *b, int plane, int lines, int bytes,
			  u8 first, u8 second)
{
	const u8 *end = b->planes[plane][lines - 1] + bytes;

	KUNIT_EXPECT_EQ(b->test, end[-2], first);
	KUNIT_EXPECT_EQ(b->test, end[-1], second);
	KUNIT_EXPECT_EQ(b->test, end[0], UNTOUCHED);
	KUNIT_EXPECT_EQ(b->test, b->planes[plane][lines][0], UNTOUCHED);
}

static void odd_sizes_are_copied_to_the_last_sample(struct kunit *test)
{
	struct bench *b = open_bench(test, 0);

	feed(b, sizeof(picture), 0);
	KUNIT_ASSERT_EQ(test, settle(b), KAVC_EVENT_FRAME);
	KUNIT_EXPECT_EQ(test, copy_out(b, KAVC_LAYOUT_I422, WIDTH, STRIDE), 0);
	expect_corner(b, 0, HEIGHT, WIDTH, LEFT, RIGHT);
	expect_corner(b, 1, HEIGHT, 5, CB, CB);
	expect_corner(b, 2, HEIGHT, 5, CR, CR);
	KUNIT_EXPECT_EQ(test, copy_out(b, KAVC_LAYOUT_NV21, WIDTH, STRIDE), 0);
	expect_corner(b, 1, 2, 10, CR, CB);
	KUNIT_EXPECT_EQ(test, copy_out(b, KAVC_LAYOUT_YUYV, WIDTH, 0), 0);
	expect_corner(b, 0, HEIGHT, 2 * WIDTH, RIGHT, CB);
	KUNIT_EXPECT_EQ(test, copy_out(b, KAVC_LAYOUT_YUYV, 16, 0), 0);
	expect_corner(b, 0, HEIGHT, 2 * WIDTH + 2, RIGHT, CR);

	KUNIT_EXPECT_EQ(test, copy_out(b, KAVC_LAYOUT_GREY, WIDTH - 1, 0),
			-EINVAL);
	KUNIT_EXPECT_EQ(test, copy_out(b, KAVC_LAYOUT_NV16, WIDTH, WIDTH),
			-EINVAL);
	KUNIT_EXPECT_EQ(test, copy_out(b, KAVC_LAYOUT_I444, WIDTH, STRIDE),
			-EINVAL);
	KUNIT_EXPECT_EQ(test, copy_out(b, KAVC_LAYOUT_RGB, WIDTH, STRIDE),
			-EINVAL);
	kavc_decoder_destroy(b->decoder);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_frame_comes_out_at_its_last_byte),
	KUNIT_CASE(a_drain_ends_a_picture),
	KUNIT_CASE(a_reset_forgets_all_but_the_format),
	KUNIT_CASE(the_limit_is_on_the_coded_size),
	KUNIT_CASE(odd_sizes_are_copied_to_the_last_sample),
	{},
};

static struct kunit_suite decoder_suite = {
	.name = "kavc-jpeg-decoder",
	.init = kavc_test_create_host,
	.exit = kavc_test_destroy_host,
	.test_cases = cases,
};

kunit_test_suite(decoder_suite);
