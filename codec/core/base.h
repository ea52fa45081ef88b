/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The kernel's basic helpers, and stand-ins for them outside the kernel. */
#ifndef KAVC_CORE_BASE_H
#define KAVC_CORE_BASE_H

#include "codec/include/platform.h"

#ifdef __KERNEL__
#include <linux/bits.h>
#include <linux/build_bug.h>
#include <linux/compiler.h>
#include <linux/gcd.h>
#include <linux/kernel.h>
#include <linux/limits.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <asm/barrier.h>
#else
#include "codec/core/base_user.h"
#endif

/*
 * For fixed small sizes. The builtins become plain moves even where the kernel
 * is built with -fno-builtin or a fortified memcpy().
 */
#define kavc_copy(to, from, size) __builtin_memcpy(to, from, size)
#define kavc_fill(to, byte, size) __builtin_memset(to, byte, size)

/* How much of a long copy or fill is done between calls of kavc_yield(). */
#define KAVC_BYTES_PER_YIELD (256 * 1024)

static __always_inline u16 kavc_load16(const void *from)
{
	u16 value;

	kavc_copy(&value, from, sizeof(value));
	return value;
}

static __always_inline u32 kavc_load32(const void *from)
{
	u32 value;

	kavc_copy(&value, from, sizeof(value));
	return value;
}

static __always_inline u64 kavc_load64(const void *from)
{
	u64 value;

	kavc_copy(&value, from, sizeof(value));
	return value;
}

static __always_inline void kavc_store16(void *to, u16 value)
{
	kavc_copy(to, &value, sizeof(value));
}

static __always_inline void kavc_store32(void *to, u32 value)
{
	kavc_copy(to, &value, sizeof(value));
}

static __always_inline void kavc_store64(void *to, u64 value)
{
	kavc_copy(to, &value, sizeof(value));
}

/* Takes a cache line from any other processor, ahead of a store to it. */
static __always_inline void kavc_claim_line(const void *at)
{
#ifdef __AVX2__
	/* The builtin would ask only to read. Haswell takes this as a no-op. */
	asm volatile("prefetchw (%0)" : : "r"(at));
#else
	__builtin_prefetch(at, 1);
#endif
}

/* Neighbouring bytes are packed into words with the first one lowest. */
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
	      "kavc needs a little-endian machine");

static __always_inline int kavc_min(int a, int b)
{
	return a < b ? a : b;
}

static __always_inline int kavc_max(int a, int b)
{
	return a > b ? a : b;
}

static __always_inline int kavc_abs(int value)
{
	return value < 0 ? -value : value;
}

static __always_inline int kavc_clip(int value, int low, int high)
{
	return kavc_min(kavc_max(value, low), high);
}

static __always_inline u8 kavc_clip_pixel(int value)
{
	return kavc_clip(value, 0, 255);
}

static __always_inline int kavc_median(int a, int b, int c)
{
	return kavc_max(kavc_min(a, b), kavc_min(kavc_max(a, b), c));
}

/* Rounds down; @value is not 0. */
static __always_inline int kavc_log2(u32 value)
{
	return 31 - __builtin_clz(value);
}

/* Without the instruction, the builtin would call a library. */
static __always_inline int kavc_count_bits(u64 word)
{
#if defined(__POPCNT__) || defined(__ARM_NEON)
	return __builtin_popcountll(word);
#else
	word -= word >> 1 & 0x5555555555555555ULL;
	word = (word & 0x3333333333333333ULL) +
	       (word >> 2 & 0x3333333333333333ULL);
	word = (word + (word >> 4)) & 0x0f0f0f0f0f0f0f0fULL;
	return word * 0x0101010101010101ULL >> 56;
#endif
}

/* Writes the cause to @error, and returns @code. */
__printf(3, 4) int kavc_fail(struct kavc_error *error, int code,
			     const char *format, ...);

/* A later version may give these words a meaning, so they must be zero. */
int kavc_check_reserved(const u32 *words, size_t bytes,
			struct kavc_error *error);

#endif
