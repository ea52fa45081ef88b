/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The picture being coded, as its tasks see it. */
#ifndef KAVC_H264_ENC_PICTURE_H
#define KAVC_H264_ENC_PICTURE_H

#include "codec/h264/common/neighbours.h"
#include "codec/h264/dsp/quantiser.h"
#include "codec/h264/enc/frame.h"
#include "codec/include/encoder.h"

/*
 * A macroblock's blocks in coding order: luma, chroma AC, and the DC blocks.
 * Apart from the order of luma, these are the bits of kavc_mb.coded.
 */
#define KAVC_BLOCK_CHROMA_AC KAVC_CODED_CHROMA_AC_SHIFT
#define KAVC_BLOCK_CHROMA_DC KAVC_CODED_CHROMA_DC_SHIFT
#define KAVC_BLOCK_LUMA_DC KAVC_CODED_LUMA_DC_SHIFT
#define KAVC_MB_BLOCKS (KAVC_BLOCK_LUMA_DC + 1)

/* The rate-distortion cost of a squared difference in luma. */
#define KAVC_LUMA_WEIGHT 16

/*
 * All that follows from a QP. The quantisers are for inter [0] and intra [1].
 */
struct kavc_qp_setup {
	struct kavc_quantiser luma[2];
	struct kavc_quantiser chroma[2];
	/*
	 * What a bit is worth beside SAD or SATD, and in a rate-distortion
	 * cost.
	 */
	int lambda;
	int rd_lambda;
	/* Like KAVC_LUMA_WEIGHT. */
	int chroma_weight;
};

/* Constant while the picture is coded, apart from what it points to. */
struct kavc_enc_picture {
	struct kavc_qp_setup qp;
	struct kavc_frame_geometry geometry;
	const struct kavc_enc_frame *source;
	const struct kavc_enc_frame *recon;
	/* List 0, empty in an I picture. */
	const struct kavc_enc_frame *refs[KAVC_ENCODER_MAX_REFS];
	int ref_count;
	struct kavc_mb *mbs;
	/*
	 * Each macroblock's best vector into the nearest reference, whatever
	 * its mode: of this picture where that has got to, and else of the one
	 * before. An unused entry lies on each side, so the stride is one more
	 * than the width.
	 */
	union kavc_mv *seeds;
	u32 partitions;
	int search_range;
	/* The level's limits: in samples, and for one macroblock. */
	int max_vertical_mv;
	int max_vectors;
};

static __always_inline void
kavc_enc_neighbours(struct kavc_neighbours *around,
		    const struct kavc_enc_picture *picture, int x, int y)
{
	int width = picture->geometry.width_mbs;
	int address = y * width + x;

	kavc_find_neighbours(around, picture->mbs + address, width, 1,
			     kavc_available_in_slice(x, address, width));
}

/* From a plane's first sample to that of macroblock (@x, @y). */
static __always_inline ptrdiff_t kavc_mb_offset(
	const struct kavc_enc_picture *picture, int x, int y, bool chroma)
{
	return (16 >> chroma) * y * picture->geometry.stride + 16 * x;
}

/* Below the High profiles, I_PCM may not hold a zero (A.2.1). */
static __always_inline u8 kavc_pcm_sample(u8 source)
{
	return source + !source;
}

/* A partition's width and height, where the whole is @size. */
static __always_inline int kavc_shape_width(int shape, int size)
{
	return shape & KAVC_SHAPE_COLUMNS ? size / 2 : size;
}

static __always_inline int kavc_shape_height(int shape, int size)
{
	return shape & KAVC_SHAPE_ROWS ? size / 2 : size;
}

static __always_inline int kavc_sub_shape(const struct kavc_mb *mb,
					  int quadrant)
{
	return mb->sub_shapes >> 2 * quadrant & 3;
}

#endif
