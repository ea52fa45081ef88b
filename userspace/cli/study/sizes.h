/* SPDX-License-Identifier: GPL-2.0 */
/* What the two experiments on block sizes share. */
#ifndef KAVC_STUDY_SIZES_H
#define KAVC_STUDY_SIZES_H

#include "coding.h"
#include "curve.h"

/* Samples each way. The texts of the experiments name it too. */
#define KAVC_SIZES_RANGE 7

/* As many P pictures as text 2 plots. */
#define KAVC_EARLY_PICTURES 10

/* The purposes and the header, in the order of the bars. */
#define KAVC_BIT_PARTS (KAVC_PURPOSES + 1)
extern const char *const kavc_bit_part_names[KAVC_BIT_PARTS];

/* Skipped, intra, and then by &enum kavc_block_size. */
#define KAVC_FIRST_SIZE_USE 2
#define KAVC_MB_USES (KAVC_FIRST_SIZE_USE + KAVC_BLOCK_SIZES)
extern const char *const kavc_mb_use_names[KAVC_MB_USES];

/**
 * struct kavc_sizes_result - a clip coded with one choice of block sizes
 * @curve: over the quantisers
 * @operations: of the search, for each macroblock of a P picture
 * @pictures: the P pictures
 * @bits: in all of those, by &enum kavc_purpose, and then of their headers
 * @early: in the first few
 * @quadrants: of their macroblocks, by use
 *
 * All but @curve are taken at one quantiser.
 */
struct kavc_sizes_result {
	struct kavc_curve curve;
	double operations;
	int pictures;
	u64 bits[KAVC_BIT_PARTS];
	u64 early[KAVC_EARLY_PICTURES][KAVC_PURPOSES];
	u64 quadrants[KAVC_MB_USES];
};

/* Fills in point @nth of the curve, and with @detailed all the rest. */
int kavc_try_sizes(const struct kavc_clip *clip,
		   const struct kavc_encoder_params *params,
		   struct kavc_sizes_result *result, int nth, bool detailed);

/* For figures whose result is an array of these. */
struct kavc_point kavc_sizes_curve(const void *result, int series, int nth);
struct kavc_point kavc_sizes_work(const void *result, int series, int nth);
struct kavc_point kavc_sizes_bits(const void *result, int series, int nth);
struct kavc_point kavc_sizes_uses(const void *result, int series, int nth);

/* Of series @a over series @b of such a result. */
double kavc_sizes_gain(const void *result, int a, int b);

#endif
