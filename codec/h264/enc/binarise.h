/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * CABAC's bins for the macroblock layer, with their contexts (9.3.2, 9.3.3.1).
 * They are both written and priced, so the includer defines where they go.
 * @around is the ctxIdxInc that the neighbours give the first bin.
 */
#ifndef KAVC_H264_ENC_BINARISE_H
#define KAVC_H264_ENC_BINARISE_H

#include "codec/h264/common/cabac_tables.h"
#include "codec/h264/common/syntax.h"

struct kavc_bin_sink;

static void put_bin(struct kavc_bin_sink *sink, int context, int bin);
/* The lowest @count of @bins, the highest first. @count is 1 to 16. */
static void put_bypass(struct kavc_bin_sink *sink, int count, u32 bins);
static void put_pcm_bin(struct kavc_bin_sink *sink, bool pcm);

/* Table 9-36. In an I slice, its bins have more contexts than in the others. */
static inline void put_intra_type(struct kavc_bin_sink *sink, int context,
				  int around, int type)
{
	bool own = context == KAVC_CTX_MB_TYPE_I;
	int chroma;

	put_bin(sink, context + around, type != KAVC_MB_TYPE_I_NXN);
	if (type == KAVC_MB_TYPE_I_NXN)
		return;
	put_pcm_bin(sink, type == KAVC_MB_TYPE_I_PCM);
	if (type-- == KAVC_MB_TYPE_I_PCM)
		return;
	context += 2 * own;
	chroma = type % 12 / 4;
	put_bin(sink, context + 1, type >= 12);
	put_bin(sink, context + 2, !!chroma);
	if (chroma)
		put_bin(sink, context + 2 + own, chroma - 1);
	put_bin(sink, context + 3 + own, type >> 1 & 1);
	put_bin(sink, context + 3 + 2 * own, type & 1);
}

/* Table 9-37. */
static inline void put_p_type(struct kavc_bin_sink *sink, int type)
{
	bool halves = type == 1 || type == 2;

	put_bin(sink, KAVC_CTX_MB_TYPE_P, type >= KAVC_MB_TYPE_P_INTRA);
	if (type >= KAVC_MB_TYPE_P_INTRA) {
		put_intra_type(sink, KAVC_CTX_MB_TYPE_P_INTRA, 0,
			       type - KAVC_MB_TYPE_P_INTRA);
		return;
	}
	put_bin(sink, KAVC_CTX_MB_TYPE_P + 1, halves);
	put_bin(sink, KAVC_CTX_MB_TYPE_P + 2 + halves, type & 1);
}

static inline void put_b_type(struct kavc_bin_sink *sink, int around, int type)
{
	const int rest = KAVC_CTX_MB_TYPE_B + 5;
	int code = type - 3, length = 4;

	put_bin(sink, KAVC_CTX_MB_TYPE_B + around, !!type);
	if (!type)
		return;
	put_bin(sink, KAVC_CTX_MB_TYPE_B + 3, type > 2);
	if (type <= 2) {
		put_bin(sink, rest, type - 1);
		return;
	}
	if (type >= KAVC_MB_TYPE_B_INTRA) {
		code = 13;
	} else if (type == 11 || type == KAVC_MB_TYPE_B_8X8) {
		code = type == 11 ? 14 : 15;
	} else if (type > 11) {
		code = type + 4;
		length = 5;
	}
	put_bin(sink, KAVC_CTX_MB_TYPE_B + 4, code >> --length);
	while (length--)
		put_bin(sink, rest, code >> length & 1);
	if (type >= KAVC_MB_TYPE_B_INTRA)
		put_intra_type(sink, KAVC_CTX_MB_TYPE_B_INTRA, 0,
			       type - KAVC_MB_TYPE_B_INTRA);
}

static inline void put_mb_type(struct kavc_bin_sink *sink,
			       enum kavc_slice_type slice, int around, int type)
{
	if (slice == KAVC_SLICE_P)
		put_p_type(sink, type);
	else if (slice == KAVC_SLICE_B)
		put_b_type(sink, around, type);
	else
		put_intra_type(sink, KAVC_CTX_MB_TYPE_I, around, type);
}

/* Table 9-38, up to @type 3: no quadrant of a B macroblock is cut further. */
static inline void put_sub_type(struct kavc_bin_sink *sink,
				enum kavc_slice_type slice, int type)
{
	bool b_slice = slice == KAVC_SLICE_B;
	int context = b_slice ? KAVC_CTX_SUB_TYPE_B : KAVC_CTX_SUB_TYPE_P;

	put_bin(sink, context, !!type == b_slice);
	if (!type)
		return;
	put_bin(sink, context + 1, type > 1 + b_slice);
	if (!b_slice) {
		if (type > 1)
			put_bin(sink, context + 2, type == 2);
	} else if (type < 3) {
		put_bin(sink, context + 3, type - 1);
	} else {
		put_bin(sink, context + 2, 0);
		put_bin(sink, context + 3, 0);
		put_bin(sink, context + 3, 0);
	}
}

static inline void put_ref_idx(struct kavc_bin_sink *sink, int around,
			       int ref_idx)
{
	int i;

	put_bin(sink, KAVC_CTX_REF_IDX + around, !!ref_idx);
	for (i = 1; i <= ref_idx; i++)
		put_bin(sink, KAVC_CTX_REF_IDX + 4 + (i > 1), i < ref_idx);
}

/* The Exp-Golomb suffix of that @order (9.3.2.3); @value is below 2^15. */
static inline void put_escape(struct kavc_bin_sink *sink, int order, u32 value)
{
	int length = kavc_log2(value + BIT(order));
	int ones = length - order;

	put_bypass(sink, ones + 1, BIT(ones + 1) - 2);
	if (length)
		put_bypass(sink, length, value + BIT(order) - BIT(length));
}

static inline void put_mvd(struct kavc_bin_sink *sink, int context, int around,
			   int mvd)
{
	int size = kavc_abs(mvd), i;

	put_bin(sink, context + around, !!size);
	if (!size)
		return;
	for (i = 1; i <= kavc_min(size, 8); i++)
		put_bin(sink, context + 2 + kavc_min(i, 4), i < size);
	if (size >= 9)
		put_escape(sink, 3, size - 9);
	put_bypass(sink, 1, mvd < 0);
}

static inline void put_chroma_mode(struct kavc_bin_sink *sink, int around,
				   int mode)
{
	int i;

	put_bin(sink, KAVC_CTX_CHROMA_MODE + around, !!mode);
	for (i = 1; i <= kavc_min(mode, 2); i++)
		put_bin(sink, KAVC_CTX_CHROMA_MODE + 3, i < mode);
}

static inline void put_intra_mode(struct kavc_bin_sink *sink, int mode,
				  int predicted)
{
	int i;

	put_bin(sink, KAVC_CTX_PREV_INTRA_MODE, mode == predicted);
	for (i = 0; mode != predicted && i < 3; i++)
		put_bin(sink, KAVC_CTX_REM_INTRA_MODE,
			(mode - (mode > predicted)) >> i & 1);
}

static inline void put_qp_delta(struct kavc_bin_sink *sink, int around,
				int delta)
{
	int code = 2 * kavc_abs(delta) - (delta > 0), i;

	put_bin(sink, KAVC_CTX_QP_DELTA + around, !!code);
	for (i = 1; i <= code; i++)
		put_bin(sink, KAVC_CTX_QP_DELTA + 2 + (i > 1), i < code);
}

#endif
