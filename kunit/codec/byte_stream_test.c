// SPDX-License-Identifier: GPL-2.0
/* Start codes and emulation prevention (7.4.1). */
#include "codec/h264/enc/byte_stream.h"
#include "kunit/codec/harness.h"

#define MAX_BYTES 100
#define UNIT_BYTES (KAVC_START_CODE_BYTES + KAVC_ESCAPED_BYTES(MAX_BYTES))

struct bench {
	struct kavc_byte_stream stream;
	u8 payload[MAX_BYTES];
	u8 packet[2 * UNIT_BYTES];
};

static bool add_unit(struct bench *b, const u8 *payload, int size)
{
	struct kavc_bit_writer writer;
	int i;

	kavc_h264_begin_nal(&b->stream, &writer);
	for (i = 0; i < size; i++)
		kavc_put_bits(&writer, 8, payload[i]);
	return kavc_h264_end_nal(&b->stream, writer.next);
}

static bool write_unit(struct bench *b, const u8 *payload, int size,
		       int capacity)
{
	b->stream = (struct kavc_byte_stream){ b->packet, capacity };
	return add_unit(b, payload, size);
}

static void only_the_four_sequences_are_escaped(struct kunit *test)
{
	static const u8 payload[] = { 9, 0, 0, 0, 0, 1, 0, 0, 2,
				      0, 0, 3, 0, 0, 4, 0, 1 };
	static const u8 wanted[] = { 0, 0, 0, 1, 9, 0, 0, 3, 0, 0, 3, 1, 0,
				     0, 3, 2, 0, 0, 3, 3, 0, 0, 4, 0, 1 };
	struct bench *b = kavc_test_alloc(test, sizeof(*b));

	KUNIT_EXPECT_FALSE(test, write_unit(b, payload, sizeof(payload),
					    sizeof(wanted) - 1));
	KUNIT_EXPECT_EQ(test, b->stream.size, 0);
	KUNIT_ASSERT_TRUE(test, write_unit(b, payload, sizeof(payload),
					   sizeof(wanted)));
	KUNIT_ASSERT_EQ(test, b->stream.size, sizeof(wanted));

	b->stream.capacity *= 2;
	KUNIT_ASSERT_TRUE(test, add_unit(b, payload, sizeof(payload)));
	KAVC_ASSERT_SAME(test, b->packet, wanted, sizeof(wanted), "first");
	KAVC_ASSERT_SAME(test, b->packet + sizeof(wanted), wanted,
			 sizeof(wanted), "second");
}

static int count_in_pieces(const struct bench *b, u64 *seed)
{
	struct kavc_escape_count count = { b->payload };
	int end = 0;

	while (end < MAX_BYTES) {
		end = kavc_min(end + kavc_test_draw(seed, 0, 30), MAX_BYTES);
		kavc_h264_count_escapes(&count, b->payload + end);
	}
	return count.escapes;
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
		KUNIT_ASSERT_TRUE(test, write_unit(b, b->payload, MAX_BYTES,
						   UNIT_BYTES));
		KUNIT_ASSERT_EQ(test, b->stream.size,
				KAVC_START_CODE_BYTES + MAX_BYTES +
					count_in_pieces(b, &seed));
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

/* Long enough for every loop to yield, at each phase of the pattern. */
static void a_long_unit_is_escaped_throughout(struct kunit *test)
{
	const int triples = KAVC_BYTES_PER_YIELD / 3 + 1000;
	const size_t capacity = KAVC_START_CODE_BYTES + 4 * triples;
	struct kavc_byte_stream stream = { kavc_test_alloc(test, capacity),
					   capacity };
	u8 *unit = stream.packet + KAVC_START_CODE_BYTES;
	int i, wrong = 0;

	for (i = 0; i < triples; i++)
		unit[3 * i + 2] = 1 + i % 3;
	KUNIT_ASSERT_TRUE(test, kavc_h264_end_nal(&stream, unit + 3 * triples));
	KUNIT_ASSERT_EQ(test, stream.size, capacity);
	for (i = 0; i < triples; i++, unit += 4)
		wrong += unit[0] || unit[1] || unit[2] != 3 ||
			 unit[3] != 1 + i % 3;
	KUNIT_EXPECT_EQ(test, wrong, 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(only_the_four_sequences_are_escaped),
	KUNIT_CASE(random_units_unescape_to_their_payload),
	KUNIT_CASE(a_long_unit_is_escaped_throughout),
	{},
};

static struct kunit_suite byte_stream_suite = {
	.name = "kavc-byte-stream",
	.test_cases = cases,
};

kunit_test_suite(byte_stream_suite);
