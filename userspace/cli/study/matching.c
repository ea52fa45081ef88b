// SPDX-License-Identifier: GPL-2.0
/* Block matching by three criteria, and pel-recursive estimation. */
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "clip.h"
#include "matching.h"
#include "userspace/cli/report.h"

#define SIDE 16

#define ITERATIONS 2
/* In squared levels a sample. It keeps noise in flat areas from moving anything. */
#define DAMPING 100
#define MAX_DISPLACEMENT 16
/* Products and differences of look_up(), and of what is made of it. */
#define LOOK_UP_OPERATIONS 8
#define UPDATE_OPERATIONS 7

static inline int measure_line(const u8 *a, const u8 *b,
			       enum kavc_criterion criterion)
{
	int sum = 0;

	for (int x = 0; x < SIDE; x++) {
		s16 difference = a[x] - b[x];

		if (criterion == KAVC_BY_MAD)
			sum += abs(a[x] - b[x]);
		else if (criterion == KAVC_BY_MSE)
			sum += difference * difference;
		else
			sum += (s16)a[x] * (s16)b[x];
	}
	return sum;
}

static inline double measure(const u8 *a, ptrdiff_t a_stride, const u8 *b,
			     ptrdiff_t b_stride, enum kavc_criterion criterion)
{
	int sum = 0;

	for (int y = 0; y < SIDE; y++)
		sum += measure_line(a + y * a_stride, b + y * b_stride,
				    criterion);
	return sum;
}

/* Without the source's own norm, which is the same for every vector. */
static double correlate(const u8 *source, ptrdiff_t source_stride,
			const u8 *block, ptrdiff_t stride)
{
	double energy = measure(block, stride, block, stride,
				KAVC_BY_CORRELATION);

	return measure(source, source_stride, block, stride,
		       KAVC_BY_CORRELATION) /
	       sqrt(energy ?: 1);
}

double kavc_mismatch(const struct kavc_search_request *request,
		     enum kavc_criterion criterion,
		     struct kavc_whole_vector vector)
{
	ptrdiff_t own = request->source_stride,
		  stride = request->reference_stride;
	const u8 *block = request->reference + vector.y * stride + vector.x;

	if (criterion == KAVC_BY_MAD)
		return measure(request->source, own, block, stride,
			       KAVC_BY_MAD) /
		       (SIDE * SIDE);
	if (criterion == KAVC_BY_MSE)
		return measure(request->source, own, block, stride,
			       KAVC_BY_MSE) /
		       (SIDE * SIDE);
	return -correlate(request->source, own, block, stride);
}

struct kavc_whole_vector kavc_match(const struct kavc_search_request *request,
				    enum kavc_criterion criterion, int range,
				    u64 *operations)
{
	const struct kavc_reach_box *box = &request->allowed;
	int x = request->predicted_x / 4, y = request->predicted_y / 4;
	struct kavc_whole_vector best = { x, y }, at;
	double least = INFINITY;

	for (at.y = MAX(y - range, box->min_y);
	     at.y <= MIN(y + range, box->max_y); at.y++) {
		for (at.x = MAX(x - range, box->min_x);
		     at.x <= MIN(x + range, box->max_x); at.x++) {
			double own = kavc_mismatch(request, criterion, at);

			*operations += SIDE * SIDE
				       << (criterion == KAVC_BY_CORRELATION);
			/* Among equals, the predicted vector stays. */
			if (own < least ||
			    (own == least && at.x == x && at.y == y)) {
				least = own;
				best = at;
			}
		}
	}
	return best;
}

struct shift {
	double x;
	double y;
};

struct recursion {
	const u8 *current;
	const u8 *previous;
	u64 operations;
};

static double confine(double value, double low, double high)
{
	return value < low ? low : value > high ? high : value;
}

/* The previous picture between its samples, and its slope there. */
static double look_up(struct recursion *state, double x, double y,
		      struct shift *slope)
{
	double across = confine(x, 0, KAVC_CLIP_WIDTH - 1);
	double down = confine(y, 0, KAVC_CLIP_HEIGHT - 1), upper, lower;
	int left = MIN((int)across, KAVC_CLIP_WIDTH - 2);
	int top = MIN((int)down, KAVC_CLIP_HEIGHT - 2);
	const u8 *a = state->previous + top * KAVC_CLIP_WIDTH + left;
	const u8 *b = a + KAVC_CLIP_WIDTH;

	state->operations += LOOK_UP_OPERATIONS;
	across -= left;
	down -= top;
	upper = a[0] + (a[1] - a[0]) * across;
	lower = b[0] + (b[1] - b[0]) * across;
	slope->x = (a[1] - a[0]) * (1 - down) + (b[1] - b[0]) * down;
	slope->y = lower - upper;
	return upper + slope->y * down;
}

/*
 * One damped Gauss-Newton step against the displaced differences of the four
 * known neighbours. Where no motion explains them better, it starts afresh.
 */
static struct shift improve(struct recursion *state, int x, int y,
			    struct shift shift)
{
	static const s8 known[][2] = {
		{ -1, 0 }, { -1, -1 }, { 0, -1 }, { 1, -1 }
	};
	double xx = DAMPING, xy = 0, yy = DAMPING, moved = 0, still = 0, scale;
	struct shift pull = {}, slope;

	for (size_t i = 0; i < KAVC_COUNT(known); i++) {
		int nx = x + known[i][0], ny = y + known[i][1];
		int at = ny * KAVC_CLIP_WIDTH + nx;
		double error;

		if (nx < 0 || ny < 0 || nx == KAVC_CLIP_WIDTH)
			continue;
		error = state->current[at] -
			look_up(state, nx + shift.x, ny + shift.y, &slope);
		moved += fabs(error);
		still += abs(state->current[at] - state->previous[at]);
		xx += slope.x * slope.x;
		xy += slope.x * slope.y;
		yy += slope.y * slope.y;
		pull.x += slope.x * error;
		pull.y += slope.y * error;
		state->operations += UPDATE_OPERATIONS;
	}
	if (still < moved)
		return (struct shift){};
	scale = 1 / (xx * yy - xy * xy);
	shift.x += (yy * pull.x - xy * pull.y) * scale;
	shift.y += (xx * pull.y - xy * pull.x) * scale;
	return (struct shift){
		confine(shift.x, -MAX_DISPLACEMENT, MAX_DISPLACEMENT),
		confine(shift.y, -MAX_DISPLACEMENT, MAX_DISPLACEMENT),
	};
}

u64 kavc_predict_recursively(u8 *prediction, const u8 *current,
			     const u8 *previous)
{
	struct recursion state = { current, previous };
	/* Left of a sample it has this line's shifts, and from it on the last's. */
	struct shift line[KAVC_CLIP_WIDTH] = {}, unused;

	for (int y = 0; y < KAVC_CLIP_HEIGHT; y++) {
		for (int x = 0; x < KAVC_CLIP_WIDTH; x++) {
			const struct shift *left = &line[x - !!x];
			struct shift shift = { (left->x + line[x].x) / 2,
					       (left->y + line[x].y) / 2 };

			for (int i = 0; i < ITERATIONS; i++)
				shift = improve(&state, x, y, shift);
			line[x] = shift;
			*prediction++ = 0.5 + look_up(&state, x + shift.x,
						      y + shift.y, &unused);
		}
	}
	return state.operations;
}
