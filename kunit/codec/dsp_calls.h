/* SPDX-License-Identifier: GPL-2.0 */
/* Ways into the inline routines of codec/h264/dsp, per instruction set. */
#ifndef KAVC_KUNIT_DSP_CALLS_H
#define KAVC_KUNIT_DSP_CALLS_H

#include "codec/core/isa.h"
#include "codec/h264/common/mb.h"
#include "codec/h264/dsp/types.h"

enum kavc_test_idct {
	KAVC_TEST_IDCT4,
	KAVC_TEST_IDCT4_QUADRANT,
	KAVC_TEST_IDCT8,
	KAVC_TEST_IDCT4_CHROMA,
	KAVC_TEST_DC_CHROMA,
	KAVC_TEST_IDCTS,
};

enum kavc_test_intra {
	KAVC_TEST_INTRA4,
	KAVC_TEST_INTRA8,
	KAVC_TEST_INTRA16,
	KAVC_TEST_INTRA_CHROMA,
};

enum kavc_test_inter {
	KAVC_TEST_LUMA,
	KAVC_TEST_CHROMA,
	KAVC_TEST_WEIGHT_ONE,
	KAVC_TEST_WEIGHT_TWO,
	KAVC_TEST_BLEND,
};

/* The arguments of all routines of inter.h; each takes those that it has. */
struct kavc_test_block {
	enum kavc_test_inter routine;
	ptrdiff_t dst_stride;
	const u8 *src;
	ptrdiff_t stride;
	int width;
	int height;
	int frac_x;
	int frac_y;
	bool average;
	struct kavc_weights weights;
	int implicit_weight;
};

struct kavc_test_edge {
	u8 bs[16];
	/* Of luma, or of Cb and Cr. */
	struct kavc_edge_limits limits[2];
	bool chroma;
	bool vertical;
	bool strong;
	bool per_line;
};

KAVC_DECLARE_ISA(void, kavc_test_idct, enum kavc_test_idct routine, u8 *dst,
		 ptrdiff_t stride, s16 *coefs);

/* Predicts in place. */
KAVC_DECLARE_ISA(void, kavc_test_intra, enum kavc_test_intra routine, u8 *at,
		 ptrdiff_t stride, int mode, unsigned int edges);

KAVC_DECLARE_ISA(void, kavc_test_inter, u8 *dst,
		 const struct kavc_test_block *block);

KAVC_DECLARE_ISA(void, kavc_test_filter, u8 *q0, ptrdiff_t stride,
		 const struct kavc_test_edge *edge);

KAVC_DECLARE_ISA(void, kavc_test_filter_columns, u8 *luma, ptrdiff_t stride,
		 const union kavc_strengths *strengths,
		 const struct kavc_edge_limits *limits);

KAVC_DECLARE_ISA(void, kavc_test_strengths, union kavc_strengths *strengths,
		 const struct kavc_mb *mb, const struct kavc_mb *left,
		 const struct kavc_mb *top);

#endif
