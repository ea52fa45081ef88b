// SPDX-License-Identifier: GPL-2.0
/* Joining and stuffing bands, against doing so a bit at a time. */
#include "codec/jpeg/enc/packet.h"
#include "kunit/codec/harness.h"

#define BANDS 3
#define RUNS 4
#define RUN_BITS 400
#define BAND_BYTES (RUNS * RUN_BITS / 8)
#define PACKET_BYTES (BANDS * (2 * BAND_BYTES + 4 * RUNS) + 4)
#define UNTOUCHED 0x55

struct bench {
	struct kavc_jpeg_band band;
	struct kavc_jpeg_packet packet;
	u8 bits[BAND_BYTES + KAVC_WRITER_SLACK];
	u8 got[PACKET_BYTES + KAVC_JPEG_PACKET_SLACK + 1];
	u8 wanted[PACKET_BYTES];
	int size;
	int pending;
	int restarts;
};

static void model_bit(struct bench *b, bool bit)
{
	b->wanted[b->size] = b->wanted[b->size] << 1 | bit;
	b->pending = (b->pending + 1) % 8;
	if (!b->pending && b->wanted[b->size++] == 0xff)
		b->wanted[b->size++] = 0;
}

static void model_marker(struct bench *b, u8 marker)
{
	while (b->pending)
		model_bit(b, 1);
	b->wanted[b->size++] = 0xff;
	b->wanted[b->size++] = marker;
}

static void draw_band(struct bench *b, u64 *seed)
{
	struct kavc_jpeg_band *band = &b->band;
	int runs = kavc_test_draw(seed, 1, RUNS), bits;
	int odds = 1 << kavc_test_draw(seed, 1, 8);

	band->buffer = b->bits;
	band->limit = b->bits + BAND_BYTES;
	band->restart_count = 0;
	kavc_writer_init(&band->writer, b->bits);
	while (runs--) {
		for (bits = kavc_test_draw_extreme(seed, 0, RUN_BITS); bits;
		     bits--) {
			bool bit = !kavc_test_one_in(seed, odds);

			kavc_put_flag(&band->writer, bit);
			model_bit(b, bit);
		}
		if (runs) {
			kavc_jpeg_mark_restart(band);
			model_marker(b, KAVC_JPEG_RST0 + b->restarts++ % 8);
		}
	}
}

static void join(struct kunit *test, struct bench *b, u64 seed, int limit)
{
	int i;

	memset(b, 0, sizeof(*b));
	memset(b->got, UNTOUCHED, sizeof(b->got));
	b->packet = (struct kavc_jpeg_packet){ b->got, b->got + limit, b->got };
	for (i = 0; i < BANDS; i++) {
		draw_band(b, &seed);
		kavc_jpeg_append_band(&b->packet, &b->band);
	}
	kavc_jpeg_end_packet(&b->packet);
	model_marker(b, KAVC_JPEG_EOI);

	KUNIT_ASSERT_EQ(test, b->packet.too_large, b->size > limit);
	KUNIT_ASSERT_LE(test, b->packet.next - b->got,
			limit + KAVC_JPEG_PACKET_SLACK);
	KUNIT_ASSERT_EQ(test, b->got[limit + KAVC_JPEG_PACKET_SLACK],
			UNTOUCHED);
	if (b->packet.too_large)
		return;
	KUNIT_ASSERT_EQ(test, b->packet.next - b->got, b->size);
	KAVC_ASSERT_SAME(test, b->got, b->wanted, b->size, "limit %d", limit);
}

static void bands_are_joined_up_to_the_limit(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	u64 seed;

	for (seed = 1; seed <= 200; seed++) {
		join(test, b, seed, PACKET_BYTES);
		join(test, b, seed, b->size);
		join(test, b, seed, b->size - 1);
		join(test, b, seed, (int)seed % b->size);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(bands_are_joined_up_to_the_limit),
	{},
};

static struct kunit_suite packet_suite = {
	.name = "kavc-jpeg-packet",
	.test_cases = cases,
};

kunit_test_suite(packet_suite);
