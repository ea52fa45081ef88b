// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The initial order of the reference lists (8.2.4.2), and changes (8.2.4.3). */
#include "codec/h264/dec/ref_lists.h"

/* Frame stores in the order of a key. */
struct ranking {
	int count;
	u8 slot[KAVC_DPB_SLOTS];
	s64 key[KAVC_DPB_SLOTS];
};

static void rank(struct ranking *ranking, int slot, s64 key)
{
	int at = ranking->count++;

	for (; at && ranking->key[at - 1] > key; at--) {
		ranking->key[at] = ranking->key[at - 1];
		ranking->slot[at] = ranking->slot[at - 1];
	}
	ranking->key[at] = key;
	ranking->slot[at] = slot;
}

static int marked_fields(const struct kavc_store *store, bool long_term)
{
	return long_term ? store->long_term : store->short_term;
}

/* In a B slice: those on the list's own side first, and the nearest first. */
static s64 order_key(const struct kavc_dpb *dpb, const struct kavc_store *store,
		     const struct kavc_slice_header *header, int list)
{
	/* A second field does not count towards its own pair (8.2.4.2.4). */
	int fields = store == dpb->current ? store->short_term : store->coded;
	s64 distance = (s64)kavc_poc_of(store->poc, fields) -
		       kavc_poc_of(dpb->current->poc, header->id.fields);
	bool later = distance > 0;

	return (later ? distance : -distance) +
	       (later != list ? BIT_ULL(40) : 0);
}

static void rank_stores(struct ranking *ranking, const struct kavc_dpb *dpb,
			const struct kavc_slice_header *header, int list,
			bool long_term)
{
	bool frames = header->id.fields == KAVC_BOTH_FIELDS;
	int slot;

	ranking->count = 0;
	for (slot = 0; slot < KAVC_DPB_SLOTS; slot++) {
		const struct kavc_store *store = &dpb->stores[slot];
		int marked = marked_fields(store, long_term);

		if (frames ? marked != KAVC_BOTH_FIELDS : !marked)
			continue;
		if (long_term)
			rank(ranking, slot, store->long_term_frame_idx);
		else if (header->type == KAVC_SLICE_P)
			rank(ranking, slot,
			     -kavc_frame_num_wrap(store, header->sps,
						  header->id.frame_num));
		else if (!store->non_existing ||
			 header->sps->pic_order_cnt_type)
			rank(ranking, slot,
			     order_key(dpb, store, header, list));
	}
}

/* Appends frames, or fields of alternating parity while both last (8.2.4.2.5). */
static int append(struct kavc_list_entry *entries, int count,
		  const struct kavc_dpb *dpb, const struct ranking *ranking,
		  int own_fields, bool long_term)
{
	int sides = own_fields == KAVC_BOTH_FIELDS ? 1 : 2;
	int next[2] = { 0, 0 };
	int before, side;

	do {
		before = count;
		for (side = 0; side < sides; side++) {
			int fields = own_fields ^ side * KAVC_BOTH_FIELDS;

			while (next[side] < ranking->count) {
				int slot = ranking->slot[next[side]++];

				if (!(marked_fields(&dpb->stores[slot],
						    long_term) &
				      fields))
					continue;
				entries[count++] = (struct kavc_list_entry){
					slot, fields, long_term
				};
				break;
			}
		}
	} while (count != before);
	return count;
}

/* Returns the number of real entries. No field is both short and long-term. */
static int initialise(struct kavc_list_entry *entries,
		      const struct kavc_dpb *dpb,
		      const struct kavc_slice_header *header, int list)
{
	struct ranking ranking;
	int count = 0, long_term, i;

	for (long_term = 0; long_term < 2; long_term++) {
		rank_stores(&ranking, dpb, header, list, long_term);
		count = append(entries, count, dpb, &ranking, header->id.fields,
			       long_term);
	}
	for (i = count; i < KAVC_LIST_ROOM; i++)
		entries[i] = (struct kavc_list_entry){ KAVC_SLOT_MISSING,
						       header->id.fields,
						       false };
	return count;
}

static void insert(struct kavc_list_entry *entries, int count, int index,
		   struct kavc_list_entry entry)
{
	int at = index;

	/* Its later place, if it has one, closes up; otherwise the last goes. */
	while (at < count - 1 && (entry.slot == KAVC_SLOT_MISSING ||
				  memcmp(&entries[at], &entry, sizeof(entry))))
		at++;
	for (; at > index; at--)
		entries[at] = entries[at - 1];
	entries[index] = entry;
}

static void modify(struct kavc_list_entry *entries, struct kavc_dpb *dpb,
		   const struct kavc_slice_header *header, int list)
{
	s32 current = kavc_current_pic_num(&header->id), predicted = current;
	s32 range = 1 << (header->sps->log2_max_frame_num +
			  (header->id.fields != KAVC_BOTH_FIELDS));
	int i;

	for (i = 0; i < header->modification_count[list]; i++) {
		const struct kavc_modification *change =
			&header->modifications[list][i];
		bool long_term = change->op == KAVC_MODIFY_LONG_TERM;
		s32 pic_num = change->value;
		struct kavc_store *store;
		int fields;

		if (!long_term) {
			predicted += change->op == KAVC_MODIFY_ADD ?
					     pic_num + 1 :
					     -pic_num - 1;
			predicted &= range - 1;
			pic_num = predicted - (predicted > current ? range : 0);
		}
		store = kavc_dpb_find(dpb, header->sps, &header->id, pic_num,
				      long_term, &fields);
		insert(entries, header->num_ref_idx_active[list], i,
		       (struct kavc_list_entry){ store ? store - dpb->stores :
							 KAVC_SLOT_MISSING,
						 fields, long_term });
	}
}

void kavc_build_ref_lists(struct kavc_ref_lists *lists, struct kavc_dpb *dpb,
			  const struct kavc_slice_header *header)
{
	struct kavc_list_entry *first = lists->entry[0],
			       *second = lists->entry[1];

	initialise(first, dpb, header, 0);
	if (header->type == KAVC_SLICE_B) {
		if (initialise(second, dpb, header, 1) > 1 &&
		    !memcmp(first, second, sizeof(lists->entry[0])))
			swap(second[0], second[1]);
		modify(second, dpb, header, 1);
	}
	modify(first, dpb, header, 0);
}
