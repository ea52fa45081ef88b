/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the sample routines take, whatever the instruction set. */
#ifndef KAVC_H264_DSP_TYPES_H
#define KAVC_H264_DSP_TYPES_H

#include "codec/core/base.h"

/* The neighbouring samples that a block may read. */
#define KAVC_EDGE_LEFT 0x01
#define KAVC_EDGE_TOP 0x02
#define KAVC_EDGE_TOP_RIGHT 0x04
#define KAVC_EDGE_TOP_LEFT 0x08
/*
 * For a whole macroblock, KAVC_EDGE_LEFT is the upper half of that edge. These
 * are the lower half and the sample just above it. They differ from the upper
 * half only under constrained intra prediction in MBAFF.
 */
#define KAVC_EDGE_LOWER_LEFT 0x10
#define KAVC_EDGE_MIDDLE_LEFT 0x20

/* Tables 8-2 and 8-3. */
enum kavc_intra_mode {
	KAVC_INTRA_VERTICAL,
	KAVC_INTRA_HORIZONTAL,
	KAVC_INTRA_DC,
	KAVC_INTRA_DOWN_LEFT,
	KAVC_INTRA_DOWN_RIGHT,
	KAVC_INTRA_VERTICAL_RIGHT,
	KAVC_INTRA_HORIZONTAL_DOWN,
	KAVC_INTRA_VERTICAL_LEFT,
	KAVC_INTRA_HORIZONTAL_UP,
	KAVC_INTRA_MODES,
};

/* Table 8-4. */
enum kavc_intra16_mode {
	KAVC_INTRA16_VERTICAL,
	KAVC_INTRA16_HORIZONTAL,
	KAVC_INTRA16_DC,
	KAVC_INTRA16_PLANE,
};

/* Table 8-5. */
enum kavc_chroma_mode {
	KAVC_CHROMA_DC,
	KAVC_CHROMA_HORIZONTAL,
	KAVC_CHROMA_VERTICAL,
	KAVC_CHROMA_PLANE,
};

/* The KAVC_EDGE_* bits without which a mode is not allowed. */
static __always_inline unsigned int kavc_intra_needs(int mode)
{
	return 0x12bbb2012ULL >> (4 * mode) & 15;
}

static __always_inline unsigned int kavc_intra16_needs(int mode)
{
	return 0xb012 >> (4 * mode) & 15;
}

static __always_inline unsigned int kavc_chroma_needs(int mode)
{
	return 0x1b021100 >> (8 * mode) & 0xff;
}

/*
 * The samples around a 4x4 or 8x8 block, ready for any of the nine modes. Each
 * row runs from the bottom left to the top right: the last left sample twice,
 * up to the corner at size + 1, along the top, whose last sample also stands
 * twice, and then the DC value.
 */
struct kavc_intra_edge {
	u8 samples[32];
	/* The mean of each sample and the next. */
	u8 two_tap[32];
	/* Each sample smoothed by (1, 2, 1). */
	u8 three_tap[32];
} __aligned(32);

/* Weights for even and odd bytes: Cb and Cr, or luma twice (8.4.2.3). */
struct kavc_weights {
	/* [0] is for the samples in place, [1] for the second prediction. */
	s16 weight[2][2];
	s16 offset[2];
	int log2_denom;
};

/* What the QP makes of an edge (8.7.2.2). */
struct kavc_edge_limits {
	/* The byte at bS, 1 to 3, is tC0. */
	u32 tc0;
	u8 alpha;
	u8 beta;
};

/* bS of vertical [0] and horizontal [1] edges, four to an edge. */
union kavc_strengths {
	u8 bs[2][4][4];
	u32 edge[2][4];
} __aligned(32);

#endif
