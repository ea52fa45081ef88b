// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The three ways to derive a picture order count (8.2.1.1 to 8.2.1.3). */
#include "codec/h264/dec/poc.h"

static u32 count_from_lsb(struct kavc_poc_state *state,
			  const struct kavc_sps *sps,
			  const struct kavc_picture_id *id)
{
	s32 range = 1 << sps->log2_max_pic_order_cnt_lsb;
	s32 step = id->pic_order_cnt_lsb - state->lsb;
	u32 msb = state->msb;

	if (step <= -range / 2)
		msb += range;
	else if (step > range / 2)
		msb -= range;
	if (id->reference) {
		state->msb = msb;
		state->lsb = id->pic_order_cnt_lsb;
	}
	return msb + id->pic_order_cnt_lsb;
}

static u32 count_from_cycle(const struct kavc_sps *sps, u32 frame_number,
			    bool reference)
{
	u32 length = sps->poc_cycle_length;
	u32 count = reference ? 0 : sps->offset_for_non_ref_pic;

	if (!reference && frame_number)
		frame_number--;
	if (length && frame_number--)
		count += frame_number / length * sps->poc_cycle_sum[length] +
			 sps->poc_cycle_sum[frame_number % length + 1];
	return count;
}

void kavc_derive_poc(struct kavc_poc_state *state, const struct kavc_sps *sps,
		     const struct kavc_picture_id *id, s32 poc[2])
{
	u32 frame_number, top, bottom;

	if (id->idr)
		*state = (struct kavc_poc_state){ 0 };
	if (state->frame_num > id->frame_num)
		state->frame_num_offset += BIT(sps->log2_max_frame_num);
	state->frame_num = id->frame_num;
	frame_number = state->frame_num_offset + id->frame_num;

	if (!sps->pic_order_cnt_type) {
		top = count_from_lsb(state, sps, id);
		bottom = top + id->delta_pic_order_cnt_bottom;
	} else if (sps->pic_order_cnt_type == 1) {
		top = count_from_cycle(sps, frame_number, id->reference) +
		      id->delta_pic_order_cnt[0];
		bottom = top + sps->offset_for_top_to_bottom_field +
			 id->delta_pic_order_cnt[1];
	} else {
		top = 2 * frame_number - !id->reference;
		bottom = top;
	}
	if (id->fields & KAVC_TOP_FIELD)
		poc[0] = top;
	if (id->fields & KAVC_BOTTOM_FIELD)
		poc[1] = bottom;
}

void kavc_reset_poc(struct kavc_poc_state *state, int fields, s32 poc[2])
{
	u32 first = kavc_poc_of(poc, fields);

	poc[0] -= first;
	poc[1] -= first;
	*state = (struct kavc_poc_state){
		.lsb = fields & KAVC_TOP_FIELD ? poc[0] : 0,
	};
}
