// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Groups of blocks and their macroblocks (5.2 to 5.4, 6). */
#include "codec/h263/dec/macroblock.h"

#define GBSC_ZEROS 16
/* Before a macroblock that is read ahead; it keeps the batch short. */
#define MAX_STUFFING 2048
/* The bits of a reversible vector code, beyond which no picture reaches. */
#define MAX_REVERSIBLE_BITS 14

static noinline void predict_overlapped(struct kavc_compensation *mc,
					const struct kavc_planes *from,
					const struct kavc_h263_place *place)
{
	kavc_h263_predict_overlapped(mc, from, place);
}

static void see_motion(struct kavc_seen_mb *seen, struct kavc_h263_mb mb,
		       const struct kavc_vector *vectors)
{
	int block;

	for (block = 0; block < 4; block++) {
		kavc_dct_see_vector(seen, 0, block, vectors[block]);
		if (kavc_h263_has_four_vectors(mb))
			seen->size[block] = KAVC_8X8;
	}
}

void KAVC_ISA(kavc_h263_reconstruct)(struct kavc_dct_decoder *dec,
				     const struct kavc_h263_place *place,
				     struct kavc_h263_mb mb, bool overlapped)
{
	const struct kavc_dct_reference *ref =
		&dec->picture.refs[0][KAVC_WHOLE_FRAME];
	const struct kavc_vector *vectors = place->motion->vectors;

	kavc_aim(&dec->mc, &dec->picture.planes, 16 * place->x, 16 * place->y);
	if (kavc_h263_is_intra(mb)) {
		KAVC_ISA(kavc_dct_put_blocks)(dec, false);
		kavc_dct_record(dec, KAVC_MB_INTRA, mb.quant, vectors[0]);
		return;
	}
	if (overlapped)
		predict_overlapped(&dec->mc, &ref->planes, place);
	else if (kavc_h263_has_four_vectors(mb))
		kavc_h263_predict_four(&dec->mc, &ref->planes, vectors);
	else
		kavc_h263_predict_one(&dec->mc, &ref->planes, vectors[0]);
	if (mb.pattern)
		KAVC_ISA(kavc_dct_add_blocks)(dec, mb.pattern, false);
	dec->picture.tainted |= ref->damaged;
	kavc_dct_record(dec, mb.skipped ? KAVC_MB_SKIPPED : KAVC_MB_INTER,
			mb.quant, vectors[0]);
	if (kavc_is_observed(&dec->picture.ledger))
		see_motion(kavc_dct_last_seen(&dec->picture), mb, vectors);
}

/* Table D.3: each bit of the magnitude but its first, and then of the sign. */
static int read_reversible_difference(struct kavc_bit_reader *bits)
{
	int code = 1;

	if (kavc_read_flag(bits))
		return 0;
	do
		code = 2 * code + kavc_read_flag(bits);
	while (kavc_read_flag(bits) && !(code >> MAX_REVERSIBLE_BITS));
	bits->failed |= code >> MAX_REVERSIBLE_BITS;
	return code & 1 ? -(code >> 1) : code >> 1;
}

static noinline struct kavc_vector read_reversible_vector(
	struct kavc_bit_reader *bits, struct kavc_vector predicted)
{
	int x = read_reversible_difference(bits);
	int y = read_reversible_difference(bits);

	/* So that no start code is emulated. */
	bits->position += x == 1 && y == 1;
	return (struct kavc_vector){ predicted.x + x, predicted.y + y };
}

/* Of the two values that a code stands for, that within reach (6.1.1, D.2). */
static __always_inline int read_component(const struct kavc_h263_decoder *h263,
					  struct kavc_bit_reader *bits,
					  int predicted)
{
	int value = predicted + kavc_read_code(bits, &h263->mvd);

	if (likely(h263->options.vectors == KAVC_H263_RESTRICTED))
		return kavc_wrap_vector(value, 6);
	if (kavc_abs(value) > 63)
		value += value < 0 ? 64 : -64;
	return value;
}

static __always_inline struct kavc_vector
read_vector(const struct kavc_h263_decoder *h263, struct kavc_bit_reader *bits,
	    struct kavc_vector vector)
{
	if (unlikely(h263->options.vectors == KAVC_H263_REVERSIBLE))
		return read_reversible_vector(bits, vector);
	vector.x = read_component(h263, bits, vector.x);
	vector.y = read_component(h263, bits, vector.y);
	return vector;
}

/* All before the blocks, @ahead of the cursor. The motion is set even after a fault. */
static __always_inline struct kavc_h263_mb
read_mb(struct kavc_h263_decoder *h263, struct kavc_bit_reader *bits,
	const struct kavc_h263_place *place, int ahead)
{
	struct kavc_dct_picture *picture = &h263->base.picture;
	struct kavc_h263_mb mb = kavc_h263_read_type(h263, bits);
	struct kavc_vector vector = { 0 };
	int block;

	if (mb.skipped) {
		kavc_dct_book(picture, ahead, KAVC_BITS_MODE);
	} else if (mb.type == KAVC_H263_STUFFING) {
		kavc_dct_pass(picture);
	} else {
		kavc_h263_read_cbpy(h263, bits, &mb);
		kavc_h263_read_quant(h263, bits, &mb);
		kavc_dct_book(picture, ahead, KAVC_BITS_MODE);
		if (kavc_h263_has_four_vectors(mb)) {
			for (block = 0; block < 4; block++)
				place->motion->vectors[block] = read_vector(
					h263, bits,
					kavc_h263_predict_vector(place, block));
			place->motion->intra = false;
			kavc_dct_book(picture, ahead, KAVC_BITS_MOTION);
			if (kavc_bits_ok(bits))
				return mb;
		} else if (!kavc_h263_is_intra(mb)) {
			vector =
				read_vector(h263, bits,
					    kavc_h263_predict_vector(place, 0));
			kavc_dct_book(picture, ahead, KAVC_BITS_MOTION);
		}
	}
	if (unlikely(!kavc_bits_ok(bits))) {
		vector = (struct kavc_vector){ 0 };
		mb.type = KAVC_H263_INTER;
	}
	kavc_h263_set_motion(place->motion, vector, kavc_h263_is_intra(mb));
	return mb;
}

static noinline void read_ahead(struct kavc_h263_decoder *h263,
				struct kavc_h263_place place)
{
	struct kavc_bit_reader *bits = &h263->base.picture.cursor.bits;
	struct kavc_h263_cursor *cursor = &h263->cursor;
	int stuffing = 0;

	kavc_h263_move_on(&place);
	do
		cursor->next = read_mb(h263, bits, &place, 1);
	while (cursor->next.type == KAVC_H263_STUFFING &&
	       ++stuffing < MAX_STUFFING);
	bits->failed |= stuffing == MAX_STUFFING;
	cursor->has_next = true;
}

static __always_inline struct kavc_run_level
read_escape(struct kavc_h263_decoder *h263, struct kavc_bit_reader *bits,
	    const struct kavc_level_lookup *lookup)
{
	u32 code = kavc_read_bits(bits, 1 + 6 + 8);

	/* The level -128 is forbidden, as 0 is. */
	return (struct kavc_run_level){ code >> 8, code & 0x7f ? (s8)code : 0 };
}

static noinline void read_blocks(struct kavc_h263_decoder *h263,
				 struct kavc_h263_mb mb)
{
	const struct kavc_h263_block_syntax syntax = {
		.lookup = &h263->tcoef,
		.read_escape = read_escape,
		.scan = kavc_dct_scans[KAVC_SCAN_ZIGZAG],
		.step = 2 * mb.quant,
		.offset = kavc_h263_quant_offset(mb.quant),
	};
	struct kavc_bit_reader bits = h263->base.picture.cursor.bits;
	bool intra = kavc_h263_is_intra(mb);
	u32 left = intra ? 63 : mb.pattern;

	while (left) {
		int block = kavc_next_block(&left);
		s16 *levels = h263->base.blocks[block];

		if (intra) {
			int dc = kavc_read_bits(&bits, 8);

			bits.failed |= !dc;
			levels[0] = 8 *
				    (dc == KAVC_H263_INTRADC_128 ? 128 : dc);
			if (!(mb.pattern & (KAVC_FIRST_BLOCK >> block)))
				continue;
		}
		kavc_h263_read_levels(h263, &bits, syntax, levels, intra);
	}
	h263->base.picture.cursor.bits = bits;
	kavc_dct_book(&h263->base.picture, 0, KAVC_BITS_RESIDUAL);
}

/* Reads a GOB header, which may come after stuffing, or else looks further. */
static noinline enum kavc_dct_outcome seek_gob(struct kavc_h263_decoder *h263)
{
	struct kavc_dct_decoder *dec = &h263->base;
	struct kavc_dct_cursor *cursor = &dec->picture.cursor;
	int rows = kavc_h263_gob_rows(dec->stream.current->format.height);
	int number;

	cursor->seeking = true;
	if (!kavc_dct_find_marker(&cursor->bits))
		return kavc_dct_sought(&cursor->bits);
	cursor->resume = cursor->bits.position;
	number = kavc_read_bits(&cursor->bits, 5);
	cursor->bits.position += 2; /* GFID */
	h263->cursor = (struct kavc_h263_cursor){
		.quant = kavc_read_bits(&cursor->bits, 5)
	};
	kavc_dct_pass(&dec->picture);
	if (!number || !h263->cursor.quant ||
	    !kavc_dct_begin_segment(&dec->picture,
				    number * rows * dec->picture.width_mbs))
		return kavc_dct_fault(
			dec,
			"a picture is cut short, or a GOB header is malformed");
	return KAVC_BATCH_MORE;
}

enum kavc_dct_outcome
KAVC_ISA(kavc_h263_decode_batch)(struct kavc_dct_decoder *dec)
{
	struct kavc_h263_decoder *h263 = kavc_h263_of(dec);
	struct kavc_dct_cursor *cursor = &dec->picture.cursor;
	struct kavc_bit_reader *bits = &cursor->bits;
	struct kavc_h263_place place = kavc_h263_place_of(dec, cursor->mb);
	int end = kavc_dct_batch_end(&dec->picture, cursor->mb);
	u32 stop = bits->position + KAVC_BATCH_BITS;
	bool overlapped = h263->options.overlapped &&
			  dec->picture.header.type == KAVC_PICTURE_P;

	if (cursor->seeking || (!place.x && place.behind &&
				!kavc_top_bits(kavc_peek(bits), GBSC_ZEROS)))
		return seek_gob(h263);
	while (cursor->mb < end && bits->position < stop) {
		struct kavc_h263_mb mb = h263->cursor.has_next ?
						 h263->cursor.next :
						 read_mb(h263, bits, &place, 0);

		if (unlikely(mb.type == KAVC_H263_STUFFING)) {
			/* A GOB header may follow. */
			if (!place.x)
				break;
			continue;
		}
		if (mb.pattern || kavc_h263_is_intra(mb))
			read_blocks(h263, mb);
		h263->cursor.has_next = false;
		if (overlapped && place.x + 1 < place.width_mbs &&
		    kavc_bits_ok(bits))
			read_ahead(h263, place);
		if (unlikely(!kavc_bits_ok(bits)))
			return kavc_dct_fault(dec, "a macroblock is malformed");
		KAVC_ISA(kavc_h263_reconstruct)(dec, &place, mb, overlapped);
		kavc_h263_move_on(&place);
	}
	return kavc_dct_progress(&dec->picture);
}
