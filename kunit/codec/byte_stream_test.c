// SPDX-License-Identifier: GPL-2.0
/* Start codes and emulation prevention (7.4.1). */
#include "codec/h264/enc/byte_stream.h"
#include "kunit/codec/harness.h"

#define MAX_BYTES 100

struct bench {
	struct kavc_byte_stream stream;
	u8 payload[MAX_BYTES];
	u8 staged[MAX_BYTES + KAVC_WRITER_SLACK];
	u8 packet[KAVC_START_CODE_BYTES + KAVC_ESCAPED_BYTES(MAX_BYTES)];
};

/* Flushes after every @period half bytes. */
static void write_unit(struct bench *b, const u8 *payload, int size, int period)
{
	int i;

	b->stream = (struct kavc_byte_stream){ .staged = b->staged,
					       .packet = b->packet };
	kavc_h264_begin_nal(&b->stream);
	for (i = 0; i < 2 * size; i++) {
		kavc_put_bits(&b->stream.writer, 4,
			      payload[i / 2] >> (i & 1 ? 0 : 4) & 15);
		if (i % period == period - 1)
			kavc_h264_flush_nal(&b->stream);
	}
	kavc_h264_flush_nal(&b->stream);
}

static void only_the_four_sequences_are_escaped(struct kunit *test)
{
	static const u8 payload[] = { 9, 0, 0, 0, 0, 1, 0, 0, 2,
				      0, 0, 3, 0, 0, 4, 0, 1 };
	static const u8 wanted[] = { 0, 0, 0, 1, 9, 0, 0, 3, 0, 0, 3, 1, 0,
				     0, 3, 2, 0, 0, 3, 3, 0, 0, 4, 0, 1 };
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	int period;

	for (period = 1; period < 40; period++) {
		write_unit(b, payload, sizeof(payload), period);
		KUNIT_ASSERT_EQ(test, b->stream.size, sizeof(wanted));
		KAVC_ASSERT_SAME(test, b->packet, wanted, sizeof(wanted),
				 "period %d", period);
	}
}

static void random_units_unescape_to_their_payload(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	u64 seed = 1;
	int round, i;

	for (round = 0; round < 1000; round++) {
		int zeros = 0, size = 0;

		for (i = 0; i < MAX_BYTES; i++)
			b->payload[i] = kavc_test_one_in(&seed, 1 + round % 9) ?
						0 :
						kavc_test_draw(&seed, 1, 5);
		write_unit(b, b->payload, MAX_BYTES,
			   kavc_test_draw(&seed, 1, 200));
		KUNIT_ASSERT_LE(test, b->stream.size, sizeof(b->packet));
		for (i = KAVC_START_CODE_BYTES; i < b->stream.size; i++) {
			u8 byte = b->packet[i];

			KUNIT_ASSERT_FALSE(test, zeros == 2 && byte < 3);
			if (zeros < 2 || byte != 3)
				KUNIT_ASSERT_EQ(test, byte, b->payload[size++]);
			zeros = byte ? 0 : zeros + 1;
		}
		KUNIT_ASSERT_EQ(test, size, MAX_BYTES);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(only_the_four_sequences_are_escaped),
	KUNIT_CASE(random_units_unescape_to_their_payload),
	{},
};

static struct kunit_suite byte_stream_suite = {
	.name = "kavc-byte-stream",
	.test_cases = cases,
};

kunit_test_suite(byte_stream_suite);
