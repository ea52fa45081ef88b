/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Chooses each macroblock's mode, and leaves behind its record, its levels and
 * its samples as they are before deblocking.
 *
 * There are two kinds of cost. A search cost is SAD (SATD in Intra 4x4) plus
 * lambda for each bit, and ranks many candidates cheaply. A rate-distortion
 * (RD) cost is the squared error that remains after quantisation plus rd_lambda
 * for each estimated bit, and decides among the few that are left.
 */
#ifndef KAVC_H264_ENC_MACROBLOCK_H
#define KAVC_H264_ENC_MACROBLOCK_H

#include "codec/core/motion_search.h"
#include "codec/h264/enc/cavlc.h"

/* Twenty-four lines of KAVC_BLOCK_STRIDE bytes. */
struct kavc_mb_samples {
	u8 luma[16 * KAVC_BLOCK_STRIDE];
	u8 chroma[8 * KAVC_BLOCK_STRIDE];
} __aligned(64);

struct kavc_residual {
	struct kavc_levels blocks[KAVC_MB_BLOCKS];
	/*
	 * A bit for each of @blocks that is to be coded; the others are stale.
	 */
	u32 coded;
};

/* One way to predict a macroblock, and what would be coded on top of it. */
struct kavc_candidate {
	struct kavc_mb_samples prediction;
	struct kavc_residual residual;
	/* Inter only: the RD cost of the prediction as it is. */
	int luma_error;
	int chroma_error;
};

/* A worker's scratch. Nothing that affects the stream outlasts a macroblock. */
struct kavc_mb_coder {
	struct kavc_mb_samples source;
	/* With the vector of P_Skip, with the best one, and with several. */
	struct kavc_candidate skipped;
	struct kavc_candidate whole;
	struct kavc_candidate split;
	struct kavc_candidate intra;
	/* The levels of Intra 4x4, whose samples go straight to the frame. */
	struct kavc_residual intra4;
	struct kavc_intra_edge edge;
	s16 coefs[16 * 16] __aligned(64);
	/* For the inverse transforms, which leave it zeroed. */
	s16 scaled[16 * 16];

	const struct kavc_enc_picture *picture;
	/* Where the next coded block is queued. */
	struct kavc_levels *levels;

	/* The macroblock in hand. */
	const struct kavc_qp_setup *qp;
	struct kavc_mb *mb;
	struct kavc_neighbours around;
	union kavc_mv *seed;
	struct kavc_window window;
	int x;
	int y;
	ptrdiff_t stride;
	ptrdiff_t luma_offset;
	ptrdiff_t chroma_offset;
	u8 *luma;
	u8 *chroma;

	u8 trial[KAVC_CAVLC_TRIAL_BYTES];
};

void kavc_h264_setup_qp(struct kavc_qp_setup *setup, int qp, bool key);

/*
 * Codes those of @row from column @first to before @end. The row above is coded
 * one column further, and not deblocked yet.
 */
KAVC_DECLARE_ISA(void, kavc_h264_code_mbs, struct kavc_mb_coder *coder, int row,
		 int first, int end);

#endif
