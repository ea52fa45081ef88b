// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Frame stores, and when their frames are output (C.4.4, C.4.5). */
#include "codec/h264/common/levels.h"
#include "codec/h264/dec/dpb.h"

#define CONSTRAINT_SET3 0x10
/* Baseline, which has no B slices, is taken to start with such a run. */
#define STEADY_RUN KAVC_MAX_DPB_FRAMES

/* MaxDpbFrames (A.3.1), or more where the references would not fit that. */
static int level_dpb_frames(const struct kavc_sps *sps)
{
	const struct kavc_h264_level *level =
		kavc_h264_find_level(sps->level_idc);
	u32 mbs = sps->width_mbs * sps->height_mbs;

	if (!level || mbs > level->max_frame_mbs)
		return KAVC_MAX_DPB_FRAMES;
	return kavc_clip(level->max_dpb_mbs / mbs,
			 kavc_max(sps->max_num_ref_frames, 1),
			 KAVC_MAX_DPB_FRAMES);
}

void kavc_dpb_set_output_rule(struct kavc_dpb *dpb, const struct kavc_sps *sps)
{
	struct kavc_output_rule *rule = &dpb->rule;
	bool intra_profile = sps->constraint_flags & CONSTRAINT_SET3 &&
			     sps->profile_idc >= KAVC_IDC_HIGH;

	rule->max_stores = KAVC_MAX_DPB_FRAMES;
	rule->guessed = false;
	if (sps->pic_order_cnt_type == 2) {
		rule->max_waiting = 0;
	} else if (sps->vui.bitstream_restriction_flag) {
		rule->max_waiting = sps->vui.max_num_reorder_frames;
	} else if (intra_profile) {
		rule->max_waiting = 0;
	} else {
		rule->max_stores = level_dpb_frames(sps);
		rule->max_waiting = rule->max_stores;
		/* A cycle of counts may well begin by going backwards. */
		rule->guessed = !sps->pic_order_cnt_type;
		rule->reordered = false;
		rule->odd_steps = false;
		rule->steady_run = kavc_sps_is_baseline(sps) ? STEADY_RUN : 0;
	}
}

static s32 store_poc(const struct kavc_store *store)
{
	return kavc_poc_of(store->poc, store->coded);
}

/*
 * A stream that does not state its reordering may hold back a whole buffer of
 * frames, yet most such streams never reorder. So until one does, a frame that
 * ends a run of frames with no room between their counts goes out at once.
 */
static bool follows_at_once(struct kavc_output_rule *rule, s32 poc)
{
	s64 step = (s64)poc - rule->last_poc;

	if (!rule->restarted) {
		rule->reordered |= step <= 0;
		rule->odd_steps |= step & 1;
		if (step > 2 - rule->odd_steps)
			rule->steady_run = 0;
		else if (rule->steady_run < STEADY_RUN)
			rule->steady_run++;
	}
	rule->has_early &= !rule->restarted;
	rule->misled |= rule->has_early && poc < rule->early_poc;
	rule->last_poc = poc;
	rule->restarted = false;
	if (!rule->guessed || rule->reordered || rule->steady_run < STEADY_RUN)
		return false;
	rule->has_early = true;
	rule->early_poc = poc;
	return true;
}

static void output_store(struct kavc_dpb *dpb, struct kavc_store *store)
{
	struct kavc_frame **link = &dpb->output;

	while (*link)
		link = &(*link)->next_output;
	*link = kavc_frame_get(store->frame);
	dpb->output_count++;
	store->awaits_output = false;
}

/* Outputs frames in order until both limits hold, and frees unneeded stores. */
static void bump(struct kavc_dpb *dpb, int max_waiting, int max_stores)
{
	for (;;) {
		struct kavc_store *first = NULL;
		int waiting = 0, stores = 0, slot;

		for (slot = 0; slot < KAVC_DPB_SLOTS; slot++) {
			struct kavc_store *store = &dpb->stores[slot];

			if (store->awaits_output) {
				waiting++;
				if (!first ||
				    store_poc(store) < store_poc(first))
					first = store;
			} else if (!kavc_store_is_reference(store) &&
				   store != dpb->current) {
				kavc_frame_put(&store->frame);
			}
			stores += !!store->frame;
		}
		if (!first || (waiting <= max_waiting && stores <= max_stores))
			return;
		output_store(dpb, first);
	}
}

struct kavc_store *kavc_dpb_open_store(struct kavc_dpb *dpb,
				       struct kavc_frame *frame, u32 frame_num)
{
	struct kavc_store *store = dpb->stores;

	while (store->frame && store < &dpb->stores[KAVC_DPB_SLOTS - 1])
		store++;
	*store = (struct kavc_store){ .frame = frame, .frame_num = frame_num };
	dpb->current = store;
	return store;
}

void kavc_dpb_close_store(struct kavc_dpb *dpb)
{
	struct kavc_output_rule *rule = &dpb->rule;
	struct kavc_store *store = dpb->current;
	bool now = false;

	if (!store->non_existing) {
		now = follows_at_once(rule, store_poc(store));
		store->awaits_output = true;
	}
	if (kavc_store_is_reference(store)) {
		kavc_frame_put(&dpb->last_reference);
		dpb->last_reference = kavc_frame_get(store->frame);
	}
	dpb->current = NULL;
	bump(dpb, now ? 0 : rule->max_waiting, rule->max_stores);
}

void kavc_dpb_flush(struct kavc_dpb *dpb)
{
	bump(dpb, 0, KAVC_MAX_DPB_FRAMES);
}

void kavc_dpb_withdraw(struct kavc_dpb *dpb)
{
	int slot;

	for (slot = 0; slot < KAVC_DPB_SLOTS; slot++)
		if (dpb->stores[slot].awaits_output)
			dpb->stores[slot].frame->withdrawn = true;
}

void kavc_dpb_pop_output(struct kavc_dpb *dpb)
{
	struct kavc_frame *frame = dpb->output;

	dpb->output = frame->next_output;
	dpb->output_count--;
	kavc_frame_put(&frame);
}
