// SPDX-License-Identifier: GPL-2.0
/* Scans, scaling factors and chroma QP against 8.5.6 to 8.5.9. */
#include "codec/h264/common/tables.h"
#include "kunit/codec/harness.h"

static void expect_zigzag(struct kunit *test, const u8 *scan, int size)
{
	int diagonal, i;

	for (diagonal = 0; diagonal < 2 * size - 1; diagonal++) {
		for (i = 0; i <= diagonal; i++) {
			int y = diagonal & 1 ? i : diagonal - i;
			int x = diagonal - y;

			if (x >= size || y >= size)
				continue;
			KUNIT_EXPECT_EQ(test, *scan, size * x + y);
			scan++;
		}
	}
}

static void frame_scans_are_zigzags(struct kunit *test)
{
	expect_zigzag(test, kavc_h264_scan4[0], 4);
	expect_zigzag(test, kavc_h264_scan8[0], 8);
}

static void expect_columns_in_order(struct kunit *test, const u8 *scan,
				    int size)
{
	u8 next_row[8] = {};
	int i;

	for (i = 0; i < size * size; i++) {
		KUNIT_ASSERT_LT(test, scan[i], size * size);
		KUNIT_EXPECT_EQ(test, scan[i] % size, next_row[scan[i] / size]);
		next_row[scan[i] / size]++;
	}
}

static void field_scans_go_down_each_column(struct kunit *test)
{
	expect_columns_in_order(test, kavc_h264_scan4[1], 4);
	expect_columns_in_order(test, kavc_h264_scan8[1], 8);
}

/* The quantiser's MF times normAdjust undoes the transform's gain. */
static void factors4_invert_the_quantiser(struct kunit *test)
{
	/* By the number of odd coordinates. */
	static const u16 mf[3][6] = {
		{ 13107, 11916, 10082, 9362, 8192, 7282 },
		{ 8066, 7490, 6554, 5825, 5243, 4559 },
		{ 5243, 4660, 4194, 3647, 3355, 2893 },
	};
	static const u8 gain[3] = { 16, 20, 25 };
	int qp, at;

	for (qp = 0; qp < 6; qp++) {
		for (at = 0; at < 16; at++) {
			int odd = at / 4 % 2 + at % 2;
			int product = mf[odd][qp] * gain[odd];

			KUNIT_EXPECT_EQ(test, kavc_h264_norm_adjust4(qp, at),
					((1 << 21) + product / 2) / product);
		}
	}
}

static int kind8(int i, int j)
{
	if (i % 4 == 0 && j % 4 == 0)
		return 0;
	if (i % 2 == 1 && j % 2 == 1)
		return 1;
	if (i % 4 == 2 && j % 4 == 2)
		return 2;
	if ((i % 4 == 0 && j % 2 == 1) || (i % 2 == 1 && j % 4 == 0))
		return 3;
	if ((i % 4 == 0 && j % 4 == 2) || (i % 4 == 2 && j % 4 == 0))
		return 4;
	return 5;
}

static void factors8_follow_the_standard(struct kunit *test)
{
	static const u8 by_kind[6][6] = {
		{ 20, 22, 26, 28, 32, 36 }, { 18, 19, 23, 25, 28, 32 },
		{ 32, 35, 42, 45, 51, 58 }, { 19, 21, 24, 26, 30, 34 },
		{ 25, 28, 33, 35, 40, 46 }, { 24, 26, 31, 33, 38, 43 },
	};
	int qp, at;

	for (qp = 0; qp < 6; qp++)
		for (at = 0; at < 64; at++)
			KUNIT_EXPECT_EQ(test, kavc_h264_norm_adjust8(qp, at),
					by_kind[kind8(at % 8, at / 8)][qp]);
}

static void chroma_qp_is_clipped_and_mapped(struct kunit *test)
{
	static const u8 from_30[] = { 29, 30, 31, 32, 32, 33, 34, 34,
				      35, 35, 36, 36, 37, 37, 37, 38,
				      38, 38, 39, 39, 39, 39 };
	int qp, offset;

	for (qp = 0; qp <= KAVC_H264_MAX_QP; qp++) {
		for (offset = -12; offset <= 12; offset++) {
			int index = kavc_clip(qp + offset, 0, 51);

			KUNIT_EXPECT_EQ(test, kavc_h264_chroma_qp(qp, offset),
					index < 30 ? index :
						     from_30[index - 30]);
		}
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(frame_scans_are_zigzags),
	KUNIT_CASE(field_scans_go_down_each_column),
	KUNIT_CASE(factors4_invert_the_quantiser),
	KUNIT_CASE(factors8_follow_the_standard),
	KUNIT_CASE(chroma_qp_is_clipped_and_mapped),
	{},
};

static struct kunit_suite tables_suite = {
	.name = "kavc-tables",
	.test_cases = cases,
};

kunit_test_suite(tables_suite);
