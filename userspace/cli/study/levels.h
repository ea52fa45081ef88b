/* SPDX-License-Identifier: GPL-2.0 */
/* A clip's real symbols: the quantised levels of its H.264 stream. */
#ifndef KAVC_STUDY_LEVELS_H
#define KAVC_STUDY_LEVELS_H

#include "coders.h"
#include "experiment.h"

/* The texts of experiment 7 name it too. */
#define KAVC_LEVELS_QP 26

/*
 * @message has the levels 0, 1, -1, 2 and so on as 0, 1, 2, 3, and is to be
 * freed even after a failure. @residual_bits is what the stream spends on them.
 */
struct kavc_levels {
	struct kavc_message message;
	u64 residual_bits;
};

/* Codes the clip, and decodes that. Only the code differs with @cabac. */
int kavc_get_levels(struct kavc_levels *levels, const struct kavc_trial *trial,
		    bool cabac);
void kavc_free_levels(struct kavc_levels *levels);

#endif
