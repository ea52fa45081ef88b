/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* intra_search.h in plain C. */
#ifndef KAVC_H264_DSP_SCALAR_INTRA_SEARCH_H
#define KAVC_H264_DSP_SCALAR_INTRA_SEARCH_H

static __always_inline struct kavc_intra_choice
kavc_intra4_search(const u8 *source, const struct kavc_intra_edge *edge,
		   unsigned int edges, int predicted_mode, int penalty)
{
	static const u8 order[KAVC_INTRA_MODES] = { 0, 1, 3, 4, 5, 6, 7, 8, 2 };
	struct kavc_intra_choice best = { .cost = S32_MAX };
	u8 block[16];
	int i;

	for (i = 0; i < KAVC_INTRA_MODES; i++) {
		int mode = order[i];
		int cost = mode == predicted_mode ? 0 : penalty;

		if (kavc_intra_needs(mode) & ~edges)
			continue;
		kavc_intra4_predict(block, 4, edge, mode);
		cost += kavc_satd(source, kavc_samples_at(block, 4), 4, 4);
		if (cost < best.cost)
			best = (struct kavc_intra_choice){ mode, cost };
	}
	return best;
}

#endif
