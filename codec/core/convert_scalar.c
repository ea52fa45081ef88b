// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Line copies in plain C, four chroma pairs to a word. */
#include "codec/core/isa_scalar.h"

#define RUN 4

static __always_inline void copy_line(u8 *to, const u8 *from, int count)
{
	memcpy(to, from, count);
}

static __always_inline u32 even_bytes(u64 word)
{
	word &= 0x00ff00ff00ff00ffULL;
	word = (word | word >> 8) & 0x0000ffff0000ffffULL;
	return word | word >> 16;
}

static __always_inline u64 spread_bytes(u64 word)
{
	word = (word | word << 16) & 0x0000ffff0000ffffULL;
	return (word | word << 8) & 0x00ff00ff00ff00ffULL;
}

static __always_inline void split_run(u8 *cb, u8 *cr, const u8 *pairs)
{
	u64 word = kavc_load64(pairs);

	kavc_store32(cb, even_bytes(word));
	kavc_store32(cr, even_bytes(word >> 8));
}

static __always_inline void merge_run(u8 *pairs, const u8 *cb, const u8 *cr)
{
	kavc_store64(pairs, spread_bytes(kavc_load32(cb)) |
				    spread_bytes(kavc_load32(cr)) << 8);
}

static __always_inline void swap_run(u8 *to, const u8 *from)
{
	const u64 even = 0x00ff00ff00ff00ffULL;
	u64 word = kavc_load64(from);

	kavc_store64(to, (word & even) << 8 | (word >> 8 & even));
}

#include "codec/core/convert_tmpl.c"
