// SPDX-License-Identifier: GPL-2.0
/* A slice header (7.3.3). */
#include "userspace/fuzz/generator/state.h"

/* What pic_order_cnt_type 1 gives without a delta (8.2.1.2). */
static int expected_order(const struct generator *gen)
{
	const struct picture *picture = &gen->picture;
	const struct sps *sps = &gen->sps;
	u32 frames = picture->frame_num, i;
	int order = picture->ref_idc ? 0 : sps->non_ref_offset;

	if (frames && !picture->ref_idc)
		frames--;
	for (i = 0; i < sps->cycle_length; i++)
		order += sps->cycle[i] * ((frames + sps->cycle_length - 1 - i) %
					  BIT(20) / sps->cycle_length);
	return order +
	       (picture->structure == BOTTOM_FIELD) * sps->bottom_offset;
}

static void write_picture_id(struct generator *gen)
{
	const struct picture *picture = &gen->picture;
	const struct sps *sps = &gen->sps;
	int bottom_delta = picture->bottom_delta;

	header_bits(gen, sps->frame_num_bits, picture->frame_num);
	if (sps->interlaced && put_flag(gen, picture->structure != FRAME))
		header_bits(gen, 1, picture->structure == BOTTOM_FIELD);
	if (picture->idr)
		header_ue(gen, picture->idr_pic_id, U16_MAX);
	if (!sps->poc_type) {
		header_bits(gen, sps->poc_lsb_bits, picture->order);
	} else if (sps->poc_deltas) {
		header_se(gen, picture->order - expected_order(gen), -S32_MAX,
			  S32_MAX);
		bottom_delta -= sps->bottom_offset;
	} else {
		return;
	}
	if (picture->pps->bottom_order && picture->structure == FRAME)
		header_se(gen, bottom_delta, -S32_MAX, S32_MAX);
}

static void write_weights(struct generator *gen, int planes, int limit)
{
	if (!any_flag(gen, 128))
		return;
	while (planes--) {
		header_se(gen, between(gen, -limit, limit - 1), -128, 127);
		any_se(gen, -128, 127);
	}
}

/* The two weights of a block must have a sum that fits eight bits (8.4.2.3). */
static void write_weight_table(struct generator *gen, int lists)
{
	bool halved = lists == 2 && !is_wild(gen),
	     chroma = !gen->sps.monochrome;
	int list, i;

	for (i = 0; i <= chroma; i++)
		header_ue(gen, pick(gen, 8 - halved), 7);
	for (list = 0; list < lists; list++) {
		for (i = 0; i < gen->slice.refs[list]; i++) {
			write_weights(gen, 1, 128 >> halved);
			if (chroma)
				write_weights(gen, 2, 128 >> halved);
		}
	}
}

/* A list that is longer than the references are many is set out in full. */
static int choose_changes(struct generator *gen, int length, bool temporal)
{
	if (oddity(gen, 4))
		return pick(gen, 2) * skewed(gen, length + 1);
	if (length > usable_references(gen) || has_missing_frames(gen))
		return length;
	return !temporal && chance(gen, 64) ? pick(gen, length + 1) : 0;
}

static void write_references(struct generator *gen)
{
	const struct pps *pps = gen->picture.pps;
	int limit = gen->picture.structure == FRAME ? 16 : 32;
	int usable = kavc_clip(usable_references(gen), 1, limit);
	int lists = gen->slice.type == SLICE_B ? 2 : 1, list;
	int *refs = gen->slice.refs;
	/* Legal if list 0 has whatever the co-located picture referred to. */
	bool temporal = lists == 2 && chance(gen, 128) &&
			(gen->refs.intact || is_wild(gen));
	bool override = chance(gen, 200) || temporal ||
			(kavc_max(pps->refs[0], pps->refs[1]) > limit &&
			 !oddity(gen, 4));

	if (lists == 2)
		put_flag(gen, !temporal);
	put_flag(gen, override);
	for (list = 0; list < lists; list++) {
		u32 last = pick(gen, chance(gen, 24) ? limit : usable);

		if (temporal && !oddity(gen, 2))
			last = usable - 1;
		refs[list] = override ?
				     1 + header_ue(gen, last, limit - 1) % 256 :
				     pps->refs[list];
	}
	for (list = 0; list < lists; list++)
		write_modification(gen,
				   choose_changes(gen, refs[list], temporal));
	if (lists == 2 ? pps->bipred_idc == 1 : pps->weighted)
		write_weight_table(gen, lists);
}

static void write_filter(struct generator *gen)
{
	u32 idc = pick(gen, 3);

	if (for_ffmpeg(gen) && gen->picture.structure != FRAME)
		idc %= 2;
	if (header_ue(gen, idc, 2) == 1)
		return;
	any_se(gen, -6, 6);
	any_se(gen, -6, 6);
}

static bool allows_b_slices(const struct generator *gen)
{
	/* The co-located field could be the first of the same frame. */
	if (for_ffmpeg(gen) && gen->picture.second_field &&
	    gen->picture.ref_idc)
		return false;
	return gen->sps.profile != BASELINE;
}

static void choose_type(struct generator *gen)
{
	struct slice *slice = &gen->slice;

	slice->type = chance(gen, 50) ? pick(gen, 3) : gen->picture.slice_type;
	if (for_ffmpeg(gen) && slice->type != SLICE_I)
		slice->type = gen->picture.slice_type;
	if (oddity(gen, 16))
		return;
	if (gen->picture.idr || (!usable_references(gen) && !oddity(gen, 1)))
		slice->type = SLICE_I;
	else if (slice->type == SLICE_B && !allows_b_slices(gen))
		slice->type = SLICE_P;
}

void write_slice_header(struct generator *gen, int redundant_pic_cnt)
{
	const struct picture *picture = &gen->picture;
	const struct pps *pps = picture->pps;
	struct slice *slice = &gen->slice;
	u32 last_cycle = last_change_cycle(gen);
	int qp;

	choose_type(gen);
	qp = pick(gen, max_qp(gen) + 1);
	header_ue(gen, slice->first, picture->units - 1);
	header_ue(gen, slice->type, 9);
	header_ue(gen, pps->id, 255);
	write_picture_id(gen);
	if (pps->redundant)
		header_ue(gen, redundant_pic_cnt, 127);
	if (slice->type != SLICE_I)
		write_references(gen);
	if (picture->ref_idc)
		write_marking(gen);
	slice->cabac_set = pps->cabac && slice->type != SLICE_I ?
				   any_ue(gen, 2) % 3 :
				   KAVC_CABAC_INIT_INTRA;
	slice->qp = pps->qp +
		    header_se(gen, qp - pps->qp, -pps->qp, 51 - pps->qp);
	if (pps->filter_control)
		write_filter(gen);
	if (last_cycle)
		header_bits(gen, kavc_log2(last_cycle) + 1,
			    picture->change_cycle);
}
