/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Compares curves of PSNR against bits as Bjontegaard does, over the range
 * that both cover, but with straight lines between the points. Where they
 * share none, the answer is not a number.
 */
#ifndef KAVC_STUDY_CURVE_H
#define KAVC_STUDY_CURVE_H

#include "experiment.h"

#define KAVC_CURVE_POINTS 6

/* In the order of their settings; x is the rate, and y the PSNR. */
struct kavc_curve {
	struct kavc_point points[KAVC_CURVE_POINTS];
};

double kavc_curve_psnr(const struct kavc_curve *curve, double rate);

/* The mean of the dB by which @a lies above @b at equal rates. */
double kavc_curve_gain(const struct kavc_curve *a, const struct kavc_curve *b);

/* The geometric mean of the rate of @a over that of @b at equal PSNR. */
double kavc_curve_cost(const struct kavc_curve *a, const struct kavc_curve *b);

#endif
