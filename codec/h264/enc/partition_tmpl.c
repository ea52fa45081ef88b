// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Chooses the partitions that are worth weighing. Follows lists_tmpl.c. */

#define SUB_PARTITIONS \
	(KAVC_PARTITION_8X4 | KAVC_PARTITION_4X8 | KAVC_PARTITION_4X4)

/* In bits. Below this for each of its vectors, a smaller shape cannot pay. */
#define SUB_SHAPE_FLOOR 12
/* In bits. It also rules out the 8x8 transform. */
#define SUB_SHAPE_HANDICAP 6
/* From the quadrant's vector, which keeps to MaxSubMbRectSize (A.3.3). */
#define SUB_SHAPE_REACH (4 * 5)
/* In bits. Partitions whose search cost is this much higher may still win. */
#define PARTITION_MARGIN 10
/* In bits. Halves seldom pay unless quarters come this close. */
#define HALVES_MARGIN 14

/* A bit for each reference in list 0 that was near the best for the whole. */
static u32 likely_references(const struct kavc_mb_coder *coder, int best_idx)
{
	const struct kavc_found *whole = coder->whole[0];
	int limit = (whole[best_idx].cost >> 4) *
		    coder->effort->reference_margin;
	u32 likely = 0;
	int ref_idx;

	for (ref_idx = 0; ref_idx < coder->refs_searched; ref_idx++)
		likely |= (whole[ref_idx].cost < limit) << ref_idx;
	return likely;
}

/* Searches a partition of 8x8 or more in one list, from its quadrants' hints. */
static struct kavc_found search_part_list(struct kavc_mb_coder *coder,
					  struct kavc_partition part, int list,
					  bool merging)
{
	const struct kavc_found *first =
		&coder->hints[list][kavc_part_quadrant(part)];
	const struct kavc_found *last =
		&coder->hints[list][kavc_quadrant_of(part.x + part.width - 1,
						     part.y + part.height - 1)];
	u32 refs = BIT(first->ref_idx) | BIT(last->ref_idx);
	struct kavc_found best = { .cost = KAVC_COST_NONE }, found;
	struct query query = { .part = part, .list = list };

	query.effort = merging ? &coder->effort->merged : &coder->effort->part;
	if (!list && !merging && coder->refs_searched > 1)
		refs |= likely_references(coder, first->ref_idx);
	for (; refs; refs &= refs - 1) {
		query.ref_idx = __builtin_ctz(refs);
		query.seeds.count = 0;
		if (first->ref_idx == query.ref_idx)
			kavc_add_seed(&query.seeds, first->mv.word);
		if (last->ref_idx == query.ref_idx)
			kavc_add_seed(&query.seeds, last->mv.word);
		if (!query.seeds.count)
			kavc_add_seed(&query.seeds,
				      coder->whole[0][query.ref_idx].mv.word);
		search_motion(&found, coder, &query);
		if (found.cost < best.cost)
			best = found;
	}
	return best;
}

/*
 * Gives such a partition its best motion, and returns the search cost. The
 * prices of its lists, if it is in a B picture, are at @types.
 */
static int search_part(struct kavc_mb_coder *coder, struct kavc_partition part,
		       struct part_motion *motion, const u16 *types,
		       bool merging)
{
	int rank = S32_MAX, list;
	enum lists lists;

	for (list = 0; list <= coder->picture->ref_count[1]; list++) {
		motion->alone[list] = search_part_list(coder, part, list,
						       merging);
		motion->cost[BIT(list)] = motion->alone[list].cost;
	}
	if (!coder->picture->ref_count[1]) {
		set_lists(coder->mb, part, motion, LIST0);
		return motion->cost[LIST0];
	}
	search_joint(coder, part, motion, 0);
	for (lists = LIST0; lists <= BOTH_LISTS; lists++)
		rank = kavc_min(rank, (motion->cost[lists] +
				       final_price(coder, types[lists]))
						      << 2 |
					      lists);
	set_lists(coder->mb, part, motion, rank & 3);
	return motion->cost[rank & 3];
}

static __always_inline void copy_quadrant(union kavc_mv *to,
					  const union kavc_mv *from,
					  int quadrant)
{
	int first = kavc_quadrant_block(quadrant);

	kavc_copy(to + first, from + first, 2 * sizeof(*to));
	kavc_copy(to + first + 4, from + first + 4, 2 * sizeof(*to));
}

static int search_sub_shape(struct kavc_mb_coder *coder,
			    struct kavc_partition square, int shape,
			    const struct kavc_found *hint)
{
	int cost = final_price(coder, coder->prices->sub_type[shape] +
					      SUB_SHAPE_HANDICAP * KAVC_BIT),
	    nth;
	struct query query = { .effort = &coder->effort->part,
			       .ref_idx = hint->ref_idx };
	struct kavc_window wide = coder->window, *window = &coder->window;
	int x = hint->mv.x & ~3, y = hint->mv.y & ~3;
	struct kavc_found found;

	window->min_x = kavc_max(wide.min_x, x - SUB_SHAPE_REACH);
	window->max_x = kavc_min(wide.max_x, x + SUB_SHAPE_REACH);
	window->min_y = kavc_max(wide.min_y, y - SUB_SHAPE_REACH);
	window->max_y = kavc_min(wide.max_y, y + SUB_SHAPE_REACH);
	/* Only Baseline has that limit. */
	if (kavc_is_exhaustive(coder->picture->source) &&
	    coder->picture->source->params.profile != KAVC_PROFILE_BASELINE)
		*window = wide;
	for (nth = 0; nth < kavc_shape_parts(shape); nth++) {
		query.part = kavc_part_of(square, shape, nth);
		query.seeds = (struct kavc_seeds){ { hint->mv.word }, 1 };
		search_motion(&found, coder, &query);
		set_list(coder->mb, query.part, 0, found.ref_idx, found.mv);
		cost += found.cost;
	}
	*window = wide;
	return cost;
}

/*
 * Cuts a P quadrant further if that beats its @cost, or if 8x8 is not allowed;
 * in either case into at most @max_vectors.
 */
static noinline int cut_quadrant(struct kavc_mb_coder *coder, int quadrant,
				 int cost, int max_vectors)
{
	u32 shapes = coder->picture->partitions / KAVC_PARTITION_8X8;
	struct kavc_partition square =
		kavc_part_of(KAVC_WHOLE_MB, KAVC_SHAPE_QUARTERS, quadrant);
	struct kavc_mb *mb = coder->mb;
	union kavc_mv best[16];
	int best_shape = 0;

	if (max_vectors < 4)
		shapes &= max_vectors < 2 ? 1 : 7;
	if (shapes && !(shapes & 1))
		cost = KAVC_COST_NONE;
	copy_quadrant(best, mb->mv[0], quadrant);
	for (shapes &= ~1; shapes; shapes &= shapes - 1) {
		int shape = __builtin_ctz(shapes), own;

		if (cost != KAVC_COST_NONE &&
		    !kavc_is_exhaustive(coder->picture->source) &&
		    !kavc_search_above(coder, cost,
				       SUB_SHAPE_FLOOR *
					       kavc_shape_parts(shape)))
			break;
		own = search_sub_shape(coder, square, shape,
				       &coder->hints[0][quadrant]);
		if (own < cost) {
			cost = own;
			best_shape = shape;
			copy_quadrant(best, mb->mv[0], quadrant);
		}
	}
	copy_quadrant(mb->mv[0], best, quadrant);
	mb->sub_shapes |= best_shape << 2 * quadrant;
	return cost;
}

/* Gives a B quadrant the direct motion if that beats its @cost. */
static int try_direct_quadrant(struct kavc_mb_coder *coder,
			       struct kavc_partition part, int cost)
{
	const struct kavc_mb_motion *direct = &coder->skipped.motion;
	int quadrant = kavc_part_quadrant(part), own, list;
	struct kavc_mb *mb = coder->mb;

	if (coder->skip_cost == KAVC_RD_NONE)
		return cost;
	own = distortion(coder, coder->skipped.prediction.luma, part) +
	      final_price(coder, coder->prices->sub_type[0]);
	if (own >= cost)
		return cost;
	for (list = 0; list < 2; list++) {
		mb->ref_idx[list][quadrant] = direct->ref_idx[list][quadrant];
		copy_quadrant(mb->mv[list], direct->mv[list], quadrant);
	}
	mb->direct |= BIT(quadrant);
	return own;
}

/* Both fill in the record, and return its search cost; or give up at @limit. */
static int search_quarters(struct kavc_mb_coder *coder, int limit, bool cut)
{
	const struct kavc_enc_picture *picture = coder->picture;
	const u16 *sub_types = coder->prices->sub_type;
	int spare_vectors = picture->max_vectors - 4;
	struct kavc_mb *mb = coder->mb;
	struct part_motion motion;
	int sum, quadrant;

	begin_shape(mb, KAVC_SHAPE_QUARTERS);
	sum = final_price(coder, coder->prices->type[kavc_inter_type(mb)]);
	for (quadrant = 0; quadrant < 4; quadrant++) {
		struct kavc_partition part = kavc_part_of(KAVC_WHOLE_MB,
							  mb->shape, quadrant);
		int cost = search_part(coder, part, &motion, sub_types, false);

		cost += final_price(coder,
				    sub_types[kavc_sub_type(mb, quadrant)]);
		coder->hints[0][quadrant] = motion.alone[0];
		if (picture->type == KAVC_SLICE_B) {
			coder->hints[1][quadrant] = motion.alone[1];
			cost = try_direct_quadrant(coder, part, cost);
		} else if (cut) {
			cost = cut_quadrant(coder, quadrant, cost,
					    1 + spare_vectors);
			spare_vectors -=
				kavc_shape_parts(kavc_sub_shape(mb, quadrant)) -
				1;
		}
		sum += cost;
		if (sum > limit)
			return KAVC_COST_NONE;
	}
	return sum;
}

static int search_halves(struct kavc_mb_coder *coder, int shape, int limit,
			 bool merging)
{
	/* About each half's part in the type. */
	static const u16 types[] = { 0, 0, 0, 2 * KAVC_BIT };
	struct kavc_mb *mb = coder->mb;
	struct part_motion motion;
	int sum = 0, nth;

	begin_shape(mb, shape);
	for (nth = 0; nth < 2; nth++) {
		sum += search_part(coder,
				   kavc_part_of(KAVC_WHOLE_MB, shape, nth),
				   &motion, types, merging);
		if (sum > limit)
			return KAVC_COST_NONE;
	}
	return sum +
	       final_price(coder, coder->prices->type[kavc_inter_type(mb)]);
}

/*
 * Weighs those partitions of 8x8 or more that come near the least search cost,
 * if that is below @limit. Returns false if even quarters were far above it.
 */
static noinline bool try_partitions(struct kavc_mb_coder *coder, int limit,
				    u32 allowed)
{
	int hope = limit + final_price(coder, HALVES_MARGIN * KAVC_BIT);
	struct kavc_mb_motion found[KAVC_SHAPE_QUARTERS];
	int costs[KAVC_SHAPE_QUARTERS], best = limit, shape;

	for (shape = KAVC_SHAPE_QUARTERS; shape > KAVC_SHAPE_WHOLE; shape--) {
		int *cost = &costs[shape - 1];

		*cost = KAVC_COST_NONE;
		if (!(allowed & KAVC_PARTITION_16X16 << shape))
			continue;
		if (shape == KAVC_SHAPE_QUARTERS) {
			*cost = search_quarters(coder, hope, false);
			if (*cost > hope)
				return false;
		} else {
			*cost = search_halves(coder, shape, limit,
					      allowed & KAVC_PARTITION_8X8);
		}
		best = kavc_min(best, *cost);
		if (*cost < limit)
			save_motion(&found[shape - 1], coder->mb);
	}
	for (shape = 0; shape < KAVC_SHAPE_QUARTERS; shape++) {
		if (costs[shape] >= kavc_min(limit, KAVC_COST_NONE) ||
		    !near_best(coder, costs[shape], best))
			continue;
		restore_motion(coder->mb, &found[shape]);
		weigh_motion(coder);
	}
	return true;
}

/* Apart from the larger ones, which a search cost would rank below them. */
static noinline void try_sub_partitions(struct kavc_mb_coder *coder, int limit)
{
	/* Its quadrants only pass on what is already found. */
	if (KAVC_HAS_HOOKS)
		coder->hooked_sizes &= SUB_PARTITIONS;
	if (search_quarters(coder, limit, true) < KAVC_COST_NONE &&
	    (coder->mb->sub_shapes || !coder->best))
		weigh_motion(coder);
}

/* Leaves a candidate in coder->best. */
static void choose_inter(struct kavc_mb_coder *coder)
{
	const struct kavc_effort *effort = coder->effort;
	u32 allowed = coder->picture->partitions;
	bool whole = allowed & KAVC_PARTITION_16X16;
	int cost, floor;

	if (KAVC_HAS_HOOKS)
		coder->hooked_sizes = allowed;
	begin_shape(coder->mb, KAVC_SHAPE_WHOLE);
	cost = coder->picture->type == KAVC_SLICE_B ?
		       try_whole_b(coder, whole) :
		       try_whole_p(coder, whole);
	if (whole) {
		floor = coder->best->luma.coded ?
				effort->partition_floor :
				effort->uncoded_partition_floor;
		if (allowed == KAVC_PARTITION_16X16 ||
		    !kavc_rd_above(coder,
				   kavc_min(coder->best->cost,
					    coder->skip_cost),
				   floor))
			return;
	}
	cost += final_price(coder, PARTITION_MARGIN * KAVC_BIT);
	if (kavc_is_exhaustive(coder->picture->source))
		cost = kavc_max(cost, KAVC_COST_NONE / 2);
	if (coder->picture->type == KAVC_SLICE_B && allowed & SUB_PARTITIONS)
		allowed = (allowed & ~SUB_PARTITIONS) | KAVC_PARTITION_8X8;
	if (try_partitions(coder, cost, allowed) && allowed & SUB_PARTITIONS)
		try_sub_partitions(coder, cost);
}
