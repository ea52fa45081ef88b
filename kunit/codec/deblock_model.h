/* SPDX-License-Identifier: GPL-2.0 */
/* The deblocking filter one line at a time, as 8.7.2 words it. */
#ifndef KAVC_KUNIT_DEBLOCK_MODEL_H
#define KAVC_KUNIT_DEBLOCK_MODEL_H

#include "kunit/codec/scene.h"

/* Tables 8-16 and 8-17. The indices are clipped here. */
struct kavc_edge_limits kavc_model_limits(int index_a, int index_b);

/* bS from coefficients and motion, between inter blocks of the same kind. */
int kavc_model_inter_strength(struct kavc_spot p, struct kavc_spot q);

/* @step leads from the edge into the block of @q0. */
void kavc_model_filter_line(u8 *q0, int step, int bs,
			    struct kavc_edge_limits limits, bool chroma);

/* Samples close enough to be filtered, often at either end of the range. */
void kavc_model_draw_samples(u64 *seed, u8 *samples, int count);

#endif
