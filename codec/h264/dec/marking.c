// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Reference picture marking (8.2.5). An operation on a picture that is not
 * there does nothing: after a seek, streams name pictures never seen.
 */
#include "codec/h264/dec/dpb.h"

struct kavc_store *kavc_dpb_find(struct kavc_dpb *dpb,
				 const struct kavc_sps *sps,
				 const struct kavc_picture_id *id, s32 pic_num,
				 bool long_term, int *fields)
{
	int slot;

	*fields = id->fields;
	if (id->fields != KAVC_BOTH_FIELDS) {
		/* Odd numbers name fields of the current parity. */
		if (!(pic_num & 1))
			*fields ^= KAVC_BOTH_FIELDS;
		pic_num >>= 1;
	}
	for (slot = 0; slot < KAVC_DPB_SLOTS; slot++) {
		struct kavc_store *store = &dpb->stores[slot];
		int marked = long_term ? store->long_term : store->short_term;
		s32 number = long_term ? store->long_term_frame_idx :
					 kavc_frame_num_wrap(store, sps,
							     id->frame_num);

		if ((marked & *fields) == *fields && number == pic_num)
			return store;
	}
	return NULL;
}

void kavc_dpb_forget(struct kavc_dpb *dpb)
{
	int slot;

	for (slot = 0; slot < KAVC_DPB_SLOTS; slot++) {
		dpb->stores[slot].short_term = 0;
		dpb->stores[slot].long_term = 0;
	}
}

static void make_long_term(struct kavc_dpb *dpb, struct kavc_store *store,
			   int fields, int index)
{
	int slot;

	for (slot = 0; slot < KAVC_DPB_SLOTS; slot++) {
		struct kavc_store *other = &dpb->stores[slot];

		if (other != store && other->long_term_frame_idx == index)
			other->long_term = 0;
	}
	store->short_term &= ~fields;
	store->long_term |= fields;
	store->long_term_frame_idx = index;
}

/* 8.2.5.4 */
static void apply_mmco(struct kavc_dpb *dpb, const struct kavc_sps *sps,
		       const struct kavc_picture_id *id,
		       const struct kavc_mmco *mmco)
{
	s32 pic_num = kavc_current_pic_num(id) - mmco->difference_of_pic_nums;
	struct kavc_store *store;
	int fields, slot;

	switch (mmco->op) {
	case KAVC_MMCO_FREE_SHORT:
		store = kavc_dpb_find(dpb, sps, id, pic_num, false, &fields);
		if (store)
			store->short_term &= ~fields;
		break;
	case KAVC_MMCO_FREE_LONG:
		store = kavc_dpb_find(dpb, sps, id, mmco->long_term, true,
				      &fields);
		if (store)
			store->long_term &= ~fields;
		break;
	case KAVC_MMCO_SHORT_TO_LONG:
		store = kavc_dpb_find(dpb, sps, id, pic_num, false, &fields);
		if (store)
			make_long_term(dpb, store, fields, mmco->long_term);
		break;
	case KAVC_MMCO_LIMIT_LONG:
		for (slot = 0; slot < KAVC_DPB_SLOTS; slot++)
			if (dpb->stores[slot].long_term_frame_idx >=
			    mmco->long_term)
				dpb->stores[slot].long_term = 0;
		break;
	case KAVC_MMCO_RESET:
		kavc_dpb_forget(dpb);
		break;
	case KAVC_MMCO_CURRENT_TO_LONG:
		make_long_term(dpb, dpb->current, id->fields, mmco->long_term);
		break;
	}
}

/*
 * The sliding window (8.2.5.3). It runs after any marking, since a stream that
 * keeps too many references must lose some, long-term ones last.
 */
static void limit_references(struct kavc_dpb *dpb, const struct kavc_sps *sps)
{
	for (;;) {
		struct kavc_store *oldest = NULL;
		s32 lowest = S32_MAX;
		int count = 1, slot;

		for (slot = 0; slot < KAVC_DPB_SLOTS; slot++) {
			struct kavc_store *store = &dpb->stores[slot];
			s32 rank = S32_MAX;

			if (store == dpb->current ||
			    !kavc_store_is_reference(store))
				continue;
			count++;
			if (!store->long_term)
				rank = kavc_frame_num_wrap(store, sps,
							   dpb->current
								   ->frame_num);
			if (rank <= lowest) {
				lowest = rank;
				oldest = store;
			}
		}
		if (!oldest || count <= sps->max_num_ref_frames)
			return;
		oldest->short_term = 0;
		oldest->long_term = 0;
	}
}

void kavc_dpb_mark(struct kavc_dpb *dpb, const struct kavc_sps *sps,
		   const struct kavc_picture_id *id,
		   const struct kavc_marking *marking)
{
	struct kavc_store *current = dpb->current;
	int i;

	if (marking->long_term_reference_flag)
		make_long_term(dpb, current, id->fields, 0);
	for (i = 0; i < marking->count; i++)
		apply_mmco(dpb, sps, id, &marking->ops[i]);
	current->short_term |= id->fields & ~current->long_term;
	limit_references(dpb, sps);

	if (marking->resets) {
		current->frame_num = 0;
		kavc_reset_poc(&dpb->poc, id->fields, current->poc);
		kavc_dpb_flush(dpb);
		dpb->rule.restarted = true;
	}
	dpb->prev_ref_frame_num = current->frame_num;
}

bool kavc_dpb_fill_gap(struct kavc_dpb *dpb, const struct kavc_sps *sps,
		       u32 frame_num)
{
	u32 mask = BIT(sps->log2_max_frame_num) - 1;
	u32 gap = (frame_num - dpb->prev_ref_frame_num - 1) & mask;
	u32 left;

	if (!dpb->last_reference || !gap || gap == mask)
		return false;

	/* Earlier frames of a long gap would only slide out again. */
	for (left = kavc_min(gap, KAVC_MAX_DPB_FRAMES); left; left--) {
		struct kavc_picture_id id = {
			.frame_num = (frame_num - left) & mask,
			.fields = KAVC_BOTH_FIELDS,
			.reference = true,
		};
		struct kavc_store *store =
			kavc_dpb_open_store(dpb,
					    kavc_frame_get(dpb->last_reference),
					    id.frame_num);

		if (sps->pic_order_cnt_type)
			kavc_derive_poc(&dpb->poc, sps, &id, store->poc);
		store->non_existing = true;
		store->coded = KAVC_BOTH_FIELDS;
		store->short_term = KAVC_BOTH_FIELDS;
		limit_references(dpb, sps);
		dpb->prev_ref_frame_num = id.frame_num;
		kavc_dpb_close_store(dpb);
	}
	return true;
}
