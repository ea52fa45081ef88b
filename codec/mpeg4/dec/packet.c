// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The header of a video packet (6.2.5.2). */
#include "codec/dct/dec/batch.h"
#include "codec/mpeg4/dec/mpeg4.h"

/* One bit for each; more than a day between two VOPs is taken for damage. */
#define MAX_SECONDS (24 * 60 * 60)

void kavc_mpeg4_skip_time(const struct kavc_mpeg4_layer *layer,
			  struct kavc_bit_reader *bits)
{
	u32 start = bits->position;
	int ones;

	do {
		ones = kavc_leading_zeros(~kavc_peek(bits), 56);
		bits->position += ones;
	} while (ones == 56 && bits->position - start < MAX_SECONDS);
	bits->failed |= kavc_read_flag(bits);
	kavc_read_marker(bits);
	bits->position += layer->time_bits;
	kavc_read_marker(bits);
}

enum kavc_dct_outcome kavc_mpeg4_seek_packet(struct kavc_mpeg4_decoder *mpeg4)
{
	struct kavc_dct_decoder *dec = &mpeg4->h263.base;
	struct kavc_dct_picture *picture = &dec->picture;
	struct kavc_bit_reader *bits = &picture->cursor.bits;
	int wanted = kavc_mpeg4_marker_zeros(&mpeg4->vop);
	int zeros = kavc_dct_find_marker(bits), address;

	picture->cursor.seeking = true;
	if (!zeros)
		return kavc_dct_sought(bits);
	picture->cursor.resume = bits->position;
	bits->failed |= zeros < wanted || (bits->position - 1 - wanted) % 8;
	address = kavc_read_bits(bits,
				 kavc_mpeg4_bits_below(picture->mb_count));
	mpeg4->h263.cursor.quant = kavc_read_bits(bits, 5);
	mpeg4->cursor = (struct kavc_mpeg4_cursor){ .fresh = true };
	/* An extension only repeats the VOP's header. */
	if (kavc_read_flag(bits)) {
		kavc_mpeg4_skip_time(&mpeg4->layer, bits);
		bits->failed |= kavc_read_bits(bits, 2) != picture->header.type;
		bits->position += picture->header.type == KAVC_PICTURE_P ? 6 :
									   3;
	}
	kavc_dct_pass(picture);
	if (!mpeg4->h263.cursor.quant ||
	    !kavc_dct_begin_segment(picture, address))
		return kavc_dct_fault(
			dec,
			"a VOP is cut short, or a video packet's header is malformed");
	return KAVC_BATCH_MORE;
}
