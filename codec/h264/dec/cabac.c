// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Sets up the arithmetic decoder's states. */
#include "codec/h264/dec/cabac.h"

void kavc_cabac_build_transitions(struct kavc_cabac *cabac)
{
	int state, quarter;

	for (state = 0; state < 128; state++) {
		int index = state / 2, mps = state & 1;
		u64 transition = kavc_cabac_next_state(state, !mps) << 8 |
				 kavc_cabac_next_state(state, mps);

		for (quarter = 0; quarter < 4; quarter++)
			transition |= (u64)kavc_h264_range_lps[index][quarter]
				      << (KAVC_CABAC_SHIFT - 8 * quarter);
		cabac->transitions[state] = transition;
	}
}

void kavc_cabac_init_contexts(struct kavc_cabac *cabac, int set, int qp)
{
	int i;

	for (i = 0; i < KAVC_CABAC_CONTEXTS; i++)
		cabac->contexts[i] = kavc_cabac_first_state(set, i, qp);
}
