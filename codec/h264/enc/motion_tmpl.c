// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Finds one partition's vector into one reference, to a quarter of a sample.
 * Follows predict_tmpl.c.
 */
#include "codec/core/search_hook.h"

/* In 16ths: SATD is larger than SAD, and so is its lambda. */
#define SATD_LAMBDA 20

/* In samples. The look-ahead finds what is further off. */
#define FAR_REACH 8

/* In 16ths of the best cost: beyond a reference this poor, none is tried. */
#define REFERENCE_HOPE 26

/* One search. */
struct query {
	struct kavc_seeds seeds;
	const struct kavc_search_effort *effort;
	struct kavc_partition part;
	int list;
	int ref_idx;
	/* For coder->target, in which errors count double; not the source. */
	bool joint;
};

static noinline int satd_between(const u8 *source, const u8 *first,
				 const u8 *second, ptrdiff_t stride,
				 struct kavc_partition part)
{
	struct kavc_prediction from = { first, second, stride, true };

	if (part.width == 4)
		return kavc_satd(source, from, 16, 4 * part.height);
	if (part.height == 1)
		return part.width == 2 ? kavc_satd(source, from, 8, 4) :
					 kavc_satd(source, from, 4, 4);
	if (part.width == 1)
		return kavc_satd(source, from, 4, 8);
	return part.height == 2 ? kavc_satd(source, from, 8, 8) :
				  kavc_satd(source, from, 8, 16);
}

/* Of a partition of @prediction, in the measure that searches end on. */
static int distortion(const struct kavc_mb_coder *coder, const u8 *prediction,
		      struct kavc_partition part)
{
	const u8 *source = coder->source.luma + part_offset(part);
	struct kavc_prediction from =
		kavc_samples_at(prediction + part_offset(part),
				KAVC_BLOCK_STRIDE);

	if (coder->effort->satd)
		return satd_between(source, from.first, from.first, from.stride,
				    part);
	return part.width == 4 ? kavc_sad(source, from, 16, 4 * part.height) :
				 kavc_sad(source, from, 8, 4 * part.height);
}

static __always_inline int satd_price(const struct kavc_mb_coder *coder,
				      int price)
{
	return kavc_search_price(coder, price * SATD_LAMBDA >> 4);
}

/* A price as a search cost in that measure. */
static __always_inline int final_price(const struct kavc_mb_coder *coder,
				       int price)
{
	return coder->effort->satd ? satd_price(coder, price) :
				     kavc_search_price(coder, price);
}

static __always_inline int satd_at(const struct kavc_search *search, int x,
				   int y, struct kavc_partition part)
{
	struct kavc_prediction from = kavc_search_at(search, x, y);

	return satd_between(search->source, from.first, from.second,
			    from.stride, part);
}

/* Takes @best over to SATD, and walks on by quarters. */
static noinline void search_by_satd(struct kavc_search *search,
				    struct kavc_match *best,
				    struct kavc_partition part, int rounds)
{
	int back = -1, step;

	search->lambda = search->lambda * SATD_LAMBDA >> 4;
	best->cost = satd_at(search, best->x, best->y, part) +
		     kavc_vector_cost(search, best->x, best->y);
	while (rounds-- &&
	       kavc_window_has_room(&search->window, best->x, best->y, 1)) {
		struct kavc_match from = *best;
		int satds[KAVC_DIAMOND_STEPS];

		for (step = 0; step < KAVC_DIAMOND_STEPS; step++)
			satds[step] =
				step == back ?
					from.cost :
					satd_at(search,
						from.x + kavc_diamond_x(step),
						from.y + kavc_diamond_y(step),
						part);
		if (!kavc_take_step(search, best, satds, 1))
			break;
		back = best->x == from.x ? best->y < from.y :
					   2 + (best->x < from.x);
	}
}

/* For a whole macroblock whose best seed is poor, and may be in a trap. */
static noinline void search_further(const struct kavc_search *search,
				    struct kavc_match *best, int range)
{
	struct kavc_match still;

	kavc_search_far(search, best, kavc_min(range, FAR_REACH), 16, 16);
	if (!kavc_in_window(&search->window, 0, 0))
		return;
	still = kavc_search_whole(search, 0, 0, range, 16, 16);
	kavc_keep_better(best, still.x, still.y, still.cost);
}

/* @width and @height are in samples, and @width is a constant. */
static __always_inline struct kavc_match search_by_sad(
	const struct kavc_mb_coder *coder, const struct kavc_search *search,
	const struct query *query, int width, int height)
{
	const struct kavc_search_effort *effort = query->effort;
	struct kavc_match best = kavc_best_seed(search, &query->seeds, width,
						height);

	if (kavc_search_above(coder, best.cost, effort->whole_floor)) {
		int range = coder->picture->search_range;
		struct kavc_match whole;

		if (width == 16 && height == 16 &&
		    kavc_search_above(coder, best.cost,
				      coder->effort->far_floor))
			search_further(search, &best, range);
		whole = kavc_search_whole(search, best.x, best.y, range, width,
					  height);
		kavc_keep_better(&best, whole.x, whole.y, whole.cost);
		kavc_search_fractions(search, &best, 2, effort->half_rounds,
				      width, height);
	}
	if (kavc_search_above(coder, best.cost, effort->quarter_floor))
		kavc_search_fractions(search, &best, 1, effort->quarter_rounds,
				      width, height);
	return best;
}

static __always_inline bool is_for_hook(const struct kavc_mb_coder *coder,
					const struct query *query)
{
	/* By width and height, in blocks. */
	static const u8 sizes[5][5] = {
		[4] = { [4] = KAVC_PARTITION_16X16, [2] = KAVC_PARTITION_16X8 },
		[2] = { [4] = KAVC_PARTITION_8X16,
			[2] = KAVC_PARTITION_8X8,
			[1] = KAVC_PARTITION_8X4 },
		[1] = { [2] = KAVC_PARTITION_4X8, [1] = KAVC_PARTITION_4X4 },
	};

	return kavc_has_search_hook(coder->picture->source) && !query->joint &&
	       query->effort->whole_floor != KAVC_NEVER &&
	       coder->hooked_sizes &
		       sizes[query->part.width][query->part.height];
}

/* The seeds would hide what the hook can do, so only the prediction competes. */
static noinline struct kavc_match
search_by_hook(const struct kavc_mb_coder *coder,
	       const struct kavc_search *search, const struct query *query)
{
	int width = 4 * query->part.width, height = 4 * query->part.height;
	struct kavc_match whole =
		kavc_search_by_hook(coder->picture->source->hooks, search,
				    search->window, width, height);
	struct kavc_search_effort effort = *query->effort;
	struct query rest = { .effort = &effort };
	int step;

	kavc_add_seed(&rest.seeds, kavc_pack_vector(whole.x, whole.y));
	kavc_add_seed(&rest.seeds, kavc_pack_vector(search->predicted_x,
						    search->predicted_y));
	for (step = 0; step < KAVC_DIAMOND_STEPS; step++)
		kavc_add_seed(&rest.seeds,
			      kavc_pack_vector(whole.x +
						       2 * kavc_diamond_x(step),
					       whole.y + 2 * kavc_diamond_y(
								     step)));
	effort.whole_floor = KAVC_NEVER;
	if (width == 16)
		return search_by_sad(coder, search, &rest, 16, height);
	if (width == 8)
		return search_by_sad(coder, search, &rest, 8, height);
	return search_by_sad(coder, search, &rest, 4, height);
}

/* A weighted reference is searched as it is, for a source with the inverse. */
static noinline void unweight_source(struct kavc_mb_coder *coder,
				     const struct kavc_enc_ref *ref)
{
	kavc_copy(coder->target, coder->source.luma, sizeof(coder->target));
	kavc_weight_one(coder->target, KAVC_BLOCK_STRIDE, 16, 16,
			&ref->unweight);
}

/* Adds the predicted vector to the seeds, and searches from the best of them. */
static noinline void search_motion(struct kavc_found *found,
				   struct kavc_mb_coder *coder,
				   struct query *query)
{
	const struct kavc_enc_picture *picture = coder->picture;
	const struct kavc_enc_ref *ref =
		&picture->refs[query->list][query->ref_idx];
	struct kavc_partition part = query->part;
	union kavc_mv predicted = kavc_part_predicted(&coder->around, coder->mb,
						      query->list,
						      query->ref_idx, part);
	struct kavc_search search = {
		.source = (query->joint || ref->weighted ? coder->target :
							   coder->source.luma) +
			  part_offset(part),
		.reference = reference_luma(coder, ref, part),
		.stride = coder->stride,
		.offsets = &picture->geometry.quarters,
		.window = coder->window,
		.predicted_x = predicted.x,
		.predicted_y = predicted.y,
		.lambda = coder->lambda.search << query->joint,
	};
	int ref_rate = 0;
	struct kavc_match best;

	if (unlikely(ref->weighted))
		unweight_source(coder, ref);
	kavc_add_seed(&query->seeds, predicted.word);
	if (is_for_hook(coder, query))
		best = search_by_hook(coder, &search, query);
	else if (part.width == 4)
		best = search_by_sad(coder, &search, query, 16,
				     4 * part.height);
	else if (part.width == 2)
		best = search_by_sad(coder, &search, query, 8, 4 * part.height);
	else
		best = search_by_sad(coder, &search, query, 4, 4 * part.height);
	if (coder->effort->satd) {
		struct kavc_search copy = search;
		struct kavc_match result = best;

		search_by_satd(&copy, &result, part,
			       query->effort->satd_rounds);
		search.lambda = copy.lambda;
		best = result;
	}

	if (!query->list && kavc_part_has_ref(part))
		ref_rate = final_price(coder,
				       coder->prices->ref_idx[query->ref_idx]);
	*found = (struct kavc_found){
		.mv = { .x = best.x, .y = best.y },
		.ref_idx = query->ref_idx,
		.cost = (best.cost >> query->joint) + ref_rate,
		.rate = (kavc_vector_cost(&search, best.x, best.y) >>
			 query->joint) +
			ref_rate,
	};
}

/* The look-ahead's vector for this macroblock or a later one, made to fit. */
static __always_inline u32 foreseen_vector(const struct kavc_mb_coder *coder,
					   int list, int further)
{
	const struct kavc_estimate *motion = coder->picture->source->motion;
	s32 vector = motion->blocks[coder->address + further].vector[list];

	return kavc_pack_vector(2 * (s16)vector, 2 * (vector >> 16));
}

static __always_inline void seed_from_around(struct kavc_seeds *seeds,
					     const struct kavc_mb_coder *coder,
					     int list)
{
	const struct kavc_frame_geometry *geometry = &coder->picture->geometry;
	const struct kavc_source *source = coder->picture->source;
	const struct kavc_neighbours *around = &coder->around;
	int address = coder->address;

	kavc_add_seed(seeds, foreseen_vector(coder, list, 0));
	kavc_add_seed(seeds, around->left[0]->mv[list][3].word);
	kavc_add_seed(seeds, around->top->mv[list][12].word);
	kavc_add_seed(seeds, around->top_right->mv[list][12].word);
	kavc_add_seed(seeds, 0);

	/* Where the look-ahead lost the motion, it may have it further on. */
	if (2 * source->motion->blocks[address].cost <
	    source->intra_costs[address])
		return;
	if (coder->x + 2 < geometry->width_mbs)
		kavc_add_seed(seeds, foreseen_vector(coder, list, 2));
	if (coder->y + 2 < geometry->height_mbs)
		kavc_add_seed(seeds, foreseen_vector(coder, list,
						     2 * geometry->width_mbs));
}

/* Further back, the motion is likely to have been the same. */
static u32 stretched_vector(const struct kavc_mb_coder *coder, int ref_idx)
{
	const struct kavc_enc_ref *refs = coder->picture->refs[0];
	union kavc_mv mv = coder->whole[0][ref_idx - 1].mv;
	int to = refs[ref_idx].distance, from = refs[ref_idx - 1].distance;

	return kavc_pack_vector(mv.x * to / from, mv.y * to / from);
}

/* Searches the whole macroblock in a list, and returns the best reference's. */
static struct kavc_found search_list(struct kavc_mb_coder *coder, int list)
{
	struct kavc_found *found = coder->whole[list], best;
	struct query query = { .effort = &coder->effort->whole,
			       .part = KAVC_WHOLE_MB,
			       .list = list };

	seed_from_around(&query.seeds, coder, list);
	search_motion(found, coder, &query);
	best = *found;
	if (list)
		return best;
	coder->refs_searched = 1;
	while (coder->refs_searched < coder->picture->ref_count[0] &&
	       kavc_search_above(coder, best.cost,
				 coder->effort->reference_floor) &&
	       16 * found->cost <= REFERENCE_HOPE * best.cost) {
		query.ref_idx = coder->refs_searched++;
		query.seeds.count = 0;
		kavc_add_seed(&query.seeds,
			      stretched_vector(coder, query.ref_idx));
		kavc_add_seed(&query.seeds, found->mv.word);
		kavc_add_seed(&query.seeds, 0);
		search_motion(++found, coder, &query);
		if (found->cost < best.cost)
			best = *found;
	}
	return best;
}
