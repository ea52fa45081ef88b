/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The macroblock record: what later macroblocks and the deblocking filter need
 * to know about one, in the decoder and in the encoder alike.
 *
 * Blocks are numbered in raster order: 4x4 luma block 4 * y + x, and 8x8
 * quadrant or chroma block 2 * y + x. Only the syntax and coefficient buffers
 * use the standard's nested order (6.4.3).
 */
#ifndef KAVC_H264_MB_H
#define KAVC_H264_MB_H

#include "codec/core/base.h"

#define KAVC_MB_INTRA4 0x0001
#define KAVC_MB_INTRA8 0x0002
#define KAVC_MB_INTRA16 0x0004
#define KAVC_MB_PCM 0x0008
#define KAVC_MB_INTRA_NXN (KAVC_MB_INTRA4 | KAVC_MB_INTRA8)
#define KAVC_MB_INTRA (KAVC_MB_INTRA_NXN | KAVC_MB_INTRA16 | KAVC_MB_PCM)
#define KAVC_MB_SKIP 0x0010
/* B_Skip or B_Direct_16x16. */
#define KAVC_MB_DIRECT 0x0020
/* In a field picture, or in a field pair of an MBAFF frame. */
#define KAVC_MB_FIELD 0x0040
#define KAVC_MB_TRANSFORM8 0x0080
/* In a B slice. Otherwise mv[1] is stale, and ref_pic[1] is KAVC_NO_PIC. */
#define KAVC_MB_LIST1 0x0100
/* Only kavc_h264_absent_mb has this. */
#define KAVC_MB_ABSENT 0x0200

/* Bits of kavc_mb.coded above the sixteen of luma; plane 0 is Cb, 1 is Cr. */
#define KAVC_CODED_LUMA 0xffffU
#define KAVC_CODED_CHROMA_AC_SHIFT 16
#define KAVC_CODED_CHROMA_AC (0xffU << KAVC_CODED_CHROMA_AC_SHIFT)
#define KAVC_CODED_CHROMA_DC_SHIFT 24
#define KAVC_CODED_CHROMA_DC (3U << KAVC_CODED_CHROMA_DC_SHIFT)
#define KAVC_CODED_LUMA_DC_SHIFT 26
#define KAVC_CODED_DC (7U << KAVC_CODED_CHROMA_DC_SHIFT)
#define KAVC_CODED_ALL 0x7ffffffU

/* Values of ref_idx, and of ref_pic. */
#define KAVC_REF_UNUSED (-1)
#define KAVC_REF_ABSENT (-2)
#define KAVC_NO_PIC 0xff

/* The total_coeff of a neighbour that is not available. */
#define KAVC_TOTAL_ABSENT 0x40

/* How a macroblock, or a quadrant of it, is cut for motion. */
enum kavc_shape {
	KAVC_SHAPE_WHOLE, /* 16x16 or 8x8 */
	KAVC_SHAPE_ROWS, /* 16x8 or 8x4 */
	KAVC_SHAPE_COLUMNS, /* 8x16 or 4x8 */
	KAVC_SHAPE_QUARTERS, /* 8x8 or 4x4 */
};

/* The values of disable_deblocking_filter_idc. */
enum kavc_filter_mode {
	KAVC_FILTER_ALL,
	KAVC_FILTER_OFF,
	KAVC_FILTER_WITHIN_SLICE,
};

/* In quarter samples. */
union kavc_mv {
	struct {
		s16 x;
		s16 y;
	};
	u32 word;
};

/* What all macroblocks of a slice have in common. */
struct kavc_mb_slice {
	/* The address of its first macroblock, which no other slice has. */
	u32 id;
	u8 filter_mode;
	s8 filter_offset_a;
	s8 filter_offset_b;
	u8 type;
};

/*
 * Four cache lines, of which a skipped P macroblock touches two. In P and B
 * slices every macroblock, intra too, fills in the motion of each list that
 * the slice has: KAVC_REF_UNUSED, KAVC_NO_PIC and zero where it has none.
 */
struct kavc_mb {
	struct kavc_mb_slice slice;
	/*
	 * The blocks that hold coefficients: luma, 4 * plane + block of chroma
	 * AC, and the DC blocks. An 8x8 transform sets all four of its bits.
	 */
	u32 coded;
	u16 flags;
	u8 cbp;
	/* QP of Y, Cb and Cr, as the filter takes them: from 0 for I_PCM. */
	u8 qp[3];
	u8 shape;
	/* Two bits of enum kavc_shape for each quadrant. */
	u8 sub_shapes;
	/* One bit for each quadrant whose motion is derived, not coded. */
	u8 direct;
	u8 intra16_mode;
	/* Zero unless the macroblock is predicted from its neighbours. */
	u8 chroma_mode;
	/* KAVC_EDGE_* of an intra macroblock. */
	u8 edges;
	s8 ref_idx[2][4];
	/* Tells pictures apart, whichever slice and list names them. */
	u8 ref_pic[2][4];
	/* CAVLC only: sixteen luma blocks, then four each of Cb and Cr. */
	u8 total_coeff[24];

	union kavc_mv mv[2][16];

	union {
		/* CABAC, unless skipped or direct: clipped |x| and |y| << 8. */
		u16 mvd[2][16];
		/* Intra 4x4 and 8x8, for each 4x4 block. */
		s8 intra_mode[16];
	};
} __aligned(64);

static_assert(sizeof(struct kavc_mb) == 256, "records fill whole cache lines");

/*
 * A frame or one field of it, with chroma as CbCr pairs. Records lie in the
 * order of their addresses, so in an MBAFF frame those of a pair are adjacent.
 */
struct kavc_canvas {
	u8 *luma;
	u8 *chroma;
	/* Of both planes; a field's is twice its frame's. */
	ptrdiff_t stride;
	struct kavc_mb *mbs;
	int width_mbs;
	int height_mbs;
	bool mbaff;
	bool monochrome;
};

/* The raster number of the @nth 4x4 block in coding order, and the reverse. */
static __always_inline int kavc_nested_block(int nth)
{
	return (nth & 9) | (nth & 2) << 1 | (nth & 4) >> 1;
}

static __always_inline int kavc_quadrant_of(int x, int y)
{
	return (y & 2) | x >> 1;
}

/* The raster number of a quadrant's first 4x4 block. */
static __always_inline int kavc_quadrant_block(int quadrant)
{
	return (quadrant & 2) * 4 + (quadrant & 1) * 2;
}

/* The bits of a quadrant in kavc_mb.coded. */
static __always_inline u32 kavc_quadrant_mask(int quadrant)
{
	return 0x33U << kavc_quadrant_block(quadrant);
}

/* Gives a vector to @width by @height blocks from block (@x, @y). */
static __always_inline void kavc_mb_set_mv(struct kavc_mb *mb, int list, int x,
					   int y, int width, int height,
					   union kavc_mv mv)
{
	union kavc_mv *first = &mb->mv[list][4 * y + x];
	int row, column;

#pragma GCC unroll 4
	for (row = 0; row < height; row++)
#pragma GCC unroll 4
		for (column = 0; column < width; column++)
			first[4 * row + column].word = mv.word;
}

/* Gives the whole macroblock one reference and one vector in @list. */
static __always_inline void kavc_mb_set_motion(struct kavc_mb *mb, int list,
					       int ref_idx, u8 ref_pic,
					       union kavc_mv mv)
{
	int block;

	kavc_store32(mb->ref_idx[list], (u8)ref_idx * 0x01010101U);
	kavc_store32(mb->ref_pic[list], ref_pic * 0x01010101U);
	for (block = 0; block < 16; block++)
		mb->mv[list][block].word = mv.word;
}

static __always_inline void kavc_mb_clear_motion(struct kavc_mb *mb, int list)
{
	kavc_mb_set_motion(mb, list, KAVC_REF_UNUSED, KAVC_NO_PIC,
			   (union kavc_mv){ .word = 0 });
}

#endif
