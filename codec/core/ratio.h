/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Frame rates and aspects, brought into the fields that a header has. */
#ifndef KAVC_CORE_RATIO_H
#define KAVC_CORE_RATIO_H

#include "codec/core/base.h"
#include "codec/include/picture.h"

static inline struct kavc_ratio kavc_lowest_terms(struct kavc_ratio ratio)
{
	u32 divisor = ratio.num, rest = ratio.den;

	if (!ratio.num)
		return ratio;
	while (rest) {
		divisor %= rest;
		swap(divisor, rest);
	}
	return (struct kavc_ratio){ ratio.num / divisor, ratio.den / divisor };
}

/* Gives up precision if it must. */
static inline struct kavc_ratio kavc_fit_ratio(struct kavc_ratio ratio,
					       u32 limit)
{
	ratio = kavc_lowest_terms(ratio);
	while (ratio.num > limit || ratio.den > limit) {
		ratio.num -= ratio.num / 2;
		ratio.den -= ratio.den / 2;
	}
	return kavc_lowest_terms(ratio);
}

/* Term by term. */
static inline bool kavc_same_ratio(struct kavc_ratio a, struct kavc_ratio b)
{
	return a.num == b.num && a.den == b.den;
}

#endif
