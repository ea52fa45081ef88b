// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What a QP means for the mode decision. */
#include "codec/h264/enc/macroblock.h"
#include "codec/h264/common/tables.h"

/* In 256ths of Qstep. */
#define LAMBDA 72
/* In 256ths of its square. A key picture's errors last, so it spends more. */
#define RD_LAMBDA 32
#define KEY_RD_LAMBDA 16

/*
 * Chroma's errors last too, since it is seldom coded again. Its weight grows
 * where Table 8-15 gives it a finer step than luma, or that would go unused.
 */
#define CHROMA_WEIGHT 23
#define MAX_CHROMA_WEIGHT 48

void kavc_h264_setup_qp(struct kavc_qp_setup *setup, int qp, bool key)
{
	int chroma_qp = kavc_h264_chroma_qp(qp, 0);
	int intra, step, chroma_step;

	for (intra = 0; intra < 2; intra++) {
		kavc_h264_init_quantiser(&setup->luma[intra], qp, intra);
		kavc_h264_init_quantiser(&setup->chroma[intra], chroma_qp,
					 intra);
	}
	/* Sixteen times Qstep. */
	step = setup->luma[0].scale[0];
	chroma_step = setup->chroma[0].scale[0];

	setup->lambda = kavc_max((LAMBDA * step + 2048) >> 12, 1);
	setup->rd_lambda =
		DIV_ROUND_UP((key ? KEY_RD_LAMBDA : RD_LAMBDA) * step * step,
			     (1 << 16) / KAVC_LUMA_WEIGHT);
	setup->chroma_weight = kavc_min(CHROMA_WEIGHT * step * step /
						(chroma_step * chroma_step),
					MAX_CHROMA_WEIGHT);
}
