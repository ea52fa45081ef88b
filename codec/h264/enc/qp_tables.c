// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Fills in the quantisers and lambdas of all QPs. */
#include "codec/h264/enc/qp_tables.h"
#include "codec/core/fixed_point.h"

/* In 256ths of Qstep, and of its square. Qstep is 1 at a QP of 4. */
#define SEARCH_LAMBDA 80
#define RD_LAMBDA 24
#define UNIT_STEP_QP 4

/*
 * Chroma's errors last, since it is seldom coded again. Its weight grows where
 * Table 8-15 gives it a finer step than luma, or that would go unused.
 */
#define CHROMA_WEIGHT 21
#define MAX_CHROMA_WEIGHT 40

static void init_qp(struct kavc_qp_setup *setup, int qp)
{
	int zone;

	for (zone = 0; zone < KAVC_DEAD_ZONES; zone++) {
		kavc_h264_init_quantiser(&setup->quantiser[0][zone], 16, qp,
					 zone);
		kavc_h264_init_quantiser(&setup->quantiser[1][zone], 64, qp,
					 zone);
	}
	setup->chroma_qp = kavc_h264_chroma_qp(qp, 0);
	setup->chroma_weight =
		kavc_min(kavc_scale_exp2(CHROMA_WEIGHT,
					 256 * (qp - setup->chroma_qp) / 3),
			 MAX_CHROMA_WEIGHT);
}

void kavc_h264_init_qp_tables(struct kavc_qp_tables *tables)
{
	const int per_qp = KAVC_LAMBDA_STEPS_PER_QP;
	int i;

	for (i = 0; i <= KAVC_H264_MAX_QP; i++)
		init_qp(&tables->qp[i], i);
	for (i = 0; i < KAVC_LAMBDA_STEPS; i++) {
		int log_step = 256 * (i - UNIT_STEP_QP * per_qp) / (6 * per_qp);

		tables->lambda[i] = (struct kavc_lambda){
			DIV_ROUND_UP(kavc_scale_exp2(SEARCH_LAMBDA, log_step),
				     256 / 16),
			DIV_ROUND_UP(kavc_scale_exp2(RD_LAMBDA, 2 * log_step),
				     256 / KAVC_LUMA_WEIGHT),
		};
	}
}
