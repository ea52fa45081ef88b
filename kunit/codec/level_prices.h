/* SPDX-License-Identifier: GPL-2.0 */
/* Prices of levels for tests. */
#ifndef KAVC_KUNIT_LEVEL_PRICES_H
#define KAVC_KUNIT_LEVEL_PRICES_H

#include "codec/h264/dsp/quantiser.h"
#include "kunit/codec/harness.h"

/* Arbitrary, so that a wrong index shows. */
static inline void kavc_test_level_prices(u64 *seed,
					  struct kavc_level_prices *prices)
{
	int i;

	for (i = 0; i < 64; i++) {
		prices->place[i] = kavc_test_draw(seed, -20, 100);
		prices->end[i + 1] = kavc_test_draw(seed, -20, 400);
	}
	for (i = 1; i < 16; i++)
		prices->size[i] = kavc_test_draw(seed, 0, 255);
	for (i = 0; i < KAVC_TRELLIS_STATES; i++) {
		prices->one[i] = kavc_test_draw(seed, 0, 80);
		prices->two[i] = kavc_test_draw(seed, 0, 120);
	}
	prices->step = kavc_test_draw(seed, 0, 40);
}

#endif
