// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The sequence parameter set (7.3.2.1.1), and whether kavc can decode it. */
#include "codec/core/decoder_format.h"
#include "codec/h264/dec/params.h"

/* Far above any limit, and low enough that a picture's samples fit 32 bits. */
#define MAX_SIDE_MBS 2047

static bool has_chroma_format(int profile_idc)
{
	static const u8 profiles[] = { 44,  83,	 86,  100, 110, 118, 122,
				       128, 134, 135, 138, 139, 144, 244 };
	u32 i;

	for (i = 0; i < ARRAY_SIZE(profiles); i++)
		if (profiles[i] == profile_idc)
			return true;
	return false;
}

static void read_sample_format(struct kavc_sps *sps,
			       struct kavc_bit_reader *bits)
{
	int luma_depth, chroma_depth;

	sps->chroma_format_idc = kavc_read_ue_max(bits, 3);
	if (sps->chroma_format_idc == 3)
		kavc_read_flag(bits); /* separate_colour_plane_flag */
	luma_depth = 8 + kavc_read_ue_max(bits, 6);
	chroma_depth = 8 + kavc_read_ue_max(bits, 6);
	sps->bit_depth = kavc_max(luma_depth,
				  sps->chroma_format_idc ? chroma_depth : 8);
	sps->transform_bypass = kavc_read_flag(bits);
	kavc_parse_scaling(&sps->scaling, bits,
			   sps->chroma_format_idc == 3 ? 12 : 8);
}

static void read_order_count(struct kavc_sps *sps, struct kavc_bit_reader *bits)
{
	int i;

	sps->pic_order_cnt_type = kavc_read_ue_max(bits, 2);
	if (!sps->pic_order_cnt_type)
		sps->log2_max_pic_order_cnt_lsb = kavc_read_ue_max(bits, 12) +
						  4;
	if (sps->pic_order_cnt_type != 1)
		return;
	sps->delta_pic_order_always_zero_flag = kavc_read_flag(bits);
	sps->offset_for_non_ref_pic = kavc_read_se(bits);
	sps->offset_for_top_to_bottom_field = kavc_read_se(bits);
	sps->poc_cycle_length = kavc_read_ue_max(bits, 255);
	for (i = 0; i < sps->poc_cycle_length; i++)
		sps->poc_cycle_sum[i + 1] = sps->poc_cycle_sum[i] +
					    kavc_read_se(bits);
}

/* Reads both offsets of one direction, which together leave something. */
static void read_crop(u32 *first, u32 *second, struct kavc_bit_reader *bits,
		      u32 size, u32 unit)
{
	*first = unit * kavc_read_ue_max(bits, size / unit - 1);
	*second = unit * kavc_read_ue_max(bits, (size - *first) / unit - 1);
}

static void read_geometry(struct kavc_sps *sps, struct kavc_bit_reader *bits)
{
	int format = sps->chroma_format_idc;
	int fields;

	sps->width_mbs = kavc_read_ue_max(bits, MAX_SIDE_MBS - 1) + 1;
	sps->height_mbs = kavc_read_ue_max(bits, MAX_SIDE_MBS - 1) + 1;
	sps->frame_mbs_only_flag = kavc_read_flag(bits);
	fields = 2 - sps->frame_mbs_only_flag;
	sps->height_mbs *= fields;
	if (!sps->frame_mbs_only_flag)
		sps->mb_adaptive_frame_field_flag = kavc_read_flag(bits);
	/* Fields require it (7.4.2.1.1), and direct prediction relies on that. */
	sps->direct_8x8_inference_flag = kavc_read_flag(bits) ||
					 !sps->frame_mbs_only_flag;
	if (!kavc_read_flag(bits))
		return;
	read_crop(&sps->crop_left, &sps->crop_right, bits, 16 * sps->width_mbs,
		  format == 1 || format == 2 ? 2 : 1);
	read_crop(&sps->crop_top, &sps->crop_bottom, bits, 16 * sps->height_mbs,
		  format == 1 ? 2 * fields : fields);
}

bool kavc_parse_sps(struct kavc_sps *sps, const struct kavc_nal *nal,
		    bool whole)
{
	struct kavc_bit_reader bits;
	bool has_vui;

	/* Padding too, since sets are compared as memory. */
	memset(sps, 0, sizeof(*sps));
	sps->chroma_format_idc = 1;
	sps->bit_depth = 8;
	sps->vui.colour.primaries = KAVC_COLOUR_UNSPECIFIED;
	sps->vui.colour.transfer = KAVC_COLOUR_UNSPECIFIED;
	sps->vui.colour.matrix = KAVC_COLOUR_UNSPECIFIED;

	kavc_nal_open_reader(&bits, nal);
	sps->profile_idc = kavc_read_bits(&bits, 8);
	sps->constraint_flags = kavc_read_bits(&bits, 8);
	sps->level_idc = kavc_read_bits(&bits, 8);
	sps->id = kavc_read_ue_max(&bits, KAVC_MAX_SPS - 1);
	if (has_chroma_format(sps->profile_idc))
		read_sample_format(sps, &bits);
	sps->log2_max_frame_num = kavc_read_ue_max(&bits, 12) + 4;
	read_order_count(sps, &bits);
	sps->max_num_ref_frames = kavc_read_ue_max(&bits, KAVC_MAX_DPB_FRAMES);
	sps->gaps_in_frame_num_allowed = kavc_read_flag(&bits);
	read_geometry(sps, &bits);
	has_vui = kavc_read_flag(&bits);
	if (!kavc_bits_ok(&bits))
		return false;
	if (has_vui)
		kavc_parse_vui(&sps->vui, &bits);
	return whole || kavc_bits_ok(&bits);
}

void kavc_sps_format(const struct kavc_sps *sps,
		     struct kavc_stream_format *format)
{
	format->coded_width = 16 * sps->width_mbs;
	format->coded_height = 16 * sps->height_mbs;
	format->width = format->coded_width - sps->crop_left - sps->crop_right;
	format->height = format->coded_height - sps->crop_top -
			 sps->crop_bottom;
	format->frame_rate = sps->vui.frame_rate;
	format->sample_aspect = sps->vui.sample_aspect;
	format->colour = sps->vui.colour;
	format->interlaced = !sps->frame_mbs_only_flag;
}

static const char *profile_name(int profile_idc)
{
	switch (profile_idc) {
	case KAVC_IDC_HIGH:
		return "High";
	case KAVC_IDC_HIGH10:
		return "High 10";
	case KAVC_IDC_HIGH422:
		return "High 4:2:2";
	case KAVC_IDC_HIGH444:
		return "High 4:4:4 Predictive";
	case KAVC_IDC_CAVLC444:
		return "CAVLC 4:4:4 Intra";
	default:
		return "an extension";
	}
}

/* By what a stream uses: an 8-bit 4:2:0 one decodes whatever its profile. */
int kavc_check_sps(const struct kavc_sps *sps,
		   const struct kavc_decoder_config *limits,
		   struct kavc_error *error)
{
	const char *profile = profile_name(sps->profile_idc);
	u32 width = 16 * sps->width_mbs, height = 16 * sps->height_mbs;

	if (sps->chroma_format_idc > 1)
		return kavc_fail(
			error, -EOPNOTSUPP,
			"%s chroma (%s profile) is not supported, only 4:2:0 and monochrome",
			sps->chroma_format_idc == 2 ? "4:2:2" : "4:4:4",
			profile);
	if (sps->bit_depth > 8)
		return kavc_fail(
			error, -EOPNOTSUPP,
			"%d-bit video (%s profile) is not supported, only 8-bit",
			sps->bit_depth, profile);
	if (sps->transform_bypass)
		return kavc_fail(
			error, -EOPNOTSUPP,
			"lossless coding (%s profile) is not supported",
			profile);
	return kavc_check_size(limits, width, height, error);
}

int kavc_store_sps(struct kavc_host *host, struct kavc_param_sets *sets,
		   const struct kavc_sps *sps)
{
	struct kavc_sps **stored = &sets->sps[sps->id];

	if (!*stored)
		*stored = kavc_alloc(host, sizeof(*sps));
	if (!*stored)
		return -ENOMEM;
	memcpy(*stored, sps, sizeof(*sps));
	sets->max_pixels = max_t(u32, sets->max_pixels,
				 256 * sps->width_mbs * sps->height_mbs);
	return 0;
}
