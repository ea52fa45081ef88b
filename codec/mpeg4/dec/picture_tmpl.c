// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A VOP's macroblocks, each whole or in the partitions of a packet (6.2.5, 6.2.7). */
#include "codec/mpeg4/dec/blocks_tmpl.c"

/* What ends the first partition, in I and P pictures. */
static const struct {
	u32 bits;
	int length;
} markers[2] = { { 0x6b001, 19 }, { 0x1f001, 17 } };

/* Stuffing up to a byte's end, and the zeros of a resync_marker. */
static __always_inline bool at_packet(const struct kavc_mpeg4_decoder *mpeg4,
				      const struct kavc_bit_reader *bits)
{
	int stuffing = 8 - bits->position % 8;
	int zeros = kavc_mpeg4_marker_zeros(&mpeg4->vop);

	return kavc_top_bits(kavc_peek(bits), stuffing + zeros) ==
	       (BIT(stuffing - 1) - 1) << zeros;
}

static __always_inline struct kavc_vector
read_vector(const struct kavc_mpeg4_decoder *mpeg4,
	    struct kavc_bit_reader *bits, struct kavc_vector predicted)
{
	int r_size = mpeg4->vop.f_code - 1;
	int x = kavc_read_vector_difference(bits, &mpeg4->h263.mvd, r_size);
	int y = kavc_read_vector_difference(bits, &mpeg4->h263.mvd, r_size);

	return (struct kavc_vector){
		kavc_wrap_vector(predicted.x + x, 6 + r_size),
		kavc_wrap_vector(predicted.y + y, 6 + r_size)
	};
}

static noinline void read_four_vectors(struct kavc_mpeg4_decoder *mpeg4,
				       const struct kavc_h263_place *place)
{
	struct kavc_bit_reader *bits = &mpeg4->h263.base.picture.cursor.bits;
	int block;

	for (block = 0; block < 4; block++)
		place->motion->vectors[block] =
			read_vector(mpeg4, bits,
				    kavc_h263_predict_vector(place, block));
	place->motion->intra = false;
}

static __always_inline void read_motion(struct kavc_mpeg4_decoder *mpeg4,
					struct kavc_bit_reader *bits,
					struct kavc_h263_mb mb,
					const struct kavc_h263_place *place)
{
	struct kavc_dct_picture *picture = &mpeg4->h263.base.picture;
	struct kavc_vector vector = { 0 };

	kavc_dct_book(picture, 0, KAVC_BITS_MODE);
	if (kavc_h263_has_four_vectors(mb)) {
		bits->failed |= mb.type == KAVC_H263_INTER4V_Q;
		read_four_vectors(mpeg4, place);
	} else {
		if (!mb.skipped && !kavc_h263_is_intra(mb))
			vector =
				read_vector(mpeg4, bits,
					    kavc_h263_predict_vector(place, 0));
		kavc_h263_set_motion(place->motion, vector,
				     kavc_h263_is_intra(mb));
	}
	kavc_dct_book(picture, 0, KAVC_BITS_MOTION);
}

static __always_inline void read_pattern(struct kavc_mpeg4_decoder *mpeg4,
					 struct kavc_bit_reader *bits,
					 struct kavc_mpeg4_mb *mb)
{
	mb->ac_pred = kavc_h263_is_intra(mb->common) && kavc_read_flag(bits);
	kavc_h263_read_cbpy(&mpeg4->h263, bits, &mb->common);
}

/* The DC's coding goes by the quantiser before, but for a packet's first. */
static __always_inline void read_quant(struct kavc_mpeg4_decoder *mpeg4,
				       struct kavc_bit_reader *bits,
				       struct kavc_mpeg4_mb *mb)
{
	int before = mpeg4->h263.cursor.quant;

	kavc_h263_read_quant(&mpeg4->h263, bits, &mb->common);
	mb->dc_vlc = (mpeg4->cursor.fresh ? mb->common.quant : before) <
		     mpeg4->vop.dc_threshold;
	mpeg4->cursor.fresh = false;
}

/* Reads the blocks and reconstructs, unless anything so far was malformed. */
static __always_inline bool finish_mb(struct kavc_mpeg4_decoder *mpeg4,
				      const struct kavc_mpeg4_mb *mb,
				      const struct kavc_h263_place *place)
{
	struct kavc_dct_decoder *dec = &mpeg4->h263.base;

	if (kavc_h263_is_intra(mb->common))
		read_intra_blocks(mpeg4, mb, place);
	else if (mb->common.pattern)
		read_inter_blocks(mpeg4, mb->common);
	kavc_dct_book(&dec->picture, 0, KAVC_BITS_RESIDUAL);
	if (unlikely(!kavc_bits_ok(&dec->picture.cursor.bits)))
		return false;
	KAVC_ISA(kavc_h263_reconstruct)(dec, place, mb->common, false);
	return true;
}

static noinline enum kavc_dct_outcome
decode_combined(struct kavc_mpeg4_decoder *mpeg4)
{
	struct kavc_dct_decoder *dec = &mpeg4->h263.base;
	struct kavc_dct_cursor *cursor = &dec->picture.cursor;
	struct kavc_bit_reader *bits = &cursor->bits;
	struct kavc_h263_place place = kavc_h263_place_of(dec, cursor->mb);
	int end = kavc_dct_batch_end(&dec->picture, cursor->mb);
	u32 stop = bits->position + KAVC_BATCH_BITS;
	struct kavc_mpeg4_mb mb = { 0 };

	while (cursor->mb < end && bits->position < stop) {
		if (unlikely(at_packet(mpeg4, bits)))
			return kavc_mpeg4_seek_packet(mpeg4);
		mb.common = kavc_h263_read_type(&mpeg4->h263, bits);
		if (unlikely(mb.common.type == KAVC_H263_STUFFING)) {
			kavc_dct_pass(&dec->picture);
			continue;
		}
		if (!mb.common.skipped) {
			read_pattern(mpeg4, bits, &mb);
			read_quant(mpeg4, bits, &mb);
		}
		read_motion(mpeg4, bits, mb.common, &place);
		if (!finish_mb(mpeg4, &mb, &place))
			return kavc_dct_fault(dec, "a macroblock is malformed");
		kavc_h263_move_on(&place);
	}
	return kavc_dct_progress(&dec->picture);
}

static void read_quant_and_dcs(struct kavc_mpeg4_decoder *mpeg4,
			       struct kavc_bit_reader *bits,
			       struct kavc_mpeg4_mb *mb)
{
	struct kavc_dct_picture *picture = &mpeg4->h263.base.picture;
	int block;

	read_quant(mpeg4, bits, mb);
	kavc_dct_book(picture, 0, KAVC_BITS_MODE);
	for (block = 0;
	     kavc_h263_is_intra(mb->common) && mb->dc_vlc && block < 6; block++)
		mb->dc[block] = read_dc(mpeg4, bits, block);
	kavc_dct_book(picture, 0, KAVC_BITS_RESIDUAL);
}

static void begin_partition(struct kavc_mpeg4_decoder *mpeg4,
			    enum kavc_mpeg4_partition partition)
{
	struct kavc_dct_cursor *cursor = &mpeg4->h263.base.picture.cursor;

	mpeg4->cursor.partition = partition;
	mpeg4->cursor.end_mb = cursor->mb;
	cursor->mb = cursor->first_mb;
}

static noinline enum kavc_dct_outcome
read_first_partition(struct kavc_mpeg4_decoder *mpeg4)
{
	struct kavc_dct_decoder *dec = &mpeg4->h263.base;
	struct kavc_dct_cursor *cursor = &dec->picture.cursor;
	struct kavc_bit_reader *bits = &cursor->bits;
	struct kavc_h263_place place = kavc_h263_place_of(dec, cursor->mb);
	enum kavc_picture_type type = dec->picture.header.type;
	int end = kavc_dct_batch_end(&dec->picture, cursor->mb);
	u32 stop = bits->position + KAVC_BATCH_BITS;

	while (cursor->mb < end && bits->position < stop) {
		struct kavc_mpeg4_mb *mb = kavc_mpeg4_mbs(dec) + cursor->mb;
		struct kavc_h263_mb common;

		/* Part of a marker could be taken for macroblocks. */
		if (bits->position + markers[type].length > bits->end)
			return kavc_dct_fault(dec, "a partition is cut short");
		if (place.behind &&
		    kavc_top_bits(kavc_peek(bits), markers[type].length) ==
			    markers[type].bits) {
			bits->position += markers[type].length;
			kavc_dct_pass(&dec->picture);
			begin_partition(mpeg4, KAVC_MPEG4_SECOND_PARTITION);
			break;
		}
		common = kavc_h263_read_type(&mpeg4->h263, bits);
		if (common.type == KAVC_H263_STUFFING) {
			kavc_dct_pass(&dec->picture);
			continue;
		}
		if (cursor->mb == dec->picture.mb_count)
			return kavc_dct_fault(dec, "a partition is too long");
		mb->common = common;
		if (type == KAVC_PICTURE_I)
			read_quant_and_dcs(mpeg4, bits, mb);
		read_motion(mpeg4, bits, common, &place);
		if (!kavc_bits_ok(bits))
			return kavc_dct_fault(dec, "a macroblock is malformed");
		/* It serves even if the rest is lost. */
		dec->mbs[cursor->mb++].guess = place.motion->vectors[0];
		kavc_h263_move_on(&place);
	}
	return KAVC_BATCH_MORE;
}

static noinline enum kavc_dct_outcome
read_second_partition(struct kavc_mpeg4_decoder *mpeg4)
{
	struct kavc_dct_decoder *dec = &mpeg4->h263.base;
	struct kavc_dct_cursor *cursor = &dec->picture.cursor;
	int end = kavc_min(cursor->mb + KAVC_BATCH_MBS, mpeg4->cursor.end_mb);

	for (; cursor->mb < end; cursor->mb++) {
		struct kavc_mpeg4_mb *mb = kavc_mpeg4_mbs(dec) + cursor->mb;

		if (mb->common.skipped) {
			mb->common.quant = mpeg4->h263.cursor.quant;
			continue;
		}
		read_pattern(mpeg4, &cursor->bits, mb);
		kavc_dct_book(&dec->picture, 0, KAVC_BITS_MODE);
		if (dec->picture.header.type == KAVC_PICTURE_P)
			read_quant_and_dcs(mpeg4, &cursor->bits, mb);
	}
	if (!kavc_bits_ok(&cursor->bits))
		return kavc_dct_fault(dec, "a macroblock is malformed");
	if (cursor->mb == mpeg4->cursor.end_mb)
		begin_partition(mpeg4, KAVC_MPEG4_TEXTURE);
	return KAVC_BATCH_MORE;
}

static noinline enum kavc_dct_outcome
decode_texture(struct kavc_mpeg4_decoder *mpeg4)
{
	struct kavc_dct_decoder *dec = &mpeg4->h263.base;
	struct kavc_dct_cursor *cursor = &dec->picture.cursor;
	struct kavc_h263_place place = kavc_h263_place_of(dec, cursor->mb);
	int end = kavc_min(kavc_dct_batch_end(&dec->picture, cursor->mb),
			   mpeg4->cursor.end_mb);
	u32 stop = cursor->bits.position + KAVC_BATCH_BITS;

	if (cursor->mb == mpeg4->cursor.end_mb)
		return at_packet(mpeg4, &cursor->bits) ?
			       kavc_mpeg4_seek_packet(mpeg4) :
			       kavc_dct_fault(dec,
					      "a video packet is too long");
	while (cursor->mb < end && cursor->bits.position < stop) {
		if (!finish_mb(mpeg4, kavc_mpeg4_mbs(dec) + cursor->mb, &place))
			return kavc_dct_fault(dec, "a macroblock is malformed");
		kavc_h263_move_on(&place);
	}
	return kavc_dct_progress(&dec->picture);
}

/* A VOP that is not coded shows the one before it again. */
static noinline enum kavc_dct_outcome
repeat_picture(struct kavc_mpeg4_decoder *mpeg4)
{
	const struct kavc_h263_mb mb = { .quant = mpeg4->h263.cursor.quant,
					 .skipped = true };
	struct kavc_dct_decoder *dec = &mpeg4->h263.base;
	struct kavc_dct_cursor *cursor = &dec->picture.cursor;
	struct kavc_h263_place place = kavc_h263_place_of(dec, cursor->mb);
	int end = kavc_dct_batch_end(&dec->picture, cursor->mb);

	for (; cursor->mb < end; kavc_h263_move_on(&place)) {
		*place.motion = (struct kavc_h263_motion){ 0 };
		KAVC_ISA(kavc_h263_reconstruct)(dec, &place, mb, false);
	}
	return kavc_dct_progress(&dec->picture);
}

enum kavc_dct_outcome
KAVC_ISA(kavc_mpeg4_decode_batch)(struct kavc_dct_decoder *dec)
{
	struct kavc_mpeg4_decoder *mpeg4 = kavc_mpeg4_of(dec);

	if (!mpeg4->vop.coded)
		return repeat_picture(mpeg4);
	if (dec->picture.cursor.seeking)
		return kavc_mpeg4_seek_packet(mpeg4);
	if (!mpeg4->layer.partitioned)
		return decode_combined(mpeg4);
	if (mpeg4->cursor.partition == KAVC_MPEG4_FIRST_PARTITION)
		return read_first_partition(mpeg4);
	if (mpeg4->cursor.partition == KAVC_MPEG4_SECOND_PARTITION)
		return read_second_partition(mpeg4);
	return decode_texture(mpeg4);
}
