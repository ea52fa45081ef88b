/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Writes bits, the most significant first. It checks no bounds: each user
 * sizes its buffer for the worst case, plus KAVC_WRITER_SLACK. Hot code keeps
 * the writer in a local variable, or every store would force it to be reloaded.
 */
#ifndef KAVC_CORE_BIT_WRITER_H
#define KAVC_CORE_BIT_WRITER_H

#include "codec/core/base.h"

/* How many bytes from the current one on a write may overwrite. */
#define KAVC_WRITER_SLACK 8

struct kavc_bit_writer {
	/* The first byte that is not complete. */
	u8 *next;
	/* Its bits so far are the lowest @pending, which is below 8. */
	u64 bits;
	u32 pending;
};

static __always_inline void kavc_writer_init(struct kavc_bit_writer *writer,
					     u8 *buffer)
{
	*writer = (struct kavc_bit_writer){ .next = buffer };
}

static __always_inline u32 kavc_bits_written(const struct kavc_bit_writer *w,
					     const u8 *buffer)
{
	return 8 * (w->next - buffer) + w->pending;
}

/* @count is at most 56, and @value has no bit above those. */
static __always_inline void kavc_put_bits(struct kavc_bit_writer *writer,
					  u32 count, u64 value)
{
	u32 pending = writer->pending + count;
	u64 bits = writer->bits << count | value;

	kavc_store64(writer->next, __builtin_bswap64(bits << (-pending & 63)));
	writer->next += pending >> 3;
	writer->bits = bits;
	writer->pending = pending & 7;
}

static __always_inline void kavc_put_flag(struct kavc_bit_writer *writer,
					  bool flag)
{
	kavc_put_bits(writer, 1, flag);
}

/* Zeros up to the next byte boundary. */
static __always_inline void kavc_put_alignment(struct kavc_bit_writer *writer)
{
	kavc_put_bits(writer, -writer->pending & 7, 0);
}

/* The lengths of the Exp-Golomb codes. */
static __always_inline int kavc_ue_bits(u32 value)
{
	return 2 * kavc_log2(value + 1) + 1;
}

static __always_inline int kavc_se_bits(int value)
{
	return kavc_ue_bits(2 * kavc_abs(value));
}

/* @value is below 2^28 - 1. */
static __always_inline void kavc_put_ue(struct kavc_bit_writer *writer,
					u32 value)
{
	kavc_put_bits(writer, kavc_ue_bits(value), value + 1);
}

static __always_inline void kavc_put_se(struct kavc_bit_writer *writer,
					int value)
{
	kavc_put_ue(writer, 2 * kavc_abs(value) - (value > 0));
}

#endif
