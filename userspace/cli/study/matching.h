/* SPDX-License-Identifier: GPL-2.0 */
/* The motion estimates of text 4, 3.3.2, that no encoder has. */
#ifndef KAVC_STUDY_MATCHING_H
#define KAVC_STUDY_MATCHING_H

#include "codec/include/hooks.h"

enum kavc_criterion {
	KAVC_BY_MAD,
	KAVC_BY_MSE,
	KAVC_BY_CORRELATION,
};

/* Of the 16x16 block at a vector. Less is better, so a correlation is negated. */
double kavc_mismatch(const struct kavc_search_request *request,
		     enum kavc_criterion criterion,
		     struct kavc_whole_vector vector);

/*
 * A full search of @range around the predicted vector, which must be allowed
 * and whole. Adds its differences and products to @operations.
 */
struct kavc_whole_vector kavc_match(const struct kavc_search_request *request,
				    enum kavc_criterion criterion, int range,
				    u64 *operations);

/*
 * Predicts the QCIF plane @current sample by sample, from nothing of it but the
 * samples before, so that a decoder needs no vectors. Returns the operations.
 */
u64 kavc_predict_recursively(u8 *prediction, const u8 *current,
			     const u8 *previous);

#endif
