// SPDX-License-Identifier: GPL-2.0
/* The mean distance between two curves. */
#include "curve.h"

#define SAMPLES 200

enum direction {
	LOG_RATE,
	PSNR
};

static double along(const struct kavc_point *point, enum direction direction)
{
	if (!isfinite(point->y) || !(point->x > 0))
		return NAN;
	return direction == PSNR ? point->y : log(point->x);
}

/* The other coordinate, on the first stretch that passes @at. */
static double interpolate(const struct kavc_curve *curve,
			  enum direction direction, double at)
{
	for (int i = 1; i < KAVC_CURVE_POINTS; i++) {
		const struct kavc_point *a = &curve->points[i - 1], *b = a + 1;
		double share = (at - along(a, direction)) /
			       (along(b, direction) - along(a, direction));

		if (share >= 0 && share <= 1)
			return along(a, !direction) * (1 - share) +
			       along(b, !direction) * share;
	}
	return NAN;
}

/* Narrows @low and @high to what the curve covers. */
static void narrow(const struct kavc_curve *curve, enum direction direction,
		   double *low, double *high)
{
	double least = INFINITY, most = -INFINITY;

	for (int i = 0; i < KAVC_CURVE_POINTS; i++) {
		least = fmin(least, along(&curve->points[i], direction));
		most = fmax(most, along(&curve->points[i], direction));
	}
	*low = fmax(*low, least);
	*high = fmin(*high, most);
}

static double mean_gap(const struct kavc_curve *a, const struct kavc_curve *b,
		       enum direction direction)
{
	double low = -INFINITY, high = INFINITY, sum = 0;

	narrow(a, direction, &low, &high);
	narrow(b, direction, &low, &high);
	if (low >= high)
		return NAN;
	for (int i = 0; i < SAMPLES; i++) {
		double at = low + (high - low) * (i + 0.5) / SAMPLES;

		sum += interpolate(a, direction, at) -
		       interpolate(b, direction, at);
	}
	return sum / SAMPLES;
}

double kavc_curve_psnr(const struct kavc_curve *curve, double rate)
{
	return interpolate(curve, LOG_RATE, log(rate));
}

double kavc_curve_gain(const struct kavc_curve *a, const struct kavc_curve *b)
{
	return mean_gap(a, b, LOG_RATE);
}

double kavc_curve_cost(const struct kavc_curve *a, const struct kavc_curve *b)
{
	return exp(mean_gap(a, b, PSNR));
}
