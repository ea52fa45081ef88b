/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What is chosen for each picture: its quantiser, prices, effort and reach. */
#ifndef KAVC_DCT_ENC_TUNING_H
#define KAVC_DCT_ENC_TUNING_H

#include "codec/core/encoder_format.h"
#include "codec/dct/enc/picture.h"

/* Sets the quantiser, the lambdas and the effort, given the source and type. */
void kavc_dct_choose_qp(struct kavc_dct_enc_picture *picture,
			const struct kavc_quantisation *quantisation);

/* Makes the picture's tables, once the format has set its rules. */
void kavc_dct_apply_rules(struct kavc_dct_enc_picture *picture);

/*
 * The least reach, from @least to @most, that holds nearly all the motion that
 * the look-ahead found. Each is a power of two.
 */
int kavc_dct_choose_reach(const struct kavc_dct_enc_picture *picture, int least,
			  int most);

#endif
