// SPDX-License-Identifier: GPL-2.0
/* Bins against the strings of 9.3.2, and their contexts against Table 9-39. */
#include "codec/h264/enc/binarise.h"
#include "kunit/codec/harness.h"

#define BYPASS (-1)
#define TERMINATE 276
#define MAX_BINS 64

/* Each bin is twice its ctxIdx, plus its value. */
struct kavc_bin_sink {
	s16 bins[MAX_BINS];
	int count;
};

struct bench {
	struct kavc_bin_sink got;
	struct kavc_bin_sink wanted;
};

static void put_bin(struct kavc_bin_sink *sink, int context, int bin)
{
	sink->bins[sink->count++ % MAX_BINS] = 2 * context + bin;
}

static void put_bypass(struct kavc_bin_sink *sink, int count, u32 bins)
{
	/* Too many would overflow the engine, so they spoil the comparison. */
	sink->count += count > 16 || bins >> count;
	while (count--)
		put_bin(sink, BYPASS, bins >> count & 1);
}

static void put_pcm_bin(struct kavc_bin_sink *sink, bool pcm)
{
	put_bin(sink, TERMINATE, pcm);
}

static void compare(struct kunit *test, struct bench *b, const char *name,
		    int value)
{
	KAVC_ASSERT_SAME(test, &b->got, &b->wanted, sizeof(b->got), "%s %d",
			 name, value);
	memset(b, 0, sizeof(*b));
}

/* @increments has a digit or a T for each bin; its last one repeats. */
static void want(struct bench *b, const char *bins, int offset, int around,
		 const char *increments)
{
	for (; *bins; bins++, around = 0, increments += !!increments[1])
		put_bin(&b->wanted,
			*increments == 'T' ?
				TERMINATE :
				offset + around + *increments - '0',
			*bins == '1');
}

static void want_intra(struct bench *b, int offset, int around, int type)
{
	static const char *const strings[] = {
		"0",	   "100000",  "100001",	 "100010",  "100011",
		"1001000", "1001001", "1001010", "1001011", "1001100",
		"1001101", "1001110", "1001111", "101000",  "101001",
		"101010",  "101011",  "1011000", "1011001", "1011010",
		"1011011", "1011100", "1011101", "1011110", "1011111",
		"11",
	};
	bool chroma = strlen(strings[type]) == 7;

	if (offset == 3)
		want(b, strings[type], 3, around,
		     chroma ? "0T34567" : "0T3467");
	else
		want(b, strings[type], offset, 0, chroma ? "0T1223" : "0T123");
}

static void types_follow_their_tables(struct kunit *test)
{
	static const char *const p_types[] = { "000", "011", "010", "001" };
	static const char *const b_types[] = {
		"0",	   "100",     "101",	 "110000",  "110001",
		"110010",  "110011",  "110100",	 "110101",  "110110",
		"110111",  "111110",  "1110000", "1110001", "1110010",
		"1110011", "1110100", "1110101", "1110110", "1110111",
		"1111000", "1111001", "111111",
	};
	static const char *const p_sub_types[] = { "1", "00", "011", "010" };
	static const char *const b_sub_types[] = { "0", "100", "101", "11000" };
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	int type;

	for (type = 0; type <= 25; type++) {
		put_mb_type(&b->got, KAVC_SLICE_I, type % 3, type);
		want_intra(b, 3, type % 3, type);
		put_mb_type(&b->got, KAVC_SLICE_P, type % 3, 5 + type);
		want(b, "1", 14, 0, "0");
		want_intra(b, 17, 0, type);
		put_mb_type(&b->got, KAVC_SLICE_B, type % 3, 23 + type);
		want(b, "111101", 27, type % 3, "0345");
		want_intra(b, 32, 0, type);
		compare(test, b, "intra type", type);
	}
	for (type = 0; type < ARRAY_SIZE(b_types); type++) {
		put_mb_type(&b->got, KAVC_SLICE_B, type % 3, type);
		want(b, b_types[type], 27, type % 3,
		     b_types[type][1] == '1' ? "0345" : "035");
		compare(test, b, "B type", type);
	}
	for (type = 0; type < 4; type++) {
		put_mb_type(&b->got, KAVC_SLICE_P, 2, type);
		want(b, p_types[type], 14, 0,
		     p_types[type][1] == '1' ? "013" : "012");
		put_sub_type(&b->got, KAVC_SLICE_P, type);
		want(b, p_sub_types[type], 21, 0, "012");
		put_sub_type(&b->got, KAVC_SLICE_B, type);
		want(b, b_sub_types[type], 36, 0,
		     b_sub_types[type][1] == '1' ? "0123" : "013");
		compare(test, b, "P or sub type", type);
	}
}

/* Truncated at @most. */
static const char *unary(char *bins, int value, int most)
{
	memset(bins, 0, MAX_BINS);
	memset(bins, '1', kavc_min(value, most));
	if (value < most)
		bins[value] = '0';
	return bins;
}

static void small_elements_are_unary_or_fixed(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	char bins[MAX_BINS];
	int n, bit;

	for (n = 0; n < 16; n++) {
		put_ref_idx(&b->got, n % 4, n);
		want(b, unary(bins, n, MAX_BINS), 54, n % 4, "045");
		put_chroma_mode(&b->got, n % 3, n % 4);
		want(b, unary(bins, n % 4, 3), 64, n % 3, "03");
		compare(test, b, "reference or chroma mode", n);
	}
	for (n = 0; n <= 52; n++) {
		put_qp_delta(&b->got, n % 2, n & 1 ? (n + 1) / 2 : -n / 2);
		want(b, unary(bins, n, MAX_BINS), 60, n % 2, "023");
		compare(test, b, "QP code", n);
	}
	for (n = 0; n < 9 * 9; n++) {
		int predicted = n / 9, rest = n % 9;

		put_intra_mode(&b->got,
			       rest == 8 ? predicted :
					   rest + (rest >= predicted),
			       predicted);
		put_bin(&b->wanted, 68, rest == 8);
		for (bit = 0; rest < 8 && bit < 3; bit++)
			put_bin(&b->wanted, 69, rest >> bit & 1);
		compare(test, b, "intra modes", n);
	}
}

static void want_suffix(struct bench *b, int order, int value)
{
	for (; value >= 1 << order; value -= 1 << order++)
		put_bin(&b->wanted, BYPASS, 1);
	put_bin(&b->wanted, BYPASS, 0);
	while (order--)
		put_bin(&b->wanted, BYPASS, value >> order & 1);
}

static void large_values_have_a_suffix(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	char bins[MAX_BINS];
	int n;

	for (n = 0; n < 1 << 15; n++) {
		int around = n % 3;

		put_escape(&b->got, 0, n);
		want_suffix(b, 0, n);
		compare(test, b, "level suffix", n);

		put_mvd(&b->got, KAVC_CTX_MVD_Y, around, n & 1 ? -n : n);
		want(b, unary(bins, n, 9), 47, around, "03456");
		if (n >= 9)
			want_suffix(b, 3, n - 9);
		if (n)
			put_bin(&b->wanted, BYPASS, n & 1);
		compare(test, b, "difference", n);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(types_follow_their_tables),
	KUNIT_CASE(small_elements_are_unary_or_fixed),
	KUNIT_CASE(large_values_have_a_suffix),
	{},
};

static struct kunit_suite binarise_suite = {
	.name = "kavc-binarise",
	.test_cases = cases,
};

kunit_test_suite(binarise_suite);
