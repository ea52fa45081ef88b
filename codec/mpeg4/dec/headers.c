// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The headers from a visual object sequence down to a VOP (6.2.2 to 6.2.5). */
#include "codec/mpeg4/dec/mpeg4.h"

#define LAST_SIMPLE_LEVEL 0x09
#define VIDEO_OBJECT_TYPE 1
#define VBV_PARAMETER_BITS 79

#define B_VOP 2
#define STUFFING 0xc3

static void read_visual_object(struct kavc_mpeg4_decoder *mpeg4,
			       struct kavc_bit_reader *bits)
{
	struct kavc_colour colour = kavc_dct_plain_format(0, 0).colour;

	if (kavc_read_flag(bits))
		bits->position += 4 + 3; /* The version and the priority. */
	if (kavc_read_bits(bits, 4) == VIDEO_OBJECT_TYPE &&
	    kavc_read_flag(bits)) {
		bits->position += 3; /* video_format */
		colour.full_range = kavc_read_flag(bits);
		if (kavc_read_flag(bits))
			kavc_read_colour(bits, &colour);
	}
	if (kavc_bits_ok(bits))
		mpeg4->colour = colour;
}

/* From the first marker to the height's. */
static void read_time_and_size(struct kavc_mpeg4_layer *layer,
			       struct kavc_bit_reader *bits)
{
	u32 resolution, increment = 0, width, height;

	kavc_read_marker(bits);
	resolution = kavc_read_bits(bits, 16);
	layer->time_bits = kavc_mpeg4_bits_below(resolution ?: 1);
	kavc_read_marker(bits);
	if (kavc_read_flag(bits))
		increment = kavc_read_bits(bits, layer->time_bits);
	kavc_read_marker(bits);
	width = kavc_read_bits(bits, 13);
	kavc_read_marker(bits);
	height = kavc_read_bits(bits, 13);
	kavc_read_marker(bits);
	bits->failed |= !resolution || !width || !height;
	layer->format = kavc_dct_plain_format(width, height);
	layer->format.frame_rate = kavc_dct_ratio(resolution, increment);
}

/* Returns the first that kavc lacks, or NULL. */
static const char *read_tools(struct kavc_mpeg4_layer *layer,
			      struct kavc_bit_reader *bits, bool extended)
{
	if (kavc_read_flag(bits))
		return "interlaced MPEG-4 (Advanced Simple Profile) is";
	/* No profile has what obmc_disable turns off, yet some encoders clear it. */
	bits->position++;
	if (kavc_read_bits(bits, 1 + extended))
		return "MPEG-4 sprites and global motion (Advanced Simple Profile) are";
	if (kavc_read_flag(bits))
		return "MPEG-4 samples of other than 8 bits are";
	if (kavc_read_flag(bits))
		return "MPEG-4 quantisation matrices (Advanced Simple Profile) are";
	if (extended && kavc_read_flag(bits))
		return "MPEG-4 quarter-sample motion (Advanced Simple Profile) is";
	if (!kavc_read_flag(bits))
		return "MPEG-4 complexity estimation is";
	bits->position++; /* resync_marker_disable */
	layer->partitioned = kavc_read_flag(bits);
	layer->reversible = layer->partitioned && kavc_read_flag(bits);
	if (extended && kavc_read_flag(bits))
		return "MPEG-4 NEWPRED is";
	if (extended && kavc_read_flag(bits))
		return "MPEG-4 reduced resolution is";
	return kavc_read_flag(bits) ? "MPEG-4 scalability is" : NULL;
}

static enum kavc_dct_reading read_layer(struct kavc_mpeg4_decoder *mpeg4,
					struct kavc_bit_reader *bits)
{
	struct kavc_dct_decoder *dec = &mpeg4->h263.base;
	struct kavc_mpeg4_layer layer = { 0 };
	struct kavc_ratio aspect;
	const char *lacking;
	bool extended = false;

	bits->position += 1 + 8; /* The object's type is often wrong. */
	if (kavc_read_flag(bits)) {
		extended = kavc_read_bits(bits, 4) != 1;
		bits->position += 3;
	}
	aspect = kavc_h263_read_aspect(bits, kavc_read_bits(bits, 4));
	if (kavc_read_flag(bits)) {
		if (kavc_read_bits(bits, 2) > 1)
			return kavc_dct_refuse(
				dec, "MPEG-4 chroma other than 4:2:0 is");
		layer.low_delay = kavc_read_flag(bits);
		if (kavc_read_flag(bits))
			bits->position += VBV_PARAMETER_BITS;
	}
	if (kavc_read_bits(bits, 2))
		return kavc_dct_refuse(
			dec, "MPEG-4 objects that are no rectangles are");
	read_time_and_size(&layer, bits);
	lacking = read_tools(&layer, bits, extended);
	if (lacking)
		return kavc_dct_refuse(dec, lacking);
	if (!kavc_bits_ok(bits))
		return kavc_dct_malformed(dec, "a VOL header is malformed");

	layer.format.sample_aspect = aspect;
	layer.format.colour = mpeg4->colour;
	mpeg4->layer = layer;
	dec->format = layer.format;
	return KAVC_READ_HEADERS;
}

static enum kavc_dct_reading read_vop(struct kavc_mpeg4_decoder *mpeg4,
				      struct kavc_bit_reader *bits)
{
	static const u8 dc_thresholds[8] = { 32, 13, 15, 17, 19, 21, 23, 0 };
	struct kavc_dct_decoder *dec = &mpeg4->h263.base;
	struct kavc_mpeg4_vop vop = { .f_code = 1 };
	u32 type = kavc_read_bits(bits, 2);
	int quant = mpeg4->h263.cursor.quant;

	if (!mpeg4->layer.format.width)
		return kavc_dct_malformed(dec,
					  "a VOP comes before any VOL header");
	kavc_mpeg4_skip_time(&mpeg4->layer, bits);
	if (type == B_VOP && !(mpeg4->simple_profile && mpeg4->layer.low_delay))
		return kavc_dct_refuse(
			dec, "MPEG-4 B-VOPs (Advanced Simple Profile) are");
	vop.coded = kavc_read_flag(bits);
	dec->mc.rounding_type = vop.coded && type == KAVC_PICTURE_P &&
				kavc_read_flag(bits);
	if (vop.coded) {
		vop.dc_threshold = dc_thresholds[kavc_read_bits(bits, 3)];
		quant = kavc_read_bits(bits, 5);
		if (type == KAVC_PICTURE_P)
			vop.f_code = kavc_read_bits(bits, 3);
		bits->failed |= !quant || !vop.f_code;
	}
	if (!kavc_bits_ok(bits) || type >= B_VOP)
		return kavc_dct_malformed(dec, "a VOP header is malformed");

	mpeg4->vop = vop;
	mpeg4->cursor = (struct kavc_mpeg4_cursor){ .fresh = true };
	mpeg4->h263.cursor.quant = quant;
	dec->format = mpeg4->layer.format;
	dec->header = (struct kavc_dct_header){ vop.coded ? type :
							    KAVC_PICTURE_P,
						KAVC_WHOLE_FRAME };
	return KAVC_READ_PICTURE;
}

enum kavc_dct_reading kavc_mpeg4_read_headers(struct kavc_dct_decoder *dec,
					      struct kavc_bit_reader *bits)
{
	struct kavc_mpeg4_decoder *mpeg4 = kavc_mpeg4_of(dec);
	u32 code = kavc_read_bits(bits, 32) - 0x100;

	mpeg4->vop.short_header = code > 0xff;
	if (mpeg4->vop.short_header)
		return kavc_h263_read_header(dec, bits);
	if (code == KAVC_MPEG4_VOP)
		return read_vop(mpeg4, bits);
	if (code >= KAVC_MPEG4_LAYER && code <= KAVC_MPEG4_LAST_LAYER)
		return read_layer(mpeg4, bits);
	if (code == KAVC_MPEG4_VISUAL_OBJECT)
		read_visual_object(mpeg4, bits);
	else if (code == KAVC_MPEG4_SEQUENCE)
		mpeg4->simple_profile = kavc_read_bits(bits, 8) <=
					LAST_SIMPLE_LEVEL;
	else if (code > KAVC_MPEG4_LAST_LAYER && code != STUFFING &&
		 (code < KAVC_MPEG4_SEQUENCE || code > KAVC_MPEG4_VOP))
		return kavc_dct_malformed(dec, "a start code is unknown");
	return KAVC_READ_HEADERS;
}
