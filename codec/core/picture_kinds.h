/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Where scenes begin, how long groups are, and the pyramids of B pictures. */
#ifndef KAVC_CORE_PICTURE_KINDS_H
#define KAVC_CORE_PICTURE_KINDS_H

#include "codec/core/lookahead.h"

/* Sets @abrupt in a source whose step is known. */
void kavc_judge_step(struct kavc_source *source, int blocks);

/*
 * The most pictures that the next group may have, given those up to before
 * @end; or 0 if it is a key picture.
 */
int kavc_longest_group(const struct kavc_lookahead *ahead, u64 end);

/* Whether the anchor of the group in hand is near enough to its reference. */
bool kavc_group_holds(const struct kavc_lookahead *ahead);

/* Sets the kinds, references and coding order of the group in hand. */
void kavc_build_pyramid(struct kavc_lookahead *ahead);

/* The same where no B picture is a reference. */
void kavc_build_flat_group(struct kavc_lookahead *ahead);

/* In a pyramid, the most pictures that precede one and follow it in time. */
static inline int kavc_reorder_depth(u32 bframes)
{
	return bframes ? kavc_log2(bframes) + 1 : 0;
}

#endif
