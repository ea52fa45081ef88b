/* SPDX-License-Identifier: GPL-2.0 */
/* Ways into the encoder's inline routines, per instruction set. */
#ifndef KAVC_KUNIT_ENCODER_CALLS_H
#define KAVC_KUNIT_ENCODER_CALLS_H

#include "codec/core/isa.h"
#include "codec/h264/dsp/quantiser.h"

#define KAVC_TEST_SOURCE_STRIDE 16

/*
 * What compare.h makes of four predictions, at @first and @second plus 0 to 3.
 */
struct kavc_test_comparison {
	const u8 *source;
	const u8 *first;
	const u8 *second;
	ptrdiff_t stride;
	bool mean;
	int width;
	int height;

	int sad4[4];
	/* These are of the first prediction. */
	int sad;
	int satd;
	int ssd;
	/* With KAVC_TEST_SOURCE_STRIDE as a constant, and with @stride. */
	u8 *packed;
	u8 *spread;
};

enum kavc_test_fdct {
	KAVC_TEST_FDCT4,
	KAVC_TEST_FDCT4_LUMA,
	KAVC_TEST_FDCT4_CHROMA,
	KAVC_TEST_FDCT8,
	KAVC_TEST_FDCT8_LUMA,
	KAVC_TEST_FDCTS,
};

/* A macroblock is tested for significance, and its first block quantised. */
struct kavc_test_quantised {
	s16 levels[64];
	s16 scaled[64];
	struct kavc_quantised sum;
	u32 magnitude;
	u32 significant;
};

struct kavc_test_choice {
	int predicted_mode;
	int penalty;

	int mode;
	int cost;
};

/* A 16x16 search with a lambda of 1 and a square window, in samples. */
struct kavc_test_walk {
	const u8 *source;
	const u8 *reference;
	ptrdiff_t stride;
	int window;
	int range;

	int x;
	int y;
	int cost;
};

KAVC_DECLARE_ISA(void, kavc_test_compare, struct kavc_test_comparison *c);

KAVC_DECLARE_ISA(void, kavc_test_fdct, enum kavc_test_fdct routine, s16 *coefs,
		 const u8 *source, const u8 *prediction);

KAVC_DECLARE_ISA(void, kavc_test_quantise, struct kavc_test_quantised *result,
		 const s16 *coefs, int count,
		 const struct kavc_quantiser *quantiser,
		 const struct kavc_level_prices *prices, bool ac_only);

KAVC_DECLARE_ISA(void, kavc_test_intra_search, struct kavc_test_choice *choice,
		 const u8 *source, const u8 *at, ptrdiff_t stride,
		 unsigned int edges);

KAVC_DECLARE_ISA(void, kavc_test_walk, struct kavc_test_walk *walk);

/* From the matrices, for one 4x4 block of differences in raster order. */
static inline int kavc_test_model_satd(const int *differences)
{
	static const s8 hadamard[4][4] = {
		{ 1, 1, 1, 1 },
		{ 1, 1, -1, -1 },
		{ 1, -1, -1, 1 },
		{ 1, -1, 1, -1 },
	};
	int sum = 0;
	int out, in;

	for (out = 0; out < 16; out++) {
		int value = 0;

		for (in = 0; in < 16; in++)
			value += hadamard[out / 4][in / 4] *
				 hadamard[out % 4][in % 4] * differences[in];
		sum += kavc_abs(value);
	}
	return sum / 2;
}

#endif
