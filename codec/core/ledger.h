/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Books the bits that a parser reads to an observer's records. Each use is
 * behind kavc_is_observed(), so only a process's plain C has any of this.
 */
#ifndef KAVC_CORE_LEDGER_H
#define KAVC_CORE_LEDGER_H

#include "codec/core/bit_reader.h"
#include "codec/include/hooks.h"

struct kavc_ledger {
	/* The picture's records, or NULL. */
	struct kavc_seen_mb *mbs;
	/* It never goes back, so what is read twice is booked once. */
	u32 position;
};

static __always_inline bool kavc_is_observed(const struct kavc_ledger *ledger)
{
#if defined(KAVC_ISA_AVX2) || defined(KAVC_ISA_NEON)
	return false;
#else
	return KAVC_HAS_HOOKS && unlikely(ledger->mbs);
#endif
}

/* Returns the bits of @bits before @position that are not yet booked. */
static inline u32 kavc_ledger_pass(struct kavc_ledger *ledger,
				   const struct kavc_bit_reader *bits,
				   u32 position)
{
	u32 before = ledger->position;

	ledger->position = max_t(u32, before, min_t(u32, position, bits->end));
	return ledger->position - before;
}

/* Describes a macroblock as one block without a mode or a reference. */
static inline void kavc_see_mb(struct kavc_seen_mb *seen,
			       enum kavc_mb_kind kind, int qp,
			       enum kavc_picture_type slice_type)
{
	seen->kind = kind;
	seen->qp = qp;
	seen->slice_type = slice_type;
	seen->field = false;
	memset(seen->size, KAVC_16X16, sizeof(seen->size));
	memset(seen->intra_mode, KAVC_NO_INTRA_MODE, sizeof(seen->intra_mode));
	memset(seen->ref, -1, sizeof(seen->ref));
	memset(seen->mv, 0, sizeof(seen->mv));
}

#endif
