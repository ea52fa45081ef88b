/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The macroblock layer of H.263 (5.3, 5.4), most of which is MPEG-4's too. */
#ifndef KAVC_H263_ENC_MACROBLOCK_H
#define KAVC_H263_ENC_MACROBLOCK_H

#include "codec/dct/enc/encoder.h"
#include "codec/h263/common/motion.h"
#include "codec/h263/common/tables.h"

/* The reach of vectors in H.263, and in MPEG-4 with an f_code of 1. */
#define KAVC_H263_REACH 32

/* How the state of either format begins. */
struct kavc_h263_encoder {
	struct kavc_dct_encoder dct;
	/* The motion in the picture's records, as the shared rules take it. */
	struct kavc_h263_motion *motion;
};

static __always_inline struct kavc_h263_encoder *
kavc_h263_encoder_of(const struct kavc_dct_row *row)
{
	return container_of(row->picture, struct kavc_h263_encoder,
			    dct.picture);
}

/* A picture has no GOB or packet headers. */
static __always_inline struct kavc_h263_place
kavc_h263_place_in(const struct kavc_dct_row *row, int x)
{
	int width = row->picture->width_mbs, address = row->y * width + x;

	return (struct kavc_h263_place){
		.motion = kavc_h263_encoder_of(row)->motion + address,
		.width_mbs = width,
		.x = x,
		.y = row->y,
		.behind = address,
	};
}

KAVC_DECLARE_ISA(void, kavc_h263_code_mbs, struct kavc_dct_coder *coder,
		 int first, int end);

static inline void kavc_h263_code_batch(struct kavc_dct_coder *coder, int first,
					int end)
{
	kavc_dispatch(coder->row.picture->cpu, kavc_h263_code_mbs, coder, first,
		      end);
}

#define KAVC_H263_PARTITIONS (KAVC_PARTITION_16X16 | KAVC_PARTITION_8X8)

static inline int kavc_h263_check_partitions(
	const struct kavc_encoder_params *params, struct kavc_error *error)
{
	if (params->partitions & KAVC_H263_PARTITIONS)
		return 0;
	return kavc_fail(
		error, -EINVAL,
		"partition mask %u has neither 16x16 nor 8x8, the only sizes in %s",
		params->partitions, kavc_codec_name(params->codec));
}

static inline void kavc_h263_resolve(struct kavc_encoder_params *params)
{
	kavc_dct_encoder_resolve(params);
	params->partitions &= KAVC_H263_PARTITIONS;
	params->bframes = 0;
}

/* COD and MCBPC, for a macroblock that is not skipped. */
static __always_inline void kavc_h263_put_mcbpc(struct kavc_bit_writer *writer,
						enum kavc_picture_type picture,
						enum kavc_h263_mb_type type,
						int pattern)
{
	bool p = picture == KAVC_PICTURE_P;
	struct kavc_code code =
		(p ? kavc_h263_inter_mcbpc :
		     kavc_h263_intra_mcbpc)[4 * type + (pattern & 3)];

	kavc_put_bits(writer, code.length + p, code.bits);
}

/*
 * The levels in @mask, from position @start on. They lie in coding order, or
 * else at the places of a @scan. @mpeg4 is a constant in the caller.
 */
static __always_inline void kavc_h263_put_levels(
	struct kavc_bit_writer *writer, const struct kavc_dct_codes *codes,
	const s16 *levels, const u8 *scan, u64 mask, int start, bool mpeg4)
{
	while (mask) {
		int i = __builtin_ctzll(mask), run = i - start;
		int level = levels[scan ? scan[i] : i];
		u32 entry, bits;

		mask &= mask - 1;
		start = i + 1;
		entry = kavc_dct_entry(codes, !mask, run, kavc_abs(level));
		bits = entry >> 8 | (level < 0);
		if (unlikely(!(entry >> 8))) {
			bits = codes->escape.bits;
			if (mpeg4)
				bits = bits << 2 | 3;
			bits = bits << 7 | !mask << 6 | run;
			bits = mpeg4 ? bits << 14 | 0x2001 |
					       (level & 0xfff) << 1 :
				       bits << 8 | (u8)level;
		}
		kavc_put_bits(writer, (u8)entry, bits);
	}
}

/* All of a macroblock that is not intra. */
static __always_inline void kavc_h263_put_inter_mb(
	struct kavc_bit_writer *writer, const struct kavc_dct_rules *rules,
	const struct kavc_dct_enc_mb *mb, const struct kavc_dct_levels *levels,
	bool mpeg4)
{
	bool four = mb->flags & KAVC_DCT_FOUR_VECTORS;
	int block;

	if (mb->flags & KAVC_DCT_SKIPPED) {
		kavc_put_flag(writer, true);
		return;
	}
	kavc_h263_put_mcbpc(writer, KAVC_PICTURE_P,
			    four ? KAVC_H263_INTER4V : KAVC_H263_INTER,
			    mb->pattern);
	kavc_put_code(writer, kavc_h263_cbpy[mb->pattern >> 2 ^ 15]);
	for (block = 0; block < (four ? 4 : 1); block++)
		kavc_put_vector(writer, rules, mb->vector[block],
				levels->predicted[block]);
	for (block = 0; mb->pattern && block < KAVC_DCT_ENC_BLOCKS; block++)
		kavc_h263_put_levels(writer, rules->codes[0],
				     levels->ordered[block], NULL,
				     levels->masks[block], 0, mpeg4);
}

#endif
