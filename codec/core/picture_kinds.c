// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Decides the kinds of pictures from the look-ahead's costs. */
#include "codec/core/picture_kinds.h"

/*
 * A picture's "novelty" is its cost in 256ths of its intra cost. At a cut it is
 * high, and has jumped; noise keeps it high without one.
 */
#define CUT_NOVELTY 180
#define CUT_JUMP 56
/* For each block. Below this there is little to see, as in a fade from black. */
#define CUT_COST 64
/* The most for an anchor after more than three, more than one, and one B. */
#define LONG_GROUP_NOVELTY 150
#define GROUP_NOVELTY 175
#define PAIR_NOVELTY 220

static int novelty(const struct kavc_source *source,
		   const struct kavc_estimate *estimate)
{
	return div64_u64(256 * estimate->cost, source->intra_cost);
}

static bool differ_twofold(u64 a, u64 b)
{
	return a > 2 * b || b > 2 * a;
}

void kavc_judge_step(struct kavc_source *source, int blocks)
{
	const struct kavc_source *before = source->step.refs[0];
	int own = novelty(source, &source->step);

	source->abrupt =
		before && own >= CUT_NOVELTY &&
		source->step.inter_cost >= (u64)CUT_COST * blocks &&
		(own >= novelty(before, &before->step) + CUT_JUMP ||
		 before->abrupt || !before->number ||
		 differ_twofold(source->intra_cost, before->intra_cost));
	/* The second of two in a row is the end of a flash. */
	source->cut = source->abrupt && !before->abrupt;
}

static bool is_key(const struct kavc_lookahead *ahead, u64 number, u64 end)
{
	const struct kavc_source *source = kavc_source_at(ahead, number);
	u32 gop = source->params.gop;

	if (source->forced_key || (gop && number - ahead->last_key >= gop))
		return true;
	return source->params.scene_cuts && source->cut &&
	       !(number + 1 < end && kavc_source_at(ahead, number + 1)->abrupt);
}

/* An anchor takes the bits of its B pictures, so the VBV must hold them all. */
static int buffered_group(const struct kavc_encoder_params *params)
{
	struct kavc_ratio fps = params->frame_rate;
	u64 fill = div_u64((u64)params->max_bitrate * fps.den, fps.num);

	if (!fill)
		return S32_MAX;
	return kavc_max(div64_u64(params->vbv_size, 2 * fill), 1);
}

int kavc_longest_group(const struct kavc_lookahead *ahead, u64 end)
{
	int limit = min_t(u64, ahead->max_group, end - ahead->decided);
	int length = 0;

	limit = kavc_min(limit,
			 buffered_group(&kavc_source_at(ahead, ahead->decided)
						 ->params));
	while (length < limit && !is_key(ahead, ahead->decided + length, end))
		length++;
	return length;
}

bool kavc_group_holds(const struct kavc_lookahead *ahead)
{
	const struct kavc_source *anchor =
		kavc_source_at(ahead, ahead->decided + ahead->group - 1);
	int limit = ahead->group > 4 ? LONG_GROUP_NOVELTY :
		    ahead->group > 2 ? GROUP_NOVELTY :
				       PAIR_NOVELTY;

	return novelty(anchor, &anchor->leap) < limit;
}

/* Halves each gap in turn, the earlier half first. */
void kavc_build_pyramid(struct kavc_lookahead *ahead)
{
	u64 first = ahead->decided, place = first;
	/* Counting from the last anchor: what is coded and not yet passed. */
	u8 pending[KAVC_ENCODER_MAX_BFRAMES + 1] = { ahead->group };
	int depth = 1, low = 0;

	kavc_source_at(ahead, place++)->in_coding_order =
		kavc_source_at(ahead, first + ahead->group - 1);
	while (depth) {
		int high = pending[depth - 1], middle = (low + high) / 2;
		struct kavc_source *source;

		if (high - low < 2) {
			low = pending[--depth];
			continue;
		}
		source = kavc_source_at(ahead, first + middle - 1);
		source->kind = high - low > 2 ? KAVC_REFERENCE_B_PICTURE :
						KAVC_LEAF_B_PICTURE;
		source->leap.distance[0] = middle - low;
		source->leap.distance[1] = high - middle;
		source->motion = &source->leap;
		kavc_source_at(ahead, place++)->in_coding_order = source;
		pending[depth++] = middle;
	}
}

void kavc_build_flat_group(struct kavc_lookahead *ahead)
{
	u64 first = ahead->decided;
	int i;

	kavc_source_at(ahead, first)->in_coding_order =
		kavc_source_at(ahead, first + ahead->group - 1);
	for (i = 1; i < ahead->group; i++) {
		struct kavc_source *source = kavc_source_at(ahead,
							    first + i - 1);

		source->kind = KAVC_LEAF_B_PICTURE;
		source->leap.distance[0] = i;
		source->leap.distance[1] = ahead->group - i;
		source->motion = &source->leap;
		kavc_source_at(ahead, first + i)->in_coding_order = source;
	}
}
