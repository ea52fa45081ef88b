// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The picture parameter set (7.3.2.2). Its syntax depends on the SPS only in
 * 4:4:4; what its values mean is settled when a slice uses it.
 */
#include "codec/h264/dec/params.h"

#define MAX_MAP_UNITS (KAVC_DECODER_MAX_PIXELS / 256)

static void read_slice_groups(struct kavc_slice_groups *groups,
			      struct kavc_bit_reader *bits)
{
	const u32 last = MAX_MAP_UNITS - 1;
	int i;

	groups->map_type = kavc_read_ue_max(bits, KAVC_MAP_EXPLICIT);
	switch (groups->map_type) {
	case KAVC_MAP_INTERLEAVED:
		for (i = 0; i < groups->count; i++)
			groups->run_length[i] = kavc_read_ue_max(bits, last) +
						1;
		break;
	case KAVC_MAP_FOREGROUND:
		for (i = 0; i < groups->count - 1; i++) {
			groups->top_left[i] = kavc_read_ue_max(bits, last);
			groups->bottom_right[i] = kavc_read_ue_max(bits, last);
		}
		break;
	case KAVC_MAP_BOX_OUT:
	case KAVC_MAP_RASTER:
	case KAVC_MAP_WIPE:
		groups->change_direction_flag = kavc_read_flag(bits);
		groups->change_rate = kavc_read_ue_max(bits, last) + 1;
		break;
	case KAVC_MAP_EXPLICIT:
		groups->id_count = kavc_read_ue_max(bits, last) + 1;
		groups->ids = *bits;
		bits->position += groups->id_count *
				  (kavc_log2(groups->count - 1) + 1);
		break;
	}
}

bool kavc_parse_pps(struct kavc_pps *pps, const struct kavc_nal *nal,
		    const struct kavc_param_sets *sets)
{
	struct kavc_bit_reader bits;
	int list;

	memset(pps, 0, sizeof(*pps));
	kavc_nal_open_reader(&bits, nal);
	pps->id = kavc_read_ue_max(&bits, KAVC_MAX_PPS - 1);
	pps->sps_id = kavc_read_ue_max(&bits, KAVC_MAX_SPS - 1);
	pps->entropy_coding_mode_flag = kavc_read_flag(&bits);
	pps->bottom_field_pic_order_in_frame_present_flag =
		kavc_read_flag(&bits);
	pps->groups.count = kavc_read_ue_max(&bits, KAVC_MAX_SLICE_GROUPS - 1) +
			    1;
	if (pps->groups.count > 1)
		read_slice_groups(&pps->groups, &bits);
	for (list = 0; list < 2; list++)
		pps->num_ref_idx_default_active[list] =
			kavc_read_ue_max(&bits, KAVC_MAX_REFS - 1) + 1;
	pps->weighted_pred_flag = kavc_read_flag(&bits);
	pps->weighted_bipred_idc = kavc_read_bits(&bits, 2);
	/* Deeper samples allow less; such a stream is refused for its SPS. */
	pps->pic_init_qp =
		kavc_max(26 + kavc_read_se_range(&bits, -26 - 36, 25), 0);
	kavc_read_se(&bits); /* pic_init_qs_minus26 */
	pps->chroma_qp_index_offset[0] = kavc_read_se_range(&bits, -12, 12);
	pps->chroma_qp_index_offset[1] = pps->chroma_qp_index_offset[0];
	pps->deblocking_filter_control_present_flag = kavc_read_flag(&bits);
	pps->constrained_intra_pred_flag = kavc_read_flag(&bits);
	pps->redundant_pic_cnt_present_flag = kavc_read_flag(&bits);

	if (bits.position < bits.end) {
		const struct kavc_sps *sps = sets->sps[pps->sps_id];
		int lists8 = sps && sps->chroma_format_idc == 3 ? 6 : 2;

		pps->transform_8x8_mode_flag = kavc_read_flag(&bits);
		kavc_parse_scaling(&pps->scaling, &bits,
				   6 + lists8 * pps->transform_8x8_mode_flag);
		pps->chroma_qp_index_offset[1] = kavc_read_se_range(&bits, -12,
								    12);
	}
	if (pps->groups.id_count)
		pps->copy_size = DIV_ROUND_UP(bits.position, 8);
	return kavc_bits_ok(&bits) && pps->weighted_bipred_idc < 3;
}

static size_t stored_size(const struct kavc_pps *pps)
{
	return sizeof(*pps) + pps->copy_size + KAVC_BITS_PADDING;
}

static void free_pps(struct kavc_host *host, struct kavc_pps *pps)
{
	if (pps)
		kavc_free(host, pps, stored_size(pps));
}

int kavc_store_pps(struct kavc_host *host, struct kavc_param_sets *sets,
		   const struct kavc_pps *pps)
{
	struct kavc_pps *stored = kavc_alloc(host, stored_size(pps));

	if (!stored)
		return -ENOMEM;
	*stored = *pps;
	if (pps->copy_size) {
		memcpy(stored->copy, pps->groups.ids.data, pps->copy_size);
		stored->groups.ids.data = stored->copy;
		stored->groups.ids.size = pps->copy_size;
	}
	free_pps(host, sets->pps[pps->id]);
	sets->pps[pps->id] = stored;
	return 0;
}

void kavc_free_param_sets(struct kavc_host *host, struct kavc_param_sets *sets)
{
	int id;

	for (id = 0; id < KAVC_MAX_SPS; id++)
		kavc_free(host, sets->sps[id], sizeof(struct kavc_sps));
	for (id = 0; id < KAVC_MAX_PPS; id++)
		free_pps(host, sets->pps[id]);
}
