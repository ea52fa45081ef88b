/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The codes that the three formats write alike: runs, levels, DCs and vectors. */
#ifndef KAVC_DCT_ENC_CODES_H
#define KAVC_DCT_ENC_CODES_H

#include "codec/core/bit_writer.h"
#include "codec/dct/common/motion.h"
#include "codec/dct/common/run_level.h"
#include "codec/include/picture.h"

/* From this magnitude on, every level takes the escape of fixed length. */
#define KAVC_DCT_ESCAPED_LEVEL 63

/*
 * By whether a level is the last, its magnitude and its run. An entry has the
 * length in its low byte, and above that the code with a sign of 0. For the
 * escape of fixed length it has the length alone.
 */
struct kavc_dct_codes {
	u32 entries[2][KAVC_DCT_ESCAPED_LEVEL + 1][KAVC_COEFFICIENTS];
	struct kavc_code escape;
	struct kavc_code end_of_block;
};

/* If @table has an end of block, its length counts to each last level's. */
void kavc_dct_build_codes(struct kavc_dct_codes *codes,
			  const struct kavc_run_level_table *table,
			  int escape_bits);

static __always_inline u32 kavc_dct_entry(const struct kavc_dct_codes *codes,
					  bool last, int run, int magnitude)
{
	return codes->entries[last][kavc_min(magnitude, KAVC_DCT_ESCAPED_LEVEL)]
			     [run];
}

static __always_inline int kavc_dct_level_bits(
	const struct kavc_dct_codes *codes, bool last, int run, int magnitude)
{
	return (u8)kavc_dct_entry(codes, last, run, magnitude);
}

static __always_inline void kavc_put_code(struct kavc_bit_writer *writer,
					  struct kavc_code code)
{
	kavc_put_bits(writer, code.length, code.bits);
}

static inline void kavc_put_start_code(struct kavc_bit_writer *writer, u8 code)
{
	kavc_put_bits(writer, 32, 0x100 | code);
}

static inline bool kavc_colour_is_described(const struct kavc_colour *colour)
{
	return colour->primaries != KAVC_COLOUR_UNSPECIFIED ||
	       colour->transfer != KAVC_COLOUR_UNSPECIFIED ||
	       colour->matrix != KAVC_COLOUR_UNSPECIFIED;
}

/* colour_description, and what it announces. A code of 0 is forbidden. */
static inline void kavc_put_colour(struct kavc_bit_writer *writer,
				   const struct kavc_colour *colour)
{
	kavc_put_flag(writer, kavc_colour_is_described(colour));
	if (!kavc_colour_is_described(colour))
		return;
	kavc_put_bits(writer, 8, colour->primaries ?: KAVC_COLOUR_UNSPECIFIED);
	kavc_put_bits(writer, 8, colour->transfer ?: KAVC_COLOUR_UNSPECIFIED);
	kavc_put_bits(writer, 8, colour->matrix ?: KAVC_COLOUR_UNSPECIFIED);
}

/* A DC's difference, after the code for its size. */
static __always_inline void
kavc_put_dc_difference(struct kavc_bit_writer *writer,
		       const struct kavc_code *sizes, int difference)
{
	int size = kavc_log2(2 * kavc_abs(difference) + 1);
	u32 bits = (difference - (difference < 0)) & ((1 << size) - 1);

	kavc_put_bits(writer, sizes[size].length + size,
		      (u32)sizes[size].bits << size | bits);
}

/*
 * One component's difference, for vectors from -@reach to below @reach, with
 * f_code - 1 as @shift.
 */
static __always_inline void kavc_put_component(struct kavc_bit_writer *writer,
					       int difference, int reach,
					       int shift)
{
	int wrapped = kavc_wrap_vector(difference, kavc_log2(reach) + 1);
	int size = kavc_abs(wrapped) - 1;
	struct kavc_code code = kavc_motion_codes[(size >> shift) + 1];

	if (!wrapped)
		kavc_put_code(writer, code);
	else
		kavc_put_bits(writer, code.length + 1 + shift,
			      (2 * code.bits + (wrapped < 0)) << shift |
				      (size & ((1 << shift) - 1)));
}

#endif
