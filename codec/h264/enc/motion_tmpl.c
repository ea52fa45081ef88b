// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Finds one partition's vector, to a quarter of a sample. */
#include "codec/h264/common/mv_predict.h"
#include "codec/h264/enc/macroblock.h"

#define MAX_SEEDS 8

/* Vectors to start from, without repeats. A tie goes to the earlier. */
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

/* For the block at @whole, moved by (@x, @y) quarter samples. */
static __always_inline struct kavc_prediction
quarter_sample(const struct kavc_quarter_offsets *offsets, const u8 *whole,
	       ptrdiff_t stride, int x, int y)
{
	int fraction = 4 * (y & 3) + (x & 3);

	whole += (y >> 2) * stride + (x >> 2);
	return (struct kavc_prediction){
		.first = whole + offsets->first[fraction],
		.second = whole + offsets->second[fraction],
		.stride = stride,
		.mean = true,
	};
}

/* One partition's search. The size is in samples. */
struct block_search {
	struct kavc_search whole;
	const struct kavc_quarter_offsets *offsets;
	int width;
	int height;
};

static __always_inline struct kavc_prediction
block_at(const struct block_search *block, int x, int y)
{
	return quarter_sample(block->offsets, block->whole.reference,
			      block->whole.stride, x, y);
}

static __always_inline int sad_cost(const struct block_search *block, int x,
				    int y)
{
	return kavc_sad(block->whole.source, block_at(block, x, y),
			block->width, block->height) +
	       kavc_vector_cost(&block->whole, x, y);
}

/* Moves @best by @distance at a time while that pays, at most @rounds times. */
static __always_inline void walk_fractions(const struct block_search *block,
					   struct kavc_match *best,
					   int distance, int rounds)
{
	const struct kavc_search *search = &block->whole;

	while (rounds-- && kavc_window_has_room(&search->window, best->x,
						best->y, distance)) {
		struct kavc_prediction from[KAVC_DIAMOND_STEPS];
		int sads[KAVC_DIAMOND_STEPS];
		int step;

#pragma GCC unroll 4
		for (step = 0; step < KAVC_DIAMOND_STEPS; step++)
			from[step] =
				block_at(block,
					 best->x + distance *
							   kavc_diamond_x(step),
					 best->y + distance * kavc_diamond_y(
								      step));
		kavc_sad4(sads, search->source, from, block->width,
			  block->height);
		if (!kavc_take_step(search, best, sads, distance))
			break;
	}
}

static __always_inline struct kavc_match
best_seed(const struct block_search *block, const struct seed_list *seeds)
{
	const struct kavc_window *window = &block->whole.window;
	struct kavc_match best = { .cost = KAVC_COST_NONE };
	int i;

	for (i = 0; i < seeds->count; i++) {
		int x = kavc_clip(seeds->mv[i].x, window->min_x, window->max_x);
		int y = kavc_clip(seeds->mv[i].y, window->min_y, window->max_y);

		kavc_keep_better(&best, x, y, sad_cost(block, x, y));
	}
	return best;
}

/* A partition: a place and a size in blocks, and a reference. */
struct partition {
	u8 x;
	u8 y;
	u8 width;
	u8 height;
	u8 ref_idx;
};

/* How hard to look. A stage is left out below its cost, which is in bits. */
struct effort {
	/* Whole samples, from the best seed. */
	int whole_floor;
	/* After that only. */
	int half_rounds;
	int quarter_floor;
	int quarter_rounds;
};

static const struct effort whole_mb_effort = { 70, 1, 0, 4 };
static const struct effort partition_effort = { 50, 0, 20, 2 };
/* For a partition whose seeds are the results of smaller ones. */
static const struct effort merging_effort = { 1000, 0, 20, 1 };

/* @width is the partition's, as a constant. */
static __always_inline struct motion
search_with_width(const struct kavc_mb_coder *coder, struct partition part,
		  struct seed_list *seeds, union kavc_mv predicted,
		  const struct effort *effort, int width)
{
	const struct kavc_enc_picture *picture = coder->picture;
	const u8 *reference = picture->refs[part.ref_idx]->luma +
			      coder->luma_offset;
	const u8 *source = coder->source.luma;
	int x = 4 * part.x, y = 4 * part.y;
	const struct block_search block = {
		.whole = {
			.source = source + y * KAVC_BLOCK_STRIDE + x,
			.reference = reference + y * coder->stride + x,
			.stride = coder->stride,
			.window = coder->window,
			.predicted_x = predicted.x,
			.predicted_y = predicted.y,
			.lambda = coder->qp->lambda,
		},
		.offsets = &picture->geometry.quarters,
		.width = 4 * width,
		.height = 4 * part.height,
	};
	int lambda = coder->qp->lambda;
	struct kavc_match best;

	add_seed(seeds, predicted);
	best = best_seed(&block, seeds);
	if (best.cost > effort->whole_floor * lambda) {
		struct kavc_match whole =
			kavc_search_whole(&block.whole, best.x, best.y,
					  picture->search_range, block.width,
					  block.height);

		kavc_keep_better(&best, whole.x, whole.y, whole.cost);
		walk_fractions(&block, &best, 2, effort->half_rounds);
	}
	if (best.cost > effort->quarter_floor * lambda)
		walk_fractions(&block, &best, 1, effort->quarter_rounds);

	return (struct motion){
		.mv = { .x = best.x, .y = best.y },
		.cost = best.cost,
		.bits = kavc_vector_bits(&block.whole, best.x, best.y),
	};
}

static __always_inline union kavc_mv
predict_vector(const struct kavc_mb_coder *coder, struct partition part)
{
	return kavc_predict_mv(&coder->around, coder->mb, 0, part.ref_idx,
			       part.x, part.y, part.width, part.height, false);
}

/* Both add the predicted vector to @seeds, and search from the best of them. */
static noinline void search_whole_mb(struct motion *found,
				     const struct kavc_mb_coder *coder,
				     int ref_idx, struct seed_list *seeds)
{
	struct partition part = { 0, 0, 4, 4, ref_idx };

	*found = search_with_width(coder, part, seeds,
				   predict_vector(coder, part),
				   &whole_mb_effort, 4);
}

static noinline void search_partition(struct motion *found,
				      const struct kavc_mb_coder *coder,
				      struct partition part,
				      struct seed_list *seeds, bool merging)
{
	struct effort effort = merging ? merging_effort : partition_effort;
	union kavc_mv predicted = predict_vector(coder, part);

	if (part.width == 4)
		*found = search_with_width(coder, part, seeds, predicted,
					   &effort, 4);
	else if (part.width == 2)
		*found = search_with_width(coder, part, seeds, predicted,
					   &effort, 2);
	else
		*found = search_with_width(coder, part, seeds, predicted,
					   &effort, 1);
}
