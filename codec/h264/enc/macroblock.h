/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Chooses each macroblock's mode, and leaves behind its record, its levels and
 * its samples as they are before deblocking.
 *
 * There are two kinds of cost. A search cost is SAD or SATD plus lambda for
 * each bit, and ranks many candidates cheaply. A rate-distortion (RD) cost is
 * the squared error that remains after quantisation plus another lambda for the
 * price of all syntax, and decides among the few that are left.
 */
#ifndef KAVC_H264_ENC_MACROBLOCK_H
#define KAVC_H264_ENC_MACROBLOCK_H

#include "codec/core/motion_search.h"
#include "codec/h264/enc/picture.h"

/* Above any real RD cost. */
#define KAVC_RD_NONE 0x60000000

/* Twenty-four lines of KAVC_BLOCK_STRIDE bytes. */
struct kavc_mb_samples {
	u8 luma[16 * KAVC_BLOCK_STRIDE];
	u8 chroma[8 * KAVC_BLOCK_STRIDE];
} __aligned(64);

/* Of luma or of chroma; the arrays are indexed by KAVC_BLOCK_*. */
struct kavc_residual {
	s16 levels[KAVC_MB_BLOCKS][16];
	u64 masks[KAVC_MB_BLOCKS];
	/* A bit for each block that is to be coded; the others are stale. */
	u32 coded;
	bool transform8;
	/* The RD cost that it adds to the prediction's, its pattern included. */
	int cost;
} __aligned(64);

/* The parts of a record that describe motion. */
struct kavc_mb_motion {
	union kavc_mv mv[2][16];
	s8 ref_idx[2][4];
	u16 flags;
	u8 shape;
	u8 sub_shapes;
	u8 direct;
};

/* One way to predict a macroblock, and what would be coded on top of it. */
struct kavc_candidate {
	struct kavc_mb_samples prediction;
	struct kavc_residual luma;
	struct kavc_residual chroma;
	struct kavc_mb_motion motion;
	/* The RD costs of the prediction as it is, and of everything. */
	int luma_error;
	int chroma_error;
	int cost;
};

/* Intra 4x4 or 8x8, whose blocks are reconstructed as they are chosen. */
struct kavc_intra_blocks {
	u8 samples[16 * KAVC_BLOCK_STRIDE];
	struct kavc_residual residual;
	s8 modes[16];
};

/* A vector into one reference. @rate is the part of @cost that bits make. */
struct kavc_found {
	union kavc_mv mv;
	int ref_idx;
	int cost;
	int rate;
};

/* A worker's scratch. Nothing that affects the stream outlasts a row. */
struct kavc_mb_coder {
	struct kavc_mb_samples source;
	/* What a search looks for, where that is not the source. */
	u8 target[16 * KAVC_BLOCK_STRIDE];
	/* List 1's half of a prediction, and one that is only measured. */
	struct kavc_mb_samples second;
	struct kavc_mb_samples trial;
	/* With the motion of P_Skip or B_Skip; the best other, and its rival. */
	struct kavc_candidate skipped;
	struct kavc_candidate searched[2];
	struct kavc_candidate intra;
	struct kavc_intra_blocks blocks[2];
	struct kavc_residual spare;
	struct kavc_intra_edge edge;
	s16 coefs[16 * 16] __aligned(64);
	/* For the inverse transforms, which leave it zeroed. */
	s16 scaled[16 * 16];

	/* The caller sets these four, and may change them between calls. */
	const struct kavc_enc_picture *picture;
	struct kavc_quantisation quantisation;
	/* Where the next coded block is queued. */
	s16 *levels;
	/* Of the slice. */
	u32 first_mb;

	/* That of the row's last macroblock with levels, or -1. */
	int last_qp;

	/* The macroblock in hand. */
	const struct kavc_effort *effort;
	const struct kavc_prices *prices;
	struct kavc_mb *mb;
	struct kavc_neighbours around;
	struct kavc_window window;
	int x;
	int y;
	int address;
	ptrdiff_t stride;
	ptrdiff_t luma_offset;
	ptrdiff_t chroma_offset;
	u8 *luma;
	u8 *chroma;
	int qp;
	const struct kavc_qp_setup *luma_qp;
	const struct kavc_qp_setup *chroma_qp;
	struct kavc_lambda lambda;
	/* RD costs of being skipped, of not being, and of mb_qp_delta. */
	int skip_cost;
	int unskipped_cost;
	int qp_cost;

	/* The best inter candidate so far, or NULL. */
	struct kavc_candidate *best;
	/* Of the whole macroblock, for the references that were searched. */
	struct kavc_found whole[2][KAVC_ENCODER_MAX_REFS];
	int refs_searched;
	/* The KAVC_PARTITION_* sizes whose searches are a hook's, if there is one. */
	u32 hooked_sizes;
	/* For each list and quadrant, the best of the latest search. */
	struct kavc_found hints[2][4];
};

/*
 * Codes those of @row from column @first to before @end. The row above is coded
 * one column further, and not deblocked yet.
 */
KAVC_DECLARE_ISA(void, kavc_h264_code_mbs, struct kavc_mb_coder *coder, int row,
		 int first, int end);

static __always_inline int kavc_rd_price(const struct kavc_mb_coder *coder,
					 int price)
{
	return (s64)price * coder->lambda.rd >> KAVC_PRICE_SHIFT;
}

static __always_inline int kavc_search_price(const struct kavc_mb_coder *coder,
					     int price)
{
	return price * coder->lambda.search >> (KAVC_PRICE_SHIFT + 4);
}

/* Whether a cost is above a @floor of struct kavc_effort. */
static __always_inline bool kavc_rd_above(const struct kavc_mb_coder *coder,
					  int cost, int floor)
{
	return floor != KAVC_NEVER && cost > (s64)floor * coder->lambda.rd;
}

static __always_inline bool kavc_search_above(const struct kavc_mb_coder *coder,
					      int cost, int floor)
{
	return floor != KAVC_NEVER && cost > floor * coder->lambda.search >> 4;
}

#endif
