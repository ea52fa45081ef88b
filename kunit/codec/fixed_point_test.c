// SPDX-License-Identifier: GPL-2.0
/* Logarithms and powers against a logarithm found by squaring. */
#include "codec/core/fixed_point.h"
#include "kunit/codec/harness.h"

/* 0.6 percent, in 4096ths of a doubling. */
#define TOLERANCE 36

static int log2_q12(u64 value)
{
	int result = 63 - __builtin_clzll(value), bit;
	u64 mantissa = value << (63 - result) >> 33;

	for (bit = 0; bit < 12; bit++) {
		mantissa = mantissa * mantissa >> 30;
		result = 2 * result + (mantissa >> 31);
		mantissa >>= mantissa >> 31;
	}
	return result;
}

static void logarithms_are_near_and_never_fall(struct kunit *test)
{
	int last = 0, shift;
	u64 value;

	KUNIT_EXPECT_EQ(test, kavc_log2_q8(0), 0);
	KUNIT_EXPECT_EQ(test, kavc_log2_q8(~0ULL), 64 * 256);
	for (shift = 0; shift < 64; shift++)
		KUNIT_ASSERT_EQ(test, kavc_log2_q8(BIT_ULL(shift)),
				256 * shift);
	for (value = 1; value < BIT_ULL(63); value += 1 + (value >> 9)) {
		int got = kavc_log2_q8(value);

		/* Half a 256th is lost in rounding. */
		KUNIT_ASSERT_LE(test, kavc_abs(16 * got - log2_q12(value)),
				TOLERANCE + 8);
		KUNIT_ASSERT_GE(test, got, last);
		last = got;
	}
}

static void powers_are_near_and_always_rise(struct kunit *test)
{
	const u64 value = BIT_ULL(47) - 1;
	int exponent;
	u64 last = 0;

	for (exponent = -30 * 256; exponent < 17 * 256; exponent++) {
		u64 got = kavc_scale_exp2(value, exponent);

		KUNIT_ASSERT_LE(test,
				kavc_abs(log2_q12(got) - log2_q12(value) -
					 16 * exponent),
				TOLERANCE);
		KUNIT_ASSERT_GT(test, got, last);
		last = got;
	}
	KUNIT_EXPECT_EQ(test, kavc_scale_exp2(1234, 0), 1234);
	KUNIT_EXPECT_EQ(test, kavc_scale_exp2(3, 40 * 256), 3ULL << 40);
	KUNIT_EXPECT_EQ(test, kavc_scale_exp2(value, -100 * 256), 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(logarithms_are_near_and_never_fall),
	KUNIT_CASE(powers_are_near_and_always_rise),
	{},
};

static struct kunit_suite fixed_point_suite = {
	.name = "kavc-fixed-point",
	.test_cases = cases,
};

kunit_test_suite(fixed_point_suite);
