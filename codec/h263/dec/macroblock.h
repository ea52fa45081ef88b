/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The parts of the macroblock and block layers (5.3, 5.4) that MPEG-4 shares. */
#ifndef KAVC_H263_DEC_MACROBLOCK_H
#define KAVC_H263_DEC_MACROBLOCK_H

#include "codec/dct/dec/batch.h"
#include "codec/dct/dec/residual.h"
#include "codec/h263/dec/h263.h"

/* As in an entry of lookup.h. A level of 0 is a fault. */
struct kavc_run_level {
	int run;
	int level;
};

/* How a block's levels are read. */
struct kavc_h263_block_syntax {
	const struct kavc_level_lookup *lookup;
	/* Reads what follows the escape code. A constant in the caller. */
	struct kavc_run_level (*read_escape)(
		struct kavc_h263_decoder *h263, struct kavc_bit_reader *bits,
		const struct kavc_level_lookup *lookup);
	const u8 *scan;
	/* A level is multiplied by @step, and moves @offset away from zero. */
	int step;
	int offset;
};

static __always_inline bool kavc_h263_is_intra(struct kavc_h263_mb mb)
{
	return mb.type == KAVC_H263_INTRA || mb.type == KAVC_H263_INTRA_Q;
}

static __always_inline bool kavc_h263_has_four_vectors(struct kavc_h263_mb mb)
{
	return mb.type == KAVC_H263_INTER4V || mb.type == KAVC_H263_INTER4V_Q;
}

static __always_inline struct kavc_h263_place
kavc_h263_place_of(struct kavc_dct_decoder *dec, int address)
{
	int width = dec->picture.width_mbs;

	return (struct kavc_h263_place){
		.motion = (struct kavc_h263_motion *)dec->work + address,
		.width_mbs = width,
		.x = address % width,
		.y = address / width,
		.behind = address - dec->picture.cursor.first_mb,
	};
}

/* Within the row. */
static __always_inline void kavc_h263_move_on(struct kavc_h263_place *place)
{
	place->motion++;
	place->x++;
	place->behind++;
}

/* COD and MCBPC. The type may be that of stuffing. */
static __always_inline struct kavc_h263_mb kavc_h263_read_type(
	const struct kavc_h263_decoder *h263, struct kavc_bit_reader *bits)
{
	enum kavc_picture_type type = h263->base.picture.header.type;
	struct kavc_h263_mb mb = { .quant = h263->cursor.quant };
	int mcbpc;

	if (type == KAVC_PICTURE_P && kavc_read_flag(bits)) {
		mb.skipped = true;
		return mb;
	}
	mcbpc = kavc_read_code(bits, &h263->mcbpc[type]);
	mb.type = mcbpc >> 2;
	mb.pattern = mcbpc & 3;
	return mb;
}

static __always_inline void
kavc_h263_read_cbpy(const struct kavc_h263_decoder *h263,
		    struct kavc_bit_reader *bits, struct kavc_h263_mb *mb)
{
	int cbpy = kavc_read_code(bits, &h263->cbpy);

	mb->pattern = (mb->pattern & 3) |
		      (kavc_h263_is_intra(*mb) ? cbpy : cbpy ^ 15) << 2;
}

/* Reads DQUANT if the type has one. */
static __always_inline void kavc_h263_read_quant(struct kavc_h263_decoder *h263,
						 struct kavc_bit_reader *bits,
						 struct kavc_h263_mb *mb)
{
	const u32 types = BIT(KAVC_H263_INTER_Q) | BIT(KAVC_H263_INTRA_Q) |
			  BIT(KAVC_H263_INTER4V_Q);
	int *quant = &h263->cursor.quant;

	if (unlikely(types >> mb->type & 1))
		*quant =
			kavc_clip(*quant + kavc_h263_dquant[kavc_read_bits(bits,
									   2)],
				  1, KAVC_H263_MAX_QUANT);
	mb->quant = *quant;
}

static __always_inline int kavc_h263_scale_level(int level, int step,
						 int offset)
{
	int sign = level >> 31;

	return level * step + (offset ^ sign) - sign;
}

/* A whole block at once; in 16 bits, so that the compiler can use vectors. */
static __always_inline void kavc_h263_dequantise(s16 *block, int quant)
{
	s16 step = 2 * quant, offset = kavc_h263_quant_offset(quant);
	s16 limit = -KAVC_MIN_COEFFICIENT >> kavc_log2(step);
	int i;

	for (i = 0; i < KAVC_COEFFICIENTS; i++) {
		s16 level = block[i], sign = level >> 15;
		s16 magnitude = (level ^ sign) - sign;
		s16 value = (magnitude < limit ? magnitude : limit) * step +
			    offset;
		s16 most = KAVC_MAX_COEFFICIENT - sign;

		value = ((value < most ? value : most) ^ sign) - sign;
		block[i] = level ? value : 0;
	}
}

/* From @index in the scan on. An entry that is no code moves on by one. */
static __always_inline void kavc_h263_read_levels(
	struct kavc_h263_decoder *h263, struct kavc_bit_reader *bits,
	const struct kavc_h263_block_syntax syntax, s16 *block, int index)
{
	u64 window = kavc_peek(bits);

	for (;; index++) {
		u32 entry = kavc_find_level(syntax.lookup, window);
		struct kavc_run_level pair = { kavc_entry_run(entry),
					       kavc_entry_level(entry) };
		int value = kavc_h263_scale_level(pair.level, syntax.step,
						  syntax.offset);

		/* The load need not wait for the lookup. */
		window = kavc_peek(bits) << (entry & 63);
		bits->position += kavc_vlc_length(entry);
		if (likely(index + pair.run < KAVC_COEFFICIENTS)) {
			index += pair.run;
			block[syntax.scan[index]] = value;
			continue;
		}
		if (unlikely(pair.run == KAVC_RUN_ESCAPE)) {
			pair = syntax.read_escape(h263, bits, syntax.lookup);
			value = kavc_saturate_coefficient(
				kavc_h263_scale_level(pair.level, syntax.step,
						      syntax.offset));
			window = kavc_peek(bits);
		}
		index += pair.run & ~KAVC_RUN_LAST;
		if (unlikely(index >= KAVC_COEFFICIENTS || !pair.level)) {
			bits->failed = true;
			return;
		}
		block[syntax.scan[index]] = value;
		if (pair.run & KAVC_RUN_LAST)
			return;
	}
}

#endif
