// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Chooses a macroblock's type and vectors, by SAD and the price of bits. */

/* TMN8's margins in SAD: for the zero vector, four vectors, and intra. */
#define TMN8_ZERO_BONUS 100
#define TMN8_SPLIT_MARGIN 200
#define TMN8_INTRA_MARGIN 500
/* About what four vectors, or one list in a B picture, add to a type's code. */
#define SPLIT_TYPE_BITS 3
#define ONE_LIST_TYPE_BITS 1
/* About what a macroblock costs beside its vectors, if it is not skipped. */
#define HEADER_BITS 4
/* About what an intra macroblock costs without any levels. */
#define INTRA_BITS 40
/* In 16ths of the best cost, the SAD up to which a skip gets a closer look. */
#define CLOSE_SKIP 24

/*
 * A macroblock has levels at most 132 times before it is intra (H.263 4.4).
 * Some go earlier, so that they do not all fall into one picture.
 */
#define MAX_AGE 131
#define AGE_SPREAD 32

static __always_inline void set_motion(struct kavc_dct_enc_mb *mb, int flags,
				       u32 vector)
{
	int block;

	mb->flags = flags;
#pragma GCC unroll 4
	for (block = 0; block < 4; block++)
		mb->vector[block] = vector;
}

static __always_inline int address_of(const struct kavc_dct_row *row, int x)
{
	return row->y * row->picture->width_mbs + x;
}

/* The sum of the luma samples' distances from their mean. */
static noinline int luma_spread(struct kavc_dct_coder *coder, const u8 *luma)
{
	struct kavc_prediction flat = kavc_samples_at(coder->flat, 0);

	kavc_fill(coder->flat, 0, sizeof(coder->flat));
	kavc_fill(coder->flat, (kavc_sad(luma, flat, 16, 16) + 128) >> 8,
		  sizeof(coder->flat));
	return kavc_sad(luma, flat, 16, 16);
}

static __always_inline bool intra_is_better(struct kavc_dct_coder *coder,
					    const struct kavc_dct_site *site,
					    int cost)
{
	const struct kavc_dct_enc_picture *picture = coder->row.picture;
	int margin = TMN8_INTRA_MARGIN;

	if (!picture->rules.overlapped)
		margin = kavc_max(margin, price_in_sad(picture, INTRA_BITS));
	return cost > margin &&
	       luma_spread(coder, site->source.luma) < cost - margin;
}

static __always_inline struct hunt begin_hunt(struct kavc_dct_coder *coder,
					      const struct kavc_dct_site *site,
					      int list, int block, int size)
{
	const struct kavc_dct_row *row = &coder->row;
	const struct kavc_dct_enc_picture *picture = row->picture;

	return (struct hunt){
		.picture = picture,
		.source = site->source.luma +
			  block_offset(block, KAVC_BLOCK_STRIDE),
		.reference = planes_in(row, picture->refs[list], site->x).luma +
			     block_offset(block, picture->stride),
		.scratch = coder->trial.luma,
		.allowed =
			allowed_vectors(picture, 16 * site->x + 8 * (block & 1),
					16 * row->y + 8 * (block >> 1), size),
		.predicted = predict_vector(row, site->x, list + block),
	};
}

/* From its prediction, the look-ahead, and the neighbours that are done. */
static __always_inline struct find search_list(const struct kavc_dct_row *row,
					       const struct hunt *hunt, int x,
					       int list)
{
	const struct kavc_dct_enc_picture *picture = row->picture;
	const struct kavc_block_motion *guess =
		&picture->source->motion->blocks[address_of(row, x)];
	const struct kavc_dct_enc_mb *above = row->mbs + x - picture->width_mbs;
	struct kavc_seeds seeds = {};

	add_seed(&seeds, hunt->predicted);
	add_seed(&seeds, guess->vector[list]);
	if (x)
		add_seed(&seeds, row->mbs[x - 1].vector[list]);
	if (row->y)
		add_seed(&seeds, above->vector[list]);
	if (row->y && x + 1 < picture->width_mbs)
		add_seed(&seeds, above[1].vector[list]);
	return find_mb_vector(hunt, &seeds);
}

/*
 * Gives the macroblock four vectors, starting from @whole, unless their cost
 * reaches @limit. Under TMN8 their bits do not count. Returns the cost.
 */
static noinline int search_blocks(struct kavc_dct_coder *coder,
				  struct kavc_dct_site *site, u32 whole,
				  int limit)
{
	const struct kavc_dct_enc_picture *picture = coder->row.picture;
	int block, cost = 0;

	site->mb->flags = KAVC_DCT_FORWARD | KAVC_DCT_FOUR_VECTORS;
	site->vector_bits = SPLIT_TYPE_BITS;
	if (kavc_is_exhaustive(picture->source))
		limit = KAVC_COST_NONE;
	for (block = 0; block < 4 && cost < limit; block++) {
		struct hunt hunt = begin_hunt(coder, site, 0, block, 8);
		struct kavc_seeds seeds = {};
		struct find found;

		add_seed(&seeds, hunt.predicted);
		add_seed(&seeds, whole);
		found = find_block_vector(&hunt, &seeds);
		cost += picture->rules.overlapped ? found.sad : found.cost;
		site->mb->vector[block] = found.vector;
		site->predicted[block] = hunt.predicted;
		site->vector_bits += vector_bits(picture, found.vector,
						 hunt.predicted);
	}
	return cost;
}

/* Returns the cost of four vectors if they beat @cost, or else -1. */
static __always_inline int try_split(struct kavc_dct_coder *coder,
				     struct kavc_dct_site *site, u32 whole,
				     int cost)
{
	const struct kavc_dct_enc_picture *picture = coder->row.picture;
	u32 partitions = picture->source->params.partitions;
	int limit = cost - price_in_sad(picture, SPLIT_TYPE_BITS);

	if (!HAS_FOUR_VECTORS || !(partitions & KAVC_PARTITION_8X8))
		return -1;
	if (!(partitions & KAVC_PARTITION_16X16))
		return search_blocks(coder, site, whole, KAVC_COST_NONE);
	if (picture->rules.overlapped)
		limit = cost - TMN8_SPLIT_MARGIN;
	else if (cost < picture->effort.split)
		return -1;
	cost = search_blocks(coder, site, whole, limit);
	return cost < limit ? cost : -1;
}

static __always_inline bool is_due_for_intra(const struct kavc_dct_row *row,
					     int x)
{
	u32 address = address_of(row, x);

	return row->picture->refs[0]->mbs[address].age >=
	       MAX_AGE - address % AGE_SPREAD;
}

static __always_inline void decide_p(struct kavc_dct_coder *coder,
				     struct kavc_dct_site *site)
{
	const struct kavc_dct_row *row = &coder->row;
	const struct kavc_dct_enc_picture *picture = row->picture;
	struct hunt hunt = begin_hunt(coder, site, 0, 0, 16);
	int still = kavc_sad(hunt.source,
			     kavc_samples_at(hunt.reference, picture->stride),
			     16, 16);
	int zero_bits = ZERO_VECTOR_BITS ?:
				vector_bits(picture, 0, hunt.predicted);
	struct find best = { 0, still,
			     still + price_in_sad(picture, zero_bits) };
	int cost;

	if (picture->rules.overlapped)
		best.cost = still - TMN8_ZERO_BONUS;
	if (still >= picture->effort.still) {
		struct find found = search_list(row, &hunt, site->x, 0);

		keep_find(&best, found.vector, found.sad,
			  picture->rules.overlapped ? found.sad : found.cost);
	}

	cost = try_split(coder, site, best.vector, best.cost);
	if (cost < 0) {
		cost = best.cost;
		set_motion(site->mb, KAVC_DCT_FORWARD, best.vector);
		site->predicted[0] = hunt.predicted;
		site->vector_bits = best.vector ?
					    vector_bits(picture, best.vector,
							hunt.predicted) :
					    zero_bits;
	}
	site->skip_is_close =
		16 * (still - price_in_sad(picture, HEADER_BITS)) <
		CLOSE_SKIP * cost;
	if (intra_is_better(coder, site, cost) ||
	    is_due_for_intra(row, site->x))
		set_motion(site->mb, KAVC_DCT_INTRA, 0);
}

/*
 * The motion that a skipped macroblock would have here. Returns false if there
 * is none: in a B picture it repeats the one before (H.262 7.6.6.4).
 */
static __always_inline bool skip_motion(const struct kavc_dct_row *row, int x,
					struct kavc_dct_enc_mb *motion)
{
	struct kavc_window allowed;

	if (!HAS_B_PICTURES || row->picture->type == KAVC_PICTURE_P) {
		set_motion(motion, KAVC_DCT_FORWARD, 0);
		return true;
	}
	if (!x || row->mbs[x - 1].flags & KAVC_DCT_INTRA)
		return false;
	*motion = row->mbs[x - 1];
	motion->flags &= KAVC_DCT_BOTH_WAYS;
	allowed = allowed_vectors(row->picture, 16 * x, 16 * row->y, 16);
	return (!(motion->flags & KAVC_DCT_FORWARD) ||
		is_allowed(&allowed, motion->vector[0])) &&
	       (!(motion->flags & KAVC_DCT_BACKWARD) ||
		is_allowed(&allowed, motion->vector[1]));
}

/* Sets the best of forward, backward and both, and returns its cost. */
static __always_inline int search_both_lists(struct kavc_dct_coder *coder,
					     struct kavc_dct_site *site)
{
	const struct kavc_dct_enc_picture *picture = coder->row.picture;
	struct kavc_dct_enc_mb *mb = site->mb;
	int bits[2], list, cost;
	struct find found[2];

	for (list = 0; list < 2; list++) {
		struct hunt hunt = begin_hunt(coder, site, list, 0, 16);

		found[list] = search_list(&coder->row, &hunt, site->x, list);
		mb->vector[list] = found[list].vector;
		bits[list] = vector_bits(picture, found[list].vector,
					 hunt.predicted);
	}
	mb->flags = KAVC_DCT_BOTH_WAYS;
	site->vector_bits = bits[0] + bits[1];
	cost = luma_sad(coder, site, mb) +
	       price_in_sad(picture, site->vector_bits);

	list = found[1].cost < found[0].cost;
	found[list].cost += price_in_sad(picture, ONE_LIST_TYPE_BITS);
	if (cost <= found[list].cost)
		return cost;
	mb->flags = BIT(list);
	mb->vector[!list] = site->predicted[!list];
	site->vector_bits = bits[list];
	return found[list].cost;
}

static __always_inline void decide_b(struct kavc_dct_coder *coder,
				     struct kavc_dct_site *site)
{
	const struct kavc_dct_row *row = &coder->row;
	const struct kavc_dct_enc_picture *picture = row->picture;
	int repeat_cost = KAVC_COST_NONE, cost = KAVC_COST_NONE;
	struct kavc_dct_enc_mb repeat;

	site->predicted[0] = predict_vector(row, site->x, 0);
	site->predicted[1] = predict_vector(row, site->x, 1);
	if (skip_motion(row, site->x, &repeat))
		repeat_cost = luma_sad(coder, site, &repeat);
	if (repeat_cost >= picture->effort.still)
		cost = search_both_lists(coder, site);
	if (repeat_cost <= cost) {
		*site->mb = repeat;
		site->vector_bits = uses_both_lists(&repeat) ? 4 : 2;
		cost = repeat_cost;
	}
	site->skip_is_close =
		repeat_cost < KAVC_COST_NONE &&
		16 * (repeat_cost - price_in_sad(picture, HEADER_BITS)) <
			CLOSE_SKIP * cost;
	if (intra_is_better(coder, site, cost))
		set_motion(site->mb, KAVC_DCT_INTRA, 0);
}

/* Nothing moves, so that all can be skipped that may be. */
static __always_inline void decide_starved(struct kavc_dct_site *site)
{
	set_motion(site->mb, KAVC_DCT_FORWARD, 0);
	kavc_fill(site->predicted, 0, sizeof(site->predicted));
	site->skip_is_close = false;
}

static __always_inline void prefetch_mb(const struct kavc_dct_row *row, int x)
{
	const struct kavc_dct_enc_picture *picture = row->picture;
	const struct kavc_source *source = picture->source;
	const struct kavc_planes *recon = &picture->recon->planes;
	/* Four macroblocks share a cache line, so each takes a quarter. */
	int ahead = 16 * (x + 8), line = 16 * row->y + 4 * (x & 3);
	int i, list;

	for (i = line; i < line + 4; i++) {
		__builtin_prefetch(source->luma + i * source->stride + ahead);
		__builtin_prefetch(source->chroma + i / 2 * source->stride +
				   ahead);
		kavc_claim_line(recon->luma + i * picture->stride + ahead);
		kavc_claim_line(recon->chroma + i / 2 * picture->stride +
				ahead);
	}
	for (list = 0; list < kavc_dct_lists(picture); list++) {
		const struct kavc_planes *ref = &picture->refs[list]->planes;

		for (i = line + 8; i < line + 12; i++) {
			__builtin_prefetch(ref->luma + i * picture->stride +
					   ahead);
			__builtin_prefetch(ref->chroma +
					   i / 2 * picture->stride + ahead);
		}
	}
}

static noinline void decide_mb(struct kavc_dct_coder *coder, int x)
{
	const struct kavc_dct_row *row = &coder->row;
	const struct kavc_dct_enc_picture *picture = row->picture;
	const struct kavc_source *source = picture->source;
	struct kavc_dct_site *site = &coder->sites[x & 1];
	ptrdiff_t stride = source->stride;

	prefetch_mb(row, x);
	site->x = x;
	site->mb = &row->mbs[x];
	kavc_store_prediction(site->source.luma, KAVC_BLOCK_STRIDE,
			      kavc_samples_at(source->luma +
						      16 * (row->y * stride +
							    x),
					      stride),
			      16, 16);
	kavc_store_prediction(site->source.chroma, KAVC_BLOCK_STRIDE,
			      kavc_samples_at(source->chroma +
						      8 * row->y * stride +
						      16 * x,
					      stride),
			      16, 8);
	if (picture->type == KAVC_PICTURE_I)
		set_motion(site->mb, KAVC_DCT_INTRA, 0);
	else if (picture->starved)
		decide_starved(site);
	else if (HAS_B_PICTURES && picture->type == KAVC_PICTURE_B)
		decide_b(coder, site);
	else
		decide_p(coder, site);
	keep_motion(row, x);
}
