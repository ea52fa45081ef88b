// SPDX-License-Identifier: GPL-2.0
/* Start codes (B.2) and emulation prevention (7.4.1), cut at any byte. */
#include "codec/h264/dec/bytestream.h"
#include "kunit/codec/harness.h"
#include "kunit/codec/host.h"

#define UNITS 4
#define MAX_UNIT 80

static const u8 padding[KAVC_BITS_PADDING];

struct bench {
	u8 units[UNITS][MAX_UNIT];
	int sizes[UNITS];
	u8 stream[UNITS * 2 * MAX_UNIT];
	int size;
};

static struct kavc_nal new_nal(struct kunit *test, u32 capacity)
{
	return (struct kavc_nal){
		.data = kavc_test_alloc(test, capacity + KAVC_BITS_PADDING),
		.capacity = capacity,
	};
}

static void escapes_are_removed(struct kunit *test)
{
	static const u8 stream[] = { 0, 0, 0, 1, 0x65, 0, 0, 3, 0, 0, 3, 1,
				     0, 0, 3, 3, 0,    3, 0, 0, 3, 0, 0, 1 };
	static const u8 unit[] = { 0x65, 0, 0, 0, 0, 1, 0, 0, 3, 0, 3, 0, 0 };
	struct kavc_nal nal = new_nal(test, 64);
	struct kavc_bytestream state = {};
	size_t used = 0;

	KUNIT_EXPECT_EQ(test,
			kavc_split_bytestream(&state, &nal, stream,
					      sizeof(stream), &used),
			KAVC_SPLIT_UNIT_ENDED);
	KUNIT_EXPECT_EQ(test, used, sizeof(stream));
	KUNIT_ASSERT_EQ(test, nal.size, sizeof(unit));
	KUNIT_EXPECT_MEMEQ(test, nal.data, unit, sizeof(unit));
	KUNIT_EXPECT_EQ(test, kavc_nal_type(&nal), 5);
	KUNIT_EXPECT_EQ(test, kavc_nal_ref_idc(&nal), 3);
	KUNIT_EXPECT_FALSE(test, state.stray);
}

static void put_start_code(struct bench *b, u64 *seed)
{
	int zeros = kavc_test_draw(seed, 2, 5);

	while (zeros--)
		b->stream[b->size++] = 0;
	b->stream[b->size++] = 1;
}

/* Some units are mostly zeros, and some have long runs with none. */
static void draw_stream(struct bench *b, u64 *seed)
{
	int unit, i;

	b->size = 0;
	for (unit = 0; unit < UNITS; unit++) {
		int odds = 1 << kavc_test_draw(seed, 1, 5), zeros = 0;

		put_start_code(b, seed);
		b->sizes[unit] = kavc_test_draw(seed, 1, MAX_UNIT);
		for (i = 0; i < b->sizes[unit]; i++) {
			u8 byte = kavc_test_draw(seed, 1, zeros ? 4 : 255);

			if (i + 1 < b->sizes[unit] &&
			    kavc_test_one_in(seed, zeros ? 2 : odds))
				byte = 0;
			if (zeros == 2 && byte <= 3) {
				b->stream[b->size++] = 3;
				zeros = 0;
			}
			zeros = byte ? 0 : zeros + 1;
			b->stream[b->size++] = byte;
			b->units[unit][i] = byte;
		}
	}
	put_start_code(b, seed);
}

/* The capacity starts small and grows by the byte, to meet every boundary. */
static void check_split(struct kunit *test, const struct bench *b,
			struct kavc_nal nal, u64 *seed)
{
	int longest = 1 << kavc_test_draw(seed, 0, 9), unit = 0;
	struct kavc_bytestream state = {};
	size_t used = 0;

	nal.capacity = kavc_test_draw(seed, 1, MAX_UNIT);
	while (used < b->size) {
		size_t end = kavc_min(used + kavc_test_draw(seed, 1, longest),
				      b->size);
		enum kavc_split_stop stop = kavc_split_bytestream(&state, &nal,
								  b->stream,
								  end, &used);

		KUNIT_ASSERT_LE(test, used, end);
		KUNIT_ASSERT_LE(test, nal.size, nal.capacity);
		KAVC_ASSERT_SAME(test, nal.data + nal.size, padding,
				 sizeof(padding), "padding");
		if (stop == KAVC_SPLIT_NO_ROOM) {
			KUNIT_ASSERT_LT(test, nal.capacity, MAX_UNIT + 2);
			nal.capacity++;
		} else if (stop == KAVC_SPLIT_UNIT_ENDED) {
			KUNIT_ASSERT_LT(test, unit, UNITS);
			KUNIT_ASSERT_EQ(test, nal.size, b->sizes[unit]);
			KAVC_ASSERT_SAME(test, nal.data, b->units[unit],
					 nal.size, "unit %d", unit);
			nal.size = 0;
			unit++;
		}
	}
	KUNIT_ASSERT_EQ(test, unit, UNITS);
	KUNIT_ASSERT_FALSE(test, state.stray);
}

static void units_survive_any_cut(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	struct kavc_nal nal = new_nal(test, MAX_UNIT + 2);
	u64 seed = 1;
	int round;

	for (round = 0; round < 1000; round++) {
		draw_stream(b, &seed);
		check_split(test, b, nal, &seed);
	}
}

static void bytes_outside_a_unit_are_noted(struct kunit *test)
{
	static const u8 stream[] = { 0, 0, 1, 9, 0xf0, 0, 0, 0, 7, 0, 0, 1 };
	struct kavc_bytestream state = {};
	size_t used = 0;

	KUNIT_EXPECT_EQ(test,
			kavc_split_bytestream(&state, NULL, stream,
					      sizeof(stream), &used),
			KAVC_SPLIT_UNIT_ENDED);
	KUNIT_EXPECT_FALSE(test, state.stray);
	KUNIT_EXPECT_EQ(test,
			kavc_split_bytestream(&state, NULL, stream,
					      sizeof(stream), &used),
			KAVC_SPLIT_INPUT_USED);
	KUNIT_EXPECT_TRUE(test, state.stray);
	KUNIT_EXPECT_TRUE(test, state.inside);
}

static void a_unit_grows_up_to_its_limit(struct kunit *test)
{
	static const u8 stream[] = { 0, 0, 1, 0x68, 0xce };
	struct kavc_bytestream state = {};
	struct kavc_nal nal = {};
	size_t used = 0;
	int result;

	KUNIT_EXPECT_EQ(test,
			kavc_split_bytestream(&state, &nal, stream,
					      sizeof(stream), &used),
			KAVC_SPLIT_NO_ROOM);
	KUNIT_EXPECT_EQ(test, used, 3);
	KUNIT_ASSERT_EQ(test, kavc_nal_grow(test->priv, &nal, 20000), 0);
	kavc_split_bytestream(&state, &nal, stream, sizeof(stream), &used);
	do {
		result = kavc_nal_grow(test->priv, &nal, 20000);
	} while (!result);
	KUNIT_EXPECT_EQ(test, result, -E2BIG);
	KUNIT_EXPECT_EQ(test, nal.capacity, 20000);
	KUNIT_EXPECT_EQ(test, nal.size, 2);
	KUNIT_EXPECT_MEMEQ(test, nal.data, stream + 3, 2);
	kavc_nal_free(test->priv, &nal);
}

static void a_reader_ends_at_the_stop_bit(struct kunit *test)
{
	static const u8 stream[] = "\0\0\1\x41\x9a\x28\0\0\3\0\0\3";
	struct kavc_nal nal = new_nal(test, 16);
	struct kavc_bytestream state = {};
	struct kavc_bit_reader bits;
	size_t used = 0, size;

	kavc_split_bytestream(&state, &nal, stream, 4, &used);
	kavc_nal_open_reader(&bits, &nal);
	KUNIT_EXPECT_FALSE(test, kavc_bits_ok(&bits));

	/* With and without cabac_zero_words. */
	for (size = 6; size < sizeof(stream); size += 3) {
		kavc_split_bytestream(&state, &nal, stream, size, &used);
		kavc_nal_open_reader(&bits, &nal);
		KUNIT_EXPECT_EQ(test, kavc_read_bits(&bits, 12), 0x9a2);
		KUNIT_EXPECT_EQ(test, bits.position, bits.end);
	}
}

/* Or the outcome would depend on which buffer a unit happened to get. */
static void a_unit_is_cut_alike_in_any_buffer(struct kunit *test)
{
	u8 stream[MAX_UNIT];
	u32 capacity, piece;

	memset(stream, 7, sizeof(stream));
	for (capacity = 50; capacity < 60; capacity++) {
		struct kavc_nal nal = new_nal(test, capacity);

		for (piece = 1; piece < 20; piece++) {
			struct kavc_bytestream state = { .max_room = 50,
							 .inside = true };
			size_t used = 0;

			nal.size = 0;
			while (kavc_split_bytestream(&state, &nal, stream,
						     used + piece, &used) ==
			       KAVC_SPLIT_INPUT_USED)
				KUNIT_ASSERT_LE(test, used, 50);
			KUNIT_ASSERT_EQ(test, nal.size, 48);
		}
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(escapes_are_removed),
	KUNIT_CASE(units_survive_any_cut),
	KUNIT_CASE(bytes_outside_a_unit_are_noted),
	KUNIT_CASE(a_unit_grows_up_to_its_limit),
	KUNIT_CASE(a_reader_ends_at_the_stop_bit),
	KUNIT_CASE(a_unit_is_cut_alike_in_any_buffer),
	{},
};

static struct kunit_suite bytestream_suite = {
	.name = "kavc-bytestream",
	.init = kavc_test_create_host,
	.exit = kavc_test_destroy_host,
	.test_cases = cases,
};

kunit_test_suite(bytestream_suite);
