// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Writes parameter sets and slice headers (7.3.2, 7.3.3, D.1, E.1.1). */
#include "codec/h264/enc/headers.h"

#define PIC_INIT_QP 26
#define ASPECT_SQUARE 1
#define ASPECT_EXTENDED 255
#define VIDEO_FORMAT_UNSPECIFIED 5
/* Added to a slice type when all slices of the picture have it. */
#define WHOLE_PICTURE 5
/* Output order is decoding order, and nothing is coded for it. */
#define POC_FROM_FRAME_NUM 2
#define POC_CODED 0
#define POC_BITS 8
/* Enough for a cycle of intra refresh, as recovery_frame_cnt must fit. */
#define FRAME_NUM_BITS 10
#define IMPLICIT_WEIGHTS 2
#define END_OF_MODIFICATIONS 3
#define MMCO_FORGET_SHORT_TERM 1

static_assert(KAVC_ENCODER_MAX_REFRESH <= 1 << FRAME_NUM_BITS,
	      "recovery_frame_cnt is below MaxFrameNum");

/* Out of line: nothing here is hot. */
static noinline void put(struct kavc_bit_writer *w, u32 count, u32 value)
{
	kavc_put_bits(w, count, value);
}

static noinline void put_ue(struct kavc_bit_writer *w, u32 value)
{
	kavc_put_ue(w, value);
}

static noinline void put_se(struct kavc_bit_writer *w, int value)
{
	kavc_put_se(w, value);
}

/* Returns @flag, since most of them guard what follows. */
static bool put_flag(struct kavc_bit_writer *w, bool flag)
{
	put(w, 1, flag);
	return flag;
}

static void write_nal_header(struct kavc_bit_writer *w, enum kavc_nal_type type,
			     u32 nal_ref_idc)
{
	put_flag(w, false); /* forbidden_zero_bit */
	put(w, 2, nal_ref_idc);
	put(w, 5, type);
}

static void write_aspect(struct kavc_bit_writer *w, struct kavc_ratio aspect)
{
	if (!put_flag(w, aspect.num))
		return;
	if (aspect.num == aspect.den) {
		put(w, 8, ASPECT_SQUARE);
		return;
	}
	put(w, 8, ASPECT_EXTENDED);
	put(w, 16, aspect.num);
	put(w, 16, aspect.den);
}

static void write_colour(struct kavc_bit_writer *w, struct kavc_colour colour)
{
	bool described = colour.primaries != KAVC_COLOUR_UNSPECIFIED ||
			 colour.transfer != KAVC_COLOUR_UNSPECIFIED ||
			 colour.matrix != KAVC_COLOUR_UNSPECIFIED;

	if (!put_flag(w, described || colour.full_range))
		return;
	put(w, 3, VIDEO_FORMAT_UNSPECIFIED);
	put_flag(w, colour.full_range);
	if (!put_flag(w, described))
		return;
	put(w, 8, colour.primaries);
	put(w, 8, colour.transfer);
	put(w, 8, colour.matrix);
}

static void write_vui(struct kavc_bit_writer *w,
		      const struct kavc_enc_sequence *sequence)
{
	write_aspect(w, sequence->sample_aspect);
	put_flag(w, false); /* overscan_info_present_flag */
	write_colour(w, sequence->colour);
	put_flag(w, false); /* chroma_loc_info_present_flag */

	put_flag(w, true); /* timing_info_present_flag */
	put(w, 32, sequence->frame_rate.den); /* num_units_in_tick */
	put(w, 32, 2 * sequence->frame_rate.num); /* time_scale */
	put_flag(w, false); /* fixed_frame_rate_flag: a live source may stall */

	put_flag(w, false); /* nal_hrd_parameters_present_flag */
	put_flag(w, false); /* vcl_hrd_parameters_present_flag */
	put_flag(w, false); /* pic_struct_present_flag */

	/* Without this, a decoder may hold back a full buffer of pictures. */
	put_flag(w, true); /* bitstream_restriction_flag */
	put_flag(w, true); /* motion_vectors_over_pic_boundaries_flag */
	put_ue(w, 0); /* max_bytes_per_pic_denom */
	put_ue(w, 0); /* max_bits_per_mb_denom */
	/* log2_max_mv_length_horizontal and _vertical */
	put_ue(w, kavc_log2(4 * KAVC_H264_MAX_HORIZONTAL_MV));
	put_ue(w, kavc_log2(4 * sequence->level->max_vertical_mv));
	put_ue(w, sequence->reorder_depth); /* max_num_reorder_frames */
	put_ue(w, sequence->stored_frames); /* max_dec_frame_buffering */
}

static void write_profile(struct kavc_bit_writer *w,
			  const struct kavc_enc_sequence *sequence)
{
	static const u8 idcs[] = {
		[KAVC_PROFILE_BASELINE] = KAVC_IDC_BASELINE,
		[KAVC_PROFILE_MAIN] = KAVC_IDC_MAIN,
		[KAVC_PROFILE_HIGH] = KAVC_IDC_HIGH,
	};
	bool high = sequence->profile == KAVC_PROFILE_HIGH;
	bool level_1b = !high &&
			sequence->level->level_idc == KAVC_H264_LEVEL_1B;

	put(w, 8, idcs[sequence->profile]);
	/* constraint_set0 to 3. Baseline that is also Main is Constrained. */
	put_flag(w, sequence->profile == KAVC_PROFILE_BASELINE);
	put_flag(w, !high);
	put_flag(w, false);
	put_flag(w, level_1b);
	put(w, 4, 0); /* constraint_set4 and 5, reserved_zero_2bits */
	put(w, 8, level_1b ? 11 : sequence->level->level_idc);
}

void kavc_h264_write_sps(struct kavc_bit_writer *w,
			 const struct kavc_enc_sequence *sequence)
{
	u32 crop_right = -sequence->width & 15;
	u32 crop_bottom = -sequence->height & 15;

	write_nal_header(w, KAVC_NAL_SPS, 3);
	write_profile(w, sequence);
	put_ue(w, 0); /* seq_parameter_set_id */
	if (sequence->profile == KAVC_PROFILE_HIGH) {
		put_ue(w, 1); /* chroma_format_idc */
		put_ue(w, 0); /* bit_depth_luma_minus8 */
		put_ue(w, 0); /* bit_depth_chroma_minus8 */
		put_flag(w, false); /* qpprime_y_zero_transform_bypass_flag */
		put_flag(w, false); /* seq_scaling_matrix_present_flag */
	}
	put_ue(w, FRAME_NUM_BITS - 4);
	put_ue(w, sequence->reorder_depth ? POC_CODED : POC_FROM_FRAME_NUM);
	if (sequence->reorder_depth)
		put_ue(w, POC_BITS - 4);
	put_ue(w, sequence->stored_frames); /* max_num_ref_frames */
	put_flag(w, false); /* gaps_in_frame_num_value_allowed_flag */
	put_ue(w, DIV_ROUND_UP(sequence->width, 16) - 1);
	put_ue(w, DIV_ROUND_UP(sequence->height, 16) - 1);
	put_flag(w, true); /* frame_mbs_only_flag */
	put_flag(w, true); /* direct_8x8_inference_flag */
	if (put_flag(w, crop_right || crop_bottom)) {
		put_ue(w, 0);
		put_ue(w, crop_right / 2);
		put_ue(w, 0);
		put_ue(w, crop_bottom / 2);
	}
	put_flag(w, true); /* vui_parameters_present_flag */
	write_vui(w, sequence);
	kavc_put_trailing_bits(w);
}

void kavc_h264_write_pps(struct kavc_bit_writer *w,
			 const struct kavc_enc_sequence *sequence)
{
	write_nal_header(w, KAVC_NAL_PPS, 3);
	put_ue(w, 0); /* pic_parameter_set_id */
	put_ue(w, 0); /* seq_parameter_set_id */
	put_flag(w, sequence->cabac); /* entropy_coding_mode_flag */
	put_flag(w, false); /* bottom_field_pic_order_in_frame_present_flag */
	put_ue(w, 0); /* num_slice_groups_minus1 */
	put_ue(w,
	       sequence->refs - 1); /* num_ref_idx_l0_default_active_minus1 */
	put_ue(w, 0); /* num_ref_idx_l1_default_active_minus1 */
	put_flag(w, sequence->weighted); /* weighted_pred_flag */
	put(w, 2, kavc_implicit_weights(sequence) ? IMPLICIT_WEIGHTS : 0);
	put_se(w, PIC_INIT_QP - 26);
	put_se(w, 0); /* pic_init_qs_minus26 */
	put_se(w, 0); /* chroma_qp_index_offset */
	put_flag(w, false); /* deblocking_filter_control_present_flag */
	put_flag(w, false); /* constrained_intra_pred_flag */
	put_flag(w, false); /* redundant_pic_cnt_present_flag */
	if (sequence->transform8) {
		put_flag(w, true); /* transform_8x8_mode_flag */
		put_flag(w, false); /* pic_scaling_matrix_present_flag */
		put_se(w, 0); /* second_chroma_qp_index_offset */
	}
	kavc_put_trailing_bits(w);
}

/* 7.3.3.1 */
static void write_list0(struct kavc_bit_writer *w,
			const struct kavc_enc_picture *picture)
{
	u64 previous = picture->recon->frame_count;
	int i;

	for (i = 0; i < picture->ref_count[0]; i++) {
		u64 next = picture->refs[0][i].frame->frame_count;

		put_ue(w, next > previous); /* modification_of_pic_nums_idc */
		put_ue(w, kavc_abs(next - previous) - 1);
		previous = next;
	}
	put_ue(w, END_OF_MODIFICATIONS);
}

static void write_weight(struct kavc_bit_writer *w,
			 const struct kavc_weights *weights, int plane)
{
	put_se(w, weights->weight[0][plane]);
	put_se(w, weights->offset[plane]);
}

/* 7.3.3.2. Either all references have weights, or none. */
static void write_weights(struct kavc_bit_writer *w,
			  const struct kavc_enc_picture *picture)
{
	const struct kavc_enc_ref *refs = picture->refs[0];
	int i;

	put_ue(w, refs->weighted ? refs->luma.log2_denom : 0);
	put_ue(w, refs->weighted ? refs->chroma.log2_denom : 0);
	for (i = 0; i < picture->ref_count[0]; i++) {
		if (put_flag(w, refs[i].weighted))
			write_weight(w, &refs[i].luma, 0);
		if (put_flag(w, refs[i].weighted)) {
			write_weight(w, &refs[i].chroma, 0);
			write_weight(w, &refs[i].chroma, 1);
		}
	}
}

static void write_references(struct kavc_bit_writer *w,
			     const struct kavc_enc_sequence *sequence,
			     const struct kavc_enc_picture *picture,
			     const struct kavc_enc_slice *slice)
{
	bool b_slice = picture->type == KAVC_SLICE_B;

	if (b_slice)
		put_flag(w, true); /* direct_spatial_mv_pred_flag */
	if (put_flag(w, picture->ref_count[0] != sequence->refs)) {
		put_ue(w, picture->ref_count[0] - 1);
		if (b_slice)
			put_ue(w, picture->ref_count[1] - 1);
	}
	if (put_flag(w, slice->reordered))
		write_list0(w, picture);
	if (b_slice)
		put_flag(w, false); /* ref_pic_list_modification_flag_l1 */
	else if (sequence->weighted)
		write_weights(w, picture);
}

/* 7.3.3.3 */
static void write_marking(struct kavc_bit_writer *w,
			  const struct kavc_enc_picture *picture,
			  const struct kavc_enc_slice *slice)
{
	if (slice->idr) {
		put_flag(w, false); /* no_output_of_prior_pics_flag */
		put_flag(w, false); /* long_term_reference_flag */
	} else if (put_flag(w, slice->marks)) {
		put_ue(w, MMCO_FORGET_SHORT_TERM);
		put_ue(w, picture->recon->frame_count -
				  slice->displaced->frame_count - 1);
		put_ue(w, 0); /* The last operation. */
	}
}

void kavc_h264_write_slice_header(struct kavc_bit_writer *w,
				  const struct kavc_enc_sequence *sequence,
				  const struct kavc_enc_picture *picture,
				  const struct kavc_enc_slice *slice,
				  u32 first_mb)
{
	if (slice->idr)
		write_nal_header(w, KAVC_NAL_IDR, 3);
	else
		write_nal_header(w, KAVC_NAL_SLICE, picture->reference ? 2 : 0);
	put_ue(w, first_mb);
	put_ue(w, picture->type + WHOLE_PICTURE);
	put_ue(w, 0); /* pic_parameter_set_id */
	put(w, FRAME_NUM_BITS,
	    picture->recon->frame_count & (BIT(FRAME_NUM_BITS) - 1));
	if (slice->idr)
		put_ue(w, slice->idr_pic_id);
	if (sequence->reorder_depth)
		put(w, POC_BITS, 2 * slice->order & (BIT(POC_BITS) - 1));
	if (picture->type != KAVC_SLICE_I)
		write_references(w, sequence, picture, slice);
	if (picture->reference)
		write_marking(w, picture, slice);
	if (sequence->cabac && picture->type != KAVC_SLICE_I)
		put_ue(w, slice->cabac_set);
	put_se(w, slice->qp - PIC_INIT_QP);
}

void kavc_h264_write_delimiter(struct kavc_bit_writer *w,
			       enum kavc_slice_type type)
{
	write_nal_header(w, KAVC_NAL_DELIMITER, 0);
	/* primary_pic_type (Table 7-5) */
	put(w, 3, type == KAVC_SLICE_I ? 0 : 1 + (type == KAVC_SLICE_B));
	kavc_put_trailing_bits(w);
}

void kavc_h264_write_recovery_point(struct kavc_bit_writer *w, u32 frames)
{
	write_nal_header(w, KAVC_NAL_SEI, 0);
	put(w, 8, KAVC_SEI_RECOVERY_POINT);
	/* Its bits are odd in number, so they end before a byte does. */
	put(w, 8, DIV_ROUND_UP(kavc_ue_bits(frames) + 4, 8));
	put_ue(w, frames);
	put_flag(w, true); /* exact_match_flag */
	put_flag(w, false); /* broken_link_flag */
	put(w, 2, 0); /* changing_slice_group_idc */
	kavc_put_trailing_bits(w);
	kavc_put_trailing_bits(w);
}
