// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Turns a slice header into the tables that its task reads. Every active list
 * entry leaves here pointing at a real picture of this size that comes earlier
 * in decoding order.
 */
#include "codec/h264/dec/slice.h"

#define EQUAL_WEIGHT 32
#define UNSCALED 256

static void set_level_scale(struct kavc_level_scale *scale,
			    const struct kavc_scaling *scaling)
{
	int list, rem, i;

	for (rem = 0; rem < 6; rem++) {
		for (i = 0; i < 16; i++) {
			int at = kavc_h264_scan4[0][i];
			int norm = kavc_h264_norm_adjust4(rem, at);

			for (list = 0; list < 6; list++)
				scale->block4[list][rem][at] =
					norm * scaling->list[list][i];
		}
		for (i = 0; i < 64; i++) {
			int at = kavc_h264_scan8[0][i];
			int norm = kavc_h264_norm_adjust8(rem, at);

			for (list = 0; list < 2; list++)
				scale->block8[list][rem][at] =
					norm * scaling->list[KAVC_LIST_INTRA8 +
							     list][i];
		}
	}
}

/* Gives the picture a frame for list entries that the buffer cannot fill. */
static int provide_stand_in(struct kavc_dec_picture *picture)
{
	struct kavc_frame **source = &picture->sources[KAVC_SLOT_MISSING];

	if (!*source)
		*source = kavc_frame_get(picture->conceal_from);
	if (!*source)
		*source = kavc_frame_take_grey(picture->frame->pool,
					       &picture->geometry);
	return *source ? 0 : -ENOMEM;
}

/* @own_fields are those of the picture or macroblock that predicts. */
static void set_ref(struct kavc_ref *ref,
		    const struct kavc_dec_picture *picture,
		    const struct kavc_dpb *dpb, struct kavc_list_entry entry,
		    int own_fields)
{
	const struct kavc_frame *frame = picture->sources[entry.slot];
	bool bottom = entry.fields == KAVC_BOTTOM_FIELD;

	ref->luma = frame->luma + bottom * frame->stride;
	ref->chroma = frame->chroma + bottom * frame->stride;
	ref->pic = 2 * entry.slot + bottom;
	ref->long_term = entry.long_term;
	ref->chroma_shift = 2 * ((own_fields == KAVC_BOTTOM_FIELD) - bottom);
	ref->poc = entry.slot == KAVC_SLOT_MISSING ?
			   0 :
			   kavc_poc_of(dpb->stores[entry.slot].poc,
				       entry.fields);
}

/* DistScaleFactor (8-195 to 8-198), or @fallback where it does not apply. */
static int scale_factor(s32 poc, const struct kavc_ref *ref0,
			const struct kavc_ref *ref1, int fallback)
{
	int tb = clamp_t(s64, (s64)poc - ref0->poc, -128, 127);
	int td = clamp_t(s64, (s64)ref1->poc - ref0->poc, -128, 127);

	if (!td || ref0->long_term)
		return fallback;
	return kavc_clip((tb * ((16384 + kavc_abs(td / 2)) / td) + 32) >> 6,
			 -1024, 1023);
}

/* 8.4.2.3.1. Returns whether any weight differs from a plain average. */
static bool set_implicit_weights(struct kavc_view *view, s32 poc)
{
	bool unequal = false;
	int i, j;

	for (i = 0; i < view->ref_count[0]; i++) {
		for (j = 0; j < view->ref_count[1]; j++) {
			const struct kavc_ref *ref1 = &view->refs[1][j];
			int weight = scale_factor(poc, &view->refs[0][i], ref1,
						  4 * EQUAL_WEIGHT) >>
				     2;

			if (ref1->long_term || weight < -64 || weight > 128)
				weight = EQUAL_WEIGHT;
			view->implicit_weight[i][j] = weight;
			unequal |= weight != EQUAL_WEIGHT;
		}
	}
	return unequal;
}

/* 8.4.1.2.3. In a frame, both fields of a store lead to that frame. */
static void set_temporal_direct(struct kavc_view *view, s32 poc, bool frames)
{
	int i;

	memset(view->col_to_list0, -1, sizeof(view->col_to_list0));
	for (i = view->ref_count[0] - 1; i >= 0; i--) {
		const struct kavc_ref *ref = &view->refs[0][i];

		view->col_to_list0[ref->pic] = i;
		view->col_to_list0[ref->pic + frames] = i;
		view->dist_scale_factor[i] =
			scale_factor(poc, ref, &view->refs[1][0], UNSCALED);
	}
}

/* In MBAFF, each frame gives its field of the same parity and then the other. */
static void set_view(struct kavc_slice *slice, int index,
		     const struct kavc_slice_header *header,
		     const struct kavc_dpb *dpb,
		     const struct kavc_ref_lists *lists)
{
	struct kavc_view *view = &slice->views[index];
	int own_fields = index ? index : header->id.fields;
	s32 poc = kavc_poc_of(dpb->current->poc, own_fields);
	int list, i;

	for (list = 0; list < 2; list++) {
		view->ref_count[list] = header->num_ref_idx_active[list]
					<< !!index;
		for (i = 0; i < view->ref_count[list]; i++) {
			struct kavc_list_entry entry =
				lists->entry[list][i >> !!index];

			if (index)
				entry.fields = own_fields ^
					       (i & 1) * KAVC_BOTH_FIELDS;
			set_ref(&view->refs[list][i], slice->picture, dpb,
				entry, own_fields);
		}
	}
	if (header->type != KAVC_SLICE_B)
		return;
	if (!slice->spatial_direct)
		set_temporal_direct(view, poc, own_fields == KAVC_BOTH_FIELDS);
	if (header->pps->weighted_bipred_idc == 2 &&
	    set_implicit_weights(view, poc))
		slice->weighting = KAVC_WEIGHTS_IMPLICIT;
}

/* Table 8-6. */
static void set_colocated(struct kavc_slice *slice, const struct kavc_dpb *dpb,
			  struct kavc_list_entry entry)
{
	const struct kavc_dec_picture *picture = slice->picture;
	struct kavc_colocated *col = &slice->col;

	if (picture->history.stand_ins & BIT(entry.slot))
		return;
	col->frame = picture->sources[entry.slot];
	col->fields = entry.fields;
	if (entry.fields == KAVC_BOTH_FIELDS) {
		const s32 *poc = dpb->stores[entry.slot].poc;
		s64 own = kavc_poc_of(dpb->current->poc, KAVC_BOTH_FIELDS);
		s64 top = poc[0] - own, bottom = poc[1] - own;

		col->parity = max_t(s64, top, -top) >=
			      max_t(s64, bottom, -bottom);
	} else {
		col->parity = entry.fields == KAVC_BOTTOM_FIELD;
	}
}

static int set_references(struct kavc_slice *slice,
			  const struct kavc_slice_header *header,
			  struct kavc_dpb *dpb, struct kavc_ref_lists *lists)
{
	int list, i;

	kavc_build_ref_lists(lists, dpb, header);
	for (list = 0; list < 2; list++)
		for (i = 0; i < header->num_ref_idx_active[list]; i++)
			if (lists->entry[list][i].slot == KAVC_SLOT_MISSING &&
			    provide_stand_in(slice->picture))
				return -ENOMEM;

	slice->weighting = KAVC_WEIGHTS_DEFAULT;
	if (header->explicit_weights) {
		slice->weighting = KAVC_WEIGHTS_EXPLICIT;
		slice->weights = header->weights;
	}
	for (i = 0; i < (header->mbaff ? KAVC_VIEWS : 1); i++)
		set_view(slice, i, header, dpb, lists);
	if (header->type == KAVC_SLICE_B)
		set_colocated(slice, dpb, lists->entry[1][0]);
	return 0;
}

int kavc_slice_setup(struct kavc_slice *slice, struct kavc_dec_picture *picture,
		     const struct kavc_slice_header *header,
		     struct kavc_dpb *dpb, struct kavc_setup_scratch *scratch)
{
	const struct kavc_pps *pps = header->pps;
	bool intra = header->type == KAVC_SLICE_I;

	slice->picture = picture;
	slice->task.rank = picture->history.sequence;
	slice->tag = (struct kavc_mb_slice){
		.id = header->first_mb_in_slice,
		.filter_mode = header->filter_mode,
		.filter_offset_a = header->filter_offset_a,
		.filter_offset_b = header->filter_offset_b,
		.type = header->type,
	};
	slice->limit = picture->units;
	slice->uses_cabac = pps->entropy_coding_mode_flag;
	slice->cabac_set = intra ? KAVC_CABAC_INIT_INTRA :
				   header->cabac_init_idc;
	slice->transform_8x8_mode = pps->transform_8x8_mode_flag;
	slice->constrained_intra_pred = pps->constrained_intra_pred_flag;
	slice->spatial_direct = header->direct_spatial_mv_pred_flag;
	slice->direct_8x8_inference = header->sps->direct_8x8_inference_flag;
	slice->chroma_qp_offset[0] = pps->chroma_qp_index_offset[0];
	slice->chroma_qp_offset[1] = pps->chroma_qp_index_offset[1];
	slice->col.frame = NULL;

	slice->bits.position = header->data_position;
	if (KAVC_HAS_HOOKS)
		slice->ledger = (struct kavc_ledger){ picture->seen,
						      header->data_position };
	slice->cursor = (struct kavc_cursor){
		.unit = header->first_mb_in_slice,
		.skip_run = intra ? 0 : -1,
	};
	kavc_set_qp(slice, header->qp);
	slice->batch = (struct kavc_batch){ .coefs = slice->coefs };
	slice->pics_used = 0;
	slice->tally = (struct kavc_tally){ 0 };

	kavc_resolve_scaling(&scratch->scaling, header->sps, pps);
	if (memcmp(&slice->scaling, &scratch->scaling,
		   sizeof(slice->scaling))) {
		slice->scaling = scratch->scaling;
		set_level_scale(&slice->level_scale, &slice->scaling);
	}
	return intra ? 0 : set_references(slice, header, dpb, &scratch->lists);
}
