/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What each QP means for the quantiser and for the mode decision. */
#ifndef KAVC_H264_ENC_QP_TABLES_H
#define KAVC_H264_ENC_QP_TABLES_H

#include "codec/core/encoder_format.h"
#include "codec/h264/dsp/quantiser.h"

/* The rate-distortion cost of a squared difference in luma. */
#define KAVC_LUMA_WEIGHT 16

#define KAVC_LAMBDA_STEPS_PER_QP 4
#define KAVC_LAMBDA_STEPS (KAVC_LAST_LAMBDA_QP * KAVC_LAMBDA_STEPS_PER_QP + 1)

struct kavc_qp_setup {
	/* For 4x4 and for 8x8 blocks. */
	struct kavc_quantiser quantiser[2][KAVC_DEAD_ZONES];
	int chroma_qp;
	/* Like KAVC_LUMA_WEIGHT. */
	int chroma_weight;
};

/* What a bit is worth: in 16ths beside SAD or SATD, and in an RD cost. */
struct kavc_lambda {
	int search;
	int rd;
};

struct kavc_qp_tables {
	struct kavc_qp_setup qp[KAVC_H264_MAX_QP + 1];
	struct kavc_lambda lambda[KAVC_LAMBDA_STEPS];
};

void kavc_h264_init_qp_tables(struct kavc_qp_tables *tables);

#endif
