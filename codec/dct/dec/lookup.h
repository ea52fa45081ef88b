/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The codes that the video formats read alike: coefficients, vectors, DC and colour. */
#ifndef KAVC_DCT_DEC_LOOKUP_H
#define KAVC_DCT_DEC_LOOKUP_H

#include "codec/dct/common/motion.h"
#include "codec/dct/common/run_level.h"
#include "codec/include/picture.h"

#define KAVC_LEVEL_ROOT_BITS 10
/* MPEG-4's reversible codes need the most. */
#define KAVC_LEVEL_ENTRIES KAVC_VLC_SIZE(KAVC_LEVEL_ROOT_BITS, 16, 36)

/* An entry's value is a signed level above a byte: the run, and these. */
#define KAVC_RUN_LAST 0x40
#define KAVC_RUN_ESCAPE 0x80

/* An end of block is a last with a level of 0. */
struct kavc_level_lookup {
	u32 entries[KAVC_LEVEL_ENTRIES];
};

/* Short tables of codes that stand for their index, or for a signed one. */
#define KAVC_SMALL_ROOT_BITS 8
#define KAVC_LONGEST_SMALL_CODE 13

struct kavc_small_lookup {
	u32 entries[KAVC_VLC_SIZE(KAVC_SMALL_ROOT_BITS, KAVC_LONGEST_SMALL_CODE,
				  10)];
};

/* These fail only if a table has changed, which its test then shows. */
bool kavc_build_level_lookup(struct kavc_level_lookup *lookup,
			     const struct kavc_run_level_table *table);
bool kavc_build_small_lookup(struct kavc_small_lookup *lookup,
			     const struct kavc_code *codes, int count);
/* For the first @count of kavc_motion_codes. */
bool kavc_build_motion_lookup(struct kavc_small_lookup *lookup, int count);

static __always_inline u32
kavc_find_level(const struct kavc_level_lookup *lookup, u64 window)
{
	return kavc_vlc_find(lookup->entries, KAVC_LEVEL_ROOT_BITS, window);
}

static __always_inline int kavc_entry_run(u32 entry)
{
	return (u8)(entry >> 8);
}

static __always_inline int kavc_entry_level(u32 entry)
{
	return (s32)entry >> 16;
}

static __always_inline int kavc_read_code(
	struct kavc_bit_reader *bits, const struct kavc_small_lookup *lookup)
{
	return kavc_read_vlc(bits, lookup->entries, KAVC_SMALL_ROOT_BITS);
}

static __always_inline int kavc_read_signed(struct kavc_bit_reader *bits,
					    int count)
{
	int value = (s64)kavc_peek(bits) >> (64 - count);

	bits->position += count;
	return value;
}

/* A marker bit is 1. */
static __always_inline void kavc_read_marker(struct kavc_bit_reader *bits)
{
	bits->failed |= !kavc_read_flag(bits);
}

static inline void kavc_read_colour(struct kavc_bit_reader *bits,
				    struct kavc_colour *colour)
{
	colour->primaries = kavc_read_bits(bits, 8);
	colour->transfer = kavc_read_bits(bits, 8);
	colour->matrix = kavc_read_bits(bits, 8);
}

/* @r_size is f_code - 1, from 0 to 14. */
static __always_inline int
kavc_read_vector_difference(struct kavc_bit_reader *bits,
			    const struct kavc_small_lookup *lookup, int r_size)
{
	u64 window = kavc_peek(bits);
	u32 entry = kavc_vlc_find(lookup->entries, KAVC_SMALL_ROOT_BITS,
				  window);
	int code = kavc_vlc_value(entry), sign = code >> 31;
	int extra = code ? r_size : 0;
	int magnitude = ((code ^ sign) - sign - 1) * (1 << extra) + 1 +
			kavc_top_bits(window << kavc_vlc_length(entry), extra);

	bits->position += kavc_vlc_length(entry) + extra;
	bits->failed |= !entry;
	return (magnitude ^ sign) - sign;
}

/* A difference of @size bits, up to 12, which is negative if the first is 0. */
static __always_inline int kavc_read_dc_difference(struct kavc_bit_reader *bits,
						   int size)
{
	int value = kavc_read_bits(bits, size);

	return 2 * value >> size ? value : value + 1 - (1 << size);
}

#endif
