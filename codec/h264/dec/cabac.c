// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Sets up the arithmetic decoder's states. */
#include "codec/h264/dec/cabac.h"

void kavc_cabac_build_transitions(struct kavc_cabac *cabac)
{
	int state, quarter;

	for (state = 0; state < 128; state++) {
		int index = state / 2, mps = state & 1;
		int after_mps = 2 * kavc_min(index + 1, 62) + mps;
		int after_lps = 2 * kavc_h264_next_after_lps[index] +
				(mps ^ !index);
		u64 transition = after_lps << 8 | after_mps;

		for (quarter = 0; quarter < 4; quarter++)
			transition |= (u64)kavc_h264_range_lps[index][quarter]
				      << (KAVC_CABAC_SHIFT - 8 * quarter);
		cabac->transitions[state] = transition;
	}
}

void kavc_cabac_init_contexts(struct kavc_cabac *cabac, int set, int qp)
{
	int i;

	for (i = 0; i < KAVC_CABAC_CONTEXTS; i++) {
		const s8 *line = kavc_h264_cabac_init[set][i];
		int state = kavc_clip((line[0] * qp >> 4) + line[1], 1, 126);

		cabac->contexts[i] = state < 64 ? 126 - 2 * state :
						  2 * state - 127;
	}
}
