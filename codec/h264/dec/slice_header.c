// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Reads a slice header (7.3.3, 7.4.3). */
#include "codec/h264/dec/slice_header.h"

static void read_picture_id(struct kavc_slice_header *header,
			    struct kavc_bit_reader *bits)
{
	const struct kavc_sps *sps = header->sps;
	struct kavc_picture_id *id = &header->id;
	bool has_bottom =
		header->pps->bottom_field_pic_order_in_frame_present_flag;

	id->sps_id = sps->id;
	id->frame_num = kavc_read_bits(bits, sps->log2_max_frame_num);
	id->fields = KAVC_BOTH_FIELDS;
	if (!sps->frame_mbs_only_flag && kavc_read_flag(bits)) {
		id->fields = kavc_read_flag(bits) ? KAVC_BOTTOM_FIELD :
						    KAVC_TOP_FIELD;
		has_bottom = false;
	}
	if (id->idr)
		id->idr_pic_id = kavc_read_ue(bits);

	if (!sps->pic_order_cnt_type) {
		id->pic_order_cnt_lsb =
			kavc_read_bits(bits, sps->log2_max_pic_order_cnt_lsb);
		if (has_bottom)
			id->delta_pic_order_cnt_bottom = kavc_read_se(bits);
	} else if (sps->pic_order_cnt_type == 1 &&
		   !sps->delta_pic_order_always_zero_flag) {
		id->delta_pic_order_cnt[0] = kavc_read_se(bits);
		if (has_bottom)
			id->delta_pic_order_cnt[1] = kavc_read_se(bits);
	}
}

static u32 max_pic_num(const struct kavc_slice_header *header)
{
	return BIT(header->sps->log2_max_frame_num +
		   (header->id.fields != KAVC_BOTH_FIELDS));
}

/* 7.3.3.1 */
static void read_modifications(struct kavc_slice_header *header,
			       struct kavc_bit_reader *bits, int list)
{
	u8 *count = &header->modification_count[list];

	if (!kavc_read_flag(bits))
		return;
	for (;;) {
		u8 op = kavc_read_ue_max(bits, KAVC_MODIFY_END);
		struct kavc_modification *next;

		if (op == KAVC_MODIFY_END)
			return;
		if (*count == header->num_ref_idx_active[list]) {
			bits->failed = true;
			return;
		}
		next = &header->modifications[list][(*count)++];
		next->op = op;
		next->value = kavc_read_ue_max(bits,
					       op == KAVC_MODIFY_LONG_TERM ?
						       KAVC_MAX_REFS - 1 :
						       max_pic_num(header) - 1);
	}
}

/* The planes @first to @last of one reference, which share a flag. */
static bool read_weights(struct kavc_explicit_weight *ref,
			 struct kavc_bit_reader *bits, int first, int last,
			 int log2_denom, bool present)
{
	bool weighted = false;
	int plane;

	present = present && kavc_read_flag(bits);
	for (plane = first; plane <= last; plane++) {
		ref->weight[plane] = present ? kavc_read_se_range(bits, -128,
								  127) :
					       1 << log2_denom;
		ref->offset[plane] =
			present ? kavc_read_se_range(bits, -128, 127) : 0;
		weighted |= ref->weight[plane] != 1 << log2_denom ||
			    ref->offset[plane];
	}
	return weighted;
}

/* 7.3.3.2 */
static void read_weight_table(struct kavc_slice_header *header,
			      struct kavc_bit_reader *bits)
{
	struct kavc_weight_table *table = &header->weights;
	bool chroma = header->sps->chroma_format_idc;
	int list, i;

	table->log2_denom[0] = kavc_read_ue_max(bits, 7);
	table->log2_denom[1] = chroma ? kavc_read_ue_max(bits, 7) : 0;
	for (list = 0; list < 2; list++) {
		for (i = 0; i < header->num_ref_idx_active[list]; i++) {
			struct kavc_explicit_weight *ref = &table->ref[list][i];

			ref->weighted[0] = read_weights(ref, bits, 0, 0,
							table->log2_denom[0],
							true);
			ref->weighted[1] = read_weights(ref, bits, 1, 2,
							table->log2_denom[1],
							chroma);
			header->explicit_weights |= ref->weighted[0] ||
						    ref->weighted[1];
		}
	}
}

static void read_references(struct kavc_slice_header *header,
			    struct kavc_bit_reader *bits)
{
	const struct kavc_pps *pps = header->pps;
	int lists = header->type == KAVC_SLICE_B ? 2 : 1;
	u32 limit = header->id.fields == KAVC_BOTH_FIELDS ? KAVC_MAX_REFS / 2 :
							    KAVC_MAX_REFS;
	bool override;
	int list;

	if (lists == 2)
		header->direct_spatial_mv_pred_flag = kavc_read_flag(bits);
	override = kavc_read_flag(bits);
	for (list = 0; list < lists; list++) {
		u32 count = override ? kavc_read_ue_max(bits, limit - 1) + 1 :
				       pps->num_ref_idx_default_active[list];

		bits->failed |= count > limit;
		header->num_ref_idx_active[list] = count;
	}
	for (list = 0; list < lists; list++)
		read_modifications(header, bits, list);
	if (lists == 2 ? pps->weighted_bipred_idc == 1 :
			 pps->weighted_pred_flag)
		read_weight_table(header, bits);
}

/* 7.3.3.3 */
static void read_marking(struct kavc_slice_header *header,
			 struct kavc_bit_reader *bits)
{
	struct kavc_marking *marking = &header->marking;

	if (header->id.idr) {
		marking->no_output_of_prior_pics_flag = kavc_read_flag(bits);
		marking->long_term_reference_flag = kavc_read_flag(bits);
		return;
	}
	if (!kavc_read_flag(bits))
		return;
	for (;;) {
		u8 op = kavc_read_ue_max(bits, KAVC_MMCO_CURRENT_TO_LONG);
		struct kavc_mmco mmco = { .op = op };

		if (op == KAVC_MMCO_END)
			return;
		if (marking->count == KAVC_MAX_MMCOS) {
			bits->failed = true;
			return;
		}
		if (op == KAVC_MMCO_FREE_SHORT || op == KAVC_MMCO_SHORT_TO_LONG)
			mmco.difference_of_pic_nums =
				kavc_read_ue_max(bits,
						 max_pic_num(header) - 1) +
				1;
		if (op == KAVC_MMCO_FREE_LONG)
			mmco.long_term = kavc_read_ue_max(bits,
							  KAVC_MAX_REFS - 1);
		else if (op == KAVC_MMCO_LIMIT_LONG)
			mmco.long_term = kavc_read_ue_max(bits,
							  KAVC_MAX_DPB_FRAMES);
		else if (op == KAVC_MMCO_SHORT_TO_LONG ||
			 op == KAVC_MMCO_CURRENT_TO_LONG)
			mmco.long_term =
				kavc_read_ue_max(bits, KAVC_MAX_DPB_FRAMES - 1);
		marking->resets |= op == KAVC_MMCO_RESET;
		marking->ops[marking->count++] = mmco;
	}
}

static void read_filter(struct kavc_slice_header *header,
			struct kavc_bit_reader *bits)
{
	header->filter_mode = kavc_read_ue_max(bits, KAVC_FILTER_WITHIN_SLICE);
	if (header->filter_mode == KAVC_FILTER_OFF)
		return;
	header->filter_offset_a = 2 * kavc_read_se_range(bits, -6, 6);
	header->filter_offset_b = 2 * kavc_read_se_range(bits, -6, 6);
}

static void read_change_cycle(struct kavc_slice_header *header,
			      struct kavc_bit_reader *bits)
{
	const struct kavc_slice_groups *groups = &header->pps->groups;
	const struct kavc_sps *sps = header->sps;
	u32 units = sps->width_mbs * sps->height_mbs >>
		    !sps->frame_mbs_only_flag;
	u32 last;

	if (!groups->change_rate)
		return;
	last = DIV_ROUND_UP(units, groups->change_rate);
	header->slice_group_change_cycle = kavc_read_bits(bits,
							  kavc_log2(last) + 1);
	bits->failed |= header->slice_group_change_cycle > last;
}

/* What follows the PPS's number, for a slice of a kind that kavc decodes. */
static void read_rest(struct kavc_slice_header *header,
		      struct kavc_bit_reader *bits)
{
	const struct kavc_sps *sps = header->sps;
	const struct kavc_pps *pps = header->pps;
	u32 units = sps->width_mbs * sps->height_mbs;

	read_picture_id(header, bits);
	header->mbaff = sps->mb_adaptive_frame_field_flag &&
			header->id.fields == KAVC_BOTH_FIELDS;
	if (header->mbaff || header->id.fields != KAVC_BOTH_FIELDS)
		units /= 2;
	bits->failed |= header->first_mb_in_slice >= units;

	if (pps->redundant_pic_cnt_present_flag)
		header->redundant = kavc_read_ue_max(bits, 127);
	if (header->type != KAVC_SLICE_I)
		read_references(header, bits);
	if (header->id.reference)
		read_marking(header, bits);
	if (pps->entropy_coding_mode_flag && header->type != KAVC_SLICE_I)
		header->cabac_init_idc = kavc_read_ue_max(bits, 2);
	header->qp = pps->pic_init_qp +
		     kavc_read_se_range(bits, -pps->pic_init_qp,
					KAVC_H264_MAX_QP - pps->pic_init_qp);
	if (pps->deblocking_filter_control_present_flag)
		read_filter(header, bits);
	read_change_cycle(header, bits);
}

enum kavc_header_result kavc_parse_slice_header(
	struct kavc_slice_header *header, const struct kavc_nal *nal,
	const struct kavc_param_sets *sets,
	const struct kavc_decoder_config *limits)
{
	struct kavc_bit_reader bits;
	struct kavc_error ignored;

	memset(header, 0, offsetof(struct kavc_slice_header, marking.ops));
	header->id.idr = kavc_nal_type(nal) == KAVC_NAL_IDR;
	header->id.reference = kavc_nal_ref_idc(nal);

	kavc_nal_open_reader(&bits, nal);
	header->first_mb_in_slice = kavc_read_ue(&bits);
	header->type = kavc_read_ue_max(&bits, 9) % 5;
	header->pps = sets->pps[kavc_read_ue_max(&bits, KAVC_MAX_PPS - 1)];
	if (!kavc_bits_ok(&bits))
		return KAVC_HEADER_INVALID;
	header->sps = header->pps ? sets->sps[header->pps->sps_id] : NULL;
	if (!header->sps)
		return KAVC_HEADER_NO_PARAMS;
	if (kavc_check_sps(header->sps, limits, &ignored))
		return KAVC_HEADER_UNSUPPORTED;
	if (header->type > KAVC_SLICE_I)
		return KAVC_HEADER_SWITCHING;

	if (header->id.idr &&
	    (header->type != KAVC_SLICE_I || !header->id.reference))
		return KAVC_HEADER_INVALID;
	if (header->type == KAVC_SLICE_B && kavc_sps_is_baseline(header->sps))
		return KAVC_HEADER_INVALID;
	read_rest(header, &bits);
	header->data_position = bits.position;
	return kavc_bits_ok(&bits) ? KAVC_HEADER_OK : KAVC_HEADER_INVALID;
}
