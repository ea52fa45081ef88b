// SPDX-License-Identifier: GPL-2.0
/*
 * Sequence and picture parameter sets (7.3.2). Where a false value has been
 * written, the rest of the stream follows it as far as the generator can.
 */
#include "userspace/fuzz/generator/state.h"

static void write_scaling_list(struct generator *gen, int size)
{
	int length = chance(gen, 128) ? size : skewed(gen, size), last = 8, i;

	for (i = 0; i < size && last; i++) {
		int next = between(gen, 1, is_wild(gen) ? 255 : 64);

		if (i == length)
			next = 0;
		last = (u8)(last +
			    header_se(gen, (s8)(next - last), -128, 127));
	}
}

static bool write_matrices(struct generator *gen, int lists)
{
	int i;

	if (!any_flag(gen, 50))
		return false;
	for (i = 0; i < lists; i++)
		if (any_flag(gen, 100))
			write_scaling_list(gen, i < 6 ? 16 : 64);
	return true;
}

static void write_profile(struct generator *gen, struct sps *sps)
{
	static const u8 profiles[] = { HIGH, HIGH, HIGH, HIGH, MAIN, BASELINE };
	static const u8 others[] = { EXTENDED, EXTENDED, 44,  110,
				     118,      122,	 244, 0 };
	static const u8 levels[] = { 9, 10, 11, 12, 20, 30, 62, 0, 255 };

	sps->profile = oddity(gen, 8) ?
			       others[pick(gen, ARRAY_SIZE(others))] :
			       profiles[pick(gen, ARRAY_SIZE(profiles))];
	put_bits(gen, 8, sps->profile);
	put_bits(gen, 8, oddity(gen, 4) ? pick(gen, 256) : 0);
	put_bits(gen, 8,
		 oddity(gen, 2) ? levels[pick(gen, ARRAY_SIZE(levels))] : 51);
}

static void write_sample_format(struct generator *gen, struct sps *sps)
{
	bool chroma = !chance(gen, 30) || for_ffmpeg(gen);
	u32 format = header_ue(gen, chroma, 3);

	sps->monochrome = !format;
	if (format == 3)
		any_flag(gen, 128); /* separate_colour_plane_flag */
	header_ue(gen, 0, 6); /* bit_depth_luma_minus8 */
	header_ue(gen, 0, 6); /* bit_depth_chroma_minus8 */
	header_bits(gen, 1, 0); /* qpprime_y_zero_transform_bypass_flag */
	sps->matrices = write_matrices(gen, format == 3 ? 12 : 8);
}

static int write_order_offset(struct generator *gen, int offset)
{
	if (oddity(gen, 8))
		put_se(gen, signed_edge_value(gen, -S32_MAX, S32_MAX));
	else
		put_se(gen, offset);
	return offset;
}

/* Without deltas, the offsets put the pictures in their coded order. */
static void write_order_count(struct generator *gen, struct sps *sps)
{
	u32 length, i;

	sps->poc_type = at_most(header_ue(gen, pick(gen, 4) % 3, 2), 2);
	if (!sps->poc_type) {
		u32 bits = between(gen, is_wild(gen) ? 0 : 3, 12);

		sps->poc_lsb_bits = 4 + at_most(header_ue(gen, bits, 12), 28);
	}
	if (sps->poc_type != 1)
		return;
	sps->poc_deltas = !any_flag(gen, 64);
	sps->non_ref_offset = write_order_offset(gen, 2);
	sps->bottom_offset = write_order_offset(gen, pick(gen, 2));
	sps->cycle_length = between(gen, !sps->poc_deltas, 4);
	length = header_ue(gen, sps->cycle_length, 255);
	for (i = 0; i < length && i < MAX_REPEATS; i++)
		sps->cycle[i % 4] = write_order_offset(gen, between(gen, 4, 8));
}

/* Mostly tiny. Wide, tall and large pictures each reach code of their own. */
static void choose_size(struct generator *gen, struct sps *sps)
{
	int side = GENERATOR_MAX_SIDE_MBS;

	sps->interlaced = chance(gen, 128) &&
			  (sps->profile != BASELINE || oddity(gen, 1));
	sps->width = between(gen, 1, 4);
	sps->map_height = between(gen, 1, 3 - sps->interlaced);
	if (chance(gen, 10))
		sps->width = between(gen, 5, side);
	side = kavc_min(side, GENERATOR_MAX_MBS / sps->width);
	if (chance(gen, 16))
		sps->map_height = (4 + skewed(gen, side - 4)) >>
				  sps->interlaced;
}

static void write_crop(struct generator *gen, int size)
{
	u32 first = header_ue(gen, skewed(gen, size / 2 - 1), size - 1);

	header_ue(gen, skewed(gen, size / 2 - 1), size - 1 - first);
}

static void write_geometry(struct generator *gen, struct sps *sps)
{
	int side = GENERATOR_MAX_SIDE_MBS, unit = sps->monochrome ? 16 : 8;
	u32 width = header_ue(gen, sps->width - 1, side - 1);
	u32 height = header_ue(gen, sps->map_height - 1, side - 1);

	if (width < side && height < side &&
	    (width + 1) * (height + 1) << sps->interlaced <=
		    GENERATOR_MAX_MBS) {
		sps->width = width + 1;
		sps->map_height = height + 1;
	}
	if (!put_flag(gen, !sps->interlaced))
		sps->mbaff = any_flag(gen, 170);
	sps->direct_8x8 = chance(gen, 128) || sps->interlaced;
	header_bits(gen, 1, sps->direct_8x8);
	if (any_flag(gen, 50)) {
		write_crop(gen, unit * sps->width);
		write_crop(gen, unit * sps->map_height);
	}
}

void write_sps(struct generator *gen, struct sps *sps)
{
	u32 id = sps->id;

	begin_unit(gen, 3, NAL_SPS);
	*sps = (struct sps){ 0 };
	write_profile(gen, sps);
	choose_size(gen, sps);
	sps->id = header_ue(gen, chance(gen, 64) ? pick(gen, 32) : id % 32, 31);
	if (sps->profile >= HIGH || sps->profile == 44)
		write_sample_format(gen, sps);
	next_record(gen);
	sps->frame_num_bits = 4 +
			      at_most(header_ue(gen, skewed(gen, 12), 12), 28);
	write_order_count(gen, sps);
	sps->max_refs = 1 + skewed(gen, is_wild(gen) ? 15 : 11);
	sps->max_refs =
		at_most(header_ue(gen, sps->max_refs, MAX_FRAMES), MAX_FRAMES) ?:
			1;
	sps->gaps = any_flag(gen, for_ffmpeg(gen) ? 0 : 50);
	write_geometry(gen, sps);
	if (put_flag(gen, chance(gen, 128) || for_ffmpeg(gen)))
		write_vui(gen, sps);
	put_trailing_bits(gen);
	end_unit(gen);
}

/* Whether a tool is used, which a wild stream may do in any profile. */
static bool use_tool(struct generator *gen, bool allowed, int in_256)
{
	return chance(gen, in_256) && (oddity(gen, 2) || allowed);
}

void write_pps(struct generator *gen, struct pps *pps, u32 id)
{
	const struct sps *sps = &gen->sps;
	bool baseline = sps->profile == BASELINE;
	bool resilient = baseline && !for_ffmpeg(gen);
	int list;

	begin_unit(gen, 3, NAL_PPS);
	*pps = (struct pps){ .id = header_ue(gen, id, 255) };
	header_ue(gen, sps->id, 31);
	pps->cabac = put_flag(gen, use_tool(gen, !baseline, 190));
	pps->bottom_order = any_flag(gen, 128);
	pps->groups.count = use_tool(gen, resilient, 128) ? between(gen, 2, 8) :
							    1;
	write_slice_groups(gen, &pps->groups);
	for (list = 0; list < 2; list++)
		pps->refs[list] = 1 + header_ue(gen, skewed(gen, 31), 31) % 64;
	pps->weighted = put_flag(gen, use_tool(gen, !baseline, 100));
	pps->bipred_idc = header_bits(gen, 2, baseline ? 0 : pick(gen, 3));
	pps->qp = 26 + any_se(gen, -26, 25);
	any_se(gen, -26, 25); /* pic_init_qs_minus26 */
	any_se(gen, -12, 12); /* chroma_qp_index_offset */
	pps->filter_control = any_flag(gen, 128);
	pps->constrained_intra = any_flag(gen, 64);
	pps->redundant = put_flag(gen, use_tool(gen, resilient, 64));
	if (use_tool(gen, sps->profile >= HIGH, 200)) {
		pps->transform8 = any_flag(gen, 200);
		pps->matrices = write_matrices(gen, 6 + 2 * pps->transform8);
		any_se(gen, -12, 12); /* second_chroma_qp_index_offset */
	}
	put_trailing_bits(gen);
	end_unit(gen);
}
