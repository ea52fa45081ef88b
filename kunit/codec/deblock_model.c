// SPDX-License-Identifier: GPL-2.0
/* 8.7.2.1 to 8.7.2.4, with tables of its own. */
#include "kunit/codec/deblock_model.h"
#include "kunit/codec/harness.h"

/* Every entry below this index is zero. */
#define FIRST_INDEX 16

/* clang-format off */
static const u8 alphas[] = {
	4, 4, 5, 6, 7, 8, 9, 10, 12, 13, 15, 17, 20, 22, 25, 28, 32, 36,
	40, 45, 50, 56, 63, 71, 80, 90, 101, 113, 127, 144, 162, 182, 203, 226,
	255, 255,
};

static const u8 betas[] = {
	2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 6, 6, 7, 7, 8, 8, 9, 9,
	10, 10, 11, 11, 12, 12, 13, 13, 14, 14, 15, 15, 16, 16, 17, 17, 18, 18,
};

static const u8 tc0s[3][36] = {
	{ 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2,
	  2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 6, 6, 7, 8, 9, 10, 11, 13 },
	{ 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2,
	  2, 3, 3, 3, 4, 4, 5, 5, 6, 7, 8, 8, 10, 11, 12, 13, 15, 17 },
	{ 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3,
	  4, 4, 4, 5, 6, 6, 7, 8, 9, 10, 11, 13, 14, 16, 18, 20, 23, 25 },
};

/* clang-format on */

struct kavc_edge_limits kavc_model_limits(int index_a, int index_b)
{
	int a = kavc_min(index_a, 51) - FIRST_INDEX;
	int b = kavc_min(index_b, 51) - FIRST_INDEX;
	struct kavc_edge_limits limits = { .beta = b < 0 ? 0 : betas[b] };

	if (a >= 0) {
		limits.alpha = alphas[a];
		limits.tc0 = tc0s[0][a] << 8 | tc0s[1][a] << 16 |
			     tc0s[2][a] << 24;
	}
	return limits;
}

struct prediction {
	int count;
	u8 picture[2];
	union kavc_mv mv[2];
};

static struct prediction prediction_at(struct kavc_spot spot)
{
	struct prediction found = {};
	int list;

	for (list = 0; list < 2; list++) {
		u8 picture = spot.mb->ref_pic[list][kavc_spot_quadrant(spot)];

		if (picture == KAVC_NO_PIC)
			continue;
		found.picture[found.count] = picture;
		found.mv[found.count] =
			spot.mb->mv[list][kavc_spot_block(spot)];
		found.count++;
	}
	return found;
}

static bool apart(union kavc_mv a, union kavc_mv b, bool field)
{
	return kavc_abs(a.x - b.x) >= 4 || kavc_abs(a.y - b.y) << field >= 4;
}

static bool motion_differs(struct prediction p, struct prediction q, bool field)
{
	bool straight = apart(p.mv[0], q.mv[0], field) ||
			apart(p.mv[1], q.mv[1], field);
	bool crossed = apart(p.mv[0], q.mv[1], field) ||
		       apart(p.mv[1], q.mv[0], field);
	bool same = p.picture[0] == q.picture[0] &&
		    p.picture[1] == q.picture[1];
	bool swapped = p.picture[0] == q.picture[1] &&
		       p.picture[1] == q.picture[0];

	if (p.count != q.count)
		return true;
	if (p.count == 1)
		return !same || straight;
	if (!same && !swapped)
		return true;
	if (p.picture[0] != p.picture[1])
		return same ? straight : crossed;
	return straight && crossed;
}

int kavc_model_inter_strength(struct kavc_spot p, struct kavc_spot q)
{
	if (p.mb->coded >> kavc_spot_block(p) & 1 ||
	    q.mb->coded >> kavc_spot_block(q) & 1)
		return 2;
	if ((p.mb->flags ^ q.mb->flags) & KAVC_MB_FIELD)
		return 1;
	return motion_differs(prediction_at(p), prediction_at(q),
			      q.mb->flags & KAVC_MB_FIELD);
}

/* The side @p of an edge; the equations for the other are their mirror image. */
static void filter_strong(u8 *out, int step, const int *p, const int *q,
			  bool deep)
{
	if (!deep) {
		out[0] = (2 * p[1] + p[0] + q[1] + 2) >> 2;
		return;
	}
	out[0] = (p[2] + 2 * p[1] + 2 * p[0] + 2 * q[0] + q[1] + 4) >> 3;
	out[step] = (p[2] + p[1] + p[0] + q[0] + 2) >> 2;
	out[2 * step] = (2 * p[3] + 3 * p[2] + p[1] + p[0] + q[0] + 4) >> 3;
}

static int second_sample(const int *p, const int *q, int tc0)
{
	return p[1] +
	       kavc_clip((p[2] + ((p[0] + q[0] + 1) >> 1) - 2 * p[1]) >> 1,
			 -tc0, tc0);
}

void kavc_model_filter_line(u8 *q0, int step, int bs,
			    struct kavc_edge_limits limits, bool chroma)
{
	int p[4], q[4], tc0, tc, delta, i;
	bool flat_p, flat_q;

	for (i = 0; i < 4; i++) {
		p[i] = q0[-(i + 1) * step];
		q[i] = q0[i * step];
	}
	if (!bs || kavc_abs(p[0] - q[0]) >= limits.alpha ||
	    kavc_abs(p[1] - p[0]) >= limits.beta ||
	    kavc_abs(q[1] - q[0]) >= limits.beta)
		return;
	flat_p = !chroma && kavc_abs(p[2] - p[0]) < limits.beta;
	flat_q = !chroma && kavc_abs(q[2] - q[0]) < limits.beta;

	if (bs == 4) {
		bool close = kavc_abs(p[0] - q[0]) < (limits.alpha >> 2) + 2;

		filter_strong(q0 - step, -step, p, q, flat_p && close);
		filter_strong(q0, step, q, p, flat_q && close);
		return;
	}
	tc0 = (u8)(limits.tc0 >> 8 * bs);
	tc = chroma ? tc0 + 1 : tc0 + flat_p + flat_q;
	delta = kavc_clip(((q[0] - p[0]) * 4 + p[1] - q[1] + 4) >> 3, -tc, tc);
	q0[-step] = kavc_clip_pixel(p[0] + delta);
	q0[0] = kavc_clip_pixel(q[0] - delta);
	if (flat_p)
		q0[-2 * step] = second_sample(p, q, tc0);
	if (flat_q)
		q0[step] = second_sample(q, p, tc0);
}

void kavc_model_draw_samples(u64 *seed, u8 *samples, int count)
{
	int level = kavc_test_draw_extreme(seed, 0, 255);
	int spread = kavc_test_draw(seed, 1, 14);

	while (count--)
		*samples++ = kavc_clip_pixel(
			level + kavc_test_draw(seed, -spread, spread));
}
