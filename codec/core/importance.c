// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Propagates importance between pictures, and turns it into QP offsets. */
#include "codec/core/importance.h"
#include "codec/core/fixed_point.h"

/* Levels for each doubling of importance. */
#define STRENGTH 480
/* A block tolerates a cost of so many Qsteps, and a part of its intra cost. */
#define QSTEPS 4
#define DETAIL_PART 4
/* In 16ths. Two references' errors partly cancel. */
#define JOINT_SHARE 13
#define UNIT_STEP_LEVEL (4 * KAVC_QP_LEVEL)

/* A block's own importance, and a bound on what it inherits. */
#define ONE 256
#define MAX_HEIRS (1000 * ONE)

/* Vectors are in 32nds of a block. */
#define BLOCK_SHIFT 5
#define BLOCK_SPAN 32

static __always_inline u32 own_importance(int masking)
{
	return masking ? kavc_scale_exp2(ONE, -masking / 3) : ONE;
}

static int tolerance_at(int level)
{
	return kavc_scale_exp2(QSTEPS, (level - UNIT_STEP_LEVEL) / 6) + 1;
}

/*
 * In 256ths, how much of its reference's error a block keeps: D / (D + R), for
 * a squared residual R and a tolerated squared error D. A residual that is
 * small beside the quantiser, or the block's own detail, corrects nothing.
 */
static __always_inline u32 share_kept(const struct kavc_block_motion *motion,
				      u32 intra, u32 tolerance)
{
	u32 ratio = 256 * motion->cost / (intra / DETAIL_PART + tolerance);

	return motion->lists ? 65536 / (256 + (ratio * ratio >> 8)) : 0;
}

void kavc_assume_future(const struct kavc_weighing *weighing,
			struct kavc_source *source, int pictures)
{
	const struct kavc_source_geometry *geometry = weighing->geometry;
	int blocks = geometry->width_mbs * geometry->height_mbs;
	int tolerance = tolerance_at(weighing->level);
	int i;

	for (i = 0; pictures && i < blocks; i++) {
		u32 share = share_kept(&source->step.blocks[i],
				       source->intra_costs[i], tolerance);

		/* About the sum of the share's first @pictures powers. */
		source->heirs[i] += own_importance(source->masking[i]) *
				    pictures * share /
				    (pictures * (256 - share) + share);
	}
}

/* Shares @amount among the four blocks that a moved block overlaps. */
static __always_inline void spread(u32 *heirs, u32 width, u32 height, int x,
				   int y, s32 vector, u32 amount)
{
	u32 right = vector & (BLOCK_SPAN - 1);
	u32 below = vector >> 16 & (BLOCK_SPAN - 1);
	u32 column = x + ((s16)vector >> BLOCK_SHIFT);
	u32 row = y + (vector >> (16 + BLOCK_SHIFT));
	u32 lower = amount * below >> BLOCK_SHIFT, upper = amount - lower;
	u32 upper_right = upper * right >> BLOCK_SHIFT;
	u32 lower_right = lower * right >> BLOCK_SHIFT;

	if (row < height && column < width)
		heirs[row * width + column] += upper - upper_right;
	if (row < height && column + 1 < width)
		heirs[row * width + column + 1] += upper_right;
	if (row + 1 < height && column < width)
		heirs[(row + 1) * width + column] += lower - lower_right;
	if (row + 1 < height && column + 1 < width)
		heirs[(row + 1) * width + column + 1] += lower_right;
}

static u32 *heirs_of(const struct kavc_weighing *weighing,
		     const struct kavc_source *source, int list)
{
	const struct kavc_estimate *motion = source->motion;

	if (!motion->distance[list] ||
	    (!list && source->number - motion->distance[0] < weighing->first))
		return NULL;
	return motion->refs[list]->heirs;
}

void kavc_pass_importance(const struct kavc_weighing *weighing,
			  const struct kavc_source *source)
{
	const struct kavc_estimate *estimate = source->motion;
	u32 *earlier = heirs_of(weighing, source, 0);
	u32 *later = heirs_of(weighing, source, 1);
	int width = weighing->geometry->width_mbs;
	int height = weighing->geometry->height_mbs;
	int tolerance = tolerance_at(weighing->level);
	/* In 64ths, the later reference's part, by a block's lists. */
	u8 parts[4] = { 0, 0, 64 };
	int x, y, i = 0;

	if (source->kind == KAVC_KEY_PICTURE || (!earlier && !later))
		return;
	parts[3] = 64 * estimate->distance[0] /
		   (estimate->distance[0] + estimate->distance[1]);
	for (y = 0; y < height; y++) {
		for (x = 0; x < width; x++, i++) {
			const struct kavc_block_motion *motion =
				&estimate->blocks[i];
			u32 amount = own_importance(source->masking[i]) +
				     min_t(u32, source->heirs[i], MAX_HEIRS);
			u32 part;

			amount = amount * share_kept(motion,
						     source->intra_costs[i],
						     tolerance) >>
				 8;
			if (motion->lists == 3)
				amount = amount * JOINT_SHARE >> 4;
			part = amount * parts[motion->lists] >> 6;
			if (earlier)
				spread(earlier, width, height, x, y,
				       motion->vector[0], amount - part);
			if (later)
				spread(later, width, height, x, y,
				       motion->vector[1], part);
		}
	}
}

void kavc_set_offsets(const struct kavc_weighing *weighing,
		      struct kavc_source *source, struct kavc_outlook *outlook)
{
	const struct kavc_source_geometry *geometry = weighing->geometry;
	int blocks = geometry->width_mbs * geometry->height_mbs;
	bool key = source->kind == KAVC_KEY_PICTURE;
	int lowest = S16_MAX, highest = S16_MIN;
	u64 complexity = 0;
	int i;

	for (i = 0; i < blocks; i++) {
		u32 heirs = source->heirs ? source->heirs[i] : 0;
		u32 cost = key ? source->intra_costs[i] :
				 source->motion->blocks[i].cost;
		int offset = source->masking[i];

		if (heirs) {
			u32 own = own_importance(offset);

			heirs = min_t(u32, heirs, MAX_HEIRS);
			offset -= (kavc_log2_q8(own + heirs) -
				   kavc_log2_q8(own)) *
					  STRENGTH >>
				  8;
		}
		source->offsets[i] = offset;
		lowest = kavc_min(lowest, offset);
		highest = kavc_max(highest, offset);
		complexity += offset ? kavc_scale_exp2(cost, -offset / 6) :
				       cost;
	}
	*outlook = (struct kavc_outlook){ source->kind, complexity, lowest,
					  highest };
}
