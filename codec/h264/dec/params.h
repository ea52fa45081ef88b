/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Sequence and picture parameter sets (7.3.2.1, 7.3.2.2). Only the client
 * thread sees them: pictures and slices copy what their tasks need.
 */
#ifndef KAVC_H264_PARAMS_H
#define KAVC_H264_PARAMS_H

#include "codec/h264/common/syntax.h"
#include "codec/h264/dec/bytestream.h"
#include "codec/include/decoder.h"

#define KAVC_MAX_SPS 32
#define KAVC_MAX_PPS 256
#define KAVC_MAX_DPB_FRAMES 16
/* Entries of a reference list; a frame's has half as many. */
#define KAVC_MAX_REFS 32
#define KAVC_MAX_SLICE_GROUPS 8

/* The order of Table 7-2; each inter list comes 3, or 1, after its intra one. */
enum kavc_scaling_list {
	KAVC_LIST_INTRA4 = 0,
	KAVC_LIST_INTER4 = 3,
	KAVC_LIST_INTRA8 = 6,
	KAVC_LIST_INTER8 = 7,
	KAVC_SCALING_LISTS,
};

/* In zig-zag order. */
struct kavc_scaling {
	u8 list[KAVC_SCALING_LISTS][64];
};

struct kavc_coded_scaling {
	bool present;
	/* One bit for each list that does not fall back on another. */
	u8 given;
	struct kavc_scaling lists;
};

struct kavc_vui {
	struct kavc_ratio sample_aspect;
	struct kavc_ratio frame_rate;
	struct kavc_colour colour;
	bool pic_struct_present_flag;
	/* The bits that precede pic_struct in a picture timing message. */
	u8 timing_delay_bits;
	bool bitstream_restriction_flag;
	u8 max_num_reorder_frames;
};

struct kavc_sps {
	u8 id;
	u8 profile_idc;
	u8 constraint_flags;
	u8 level_idc;
	u8 chroma_format_idc;
	/* The larger of luma's and chroma's. */
	u8 bit_depth;
	bool transform_bypass;
	u8 log2_max_frame_num;
	u8 max_num_ref_frames;
	bool gaps_in_frame_num_allowed;
	bool frame_mbs_only_flag;
	bool mb_adaptive_frame_field_flag;
	bool direct_8x8_inference_flag;
	/* Of a frame. */
	u32 width_mbs;
	u32 height_mbs;
	/* In luma samples; at least one is left in each direction. */
	u32 crop_left;
	u32 crop_right;
	u32 crop_top;
	u32 crop_bottom;

	u8 pic_order_cnt_type;
	u8 log2_max_pic_order_cnt_lsb;
	bool delta_pic_order_always_zero_flag;
	u8 poc_cycle_length;
	s32 offset_for_non_ref_pic;
	s32 offset_for_top_to_bottom_field;
	/* Running sums of offset_for_ref_frame, from 0. */
	u32 poc_cycle_sum[256];

	struct kavc_coded_scaling scaling;
	struct kavc_vui vui;
};

/* The values of slice_group_map_type. */
enum kavc_map_type {
	KAVC_MAP_INTERLEAVED,
	KAVC_MAP_DISPERSED,
	KAVC_MAP_FOREGROUND,
	KAVC_MAP_BOX_OUT,
	KAVC_MAP_RASTER,
	KAVC_MAP_WIPE,
	KAVC_MAP_EXPLICIT,
};

/* Positions and lengths are checked against a picture when the map is made. */
struct kavc_slice_groups {
	u8 count;
	u8 map_type;
	bool change_direction_flag;
	u32 change_rate;
	u32 run_length[KAVC_MAX_SLICE_GROUPS];
	u32 top_left[KAVC_MAX_SLICE_GROUPS];
	u32 bottom_right[KAVC_MAX_SLICE_GROUPS];
	u32 id_count;
	/* Stands at the first slice_group_id. */
	struct kavc_bit_reader ids;
};

struct kavc_pps {
	u8 id;
	u8 sps_id;
	bool entropy_coding_mode_flag;
	bool bottom_field_pic_order_in_frame_present_flag;
	u8 num_ref_idx_default_active[2];
	bool weighted_pred_flag;
	u8 weighted_bipred_idc;
	u8 pic_init_qp;
	s8 chroma_qp_index_offset[2];
	bool deblocking_filter_control_present_flag;
	bool constrained_intra_pred_flag;
	bool redundant_pic_cnt_present_flag;
	bool transform_8x8_mode_flag;
	struct kavc_slice_groups groups;
	struct kavc_coded_scaling scaling;
	/* A copy of the NAL unit, where @groups.ids needs one. */
	u32 copy_size;
	u8 copy[];
};

struct kavc_param_sets {
	struct kavc_sps *sps[KAVC_MAX_SPS];
	struct kavc_pps *pps[KAVC_MAX_PPS];
	/* The largest area of any SPS that was ever stored. */
	u32 max_pixels;
};

/*
 * Each parses into @sps or @pps, which must not be a stored one, and returns
 * whether that is valid. Unless @whole, the unit may yet go on.
 */
bool kavc_parse_sps(struct kavc_sps *sps, const struct kavc_nal *nal,
		    bool whole);
bool kavc_parse_pps(struct kavc_pps *pps, const struct kavc_nal *nal,
		    const struct kavc_param_sets *sets);

/* Each keeps a copy of a valid set. Returns 0 or -ENOMEM. */
int kavc_store_sps(struct kavc_host *host, struct kavc_param_sets *sets,
		   const struct kavc_sps *sps);
int kavc_store_pps(struct kavc_host *host, struct kavc_param_sets *sets,
		   const struct kavc_pps *pps);

void kavc_free_param_sets(struct kavc_host *host, struct kavc_param_sets *sets);

/* The frames of an SPS as the client sees them. */
void kavc_sps_format(const struct kavc_sps *sps,
		     struct kavc_stream_format *format);

/* Returns 0, or -EOPNOTSUPP or -E2BIG with the cause in @error. */
int kavc_check_sps(const struct kavc_sps *sps,
		   const struct kavc_decoder_config *limits,
		   struct kavc_error *error);

/* Whether the stream keeps to Baseline, which has no B slices. */
static inline bool kavc_sps_is_baseline(const struct kavc_sps *sps)
{
	return sps->profile_idc == KAVC_IDC_BASELINE;
}

/* In scaling.c. @count is the number of lists that the syntax has. */
void kavc_parse_scaling(struct kavc_coded_scaling *scaling,
			struct kavc_bit_reader *bits, int count);

/* Applies the fall-back rules of Table 7-2. */
void kavc_resolve_scaling(struct kavc_scaling *scaling,
			  const struct kavc_sps *sps,
			  const struct kavc_pps *pps);

/* In vui.c. Keeps what precedes a fault, since encoders do cut a VUI short. */
void kavc_parse_vui(struct kavc_vui *vui, struct kavc_bit_reader *bits);

#endif
