/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Writes macroblocks with CAVLC, from their records and a queue of levels that
 * has an entry for each bit of kavc_mb.coded, in the order of the syntax.
 */
#ifndef KAVC_H264_ENC_CAVLC_H
#define KAVC_H264_ENC_CAVLC_H

#include "codec/core/bit_writer.h"
#include "codec/h264/enc/picture.h"

/* I_PCM at its worst alignment, which no macroblock is allowed to exceed. */
#define KAVC_MAX_MB_BITS (9 + 7 + 384 * 8)
/* With mb_skip_run, whose extra bits the skipped ones more than pay for. */
#define KAVC_MAX_MB_BYTES DIV_ROUND_UP(KAVC_MAX_MB_BITS + 1, 8)

/* What level_prefix 15 can always code (9.2.2.1). */
#define KAVC_CAVLC_MAX_LEVEL 2063

/* Bounds: all but the coded blocks, with sixteen vectors; and one of those. */
#define KAVC_CAVLC_MAX_OTHER_BITS (80 + 32 * 29 + 6 * KAVC_MB_BLOCKS)
#define KAVC_CAVLC_MAX_BLOCK_BITS (16 + 16 * 28 + 9 + 15 * 3 + 8)
#define KAVC_CAVLC_TRIAL_BYTES                          \
	((KAVC_CAVLC_MAX_OTHER_BITS +                   \
	  KAVC_MB_BLOCKS * KAVC_CAVLC_MAX_BLOCK_BITS) / \
		 8 +                                    \
	 KAVC_WRITER_SLACK)

/*
 * No fewer bits than the block takes: a level needs at most five more than
 * twice its magnitude, and the runs three each and eight more.
 */
static __always_inline u32 kavc_cavlc_bound(const struct kavc_levels *levels)
{
	return 16 + 9 + 8 + 8 * levels->total + 2 * levels->magnitude;
}

/*
 * Whether macroblock (@x, @y) can be coded in KAVC_MAX_MB_BITS. It is written
 * to the KAVC_CAVLC_TRIAL_BYTES at @trial to find out.
 */
KAVC_DECLARE_ISA(bool, kavc_h264_cavlc_fits,
		 const struct kavc_enc_picture *picture, int x, int y,
		 const struct kavc_levels *levels, u8 *trial);

/* Where the writing of slice_data() stands. */
struct kavc_cavlc {
	struct kavc_bit_writer *writer;
	const struct kavc_levels *levels;
	/* Skipped macroblocks that no mb_skip_run has counted yet. */
	u32 skip_run;
};

/* Writes those of @row from column @first to before @end. */
KAVC_DECLARE_ISA(void, kavc_h264_cavlc_write, struct kavc_cavlc *cavlc,
		 const struct kavc_enc_picture *picture, int row, int first,
		 int end);

static inline void kavc_cavlc_end_slice(struct kavc_cavlc *cavlc)
{
	if (cavlc->skip_run)
		kavc_put_ue(cavlc->writer, cavlc->skip_run);
	cavlc->skip_run = 0;
}

#endif
