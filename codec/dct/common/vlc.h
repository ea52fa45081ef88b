/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Variable-length codes, looked up in two steps: a root table by the first few
 * bits, and for longer codes a leaf table by the rest.
 */
#ifndef KAVC_DCT_VLC_H
#define KAVC_DCT_VLC_H

#include "codec/core/bit_reader.h"

/* A code as the standards list it. A length of 0 stands for none. */
struct kavc_code {
	u16 bits;
	u8 length;
};

/*
 * An entry has a code's length in its low byte, and a signed value of 24 bits
 * above that. It is 0 where no code matches. A link to a leaf has the leaf's
 * offset for a value, and its index bits for a length.
 */
#define KAVC_VLC_LINK 0x80

struct kavc_vlc_builder {
	u32 *table;
	u32 capacity;
	u32 used;
	int root_bits;
	int leaf_bits;
};

/* The entries for codes of up to @longest bits, which need so many @leaves. */
#define KAVC_VLC_SIZE(root_bits, longest, leaves) \
	((1 << (root_bits)) + ((leaves) << ((longest) - (root_bits))))

/* Starts an empty table of @capacity entries, which hold at least the root. */
void kavc_vlc_begin(struct kavc_vlc_builder *builder, u32 *table, u32 capacity,
		    int root_bits, int longest);

/*
 * Returns false if the code is too long, clashes with another or finds no room.
 * The table is safe to use either way.
 */
bool kavc_vlc_add(struct kavc_vlc_builder *builder, u32 bits, int length,
		  int value);

/* Adds each of @codes that has a length, with its index for a value. */
bool kavc_vlc_add_all(struct kavc_vlc_builder *builder,
		      const struct kavc_code *codes, int count);

/* The entry for the code at the top of @window. */
static __always_inline u32 kavc_vlc_find(const u32 *table, int root_bits,
					 u64 window)
{
	u32 entry = table[window >> (64 - root_bits)];

	if (unlikely(entry & KAVC_VLC_LINK))
		entry = table[(entry >> 8) +
			      (window << root_bits >> (-entry & 63))];
	return entry;
}

static __always_inline int kavc_vlc_length(u32 entry)
{
	return (u8)entry;
}

static __always_inline int kavc_vlc_value(u32 entry)
{
	return (s32)entry >> 8;
}

/* Where no code matches, the value is 0 and the reader has failed. */
static __always_inline int kavc_read_vlc(struct kavc_bit_reader *bits,
					 const u32 *table, int root_bits)
{
	u32 entry = kavc_vlc_find(table, root_bits, kavc_peek(bits));

	bits->position += kavc_vlc_length(entry);
	bits->failed |= !entry;
	return kavc_vlc_value(entry);
}

#endif
