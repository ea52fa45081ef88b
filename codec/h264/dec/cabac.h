/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The arithmetic decoder of CABAC (9.3.1.2, 9.3.3.2).
 *
 * codIRange and codIOffset stand in the top nine bits of 64. Below the offset
 * come the next bits of the stream and then a single 1, so when the low half is
 * zero it is time to refill, and no counter is needed.
 */
#ifndef KAVC_H264_CABAC_H
#define KAVC_H264_CABAC_H

#include "codec/core/bit_reader.h"
#include "codec/h264/common/cabac_tables.h"

#define KAVC_CABAC_SHIFT 55

struct kavc_cabac_engine {
	u64 offset;
	u64 range;
};

struct kavc_cabac {
	struct kavc_cabac_engine engine;
	const u8 *next;
	/* Reading stays here, in the padding, once it has got here. */
	const u8 *limit;
	/* 2 * pStateIdx + valMPS */
	u8 contexts[KAVC_CABAC_CONTEXTS];
	/*
	 * For each such state: its four rangeTabLPS from bit 62 down, and the
	 * state after an MPS in the lowest byte and after an LPS in the next.
	 */
	u64 transitions[128];
};

void kavc_cabac_build_transitions(struct kavc_cabac *cabac);

/* 9.3.1.1; @set is cabac_init_idc or KAVC_CABAC_INIT_INTRA. */
void kavc_cabac_init_contexts(struct kavc_cabac *cabac, int set, int qp);

/* Takes up the bits that follow @bits->position, keeping range and offset. */
static __always_inline void
kavc_cabac_resume(struct kavc_cabac *cabac, const struct kavc_bit_reader *bits)
{
	int count = 32 - (bits->position & 7);
	u64 fresh = (u64)kavc_top_bits(kavc_peek(bits), count) << 1 | 1;

	cabac->engine.offset &= ~0ULL << KAVC_CABAC_SHIFT;
	cabac->engine.offset |= fresh << (KAVC_CABAC_SHIFT - 1 - count);
	cabac->next = bits->data +
		      min_t(u32, bits->position >> 3, bits->size + 1) + 4;
	cabac->limit = bits->data + bits->size + KAVC_BITS_PADDING - 8;
}

/* Starts at the next byte boundary. */
static __always_inline void kavc_cabac_start(struct kavc_cabac *cabac,
					     struct kavc_bit_reader *bits)
{
	u64 offset;

	bits->position = ALIGN(bits->position, 8);
	offset = kavc_read_bits(bits, 9);
	bits->failed |= offset >= 510;
	cabac->engine.offset = offset << KAVC_CABAC_SHIFT;
	cabac->engine.range = 510ULL << KAVC_CABAC_SHIFT;
	kavc_cabac_resume(cabac, bits);
}

/* The bits that the standard's decoder would have read by now. */
static __always_inline u32 kavc_cabac_position(const struct kavc_cabac *cabac,
					       const u8 *data)
{
	return 8 * (cabac->next - data) +
	       __builtin_ctzll(cabac->engine.offset) - (KAVC_CABAC_SHIFT - 1);
}

/* @engine is that of @cabac, or a copy that the compiler keeps in registers. */
static __always_inline void kavc_cabac_refill(struct kavc_cabac *cabac,
					      struct kavc_cabac_engine *engine)
{
	u64 fresh;

	if (likely((u32)engine->offset))
		return;
	fresh = (u64)__builtin_bswap32(kavc_load32(cabac->next)) << 1 | 1;
	engine->offset += (fresh - BIT_ULL(32))
			  << (__builtin_ctzll(engine->offset) - 32);
	cabac->next += cabac->next < cabac->limit ? 4 : 0;
}

static __always_inline int kavc_cabac_bin(struct kavc_cabac *cabac,
					  struct kavc_cabac_engine *engine,
					  u8 *context)
{
	u32 state = *context;
	u64 transition = cabac->transitions[state];
	u64 offset = engine->offset, range = engine->range;
	u64 lps = transition << (range >> 58 & 24) &
		  0xffULL << KAVC_CABAC_SHIFT;
	u64 is_lps;
	int shift;

	/* Masks, not branches: a bin is meant to be hard to foresee. */
	range -= lps;
	is_lps = -(u64)(offset >= range);
	offset -= range & is_lps;
	range ^= (range ^ lps) & is_lps;
	shift = __builtin_clzll(range);
	*context = transition >> (is_lps & 8);
	engine->range = range << shift;
	engine->offset = offset << shift;
	kavc_cabac_refill(cabac, engine);
	return (state ^ is_lps) & 1;
}

/* Returns all ones for a 1, and zero for a 0. */
static __always_inline int kavc_cabac_bypass(struct kavc_cabac *cabac,
					     struct kavc_cabac_engine *engine)
{
	u64 half = engine->range >> 1;
	u64 is_one = -(u64)(engine->offset >= half);

	engine->offset = (engine->offset - (half & is_one)) << 1;
	kavc_cabac_refill(cabac, engine);
	return is_one;
}

/* After a 1, the position is just past the last bit of the arithmetic code. */
static __always_inline bool kavc_cabac_terminate(struct kavc_cabac *cabac)
{
	struct kavc_cabac_engine *engine = &cabac->engine;
	u64 range = engine->range - (2ULL << KAVC_CABAC_SHIFT);
	int shift = !(range >> 63);

	if (unlikely(engine->offset >= range))
		return true;
	engine->range = range << shift;
	engine->offset <<= shift;
	kavc_cabac_refill(cabac, engine);
	return false;
}

#endif
