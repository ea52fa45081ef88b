// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Finds one partition's vector, to a quarter of a sample. */
#include "codec/h264/common/mv_predict.h"
#include "codec/h264/dsp/half_sample.h"
#include "codec/h264/enc/macroblock.h"

#define MAX_SEEDS 8

/* Vectors to start from, without repeats. The first is the most trusted. */
struct seed_list {
	union kavc_mv mv[MAX_SEEDS];
	int count;
};

/* A partition's motion, with its search cost and the bits counted in that. */
struct motion {
	union kavc_mv mv;
	int cost;
	int bits;
};

static __always_inline void add_seed(struct seed_list *seeds, union kavc_mv mv)
{
	bool known = false;
	int i;

	for (i = 0; i < seeds->count; i++)
		known |= seeds->mv[i].word == mv.word;
	seeds->mv[seeds->count] = mv;
	seeds->count += !known;
}

/* SAD or SATD at any vector, if that is in the window. */
static __always_inline void try_fraction(const struct kavc_search *search,
					 ptrdiff_t plane_size,
					 struct kavc_match *best, int x, int y,
					 int width, int height, bool satd)
{
	struct kavc_prediction from;
	int cost;

	if (unlikely(!kavc_in_window(&search->window, x, y)))
		return;
	from = kavc_quarter_sample(search->reference, search->stride,
				   plane_size, x, y);
	cost = satd ? kavc_satd(search->source, from, width, height) :
		      kavc_sad(search->source, from, width, height);
	kavc_keep_better(best, x, y, cost + kavc_vector_cost(search, x, y));
}

/* Moves @best by @distance at a time while that pays, at most @rounds times. */
static __always_inline void walk_fractions(const struct kavc_search *search,
					   ptrdiff_t plane_size,
					   struct kavc_match *best,
					   int distance, int rounds, int width,
					   int height, bool satd)
{
	struct kavc_match previous = *best;

	while (rounds--) {
		struct kavc_match centre = *best;
		int step;

		for (step = 0; step < 4; step++) {
			int x = centre.x + distance * kavc_diamond_x(step);
			int y = centre.y + distance * kavc_diamond_y(step);

			if (x != previous.x || y != previous.y)
				try_fraction(search, plane_size, best, x, y,
					     width, height, satd);
		}
		if (best->cost == centre.cost)
			break;
		previous = centre;
	}
}

/* For the @width by @height blocks from block (@x, @y); the size is constant. */
static __always_inline struct motion search_block(struct kavc_mb_coder *coder,
						  int ref_idx,
						  struct seed_list *seeds,
						  int x, int y, int width,
						  int height)
{
	const struct kavc_enc_picture *picture = coder->picture;
	ptrdiff_t plane_size = picture->geometry.plane_size;
	union kavc_mv predicted = kavc_predict_mv(&coder->around, coder->mb, 0,
						  ref_idx, x, y, width, height,
						  false);
	const struct kavc_search search = {
		.source = coder->source.luma + 4 * (y * KAVC_BLOCK_STRIDE + x),
		.reference = picture->refs[ref_idx]->luma + coder->luma_offset +
			     4 * (y * coder->stride + x),
		.stride = coder->stride,
		.window = coder->window,
		.predicted_x = predicted.x,
		.predicted_y = predicted.y,
		.lambda = coder->qp->lambda,
	};
	struct kavc_match best = { .cost = KAVC_COST_NONE }, whole = best;
	int i;

	width *= 4;
	height *= 4;
	add_seed(seeds, predicted);
	for (i = 0; i < seeds->count; i++)
		try_fraction(&search, plane_size, &best, seeds->mv[i].x,
			     seeds->mv[i].y, width, height, false);

	kavc_try_whole(&search, &whole, best.x, best.y, width, height);
	kavc_walk_whole(&search, &whole, picture->search_range, width, height);
	kavc_keep_better(&best, whole.x, whole.y, whole.cost);
	walk_fractions(&search, plane_size, &best, 2, 1, width, height, false);
	walk_fractions(&search, plane_size, &best, 1, 0, width, height, false);

	best.cost = KAVC_COST_NONE;
	try_fraction(&search, plane_size, &best, best.x, best.y, width, height,
		     true);
	if (1 && (best.x != predicted.x || best.y != predicted.y))
		try_fraction(&search, plane_size, &best, predicted.x,
			     predicted.y, width, height, true);
	walk_fractions(&search, plane_size, &best, 1, 2, width, height, true);

	return (struct motion){
		.mv = { .x = best.x, .y = best.y },
		.cost = best.cost,
		.bits = kavc_se_bits(best.x - predicted.x) +
			kavc_se_bits(best.y - predicted.y),
	};
}
