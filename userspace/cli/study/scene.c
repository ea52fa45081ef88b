// SPDX-License-Identifier: GPL-2.0
/*
 * Makes up a clip: the camera pans over hills, and striped balls that turn
 * cross it. Neither motion is in whole samples, and the sensor has some noise.
 */
#include <math.h>

#include "clip.h"
#include "userspace/cli/report.h"

#define PAN_PER_FRAME 0.6
#define NOISE_LEVELS 3

struct colour {
	double component[3];
};

static const struct ball {
	double radius;
	double frames_across;
	double frames_down;
	double turn;
	struct colour colour;
} balls[] = {
	{ 22, 29, 47, 0.02, { { 120, 96, 190 } } },
	{ 14, 19, 13, -0.05, { { 180, 60, 150 } } },
	{ 9, 43, 23, 0.08, { { 90, 180, 110 } } },
};

/* From -0.5 to 0.5. */
static double scatter(u32 x, u32 y, u32 seed)
{
	u32 hash = x * 0x9e3779b1 ^ y * 0x7feb352d ^ seed * 0x846ca68b;

	hash = (hash ^ hash >> 15) * 0x2c1b3c6d;
	hash = (hash ^ hash >> 13) * 0x297a2d39;
	return (hash >> 8) / (double)(1 << 24) - 0.5;
}

static double mix(double from, double to, double share)
{
	return from + (to - from) * share;
}

/* Detail at several scales, the finer the weaker, as in nature. */
static double texture(double x, double y, u32 seed)
{
	double sum = 0, strength = 1;

	for (int cell = 24; cell > 1; cell /= 2, strength *= 0.7, seed++) {
		int left = x / cell, top = y / cell;
		double across = x / cell - left;

		sum += strength *
		       mix(mix(scatter(left, top, seed),
			       scatter(left + 1, top, seed), across),
			   mix(scatter(left, top + 1, seed),
			       scatter(left + 1, top + 1, seed), across),
			   y / cell - top);
	}
	return sum;
}

/* Edges are a sample wide. */
static void cover(struct colour *below, const struct colour *above,
		  double inside)
{
	for (int i = 0; i < 3; i++)
		below->component[i] = mix(below->component[i],
					  above->component[i],
					  fmin(inside + 0.5, 1));
}

static struct colour landscape(double x, double y)
{
	double depth = y - 60 - 12 * sin(x / 31) - 5 * sin(x / 11);
	struct colour colour = { { 165 + y / 2, 152 - y / 5, 110 + y / 8 } };

	if (depth < 0.5)
		colour.component[0] += 16 * texture(x / 2, y, 10);
	if (depth > -0.5) {
		double grain = texture(x, 1.5 * y, 20);
		struct colour ground = { { 105 + 60 * grain, 104,
					   116 + 12 * grain } };

		cover(&colour, &ground, depth);
	}
	return colour;
}

struct place {
	double x;
	double y;
	double cosine;
	double sine;
};

static void draw_ball(struct colour *colour, const struct ball *ball,
		      const struct place *place, int x, int y)
{
	double right = x - place->x, down = y - place->y;
	double inside = ball->radius - sqrt(right * right + down * down);
	struct colour own = ball->colour;

	if (inside <= -0.5)
		return;
	own.component[0] +=
		28 * sin((right * place->cosine + down * place->sine) / 2) -
		18 * (right + down) / ball->radius;
	cover(colour, &own, inside);
}

static void draw_frame(const struct kavc_picture *picture, int number)
{
	struct place places[KAVC_COUNT(balls)];

	for (size_t i = 0; i < KAVC_COUNT(balls); i++)
		places[i] = (struct place){
			88 + 64 * sin(number / balls[i].frames_across + 2 * i),
			76 + 44 * cos(number / balls[i].frames_down + i + 1),
			cos(number * balls[i].turn + i),
			sin(number * balls[i].turn + i),
		};
	for (int at = 0; at < KAVC_CLIP_SAMPLES; at++) {
		int x = at % KAVC_CLIP_WIDTH, y = at / KAVC_CLIP_WIDTH;
		struct colour colour = landscape(x + PAN_PER_FRAME * number, y);

		for (size_t i = 0; i < KAVC_COUNT(balls); i++)
			draw_ball(&colour, &balls[i], &places[i], x, y);
		colour.component[0] += NOISE_LEVELS *
				       scatter(x, y, 99 + number);
		picture->plane[0][at] =
			lround(fmin(fmax(colour.component[0], 16), 235));
		for (int i = 1; i < 3 && !((x | y) & 1); i++)
			picture->plane[i][y / 2 * picture->stride[i] + x / 2] =
				lround(colour.component[i]);
	}
}

void kavc_clip_generate(struct kavc_clip *clip, int length)
{
	clip->name = "generated";
	clip->rate = 30;
	clip->frames = length;
	for (int i = 0; i < length; i++) {
		struct kavc_picture picture =
			kavc_clip_picture(kavc_clip_frame(clip, i));

		draw_frame(&picture, i);
	}
}
