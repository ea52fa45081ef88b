// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The headers of a sequence, a group and a picture, with their extensions (6.2.2, 6.2.3). */
#include "codec/mpeg2/dec/mpeg2.h"

#define NO_START_CODE (-1)
#define USER_DATA 0xb2
#define CHROMA_420 1
#define CHROMA_422 2
#define TIME_CODE_BITS 25

/* Moves past the next one, and returns its last byte. */
static int next_start_code(struct kavc_bit_reader *bits)
{
	u32 at;

	for (at = DIV_ROUND_UP(bits->position, 8);
	     at + KAVC_START_CODE_BYTES <= bits->size; at++) {
		if (kavc_load16(bits->data + at) || bits->data[at + 2] != 1)
			continue;
		bits->position = 8 * (at + KAVC_START_CODE_BYTES);
		return bits->data[at + 3];
	}
	return NO_START_CODE;
}

/* Returns the next extension's identifier, or 0 and the start code instead. */
static int next_extension(struct kavc_bit_reader *bits, int *code)
{
	do {
		*code = next_start_code(bits);
	} while (*code == USER_DATA);
	return *code == KAVC_MPEG2_EXTENSION ? kavc_read_bits(bits, 4) : 0;
}

/* Those that are loaded, the intra one first. */
static void read_matrices(struct kavc_mpeg2_matrices *matrices,
			  struct kavc_bit_reader *bits)
{
	int intra, i;

	for (intra = 1; intra >= 0; intra--) {
		if (!kavc_read_flag(bits))
			continue;
		for (i = 0; i < KAVC_COEFFICIENTS; i++) {
			u8 weight = kavc_read_bits(bits, 8);

			matrices->weights[intra]
					 [kavc_dct_scans[KAVC_SCAN_ZIGZAG][i]] =
				weight;
			bits->failed |= !weight && (i || !intra);
		}
	}
}

/*
 * By the whole frame. The standard goes by the display's size, but DVDs put a
 * narrower window for pan and scan there and still mean the frame.
 */
static struct kavc_ratio sample_aspect(u32 code, u32 width, u32 height)
{
	struct kavc_ratio display = kavc_mpeg2_display_aspects[code];

	return code == 1 ? (struct kavc_ratio){ 1, 1 } :
			   kavc_dct_ratio(display.num * height,
					  display.den * width);
}

/* Completes the sequence header's first 32 bits. Returns chroma_format. */
static u32 read_sequence_extension(struct kavc_mpeg2_sequence *sequence,
				   struct kavc_bit_reader *bits, u32 header)
{
	struct kavc_ratio rate = kavc_mpeg2_frame_rates[header & 15];
	struct kavc_stream_format *format = &sequence->format;
	u32 chroma_format, width, height;
	bool progressive;

	bits->position += 8; /* Only the tools count, not the profile. */
	progressive = kavc_read_flag(bits);
	chroma_format = kavc_read_bits(bits, 2);
	width = kavc_read_bits(bits, 2) << 12 | header >> 20;
	height = kavc_read_bits(bits, 2) << 12 | (header >> 8 & 0xfff);
	bits->position += 12;
	kavc_read_marker(bits);
	bits->position += 8;
	sequence->low_delay = kavc_read_flag(bits);
	rate.num *= kavc_read_bits(bits, 2) + 1;
	rate.den *= kavc_read_bits(bits, 5) + 1;
	bits->failed |= !width || !height || !chroma_format;

	*format = kavc_dct_plain_format(width, height);
	format->coded_height = ALIGN(height, progressive ? 16 : 32);
	format->frame_rate = kavc_dct_ratio(rate.num, rate.den);
	format->sample_aspect = sample_aspect(header >> 4 & 15, width, height);
	format->interlaced = !progressive;
	return chroma_format;
}

/* The sequence can do without one that is cut short. */
static void read_display_extension(struct kavc_stream_format *format,
				   struct kavc_bit_reader bits)
{
	struct kavc_colour colour = format->colour;

	bits.position += 3; /* video_format */
	if (kavc_read_flag(&bits))
		kavc_read_colour(&bits, &colour);
	if (kavc_bits_ok(&bits))
		format->colour = colour;
}

static enum kavc_dct_reading read_sequence(struct kavc_mpeg2_decoder *mpeg2,
					   struct kavc_bit_reader *bits)
{
	struct kavc_dct_decoder *dec = &mpeg2->base;
	struct kavc_mpeg2_sequence sequence = { 0 };
	u32 header = kavc_read_bits(bits, 32), chroma_format;
	int extension, code;

	bits->position += 18;
	kavc_read_marker(bits);
	bits->position += 10 + 1;
	memset(sequence.matrices.weights[0], KAVC_MPEG2_FLAT_WEIGHT,
	       KAVC_COEFFICIENTS);
	memcpy(sequence.matrices.weights[1], kavc_mpeg2_intra_matrix,
	       KAVC_COEFFICIENTS);
	read_matrices(&sequence.matrices, bits);
	extension = next_extension(bits, &code);
	if (code == NO_START_CODE && dec->unit.followed &&
	    !mpeg2->sequence.format.width)
		return kavc_dct_refuse(dec, "MPEG-1 video is");
	if (extension != KAVC_MPEG2_SEQUENCE_EXTENSION)
		return kavc_dct_malformed(
			dec, "a sequence header lacks its extension");

	chroma_format = read_sequence_extension(&sequence, bits, header);
	if (!kavc_bits_ok(bits))
		return kavc_dct_malformed(dec,
					  "a sequence header is malformed");
	if (chroma_format != CHROMA_420)
		return kavc_dct_refuse(dec, chroma_format == CHROMA_422 ?
						    "4:2:2 MPEG-2 is" :
						    "4:4:4 MPEG-2 is");
	while ((extension = next_extension(bits, &code))) {
		if (extension == KAVC_MPEG2_SCALABLE_EXTENSION)
			return kavc_dct_refuse(dec, "scalable MPEG-2 is");
		if (extension == KAVC_MPEG2_DISPLAY_EXTENSION)
			read_display_extension(&sequence.format, *bits);
	}
	mpeg2->sequence = sequence;
	dec->format = sequence.format;
	return KAVC_READ_HEADERS;
}

static void read_f_codes(struct kavc_mpeg2_coding *coding,
			 struct kavc_bit_reader *bits)
{
	int i;

	for (i = 0; i < 4; i++)
		coding->f_code[i / 2][i % 2] = kavc_read_bits(bits, 4);
}

static bool f_codes_hold(const struct kavc_mpeg2_coding *coding,
			 enum kavc_picture_type type)
{
	bool forward = type != KAVC_PICTURE_I ||
		       coding->concealment_motion_vectors;
	int directions = forward + (type == KAVC_PICTURE_B), i;

	for (i = 0; i < 2 * directions; i++)
		if (!coding->f_code[i / 2][i % 2])
			return false;
	return true;
}

static void read_coding_extension(struct kavc_mpeg2_decoder *mpeg2,
				  struct kavc_bit_reader *bits)
{
	struct kavc_mpeg2_coding *coding = &mpeg2->coding;
	struct kavc_dct_header *header = &mpeg2->base.header;
	bool interlaced = mpeg2->sequence.format.interlaced;
	u32 structure;

	read_f_codes(coding, bits);
	coding->intra_dc_precision = kavc_read_bits(bits, 2);
	structure = kavc_read_bits(bits, 2);
	header->structure = structure - 1;
	coding->top_field_first = kavc_read_flag(bits);
	coding->frame_pred_frame_dct = kavc_read_flag(bits);
	coding->concealment_motion_vectors = kavc_read_flag(bits);
	coding->q_scale_type = kavc_read_flag(bits);
	coding->intra_vlc_format = kavc_read_flag(bits);
	coding->alternate_scan = kavc_read_flag(bits);
	bits->position += 2; /* repeat_first_field and chroma_420_type */

	if (header->structure != KAVC_WHOLE_FRAME)
		header->field_order = header->structure == KAVC_TOP_FIELD ?
					      KAVC_TOP_FIRST :
					      KAVC_BOTTOM_FIRST;
	else if (interlaced && !kavc_read_flag(bits))
		header->field_order = coding->top_field_first ?
					      KAVC_TOP_FIRST :
					      KAVC_BOTTOM_FIRST;
	/* A progressive sequence may have an odd number of rows. */
	bits->failed |= !structure ||
			(header->structure != KAVC_WHOLE_FRAME &&
			 !interlaced) ||
			!f_codes_hold(coding, header->type);
}

static enum kavc_dct_reading read_picture(struct kavc_mpeg2_decoder *mpeg2,
					  struct kavc_bit_reader *bits)
{
	struct kavc_mpeg2_matrices matrices = mpeg2->sequence.matrices;
	struct kavc_dct_decoder *dec = &mpeg2->base;
	u32 number = kavc_read_bits(bits, 10),
	    type = kavc_read_bits(bits, 3) - 1;
	int extension, code;

	if (!mpeg2->sequence.format.width)
		return kavc_dct_malformed(
			dec, "a picture comes before any sequence header");
	if (type > KAVC_PICTURE_B ||
	    next_extension(bits, &code) != KAVC_MPEG2_CODING_EXTENSION)
		return kavc_dct_malformed(dec, "a picture header is malformed");
	dec->header = (struct kavc_dct_header){
		.type = type,
		.number = number,
		.reordered = !mpeg2->sequence.low_delay,
		.closed = mpeg2->closed_gop,
	};
	read_coding_extension(mpeg2, bits);
	while ((extension = next_extension(bits, &code)))
		if (extension == KAVC_MPEG2_MATRIX_EXTENSION)
			read_matrices(&matrices, bits);
	if (!kavc_bits_ok(bits) || code == NO_START_CODE)
		return kavc_dct_malformed(dec, "a picture header is malformed");

	/* Back to the first slice. */
	bits->position -= 8 * KAVC_START_CODE_BYTES;
	mpeg2->sequence.matrices = matrices;
	mpeg2->cursor.in_slice = false;
	dec->format = mpeg2->sequence.format;
	return KAVC_READ_PICTURE;
}

enum kavc_dct_reading kavc_mpeg2_read_headers(struct kavc_dct_decoder *dec,
					      struct kavc_bit_reader *bits)
{
	struct kavc_mpeg2_decoder *mpeg2 = kavc_mpeg2_of(dec);

	switch (next_start_code(bits)) {
	case KAVC_MPEG2_SEQUENCE:
		return read_sequence(mpeg2, bits);
	case KAVC_MPEG2_PICTURE:
		return read_picture(mpeg2, bits);
	case KAVC_MPEG2_GROUP:
		bits->position += TIME_CODE_BITS;
		mpeg2->closed_gop = kavc_read_flag(bits);
		return KAVC_READ_HEADERS;
	default:
		return KAVC_READ_SEQUENCE_END;
	}
}
