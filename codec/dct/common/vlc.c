// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Builds the lookup tables of variable-length codes. */
#include "codec/dct/common/vlc.h"

void kavc_vlc_begin(struct kavc_vlc_builder *builder, u32 *table, u32 capacity,
		    int root_bits, int longest)
{
	*builder = (struct kavc_vlc_builder){
		.table = table,
		.capacity = capacity,
		.used = 1 << root_bits,
		.root_bits = root_bits,
		.leaf_bits = longest - root_bits,
	};
	memset(table, 0, sizeof(*table) << root_bits);
}

/* Fills the entries whose index is @bits, and then any @free_bits. */
static bool fill(u32 *table, u32 bits, int free_bits, u32 entry)
{
	u32 i;

	for (i = bits << free_bits; i < (bits + 1) << free_bits; i++) {
		if (table[i])
			return false;
		table[i] = entry;
	}
	return true;
}

static u32 *leaf_for(struct kavc_vlc_builder *builder, u32 prefix)
{
	u32 *link = &builder->table[prefix];
	u32 size = 1 << builder->leaf_bits;

	if (!*link && size <= builder->capacity - builder->used) {
		memset(builder->table + builder->used, 0, size * sizeof(u32));
		*link = builder->used << 8 | KAVC_VLC_LINK | builder->leaf_bits;
		builder->used += size;
	}
	return *link & KAVC_VLC_LINK ? builder->table + (*link >> 8) : NULL;
}

bool kavc_vlc_add(struct kavc_vlc_builder *builder, u32 bits, int length,
		  int value)
{
	int excess = length - builder->root_bits;
	u32 entry = (u32)value << 8 | length;
	u32 *leaf;

	if (length < 1 || excess > builder->leaf_bits || bits >> length)
		return false;
	if (excess <= 0)
		return fill(builder->table, bits, -excess, entry);
	leaf = leaf_for(builder, bits >> excess);
	return leaf && fill(leaf, bits & (BIT(excess) - 1),
			    builder->leaf_bits - excess, entry);
}

bool kavc_vlc_add_all(struct kavc_vlc_builder *builder,
		      const struct kavc_code *codes, int count)
{
	bool added = true;
	int i;

	for (i = 0; i < count; i++)
		if (codes[i].length)
			added &= kavc_vlc_add(builder, codes[i].bits,
					      codes[i].length, i);
	return added;
}
