// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Writes parameter sets and slice headers (7.3.2, 7.3.3, E.1.1). */
#include "codec/h264/enc/headers.h"
#include "codec/h264/common/syntax.h"

#define PIC_INIT_QP 26
#define ASPECT_SQUARE 1
#define ASPECT_EXTENDED 255
#define VIDEO_FORMAT_UNSPECIFIED 5
/* Added to a slice type when all slices of the picture have it. */
#define WHOLE_PICTURE 5
/* Output order is decoding order, and nothing is coded for it. */
#define POC_FROM_FRAME_NUM 2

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

static void write_nal_header(struct kavc_bit_writer *w, enum kavc_nal_type type)
{
	put_flag(w, false); /* forbidden_zero_bit */
	put(w, 2, type == KAVC_NAL_SLICE ? 2 : 3); /* nal_ref_idc */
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
	put_ue(w, 0); /* max_num_reorder_frames */
	put_ue(w, sequence->refs); /* max_dec_frame_buffering */
}

void kavc_h264_write_sps(struct kavc_bit_writer *w,
			 const struct kavc_enc_sequence *sequence)
{
	bool level_1b = sequence->level->level_idc == KAVC_H264_LEVEL_1B;
	u32 crop_right = -sequence->width & 15;
	u32 crop_bottom = -sequence->height & 15;

	write_nal_header(w, KAVC_NAL_SPS);
	put(w, 8, KAVC_IDC_BASELINE);
	put(w, 3, 6); /* constraint_set0 to 2: also Main, so Constrained */
	put_flag(w, level_1b); /* constraint_set3_flag */
	put(w, 4, 0); /* constraint_set4 and 5, reserved_zero_2bits */
	put(w, 8, level_1b ? 11 : sequence->level->level_idc);
	put_ue(w, 0); /* seq_parameter_set_id */
	put_ue(w, KAVC_H264_FRAME_NUM_BITS - 4);
	put_ue(w, POC_FROM_FRAME_NUM);
	put_ue(w, sequence->refs);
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
	write_nal_header(w, KAVC_NAL_PPS);
	put_ue(w, 0); /* pic_parameter_set_id */
	put_ue(w, 0); /* seq_parameter_set_id */
	put_flag(w, false); /* entropy_coding_mode_flag */
	put_flag(w, false); /* bottom_field_pic_order_in_frame_present_flag */
	put_ue(w, 0); /* num_slice_groups_minus1 */
	put_ue(w,
	       sequence->refs - 1); /* num_ref_idx_l0_default_active_minus1 */
	put_ue(w, 0); /* num_ref_idx_l1_default_active_minus1 */
	put_flag(w, false); /* weighted_pred_flag */
	put(w, 2, 0); /* weighted_bipred_idc */
	put_se(w, PIC_INIT_QP - 26);
	put_se(w, 0); /* pic_init_qs_minus26 */
	put_se(w, 0); /* chroma_qp_index_offset */
	put_flag(w, false); /* deblocking_filter_control_present_flag */
	put_flag(w, false); /* constrained_intra_pred_flag */
	put_flag(w, false); /* redundant_pic_cnt_present_flag */
	kavc_put_trailing_bits(w);
}

void kavc_h264_write_slice_header(struct kavc_bit_writer *w,
				  const struct kavc_enc_sequence *sequence,
				  const struct kavc_enc_slice *slice)
{
	write_nal_header(w, slice->idr ? KAVC_NAL_IDR : KAVC_NAL_SLICE);
	put_ue(w, 0); /* first_mb_in_slice */
	put_ue(w, (slice->ref_count ? KAVC_SLICE_P : KAVC_SLICE_I) +
			  WHOLE_PICTURE);
	put_ue(w, 0); /* pic_parameter_set_id */
	put(w, KAVC_H264_FRAME_NUM_BITS, slice->frame_num);
	if (slice->idr)
		put_ue(w, slice->idr_pic_id);
	if (slice->ref_count) {
		if (put_flag(w, slice->ref_count != sequence->refs))
			put_ue(w, slice->ref_count - 1);
		put_flag(w, false); /* ref_pic_list_modification_flag_l0 */
	}
	if (slice->idr) {
		put_flag(w, false); /* no_output_of_prior_pics_flag */
		put_flag(w, false); /* long_term_reference_flag */
	} else {
		put_flag(w, false); /* adaptive_ref_pic_marking_mode_flag */
	}
	put_se(w, slice->qp - PIC_INIT_QP);
}
