/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Reads bits, the most significant first, and Exp-Golomb codes (9.1). Past the
 * end it gives zeros, and a value out of range gives the lowest allowed; either
 * shows in kavc_bits_ok(), so a parser may check once, before it commits.
 */
#ifndef KAVC_CORE_BIT_READER_H
#define KAVC_CORE_BIT_READER_H

#include "codec/core/base.h"

/* The zero bytes that must follow the data. */
#define KAVC_BITS_PADDING 16
/* Positions are bits in 32, with room to run past the end. */
#define KAVC_BITS_MAX_SIZE BIT(27)

struct kavc_bit_reader {
	const u8 *data;
	/* In bits; it may pass @end. */
	u32 position;
	u32 end;
	/* In bytes. */
	u32 size;
	bool failed;
};

static inline void kavc_bits_init(struct kavc_bit_reader *bits, const u8 *data,
				  u32 size)
{
	*bits = (struct kavc_bit_reader){ .data = data,
					  .end = 8 * size,
					  .size = size };
}

static __always_inline bool kavc_bits_ok(const struct kavc_bit_reader *bits)
{
	return !bits->failed && bits->position <= bits->end;
}

/* At least 57 bits from @position, at the top of the result. */
static __always_inline u64 kavc_peek_at(const struct kavc_bit_reader *bits,
					u32 position)
{
	u32 byte = min_t(u32, position >> 3, bits->size);

	return __builtin_bswap64(kavc_load64(bits->data + byte))
	       << (position & 7);
}

static __always_inline u64 kavc_peek(const struct kavc_bit_reader *bits)
{
	return kavc_peek_at(bits, bits->position);
}

/* The top @count bits, 0 to 32, of what kavc_peek() gave. */
static __always_inline u32 kavc_top_bits(u64 window, int count)
{
	return window >> 1 >> (63 - count);
}

/* The zeros at the top of @window, counted up to @limit. */
static __always_inline int kavc_leading_zeros(u64 window, int limit)
{
	return __builtin_clzll(window | BIT_ULL(63 - limit));
}

static __always_inline u32 kavc_read_bits(struct kavc_bit_reader *bits,
					  int count)
{
	u32 value = kavc_top_bits(kavc_peek(bits), count);

	bits->position += count;
	return value;
}

static __always_inline bool kavc_read_flag(struct kavc_bit_reader *bits)
{
	return kavc_read_bits(bits, 1);
}

static __always_inline u32 kavc_read_ue(struct kavc_bit_reader *bits)
{
	u64 window = kavc_peek(bits);
	int zeros = kavc_leading_zeros(window, 32);

	if (likely(zeros <= 28)) {
		bits->position += 2 * zeros + 1;
		return (window >> (63 - 2 * zeros)) - 1;
	}
	bits->position += zeros;
	if (zeros < 32)
		return kavc_read_bits(bits, zeros + 1) - 1;
	bits->failed = true;
	return 0;
}

static __always_inline s32 kavc_read_se(struct kavc_bit_reader *bits)
{
	u32 code = kavc_read_ue(bits);
	s32 magnitude = (code >> 1) + (code & 1);

	return code & 1 ? magnitude : -magnitude;
}

static __always_inline u32 kavc_read_ue_max(struct kavc_bit_reader *bits,
					    u32 max)
{
	u32 value = kavc_read_ue(bits);

	if (likely(value <= max))
		return value;
	bits->failed = true;
	return 0;
}

static __always_inline s32 kavc_read_se_range(struct kavc_bit_reader *bits,
					      s32 min, s32 max)
{
	s32 value = kavc_read_se(bits);

	if (likely(value >= min && value <= max))
		return value;
	bits->failed = true;
	return min;
}

#endif
