/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Turns a string of choices into a well-formed H.264 stream. Any string will
 * do, so a fuzzer may mutate it freely and still get past the entropy coder.
 */
#ifndef KAVC_GENERATOR_H
#define KAVC_GENERATOR_H

#include "codec/core/base.h"

/* No stream is longer, and no picture that has all its macroblocks larger. */
#define GENERATOR_MAX_BYTES (1 << 20)
#define GENERATOR_MAX_SIDE_MBS 80
#define GENERATOR_MAX_MBS 1280

enum generator_mode {
	/*
	 * Legal, and without what FFmpeg lacks or treats in its own way: slice
	 * groups, arbitrary order, redundant slices, a second SPS, monochrome,
	 * aspect ratios, gaps, MMCO 5, P and B slices in one picture, fields
	 * with disable_deblocking_filter_idc 2, and direct prediction from the
	 * same frame or, if temporal, from a picture of several slices.
	 */
	GENERATE_COMMON,
	/* Legal but for the limits of levels and of the HRD. */
	GENERATE_LEGAL,
	/* Here and there a value, or the order of units, is illegal. */
	GENERATE_WILD,
};

/* @stream has room for GENERATOR_MAX_BYTES. Returns the bytes written. */
size_t generate_stream(u8 *stream, const u8 *choices, size_t size,
		       enum generator_mode mode);

/* Fills @choices with bytes that depend on @seed alone. */
void choices_from_seed(u8 *choices, size_t size, u64 seed);

#endif
