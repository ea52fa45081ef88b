/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The decoded picture buffer: reference marking (8.2.5) and the order of output
 * (C.4). It belongs to the client thread and runs ahead of the samples.
 */
#ifndef KAVC_H264_DPB_H
#define KAVC_H264_DPB_H

#include "codec/h264/dec/frame.h"
#include "codec/h264/dec/poc.h"

/* Sixteen stay between pictures, so the current one always finds a slot. */
#define KAVC_DPB_SLOTS (KAVC_MAX_DPB_FRAMES + 1)

/* A frame store. Its slot number identifies it in macroblock records. */
struct kavc_store {
	/* NULL if the slot is free. */
	struct kavc_frame *frame;
	s32 poc[2];
	u32 frame_num;
	u8 long_term_frame_idx;
	/* Each is a set of enum kavc_fields. */
	u8 coded;
	u8 short_term;
	u8 long_term;
	bool awaits_output;
	/* Fills a gap in frame_num; its frame is an earlier picture's. */
	bool non_existing;
};

/* How long frames wait for output. */
struct kavc_output_rule {
	u8 max_waiting;
	u8 max_stores;
	/* The stream does not say; see follows_at_once() in output.c. */
	bool guessed;
	bool reordered;
	bool odd_steps;
	u8 steady_run;
	/* No frame has been stored since the order count started afresh. */
	bool restarted;
	s32 last_poc;
	/* That of the last frame that a guess has let out, if @has_early. */
	bool has_early;
	s32 early_poc;
	/* A guess has proved wrong, so frames have come out of order. */
	bool misled;
};

struct kavc_dpb {
	struct kavc_store stores[KAVC_DPB_SLOTS];
	/* The store being decoded, or waiting for its second field. */
	struct kavc_store *current;
	struct kavc_poc_state poc;
	u32 prev_ref_frame_num;
	/* The latest complete reference frame: what stands in for lost ones. */
	struct kavc_frame *last_reference;

	struct kavc_output_rule rule;
	/* Frames in output order, each holding a use. */
	struct kavc_frame *output;
	u32 output_count;
};

static inline bool kavc_store_is_reference(const struct kavc_store *store)
{
	return store->short_term || store->long_term;
}

/* FrameNumWrap (8-27). */
static inline s32 kavc_frame_num_wrap(const struct kavc_store *store,
				      const struct kavc_sps *sps, u32 frame_num)
{
	return store->frame_num - (store->frame_num > frame_num ?
					   BIT(sps->log2_max_frame_num) :
					   0);
}

/*
 * The store and the field or fields of it that a PicNum or LongTermPicNum
 * names for the picture @id (8.2.4.1). Returns NULL if there is none.
 */
struct kavc_store *kavc_dpb_find(struct kavc_dpb *dpb,
				 const struct kavc_sps *sps,
				 const struct kavc_picture_id *id, s32 pic_num,
				 bool long_term, int *fields);

/* CurrPicNum. */
static inline s32 kavc_current_pic_num(const struct kavc_picture_id *id)
{
	return id->fields == KAVC_BOTH_FIELDS ? id->frame_num :
						2 * id->frame_num + 1;
}

/* Marks every picture as unused for reference. */
void kavc_dpb_forget(struct kavc_dpb *dpb);

/* Makes @frame, and the use of it that the caller had, the current store. */
struct kavc_store *kavc_dpb_open_store(struct kavc_dpb *dpb,
				       struct kavc_frame *frame, u32 frame_num);

/* Marks the reference picture @id of the current store (8.2.5.1). */
void kavc_dpb_mark(struct kavc_dpb *dpb, const struct kavc_sps *sps,
		   const struct kavc_picture_id *id,
		   const struct kavc_marking *marking);

/* Fills a gap before @frame_num (8.2.5.2). Returns whether there is one. */
bool kavc_dpb_fill_gap(struct kavc_dpb *dpb, const struct kavc_sps *sps,
		       u32 frame_num);

/* In output.c. Adopts the delay that @sps needs. */
void kavc_dpb_set_output_rule(struct kavc_dpb *dpb, const struct kavc_sps *sps);

/* Ends the current store, and outputs the frames that need wait no longer. */
void kavc_dpb_close_store(struct kavc_dpb *dpb);

/* Outputs all waiting frames. */
void kavc_dpb_flush(struct kavc_dpb *dpb);

/* Marks all waiting frames, so that they are dropped from the output list. */
void kavc_dpb_withdraw(struct kavc_dpb *dpb);

/* Takes the first frame off the output list. */
void kavc_dpb_pop_output(struct kavc_dpb *dpb);

#endif
