/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Tells an observer of the macroblocks of H.263, MPEG-4 and MPEG-2. */
#ifndef KAVC_DCT_DEC_OBSERVE_H
#define KAVC_DCT_DEC_OBSERVE_H

#include "codec/dct/dec/context.h"

/* What has been read since the last booking is header. Returns its bits. */
static __always_inline u32 kavc_dct_pass(struct kavc_dct_picture *picture)
{
	const struct kavc_bit_reader *bits = &picture->cursor.bits;

	if (!kavc_is_observed(&picture->ledger))
		return 0;
	return kavc_ledger_pass(&picture->ledger, bits, bits->position);
}

/* Books it instead to the macroblock that is so far @ahead of the cursor. */
static __always_inline void kavc_dct_book(struct kavc_dct_picture *picture,
					  int ahead, enum kavc_purpose purpose)
{
	if (kavc_is_observed(&picture->ledger))
		picture->ledger.mbs[picture->cursor.mb + ahead].bits[purpose] +=
			kavc_dct_pass(picture);
}

/* Describes the macroblock at the cursor, but for its motion. */
static inline void kavc_dct_see_mb(struct kavc_dct_picture *picture,
				   enum kavc_dct_mb_kind kind, int quant)
{
	struct kavc_seen_mb *seen = &picture->ledger.mbs[picture->cursor.mb];

	kavc_see_mb(seen,
		    kind == KAVC_MB_SKIPPED ? KAVC_KIND_SKIPPED :
					      KAVC_KIND_INTER,
		    quant, picture->header.type);
	if (kind != KAVC_MB_INTRA)
		return;
	seen->kind = KAVC_KIND_INTRA;
	memset(seen->size, KAVC_8X8, sizeof(seen->size));
}

/* The record of the macroblock that the cursor has just moved on from. */
static inline struct kavc_seen_mb *
kavc_dct_last_seen(const struct kavc_dct_picture *picture)
{
	return &picture->ledger.mbs[picture->cursor.mb - 1];
}

static inline void kavc_dct_see_vector(struct kavc_seen_mb *seen, int list,
				       int quadrant, struct kavc_vector vector)
{
	int first = (quadrant & 2) * 4 + (quadrant & 1) * 2, i;

	seen->ref[list][quadrant] = 0;
	for (i = 0; i < 4; i++) {
		s16 *mv = seen->mv[list][first + (i & 2) * 2 + (i & 1)];

		mv[0] = 2 * vector.x;
		mv[1] = 2 * vector.y;
	}
}

#endif
