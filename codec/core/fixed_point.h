/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Logarithms and powers of two by a parabola, good to half a percent. */
#ifndef KAVC_CORE_FIXED_POINT_H
#define KAVC_CORE_FIXED_POINT_H

#include "codec/core/base.h"

/* 256 * log2(@value), where 0 counts as 1. */
static __always_inline int kavc_log2_q8(u64 value)
{
	int whole = 63 - __builtin_clzll(value | 1);
	u32 fraction = value << (63 - whole) >> 51 & 0xfff;
	u32 bend = (fraction * (4096 - fraction) >> 12) * 1420 >> 12;

	return 256 * whole + ((fraction + bend + 8) >> 4);
}

/* @value * 2^(@exponent / 256). @value is below 2^47, and the result fits. */
static __always_inline u64 kavc_scale_exp2(u64 value, int exponent)
{
	u32 fraction = exponent & 255;
	u32 mantissa = 65536 + 256 * fraction -
		       (fraction * (256 - fraction) * 1405 >> 12);
	int shift = 16 - (exponent >> 8);

	value *= mantissa;
	return shift < 0 ? value << -shift : value >> kavc_min(shift, 63);
}

#endif
