// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Slices and their macroblocks (6.2.4, 6.2.5). */
#include "codec/dct/dec/batch.h"
#include "codec/mpeg2/dec/blocks_tmpl.c"
#include "codec/mpeg2/dec/motion_tmpl.c"

#define START_CODE_ZEROS 23
#define DIRECTIONS (KAVC_MPEG2_FORWARD | KAVC_MPEG2_BACKWARD)
/* The bytes of extra_information_slice, which is reserved, that are put up with. */
#define MAX_EXTRA_BYTES 1024

static __always_inline void reset_dc(struct kavc_mpeg2_decoder *mpeg2)
{
	int *dc = mpeg2->cursor.dc_predictors;

	dc[0] = 128 << mpeg2->coding.intra_dc_precision;
	dc[1] = dc[0];
	dc[2] = dc[0];
}

static __always_inline void reset_vectors(struct kavc_mpeg2_decoder *mpeg2)
{
	kavc_fill(mpeg2->cursor.predictors, 0,
		  sizeof(mpeg2->cursor.predictors));
}

/* It fails beyond @limit, since a slice stays within its row. */
static __always_inline int
read_increment(const struct kavc_mpeg2_decoder *mpeg2,
	       struct kavc_bit_reader *bits, int limit)
{
	int sum = 0, code;

	do {
		code = kavc_read_code(bits, &mpeg2->increments);
		sum += code ?: KAVC_MPEG2_INCREMENTS - 1;
	} while (unlikely(!code) && sum < limit);
	bits->failed |= !code || sum > limit;
	return sum;
}

/* Reads the next slice's header and first address, or else looks further. */
static noinline enum kavc_dct_outcome
seek_slice(struct kavc_mpeg2_decoder *mpeg2)
{
	struct kavc_dct_picture *picture = &mpeg2->base.picture;
	struct kavc_bit_reader *bits = &picture->cursor.bits;
	int zeros = kavc_dct_find_marker(bits), extra = 0, row, column;

	picture->cursor.seeking = true;
	if (zeros < START_CODE_ZEROS || bits->position % 8)
		return kavc_dct_sought(bits);
	picture->cursor.resume = bits->position;
	row = kavc_read_bits(bits, 8) - 1;
	bits->failed |= row < 0 || row >= KAVC_MPEG2_LAST_SLICE;
	if (mpeg2->sequence.format.height > KAVC_MPEG2_TALL)
		row += kavc_read_bits(bits, 3) << 7;
	mpeg2->cursor = (struct kavc_mpeg2_cursor){
		.quantiser_scale_code = kavc_read_bits(bits, 5),
		.announced = 1,
		.in_slice = true,
	};
	reset_dc(mpeg2);
	/* intra_slice_flag and what follows it have the form of such a byte. */
	while (kavc_read_flag(bits) && ++extra < MAX_EXTRA_BYTES)
		bits->position += 8;
	kavc_dct_pass(picture);
	column = read_increment(mpeg2, bits, picture->width_mbs) - 1;
	if (!mpeg2->cursor.quantiser_scale_code ||
	    !kavc_dct_begin_segment(picture, row * picture->width_mbs + column))
		return kavc_dct_fault(
			&mpeg2->base,
			"a picture is cut short, or a slice header is malformed");
	return KAVC_BATCH_MORE;
}

/* The rest of macroblock_modes. Returns dct_type. */
static __always_inline bool read_modes(struct kavc_mpeg2_decoder *mpeg2,
				       struct motion *motion, int type)
{
	struct kavc_dct_picture *picture = &mpeg2->base.picture;
	struct kavc_bit_reader *bits = &picture->cursor.bits;
	bool frame = picture->header.structure == KAVC_WHOLE_FRAME;

	motion->shape = WHOLE;
	motion->directions = type & DIRECTIONS;
	if (frame && mpeg2->coding.frame_pred_frame_dct)
		return false;
	if (motion->directions) {
		int code = kavc_read_bits(bits, 2);

		if (code == DUAL_PRIME)
			motion->shape = DUAL;
		else if (code != (frame ? FRAME_BASED : FIELD_BASED))
			motion->shape = frame ? FIELDS : HALVES;
		bits->failed |= !code ||
				(code == DUAL_PRIME &&
				 picture->header.type != KAVC_PICTURE_P);
	}
	return frame && type & (KAVC_MPEG2_INTRA | KAVC_MPEG2_PATTERN) &&
	       kavc_read_flag(bits);
}

/* A field's vector stands for half of the macroblock, as that of 16x8 does. */
static void see_motion(const struct kavc_dct_picture *picture,
		       const struct motion *motion)
{
	struct kavc_seen_mb *seen = kavc_dct_last_seen(picture);
	bool split = motion->shape == FIELDS || motion->shape == HALVES;
	int list, quadrant;

	seen->field = motion->shape != WHOLE &&
		      picture->header.structure == KAVC_WHOLE_FRAME;
	memset(seen->size, split ? KAVC_16X8 : KAVC_16X16, sizeof(seen->size));
	for (list = 0; list < 2; list++) {
		if (!(motion->directions &
		      (list ? KAVC_MPEG2_BACKWARD : KAVC_MPEG2_FORWARD)))
			continue;
		for (quadrant = 0; quadrant < 4; quadrant++)
			kavc_dct_see_vector(seen, list, quadrant,
					    motion->vectors[list]
							   [split &&
							    quadrant >= 2]);
	}
}

static __always_inline void record(struct kavc_mpeg2_decoder *mpeg2,
				   const struct motion *motion,
				   enum kavc_dct_mb_kind kind)
{
	kavc_dct_record(&mpeg2->base, kind, mpeg2->cursor.quantiser_scale_code,
			mpeg2->cursor.predictors[0][0]);
	if (kavc_is_observed(&mpeg2->base.picture.ledger) &&
	    kind != KAVC_MB_INTRA)
		see_motion(&mpeg2->base.picture, motion);
}

static noinline bool decode_intra(struct kavc_mpeg2_decoder *mpeg2,
				  struct motion *motion, bool field_dct)
{
	struct kavc_bit_reader *bits = &mpeg2->base.picture.cursor.bits;

	if (mpeg2->coding.concealment_motion_vectors) {
		read_vectors(mpeg2, motion, 0);
		kavc_read_marker(bits);
		kavc_dct_book(&mpeg2->base.picture, 0, KAVC_BITS_MOTION);
	} else {
		reset_vectors(mpeg2);
	}
	read_intra_blocks(mpeg2);
	kavc_dct_book(&mpeg2->base.picture, 0, KAVC_BITS_RESIDUAL);
	if (unlikely(!kavc_bits_ok(bits)))
		return false;
	KAVC_ISA(kavc_dct_put_blocks)(&mpeg2->base, field_dct);
	record(mpeg2, motion, KAVC_MB_INTRA);
	return true;
}

static __always_inline bool decode_mb(struct kavc_mpeg2_decoder *mpeg2,
				      struct motion *motion)
{
	struct kavc_dct_decoder *dec = &mpeg2->base;
	struct kavc_bit_reader *bits = &dec->picture.cursor.bits;
	int type = kavc_read_code(bits,
				  &mpeg2->mb_types[dec->picture.header.type]);
	bool field_dct = read_modes(mpeg2, motion, type);
	u32 pattern = 0;

	mpeg2->cursor.type = type;
	if (type & KAVC_MPEG2_QUANT) {
		mpeg2->cursor.quantiser_scale_code = kavc_read_bits(bits, 5);
		bits->failed |= !mpeg2->cursor.quantiser_scale_code;
	}
	kavc_dct_book(&dec->picture, 0, KAVC_BITS_MODE);
	if (type & KAVC_MPEG2_INTRA)
		return decode_intra(mpeg2, motion, field_dct);

	reset_dc(mpeg2);
	if (type & KAVC_MPEG2_FORWARD)
		read_vectors(mpeg2, motion, 0);
	if (type & KAVC_MPEG2_BACKWARD)
		read_vectors(mpeg2, motion, 1);
	kavc_dct_book(&dec->picture, 0, KAVC_BITS_MOTION);
	if (!motion->directions) {
		reset_vectors(mpeg2);
		imply_motion(mpeg2, motion, KAVC_MPEG2_FORWARD);
	}
	if (type & KAVC_MPEG2_PATTERN) {
		pattern = kavc_read_code(bits, &mpeg2->patterns);
		kavc_dct_book(&dec->picture, 0, KAVC_BITS_MODE);
		read_inter_blocks(mpeg2, pattern);
		kavc_dct_book(&dec->picture, 0, KAVC_BITS_RESIDUAL);
	}
	if (unlikely(!kavc_bits_ok(bits)))
		return false;
	predict(mpeg2, motion);
	if (pattern)
		KAVC_ISA(kavc_dct_add_blocks)(dec, pattern, field_dct);
	record(mpeg2, motion, KAVC_MB_INTER);
	return true;
}

/* 7.6.6. */
static __always_inline bool skip_mb(struct kavc_mpeg2_decoder *mpeg2,
				    struct motion *motion)
{
	int directions = mpeg2->cursor.type & DIRECTIONS;

	if (mpeg2->base.picture.header.type == KAVC_PICTURE_P) {
		directions = KAVC_MPEG2_FORWARD;
		reset_vectors(mpeg2);
	}
	if (unlikely(!directions))
		return false;
	reset_dc(mpeg2);
	imply_motion(mpeg2, motion, directions);
	predict_part(&mpeg2->base, motion, 0, 16);
	record(mpeg2, motion, KAVC_MB_SKIPPED);
	return true;
}

enum kavc_dct_outcome
KAVC_ISA(kavc_mpeg2_decode_batch)(struct kavc_dct_decoder *dec)
{
	struct kavc_mpeg2_decoder *mpeg2 = kavc_mpeg2_of(dec);
	struct kavc_dct_picture *picture = &dec->picture;
	struct kavc_dct_cursor *cursor = &picture->cursor;
	struct kavc_bit_reader *bits = &cursor->bits;
	int end = kavc_dct_batch_end(picture, cursor->mb);
	int x = cursor->mb % picture->width_mbs,
	    y = cursor->mb / picture->width_mbs;
	u32 stop = bits->position + KAVC_BATCH_BITS;
	struct motion motion = { 0 };

	if (cursor->seeking || !mpeg2->cursor.in_slice)
		return seek_slice(mpeg2);
	for (; cursor->mb < end && bits->position < stop; x++) {
		if (!mpeg2->cursor.announced) {
			if (!kavc_top_bits(kavc_peek(bits), START_CODE_ZEROS))
				return seek_slice(mpeg2);
			mpeg2->cursor.announced =
				read_increment(mpeg2, bits,
					       picture->width_mbs - x);
			if (unlikely(!kavc_bits_ok(bits) || !x))
				return kavc_dct_fault(dec,
						      "a slice is too long");
		}
		kavc_aim(&dec->mc, &picture->planes, 16 * x, 16 * y);
		if (unlikely(!(--mpeg2->cursor.announced ?
				       skip_mb(mpeg2, &motion) :
				       decode_mb(mpeg2, &motion))))
			return kavc_dct_fault(dec, "a macroblock is malformed");
	}
	return kavc_dct_progress(picture);
}
