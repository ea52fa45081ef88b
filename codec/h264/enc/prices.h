/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What each syntax element is expected to cost in one picture. Decisions run
 * ahead of the entropy coder, so CABAC's prices come from the bins of earlier
 * pictures of the same kind. They are constant, and the same in every thread.
 */
#ifndef KAVC_H264_ENC_PRICES_H
#define KAVC_H264_ENC_PRICES_H

#include "codec/h264/common/cabac_tables.h"
#include "codec/h264/dsp/quantiser.h"
#include "codec/include/encoder.h"

/* ctxBlockCat (Table 9-42). */
enum kavc_block_kind {
	KAVC_KIND_LUMA_DC,
	KAVC_KIND_LUMA_AC,
	KAVC_KIND_LUMA4,
	KAVC_KIND_CHROMA_DC,
	KAVC_KIND_CHROMA_AC,
	KAVC_KIND_LUMA8,
	KAVC_BLOCK_KINDS,
};

/* A kind's scan, and its first contexts (Tables 9-34 and 9-40). */
struct kavc_block_syntax {
	const u8 *scan;
	/* The scan positions that it has. */
	u8 first;
	u8 end;
	u16 significant;
	u16 last;
	u16 level;
};

extern const struct kavc_block_syntax kavc_h264_block_syntax[KAVC_BLOCK_KINDS];

/* How often each context has coded a zero and a one. */
struct kavc_bin_counts {
	u32 of[KAVC_CABAC_CONTEXTS][2];
};

#define KAVC_PRICED_MVDS 32
#define KAVC_PRICED_QP_DELTAS 16

/* Where there are two indices, the first is the ctxIdxInc. */
struct kavc_prices {
	struct kavc_level_prices levels[KAVC_BLOCK_KINDS];
	u16 empty_block[KAVC_BLOCK_KINDS];
	u16 skip[3][2];
	u16 type[KAVC_MB_TYPE_B_INTRA + KAVC_MB_TYPE_I_PCM];
	u16 sub_type[4];
	u16 ref_idx[KAVC_ENCODER_MAX_REFS];
	/* Across and down, by magnitude. */
	u16 mvd[2][KAVC_PRICED_MVDS];
	u16 cbp_luma[4][2];
	/* Whether there is any, and whether there is AC. */
	u16 cbp_chroma[2][4][2];
	u16 transform8[3][2];
	/* The predicted mode, and any other. */
	u16 intra_mode[2];
	u16 chroma_mode[4];
	u16 qp_delta[KAVC_PRICED_QP_DELTAS];
	/* CABAC only: each bin's, from which the others are made. */
	u8 bin[KAVC_CABAC_CONTEXTS][2];
};

static __always_inline int kavc_mvd_price(const struct kavc_prices *prices,
					  int component, int mvd)
{
	int size = kavc_abs(mvd);

	if (likely(size < KAVC_PRICED_MVDS))
		return prices->mvd[component][size];
	return prices->mvd[component][KAVC_PRICED_MVDS - 1] +
	       2 * KAVC_BIT * kavc_log2(2 * size / KAVC_PRICED_MVDS);
}

void kavc_h264_price_cavlc(struct kavc_prices *prices,
			   enum kavc_slice_type slice, int ref_count);

/* Contexts that @history has hardly seen go by their first state in @set. */
void kavc_h264_price_cabac(struct kavc_prices *prices,
			   enum kavc_slice_type slice, int ref_count,
			   const struct kavc_bin_counts *history, int set,
			   int qp);

/* The cabac_init_idc whose first states come nearest to @history. */
int kavc_h264_choose_cabac_set(const struct kavc_bin_counts *history, int qp);

/* Adds a picture's @counts, and lets the earlier ones fade. */
void kavc_h264_learn_bins(struct kavc_bin_counts *history,
			  const struct kavc_bin_counts *counts);

#endif
