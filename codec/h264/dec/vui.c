// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Video usability information (E.1). */
#include "codec/h264/dec/params.h"

#define EXTENDED_SAR 255

static struct kavc_ratio lowest_terms(u32 num, u32 den)
{
	u32 divisor = num, rest = den;

	if (!num || !den)
		return (struct kavc_ratio){ 0, 0 };
	while (rest) {
		divisor %= rest;
		swap(divisor, rest);
	}
	return (struct kavc_ratio){ num / divisor, den / divisor };
}

static struct kavc_ratio read_sample_aspect(struct kavc_bit_reader *bits)
{
	/* Table E-1. */
	static const u8 ratios[17][2] = {
		{ 0, 0 },   { 1, 1 },	{ 12, 11 }, { 10, 11 },	 { 16, 11 },
		{ 40, 33 }, { 24, 11 }, { 20, 11 }, { 32, 11 },	 { 80, 33 },
		{ 18, 11 }, { 15, 11 }, { 64, 33 }, { 160, 99 }, { 4, 3 },
		{ 3, 2 },   { 2, 1 },
	};
	u32 idc = kavc_read_bits(bits, 8);

	if (idc == EXTENDED_SAR) {
		u32 width = kavc_read_bits(bits, 16);

		return lowest_terms(width, kavc_read_bits(bits, 16));
	}
	if (idc >= ARRAY_SIZE(ratios))
		idc = 0;
	return (struct kavc_ratio){ ratios[idc][0], ratios[idc][1] };
}

static void read_signal_type(struct kavc_colour *colour,
			     struct kavc_bit_reader *bits)
{
	kavc_read_bits(bits, 3); /* video_format */
	colour->full_range = kavc_read_flag(bits);
	if (kavc_read_flag(bits)) {
		colour->primaries = kavc_read_bits(bits, 8);
		colour->transfer = kavc_read_bits(bits, 8);
		colour->matrix = kavc_read_bits(bits, 8);
	}
}

/* A frame lasts two ticks (E.2.1). */
static struct kavc_ratio read_frame_rate(struct kavc_bit_reader *bits)
{
	u32 num_units_in_tick = kavc_read_bits(bits, 32);
	struct kavc_ratio ticks = lowest_terms(kavc_read_bits(bits, 32),
					       num_units_in_tick);

	kavc_read_flag(bits); /* fixed_frame_rate_flag */
	if (!(ticks.num & 1))
		return lowest_terms(ticks.num / 2, ticks.den);
	return lowest_terms(ticks.num, ticks.den >> 31 ? 0 : 2 * ticks.den);
}

/* E.1.2. Returns false if there is none. */
static bool read_hrd(struct kavc_vui *vui, struct kavc_bit_reader *bits)
{
	int count;

	if (!kavc_read_flag(bits))
		return false;
	count = kavc_read_ue_max(bits, 31) + 1;
	kavc_read_bits(bits, 8); /* the two scales */
	while (count--) {
		kavc_read_ue(bits); /* bit_rate_value_minus1 */
		kavc_read_ue(bits); /* cpb_size_value_minus1 */
		kavc_read_flag(bits); /* cbr_flag */
	}
	kavc_read_bits(bits, 5); /* initial_cpb_removal_delay_length_minus1 */
	vui->timing_delay_bits = kavc_read_bits(bits, 5) + 1;
	vui->timing_delay_bits += kavc_read_bits(bits, 5) + 1;
	kavc_read_bits(bits, 5); /* time_offset_length */
	return true;
}

static void read_restriction(struct kavc_vui *vui, struct kavc_bit_reader *bits)
{
	int i;

	kavc_read_flag(bits); /* motion_vectors_over_pic_boundaries_flag */
	/* Limits on bytes, bits and the two vector components. */
	for (i = 0; i < 4; i++)
		kavc_read_ue(bits);
	vui->max_num_reorder_frames = kavc_read_ue_max(bits,
						       KAVC_MAX_DPB_FRAMES);
	kavc_read_ue(bits); /* max_dec_frame_buffering */
	vui->bitstream_restriction_flag = true;
}

void kavc_parse_vui(struct kavc_vui *vui, struct kavc_bit_reader *bits)
{
	struct kavc_vui read = *vui;
	bool hrd;

	if (kavc_read_flag(bits))
		read.sample_aspect = read_sample_aspect(bits);
	if (kavc_read_flag(bits))
		kavc_read_flag(bits); /* overscan_appropriate_flag */
	if (kavc_read_flag(bits))
		read_signal_type(&read.colour, bits);
	if (kavc_read_flag(bits)) {
		kavc_read_ue(bits); /* chroma_sample_loc_type_top_field */
		kavc_read_ue(bits); /* chroma_sample_loc_type_bottom_field */
	}
	if (kavc_read_flag(bits))
		read.frame_rate = read_frame_rate(bits);
	if (kavc_bits_ok(bits))
		*vui = read;

	hrd = read_hrd(&read, bits);
	hrd |= read_hrd(&read, bits);
	if (hrd)
		kavc_read_flag(bits); /* low_delay_hrd_flag */
	read.pic_struct_present_flag = kavc_read_flag(bits);
	if (kavc_read_flag(bits))
		read_restriction(&read, bits);
	if (kavc_bits_ok(bits))
		*vui = read;
}
