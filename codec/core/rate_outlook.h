/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What the plan and the review of rate control both ask: what the pictures
 * ahead would cost, and what bounds the one in hand.
 */
#ifndef KAVC_CORE_RATE_OUTLOOK_H
#define KAVC_CORE_RATE_OUTLOOK_H

#include "codec/core/rate_control.h"

#define QP(steps) (KAVC_QP_LEVEL * (steps))

/* How far a picture may go below its level to use bits that would be lost. */
#define KAVC_MAX_SPILL_FALL QP(12)

/* The bits of a picture beyond the forecast. */
s64 kavc_rate_predict_typical(const struct kavc_rate_control *rate, int level);

/*
 * A P picture that is finer than its reference must also mend that one's
 * errors, and a coarser one gets part of its quality for nothing.
 */
int kavc_rate_felt_level(const struct kavc_rate_control *rate, int level);

/* The @nth picture from the one in hand; @typical is that at @level. */
s64 kavc_rate_predict_nth(const struct kavc_rate_control *rate, int nth,
			  int level, s64 typical);

/* Between these, the level changes some macroblock's QP. */
int kavc_rate_lowest_level(const struct kavc_rate_control *rate);

int kavc_rate_highest_level(const struct kavc_rate_control *rate);

/* Not once the buffer is full, when waiting makes no more room. */
bool kavc_rate_may_drop(const struct kavc_rate_control *rate);

/* The most that a VBV buffer can ask for, short of starving. */
int kavc_rate_last_level(const struct kavc_rate_control *rate);

/* What must stay in the buffer, so that a starved key picture can follow. */
s64 kavc_rate_reserve(const struct kavc_rate_control *rate);

/* The bits that a full buffer would turn away after an empty picture. */
s64 kavc_rate_spill(const struct kavc_rate_control *rate);

/* At its peak, or behind, a bitrate cannot make up for those. */
bool kavc_rate_minds_spill(const struct kavc_rate_control *rate);

/* Sets the quantisation. */
void kavc_rate_choose(struct kavc_rate_control *rate, int level);

/* Follows the pictures in the forecast, or else the one in hand. */
void kavc_rate_update_typical(struct kavc_rate_control *rate);

#endif
