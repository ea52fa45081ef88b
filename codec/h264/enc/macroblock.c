// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What a QP means for the mode decision. */
#include "codec/h264/enc/macroblock.h"
#include "codec/h264/common/tables.h"

/* In 256ths of Qstep, and of its square. */
#define LAMBDA 100
#define RD_LAMBDA 30

void kavc_h264_setup_qp(struct kavc_qp_setup *setup, int qp)
{
	int chroma_qp = kavc_h264_chroma_qp(qp, 0);
	int intra, step;

	for (intra = 0; intra < 2; intra++) {
		kavc_h264_init_quantiser(&setup->luma[intra], qp, intra);
		kavc_h264_init_quantiser(&setup->chroma[intra], chroma_qp,
					 intra);
	}
	/* Sixteen times Qstep. */
	step = setup->luma[0].scale[0];
	setup->lambda = kavc_max((LAMBDA * step + 2048) >> 12, 1);
	setup->rd_lambda = DIV_ROUND_UP(RD_LAMBDA * step * step,
					1 << (16 - KAVC_ERROR_SHIFT));
}
