// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Weighs inter candidates by their RD cost, and keeps the best. Vector
 * prediction reads the record, so each trial is written there as it goes.
 * Follows motion_tmpl.c.
 */

static __always_inline void save_motion(struct kavc_mb_motion *motion,
					const struct kavc_mb *mb)
{
	kavc_copy(motion->mv[0], mb->mv[0], sizeof(motion->mv[0]));
	if (mb->flags & KAVC_MB_LIST1)
		kavc_copy(motion->mv[1], mb->mv[1], sizeof(motion->mv[1]));
	kavc_copy(motion->ref_idx, mb->ref_idx, sizeof(motion->ref_idx));
	motion->flags = mb->flags;
	motion->shape = mb->shape;
	motion->sub_shapes = mb->sub_shapes;
	motion->direct = mb->direct;
}

static __always_inline void restore_motion(struct kavc_mb *mb,
					   const struct kavc_mb_motion *motion)
{
	kavc_copy(mb->mv[0], motion->mv[0], sizeof(motion->mv[0]));
	if (motion->flags & KAVC_MB_LIST1)
		kavc_copy(mb->mv[1], motion->mv[1], sizeof(motion->mv[1]));
	kavc_copy(mb->ref_idx, motion->ref_idx, sizeof(motion->ref_idx));
	mb->flags = motion->flags;
	mb->shape = motion->shape;
	mb->sub_shapes = motion->sub_shapes;
	mb->direct = motion->direct;
}

/* Makes the record that of an inter macroblock whose motion is all coded. */
static __always_inline void begin_shape(struct kavc_mb *mb, int shape)
{
	mb->flags &= KAVC_MB_LIST1;
	mb->shape = shape;
	mb->sub_shapes = 0;
	mb->direct = 0;
}

static __always_inline int part_price(const struct kavc_mb_coder *coder,
				      struct kavc_partition part)
{
	const struct kavc_prices *prices = coder->prices;
	const struct kavc_mb *mb = coder->mb;
	int quadrant = kavc_part_quadrant(part), price = 0, list;

	for (list = 0; list < 2; list++) {
		int ref_idx = mb->ref_idx[list][quadrant];
		union kavc_mv mvd;

		if (ref_idx < 0)
			continue;
		mvd = kavc_part_mvd(&coder->around, mb, list, part);
		price += kavc_mvd_price(prices, 0, mvd.x) +
			 kavc_mvd_price(prices, 1, mvd.y);
		if (!list && kavc_part_has_ref(part))
			price += prices->ref_idx[ref_idx];
	}
	return price;
}

static noinline int parts_price(const struct kavc_mb_coder *coder)
{
	const struct kavc_mb *mb = coder->mb;
	struct kavc_partition parts[16];
	int count = kavc_coded_parts(parts, mb), price = 0, i;

	for (i = 0; mb->shape == KAVC_SHAPE_QUARTERS && i < 4; i++)
		price += coder->prices->sub_type[kavc_sub_type(mb, i)];
	for (i = 0; i < count; i++)
		price += part_price(coder, parts[i]);
	return price;
}

/* The RD cost of the record's type and motion. */
static int motion_cost(const struct kavc_mb_coder *coder)
{
	const struct kavc_mb *mb = coder->mb;
	int price = coder->prices->type[kavc_inter_type(mb)];

	if (!(mb->flags & KAVC_MB_DIRECT))
		price += mb->shape == KAVC_SHAPE_WHOLE ?
				 part_price(coder, KAVC_WHOLE_MB) :
				 parts_price(coder);
	return coder->unskipped_cost + kavc_rd_price(coder, price);
}

/* Predicts from the record. Returns the RD cost of the prediction as it is. */
static int predict_candidate(struct kavc_mb_coder *coder,
			     struct kavc_candidate *candidate)
{
	struct kavc_mb_samples *prediction = &candidate->prediction;

	predict_inter(coder, prediction);
	candidate->luma_error = luma_error(coder, prediction->luma);
	candidate->chroma_error = chroma_error(coder, prediction->chroma);
	return candidate->luma_error + candidate->chroma_error;
}

static __always_inline int zone_for(const struct kavc_mb_coder *coder,
				    enum kavc_reach reach, int otherwise)
{
	return coder->effort->trellis >= reach ? KAVC_ZONE_TRELLIS : otherwise;
}

/* Gives @candidate the 4x4 transform, if that is cheaper than its 8x8 one. */
static void try_transform4(struct kavc_mb_coder *coder,
			   struct kavc_candidate *candidate, int zone)
{
	struct kavc_residual *luma = &candidate->luma, *spare = &coder->spare;

	if (!luma->transform8 ||
	    !kavc_rd_above(coder, candidate->luma_error + luma->cost,
			   coder->effort->transform4_floor))
		return;
	quantise_luma(coder, spare, candidate->prediction.luma, false, zone);
	if (spare->cost >= luma->cost)
		return;
	candidate->cost += spare->cost - luma->cost;
	kavc_copy(luma->levels, spare->levels, 16 * sizeof(*luma->levels));
	kavc_copy(luma->masks, spare->masks, 16 * sizeof(*luma->masks));
	luma->coded = spare->coded;
	luma->transform8 = false;
	luma->cost = spare->cost;
}

/* Finds the levels and the cost of a predicted @candidate, and may keep it. */
static void weigh_candidate(struct kavc_mb_coder *coder,
			    struct kavc_candidate *candidate)
{
	int zone = zone_for(coder, KAVC_FOR_ALL, KAVC_ZONE_INTER);
	struct kavc_mb_samples *prediction = &candidate->prediction;
	const struct kavc_effort *effort = coder->effort;
	const struct kavc_mb *mb = coder->mb;

	quantise_luma(coder, &candidate->luma, prediction->luma,
		      coder->picture->transform8 && !mb->sub_shapes, zone);
	if (kavc_rd_above(coder, candidate->chroma_error, effort->chroma_floor))
		quantise_chroma(coder, &candidate->chroma, prediction->chroma,
				zone);
	else
		leave_chroma(coder, &candidate->chroma);
	candidate->cost = candidate->luma_error + candidate->luma.cost +
			  candidate->chroma_error + candidate->chroma.cost +
			  motion_cost(coder);
	if (effort->transform4 == KAVC_FOR_ALL)
		try_transform4(coder, candidate, zone);
	if (!coder->best || candidate->cost < coder->best->cost) {
		coder->best = candidate;
		save_motion(&candidate->motion, mb);
	}
}

/* The same from the motion in the record. */
static void weigh_motion(struct kavc_mb_coder *coder)
{
	struct kavc_candidate *candidate =
		&coder->searched[coder->best == coder->searched];

	predict_candidate(coder, candidate);
	weigh_candidate(coder, candidate);
}

/* Moves the best candidate's vectors by quarters, if it is not cut up. */
static void search_by_rd(struct kavc_mb_coder *coder, int list)
{
	struct kavc_mb *mb = coder->mb;
	int rounds = coder->effort->rd_rounds, step;

	while (rounds--) {
		union kavc_mv centre = coder->best->motion.mv[list][0];
		int cost = coder->best->cost;

		restore_motion(mb, &coder->best->motion);
		if (mb->shape || mb->direct || mb->ref_idx[list][0] < 0 ||
		    !kavc_window_has_room(&coder->window, centre.x, centre.y,
					  1))
			return;
		for (step = 0; step < KAVC_DIAMOND_STEPS; step++) {
			union kavc_mv mv = {
				.x = centre.x + kavc_diamond_x(step),
				.y = centre.y + kavc_diamond_y(step),
			};

			kavc_mb_set_mv(mb, list, 0, 0, 4, 4, mv);
			weigh_motion(coder);
		}
		if (coder->best->cost == cost)
			return;
	}
}

/* Gives the best candidate the tools that the others were spared. */
static void polish_best(struct kavc_mb_coder *coder)
{
	const struct kavc_effort *effort = coder->effort;
	struct kavc_candidate *best;
	int list;

	for (list = 0; list <= coder->picture->ref_count[1]; list++)
		search_by_rd(coder, list);
	best = coder->best;
	if (effort->transform4 == KAVC_FOR_WINNER && best->luma.coded)
		try_transform4(coder, best,
			       zone_for(coder, KAVC_FOR_ALL, KAVC_ZONE_INTER));
	if (effort->trellis != KAVC_FOR_WINNER)
		return;

	best->cost -= best->luma.cost + best->chroma.cost;
	if (best->luma.coded)
		quantise_luma(coder, &best->luma, best->prediction.luma,
			      best->luma.transform8, KAVC_ZONE_TRELLIS);
	if (best->chroma.coded & KAVC_CODED_CHROMA_AC)
		quantise_chroma(coder, &best->chroma, best->prediction.chroma,
				KAVC_ZONE_TRELLIS);
	best->cost += best->luma.cost + best->chroma.cost;
}

/* Deblocking tells references apart by their frames. */
static __always_inline void name_references(const struct kavc_mb_coder *coder)
{
	const struct kavc_enc_picture *picture = coder->picture;
	struct kavc_mb *mb = coder->mb;
	int list, quadrant;

#pragma GCC unroll 2
	for (list = 0; list < 2; list++) {
		u32 indices = kavc_load32(mb->ref_idx[list]);

		/* Index 0 gives the frame, and KAVC_REF_UNUSED stays. */
		if (likely(!(indices & 0x0f0f0f0f & ~(indices >> 4)))) {
			if (picture->ref_count[list])
				indices |= picture->refs[list][0].frame->id *
					   0x01010101U;
			kavc_store32(mb->ref_pic[list], indices);
			continue;
		}
		for (quadrant = 0; quadrant < 4; quadrant++) {
			int ref_idx = mb->ref_idx[list][quadrant];

			mb->ref_pic[list][quadrant] =
				ref_idx < 0 ?
					KAVC_NO_PIC :
					picture->refs[list][ref_idx].frame->id;
		}
	}
}

/* The record has the motion of coder->skipped. */
static void commit_skip(struct kavc_mb_coder *coder)
{
	const struct kavc_mb_samples *prediction = &coder->skipped.prediction;

	store_samples(coder->luma, coder->stride, prediction->luma, 16);
	store_samples(coder->chroma, coder->stride, prediction->chroma, 8);
	coder->mb->flags |= KAVC_MB_SKIP;
	name_references(coder);
}

static void commit_inter(struct kavc_mb_coder *coder)
{
	struct kavc_candidate *best = coder->best;

	restore_motion(coder->mb, &best->motion);
	name_references(coder);
	reconstruct_luma(coder, &best->luma, best->prediction.luma);
	reconstruct_chroma(coder, &best->chroma, best->prediction.chroma);
	commit_residual(coder, &best->luma, &best->chroma);
}
