// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Chooses among the references and lists, and weighs the macroblock as a whole.
 * Follows inter_tmpl.c.
 */

/* In 16ths of the better list's cost: a worse pair is not improved. */
#define JOINT_HOPE 22
/* In bits. Direct motion has been weighed; this keeps its rivals in the race. */
#define DIRECT_HANDICAP 2

/* The blend that gives twice the second less the first, as near as it can. */
#define MIRROR_WEIGHT 127

/* The lists of a B partition, as kavc_lists_of() has them. */
enum lists {
	LIST0 = 1,
	LIST1,
	BOTH_LISTS
};

/* What a partition's searches found. */
struct part_motion {
	/* Each list alone, and each as it goes with the other. */
	struct kavc_found alone[2];
	struct kavc_found joint[2];
	/* By enum lists, without the price of the type. */
	int cost[BOTH_LISTS + 1];
};

static void set_list(struct kavc_mb *mb, struct kavc_partition part, int list,
		     int ref_idx, union kavc_mv mv)
{
	int last = kavc_quadrant_of(part.x + part.width - 1,
				    part.y + part.height - 1);

	if (part.width + part.height == 8) {
		set_whole_motion(mb, list, ref_idx, mv);
		return;
	}
	mb->ref_idx[list][kavc_part_quadrant(part)] = ref_idx;
	mb->ref_idx[list][last] = ref_idx;
	if (part.width == 4)
		kavc_mb_set_mv(mb, list, 0, part.y, 4, 2, mv);
	else if (part.width == 2)
		kavc_mb_set_mv(mb, list, part.x, part.y, 2, part.height, mv);
	else
		kavc_mb_set_mv(mb, list, part.x, part.y, 1, part.height, mv);
}

static void set_lists(struct kavc_mb *mb, struct kavc_partition part,
		      const struct part_motion *motion, enum lists lists)
{
	const struct kavc_found *found = lists == BOTH_LISTS ? motion->joint :
							       motion->alone;
	int list;

	for (list = 0; list <= !!(mb->flags & KAVC_MB_LIST1); list++) {
		bool used = lists & BIT(list);

		set_list(mb, part, list,
			 used ? found[list].ref_idx : KAVC_REF_UNUSED,
			 (union kavc_mv){ .word = found[list].mv.word &
						  -used });
	}
}

static int joint_cost(struct kavc_mb_coder *coder, struct kavc_partition part,
		      const struct part_motion *motion)
{
	set_lists(coder->mb, part, motion, BOTH_LISTS);
	predict_part(coder, &coder->trial, part, false);
	return distortion(coder, coder->trial.luma, part) +
	       motion->joint[0].rate + motion->joint[1].rate;
}

/* Sets the target to what would make the source, averaged with @other. */
static void aim_beside(struct kavc_mb_coder *coder, struct kavc_partition part,
		       const struct kavc_enc_ref *ref, union kavc_mv other)
{
	struct kavc_prediction from =
		kavc_quarter_sample(&coder->picture->geometry.quarters,
				    reference_luma(coder, ref, part),
				    coder->stride, other.x, other.y);
	const u8 *source = coder->source.luma + part_offset(part);
	u8 *target = coder->target + part_offset(part);
	int height = 4 * part.height;

	if (part.width == 4) {
		kavc_store_prediction(target, KAVC_BLOCK_STRIDE, from, 16,
				      height);
		mix_lines(target, source, 16, height, MIRROR_WEIGHT);
	} else {
		kavc_store_prediction(target, KAVC_BLOCK_STRIDE, from, 8,
				      height);
		mix_lines(target, source, 8, height, MIRROR_WEIGHT);
	}
}

/* Pairs the lists' vectors, and then searches each to suit the other. */
static void search_joint(struct kavc_mb_coder *coder,
			 struct kavc_partition part, struct part_motion *motion,
			 int searches)
{
	static const struct kavc_search_effort effort = {
		.whole_floor = KAVC_NEVER,
		.quarter_rounds = 2,
	};
	/* The worse first. */
	int list = motion->alone[1].cost > motion->alone[0].cost;
	struct kavc_found *joint = motion->joint;

	joint[0] = motion->alone[0];
	joint[1] = motion->alone[1];
	motion->cost[BOTH_LISTS] = joint_cost(coder, part, motion);
	if (motion->cost[BOTH_LISTS] * 16 >
	    kavc_min(motion->cost[LIST0], motion->cost[LIST1]) * JOINT_HOPE)
		return;
	for (; searches; searches--, list = !list) {
		struct kavc_found was = joint[list];
		struct query query = { { { was.mv.word }, 1 },
				       &effort,
				       part,
				       list,
				       was.ref_idx,
				       true };
		int cost;

		aim_beside(coder, part,
			   &coder->picture->refs[!list][joint[!list].ref_idx],
			   joint[!list].mv);
		search_motion(&joint[list], coder, &query);
		cost = joint[list].mv.word == was.mv.word ?
			       KAVC_COST_NONE :
			       joint_cost(coder, part, motion);
		if (cost < motion->cost[BOTH_LISTS])
			motion->cost[BOTH_LISTS] = cost;
		else
			joint[list] = was;
	}
}

static __always_inline bool near_best(const struct kavc_mb_coder *coder,
				      int cost, int best)
{
	return cost <= best + (best >> 4) * coder->effort->weigh_margin;
}

/* Whether the record's motion is that of coder->skipped, if that was usable. */
static __always_inline bool is_skip_motion(const struct kavc_mb_coder *coder)
{
	const struct kavc_mb *mb = coder->mb;

	return coder->skip_cost != KAVC_RD_NONE && !mb->ref_idx[0][0] &&
	       mb->mv[0][0].word == coder->skipped.motion.mv[0][0].word;
}

/* Both weigh the macroblock as a whole, and return its search cost. */
static int try_whole_p(struct kavc_mb_coder *coder, bool allowed)
{
	struct kavc_found found = search_list(coder, 0);
	int i;

	for (i = 0; i < 4; i++)
		coder->hints[0][i] = found;
	if (!allowed)
		return KAVC_COST_NONE;
	set_whole_motion(coder->mb, 0, found.ref_idx, found.mv);
	if (is_skip_motion(coder))
		weigh_candidate(coder, &coder->skipped);
	else
		weigh_motion(coder);

	/* Searches see no chroma, which may tell references apart. */
	for (i = 0; i < coder->refs_searched; i++) {
		const struct kavc_found *other = &coder->whole[0][i];

		if (i == found.ref_idx ||
		    !near_best(coder, other->cost, found.cost))
			continue;
		set_whole_motion(coder->mb, 0, i, other->mv);
		weigh_motion(coder);
	}
	return found.cost + final_price(coder, coder->prices->type[0]);
}

static int try_whole_b(struct kavc_mb_coder *coder, bool allowed)
{
	const u16 *types = coder->prices->type;
	int best = KAVC_COST_NONE, list, quadrant;
	struct part_motion motion;
	enum lists lists;

	for (list = 0; list < 2; list++) {
		motion.alone[list] = search_list(coder, list);
		motion.cost[BIT(list)] = motion.alone[list].cost;
		for (quadrant = 0; quadrant < 4; quadrant++)
			coder->hints[list][quadrant] = motion.alone[list];
	}
	if (!allowed)
		return best;
	search_joint(coder, KAVC_WHOLE_MB, &motion,
		     coder->effort->joint_searches);
	for (lists = LIST0; lists <= BOTH_LISTS; lists++) {
		motion.cost[lists] += final_price(coder, types[lists]);
		best = kavc_min(best, motion.cost[lists]);
	}
	if (coder->skip_cost != KAVC_RD_NONE)
		best = kavc_min(best,
				distortion(coder,
					   coder->skipped.prediction.luma,
					   KAVC_WHOLE_MB) +
					final_price(coder,
						    types[0] +
							    DIRECT_HANDICAP *
								    KAVC_BIT));
	for (lists = LIST0; lists <= BOTH_LISTS; lists++) {
		if (!near_best(coder, motion.cost[lists], best))
			continue;
		set_lists(coder->mb, KAVC_WHOLE_MB, &motion, lists);
		weigh_motion(coder);
	}
	return best;
}
