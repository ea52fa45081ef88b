/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What each format's decode_batch() is made of. */
#ifndef KAVC_DCT_DEC_BATCH_H
#define KAVC_DCT_DEC_BATCH_H

#include "codec/dct/dec/observe.h"

/* A batch ends after so many macroblocks, or once it has read so many bits. */
#define KAVC_BATCH_MBS 128
#define KAVC_BATCH_BITS 16384

static inline void kavc_dct_note_fault(struct kavc_dct_picture *picture,
				       const char *what)
{
	if (!picture->fault)
		picture->fault = what;
}

static inline enum kavc_dct_outcome kavc_dct_fault(struct kavc_dct_decoder *dec,
						   const char *what)
{
	dec->why = what;
	return KAVC_BATCH_FAULT;
}

/* The address at which a batch from @mb stops at the latest. */
static inline int kavc_dct_batch_end(const struct kavc_dct_picture *picture,
				     int mb)
{
	return mb + kavc_min(picture->width_mbs - mb % picture->width_mbs,
			     KAVC_BATCH_MBS);
}

/*
 * Moves past the next 16 or more zeros and the 1 after them, which no format
 * has but in a marker. Returns how many zeros there were, or 32 or more if they
 * are many; or 0 if the bits of a batch, or of the unit, hold no marker.
 */
static inline int kavc_dct_find_marker(struct kavc_bit_reader *bits)
{
	u32 stop = min_t(u32, bits->position + KAVC_BATCH_BITS, bits->end);

	while (bits->position < stop) {
		u64 window = kavc_peek(bits);
		int zeros = kavc_leading_zeros(window, 56);

		if (zeros < 16) {
			bits->position += 16 - __builtin_ctz(window >> 48);
		} else if (zeros == 56) {
			bits->position += 24;
		} else {
			bits->position += zeros + 1;
			return zeros;
		}
	}
	return 0;
}

/* What a batch comes to that has found no marker. */
static inline enum kavc_dct_outcome
kavc_dct_sought(const struct kavc_bit_reader *bits)
{
	return bits->position < bits->end ? KAVC_BATCH_MORE :
					    KAVC_BATCH_EXHAUSTED;
}

/*
 * Goes on at @address, once the segment's header is read. Returns false if it
 * cannot be trusted. A jump counts as damage, which needs the unit whole.
 */
static inline bool kavc_dct_begin_segment(struct kavc_dct_picture *picture,
					  int address)
{
	struct kavc_dct_cursor *cursor = &picture->cursor;

	if (!kavc_bits_ok(&cursor->bits) || address >= picture->mb_count)
		return false;
	if (address != cursor->mb) {
		if (!picture->whole)
			return false;
		kavc_dct_note_fault(picture,
				    "macroblocks are missing or out of order");
	}
	cursor->mb = address;
	cursor->first_mb = address;
	cursor->seeking = false;
	return true;
}

/* Moves on from a macroblock that is finished. */
static __always_inline void kavc_dct_record(struct kavc_dct_decoder *dec,
					    enum kavc_dct_mb_kind kind,
					    int quant, struct kavc_vector guess)
{
	struct kavc_dct_cursor *cursor = &dec->picture.cursor;

	if (kavc_is_observed(&dec->picture.ledger))
		kavc_dct_see_mb(&dec->picture, kind, quant);
	dec->mbs[cursor->mb++] = (struct kavc_dct_mb){ guess, kind, quant };
	cursor->allowance--;
}

/* What a batch comes to that has met no fault. */
static inline enum kavc_dct_outcome
kavc_dct_progress(const struct kavc_dct_picture *picture)
{
	return picture->cursor.mb == picture->mb_count ? KAVC_BATCH_COMPLETE :
							 KAVC_BATCH_MORE;
}

#endif
