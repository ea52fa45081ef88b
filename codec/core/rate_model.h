/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Predicts a picture's bits: they are in proportion to its complexity, and
 * halve with every few steps of QP. Each kind of picture learns its own factor.
 */
#ifndef KAVC_CORE_RATE_MODEL_H
#define KAVC_CORE_RATE_MODEL_H

#include "codec/core/source.h"

/* Starts out zeroed. Fading sums of bits, and of what a new model predicts. */
struct kavc_rate_model {
	u64 seen[KAVC_PICTURE_KINDS];
	u64 expected[KAVC_PICTURE_KINDS];
	/* log2 of their ratio, in 256ths. */
	int correction[KAVC_PICTURE_KINDS];
};

/* @complexity is below 2^42, and @level from -24 to 100 QP. */
u64 kavc_predict_bits(const struct kavc_rate_model *model,
		      enum kavc_picture_kind kind, u64 complexity, int level);

/* The levels to add so that @bits become @target. */
int kavc_levels_between(enum kavc_picture_kind kind, u64 bits, u64 target);

/*
 * Pictures far below @noticeable bits teach little, since they are mostly
 * headers. One that is @decisive replaces all that was learnt.
 */
void kavc_learn_bits(struct kavc_rate_model *model, enum kavc_picture_kind kind,
		     u64 complexity, int level, u32 bits, u32 noticeable,
		     bool decisive);

#endif
