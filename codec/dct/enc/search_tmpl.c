// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Finds a block's vector. The walk is that of motion_search.h, whose vectors
 * are in quarter samples; it takes a diagonal half sample for the mean of two
 * corners, which spares the planes of half samples. The last step is exact.
 */
#include "codec/core/search_hook.h"

/* The walk may leave the vectors allowed by so many samples, or it would stall. */
#define WALK_MARGIN 4
/* How far outside the picture a block may lie, in samples. */
#define OVERHANG 16
/* In 16ths: the walk counts Exp-Golomb bits, which are more than ours. */
#define WALK_LAMBDA 11

/* One block's search. Vectors and bounds are in half samples. */
struct hunt {
	const struct kavc_dct_enc_picture *picture;
	const u8 *source;
	const u8 *reference;
	u8 *scratch;
	struct kavc_window allowed;
	u32 predicted;
};

struct find {
	u32 vector;
	/* Its SAD, and that with the price of its bits. */
	int sad;
	int cost;
};

/* For a block of @size at (@x, @y), in samples. */
static __always_inline struct kavc_window allowed_vectors(
	const struct kavc_dct_enc_picture *picture, int x, int y, int size)
{
	const struct kavc_encoder_params *params = &picture->source->params;
	int reach = picture->rules.reach;
	int right = 16 * picture->width_mbs - size;
	int bottom = 16 * picture->height_mbs - size;
	int overhang = 0;

	/* Decoders disagree on a block that begins past the visible samples. */
	if (picture->rules.unrestricted) {
		overhang = OVERHANG;
		right = params->width;
		bottom = params->height;
	}
	return (struct kavc_window){
		.min_x = kavc_max(-reach, -2 * (x + overhang)),
		.max_x = kavc_min(reach - 1, 2 * (right - x)),
		.min_y = kavc_max(-reach, -2 * (y + overhang)),
		.max_y = kavc_min(reach - 1, 2 * (bottom - y)),
	};
}

static __always_inline bool is_allowed(const struct kavc_window *allowed,
				       u32 vector)
{
	return kavc_in_window(allowed, kavc_vector_x(vector),
			      kavc_vector_y(vector));
}

static __always_inline int vector_bits(
	const struct kavc_dct_enc_picture *picture, u32 vector, u32 predicted)
{
	u32 across = kavc_abs(kavc_vector_x(vector) - kavc_vector_x(predicted));
	u32 down = kavc_abs(kavc_vector_y(vector) - kavc_vector_y(predicted));

	/* A vector on trial may be just out of reach. */
	return picture->vector_bits[across % sizeof(picture->vector_bits)] +
	       picture->vector_bits[down % sizeof(picture->vector_bits)];
}

static __always_inline int
price_in_sad(const struct kavc_dct_enc_picture *picture, int bits)
{
	return picture->sad_lambda * bits >> 4;
}

static __always_inline void keep_find(struct find *best, u32 vector, int sad,
				      int cost)
{
	bool better = cost < best->cost;

	best->vector = better ? vector : best->vector;
	best->sad = better ? sad : best->sad;
	best->cost = kavc_min(best->cost, cost);
}

static __always_inline int exact_sad(const struct hunt *hunt, u32 vector,
				     int size)
{
	const struct kavc_dct_enc_picture *picture = hunt->picture;
	int x = kavc_vector_x(vector), y = kavc_vector_y(vector);
	struct kavc_half_pel from = {
		.from = hunt->reference + (y >> 1) * picture->stride + (x >> 1),
		.stride = picture->stride,
		.fraction = kavc_half_pel_fraction(x, y),
		.rounding_type = picture->rules.rounding_type,
	};
	ptrdiff_t other = from.fraction == 2 ? from.stride : from.fraction;
	struct kavc_prediction two = { from.from, from.from + other,
				       from.stride, true };

	if (from.fraction != 3)
		return kavc_sad(hunt->source, two, size, size);
	kavc_predict_half_pel(hunt->scratch, KAVC_BLOCK_STRIDE, from,
			      size == 16 ? KAVC_LUMA_16 : KAVC_LUMA_8, size,
			      false);
	return kavc_sad(hunt->source,
			kavc_samples_at(hunt->scratch, KAVC_BLOCK_STRIDE), size,
			size);
}

static noinline void try_vector(const struct hunt *hunt, struct find *best,
				u32 vector, int size)
{
	int sad, bits;

	if (!is_allowed(&hunt->allowed, vector))
		return;
	sad = size == 16 ? exact_sad(hunt, vector, 16) :
			   exact_sad(hunt, vector, 8);
	bits = vector_bits(hunt->picture, vector, hunt->predicted);
	keep_find(best, vector, sad, sad + price_in_sad(hunt->picture, bits));
}

/* Tries the half samples around @best, which is whole. */
static __always_inline void refine(const struct hunt *hunt, struct find *best,
				   int size)
{
	const struct kavc_dct_enc_picture *picture = hunt->picture;
	int x = kavc_vector_x(best->vector), y = kavc_vector_y(best->vector);
	ptrdiff_t stride = picture->stride;
	const u8 *centre = hunt->reference + (y >> 1) * stride + (x >> 1);
	struct kavc_prediction from[KAVC_DIAMOND_STEPS];
	int costs[KAVC_DIAMOND_STEPS], sads[KAVC_DIAMOND_STEPS];
	int step, across, down;

#pragma GCC unroll 4
	for (step = 0; step < KAVC_DIAMOND_STEPS; step++)
		from[step] = (struct kavc_prediction){
			centre,
			centre + kavc_diamond_y(step) * stride +
				kavc_diamond_x(step),
			stride, true
		};
	kavc_sad4(sads, hunt->source, from, size, size);
#pragma GCC unroll 4
	for (step = 0; step < KAVC_DIAMOND_STEPS; step++) {
		u32 vector = kavc_pack_vector(x + kavc_diamond_x(step),
					      y + kavc_diamond_y(step));
		int bits = vector_bits(picture, vector, hunt->predicted);

		costs[step] = is_allowed(&hunt->allowed, vector) ?
				      sads[step] + price_in_sad(picture, bits) :
				      KAVC_COST_NONE;
		keep_find(best, vector, sads[step], costs[step]);
	}

	down = costs[0] < costs[1] ? -1 : 1;
	across = costs[2] < costs[3] ? -1 : 1;
	try_vector(hunt, best, kavc_pack_vector(x + across, y + down), size);
	if (!picture->effort.thorough)
		return;
	if (kavc_abs(costs[0] - costs[1]) < kavc_abs(costs[2] - costs[3]))
		down = -down;
	else
		across = -across;
	try_vector(hunt, best, kavc_pack_vector(x + across, y + down), size);
}

static __always_inline struct kavc_search begin_walk(const struct hunt *hunt)
{
	const struct kavc_dct_enc_picture *picture = hunt->picture;
	const struct kavc_window *allowed = &hunt->allowed;

	return (struct kavc_search){
		.source = hunt->source,
		.reference = hunt->reference,
		.stride = picture->stride,
		.offsets = &picture->offsets,
		.window = { 2 * allowed->min_x - 4 * WALK_MARGIN,
			    2 * (allowed->max_x & ~1) + 4 * WALK_MARGIN,
			    2 * allowed->min_y - 4 * WALK_MARGIN,
			    2 * (allowed->max_y & ~1) + 4 * WALK_MARGIN },
		.predicted_x = 2 * kavc_vector_x(hunt->predicted),
		.predicted_y = 2 * kavc_vector_y(hunt->predicted),
		.lambda = picture->sad_lambda * WALK_LAMBDA >> 4,
	};
}

/* Seeds are in quarter samples. */
static __always_inline void add_seed(struct kavc_seeds *seeds, u32 vector)
{
	kavc_add_seed(seeds, vector << 1 & ~BIT(16));
}

static __always_inline struct find find_vector(const struct hunt *hunt,
					       const struct kavc_seeds *seeds,
					       int size)
{
	const struct kavc_window *allowed = &hunt->allowed;
	struct kavc_search search = begin_walk(hunt);
	struct kavc_match seed = kavc_best_seed(&search, seeds, size, size);
	struct kavc_match whole =
		kavc_search_whole(&search, seed.x, seed.y,
				  hunt->picture->source->params.search_range,
				  size, size);
	int x = kavc_clip(whole.x >> 1, allowed->min_x, allowed->max_x & ~1);
	int y = kavc_clip(whole.y >> 1, allowed->min_y, allowed->max_y & ~1);
	u32 first = kavc_pack_vector(seed.x >> 1, seed.y >> 1);
	struct find best = { .vector = kavc_pack_vector(x, y) };

	if (2 * x == whole.x && 2 * y == whole.y)
		best.sad = whole.cost -
			   kavc_vector_cost(&search, whole.x, whole.y);
	else
		best.sad = exact_sad(hunt, best.vector, size);
	best.cost = best.sad +
		    price_in_sad(hunt->picture,
				 vector_bits(hunt->picture, best.vector,
					     hunt->predicted));
	refine(hunt, &best, size);
	if (first != best.vector && (seed.x | seed.y) & 2)
		try_vector(hunt, &best, first, size);
	return best;
}

/* A size that is not allowed is searched only for a hint. */
static __always_inline bool is_for_hook(const struct hunt *hunt, u32 partition)
{
	const struct kavc_source *source = hunt->picture->source;

	return kavc_has_search_hook(source) &&
	       source->params.partitions & partition;
}

static noinline struct find find_by_hook(const struct hunt *hunt, int size)
{
	const struct kavc_window *allowed = &hunt->allowed;
	const struct kavc_window window = { 2 * allowed->min_x,
					    2 * (allowed->max_x & ~1),
					    2 * allowed->min_y,
					    2 * (allowed->max_y & ~1) };
	struct kavc_search search = begin_walk(hunt);
	struct kavc_match whole =
		kavc_search_by_hook(hunt->picture->source->hooks, &search,
				    window, size, size);
	struct find best = { .cost = KAVC_COST_NONE };

	try_vector(hunt, &best, kavc_pack_vector(whole.x / 2, whole.y / 2),
		   size);
	if (size == 16)
		refine(hunt, &best, 16);
	else
		refine(hunt, &best, 8);
	try_vector(hunt, &best, hunt->predicted, size);
	return best;
}

static noinline struct find find_mb_vector(const struct hunt *hunt,
					   const struct kavc_seeds *seeds)
{
	if (is_for_hook(hunt, KAVC_PARTITION_16X16))
		return find_by_hook(hunt, 16);
	return find_vector(hunt, seeds, 16);
}

static noinline struct find find_block_vector(const struct hunt *hunt,
					      const struct kavc_seeds *seeds)
{
	if (is_for_hook(hunt, KAVC_PARTITION_8X8))
		return find_by_hook(hunt, 8);
	return find_vector(hunt, seeds, 8);
}
