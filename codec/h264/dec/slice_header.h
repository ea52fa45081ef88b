/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The slice header (7.3.3). Every count and index in it has been checked. */
#ifndef KAVC_H264_SLICE_HEADER_H
#define KAVC_H264_SLICE_HEADER_H

#include "codec/h264/common/mb.h"
#include "codec/h264/dec/params.h"

/* Each field of each frame can be made long-term and then freed. */
#define KAVC_MAX_MMCOS (4 * KAVC_MAX_DPB_FRAMES + 3)

/* The fields that a picture holds, or that are marked: one bit for each. */
enum kavc_fields {
	KAVC_TOP_FIELD = 1,
	KAVC_BOTTOM_FIELD = 2,
	KAVC_BOTH_FIELDS = 3,
};

/* Table 7-9. */
enum kavc_mmco_op {
	KAVC_MMCO_END,
	KAVC_MMCO_FREE_SHORT,
	KAVC_MMCO_FREE_LONG,
	KAVC_MMCO_SHORT_TO_LONG,
	KAVC_MMCO_LIMIT_LONG,
	KAVC_MMCO_RESET,
	KAVC_MMCO_CURRENT_TO_LONG,
};

struct kavc_mmco {
	u8 op;
	/* long_term_pic_num, long_term_frame_idx or the limit on that. */
	u8 long_term;
	u32 difference_of_pic_nums;
};

struct kavc_marking {
	bool no_output_of_prior_pics_flag;
	bool long_term_reference_flag;
	/* One of the operations is KAVC_MMCO_RESET. */
	bool resets;
	u8 count;
	struct kavc_mmco ops[KAVC_MAX_MMCOS];
};

/* Table 7-7. */
enum kavc_modification_op {
	KAVC_MODIFY_SUBTRACT,
	KAVC_MODIFY_ADD,
	KAVC_MODIFY_LONG_TERM,
	KAVC_MODIFY_END,
};

struct kavc_modification {
	u8 op;
	u32 value;
};

/* Of one reference: luma, Cb and Cr. */
struct kavc_explicit_weight {
	s16 weight[3];
	s16 offset[3];
	/* Whether luma [0] and chroma [1] differ from the default. */
	bool weighted[2];
};

struct kavc_weight_table {
	u8 log2_denom[2];
	struct kavc_explicit_weight ref[2][KAVC_MAX_REFS];
};

/* What tells one picture's slices from the next one's (7.4.1.2.4). */
struct kavc_picture_id {
	u32 frame_num;
	u32 idr_pic_id;
	u32 pic_order_cnt_lsb;
	s32 delta_pic_order_cnt_bottom;
	s32 delta_pic_order_cnt[2];
	u8 fields;
	bool idr;
	bool reference;
	u8 sps_id;
};

struct kavc_slice_header {
	/* Good until the next parameter set is stored. */
	const struct kavc_sps *sps;
	const struct kavc_pps *pps;
	struct kavc_picture_id id;
	/* Counts pairs in an MBAFF frame. */
	u32 first_mb_in_slice;
	u8 type;
	bool mbaff;
	bool redundant;
	bool direct_spatial_mv_pred_flag;
	bool explicit_weights;
	u8 cabac_init_idc;
	u8 qp;
	u8 filter_mode;
	s8 filter_offset_a;
	s8 filter_offset_b;
	u32 slice_group_change_cycle;
	/* Zero for a list that the slice does not have. */
	u8 num_ref_idx_active[2];
	u8 modification_count[2];
	/* Where slice_data() starts, in bits. */
	u32 data_position;

	/* Valid only as far as the members above say. */
	struct kavc_marking marking;
	struct kavc_modification modifications[2][KAVC_MAX_REFS];
	struct kavc_weight_table weights;
};

enum kavc_header_result {
	KAVC_HEADER_OK,
	KAVC_HEADER_INVALID,
	KAVC_HEADER_NO_PARAMS,
	/* These two come with the SPS set. */
	KAVC_HEADER_SWITCHING,
	KAVC_HEADER_UNSUPPORTED,
};

/* KAVC_HEADER_UNSUPPORTED is for an SPS that fails kavc_check_sps(). */
enum kavc_header_result kavc_parse_slice_header(
	struct kavc_slice_header *header, const struct kavc_nal *nal,
	const struct kavc_param_sets *sets,
	const struct kavc_decoder_config *limits);

#endif
