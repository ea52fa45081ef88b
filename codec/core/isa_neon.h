/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Included first by each *_neon.c unit: the intrinsics, loads and stores.
 *
 * Only what every arm64 processor has is used. Plain arithmetic is written with
 * C's operators, which wrap. Memory is reached through kavc_copy(), which
 * sanitizers can see, as they cannot vld1q_u8() and its like.
 */
#ifndef KAVC_CORE_ISA_NEON_H
#define KAVC_CORE_ISA_NEON_H

#include "codec/core/isa.h"

#ifdef __KERNEL__
/*
 * The compiler's 64-bit types are long, and those of linux/types.h long long.
 * Not every kernel reconciles them (6.1.196 does not), so they get other names.
 */
#define int64_t kavc_neon_int64_t
#define uint64_t kavc_neon_uint64_t
#include <asm/neon-intrinsics.h>
#undef int64_t
#undef uint64_t
#else
#include <arm_neon.h>
#endif

#define KAVC_ISA_NEON 1
#define KAVC_ISA(name) name##_neon

/* Loads 4 or 8 bytes; the rest of the vector is zero. */
static __always_inline uint8x8_t kavc_vload_half(const void *from, int bytes)
{
	uint8x8_t value;

	if (bytes == 4)
		return (uint8x8_t)(uint32x2_t){ kavc_load32(from), 0 };
	kavc_copy(&value, from, sizeof(value));
	return value;
}

/* The same for 4, 8 or 16. */
static __always_inline uint8x16_t kavc_vload(const void *from, int bytes)
{
	uint8x16_t value;

	if (bytes < 16)
		return vcombine_u8(kavc_vload_half(from, bytes), vdup_n_u8(0));
	kavc_copy(&value, from, sizeof(value));
	return value;
}

/* Stores the low 4 or 8 bytes. */
static __always_inline void kavc_vstore_half(void *to, uint8x8_t value,
					     int bytes)
{
	if (bytes == 4)
		kavc_store32(to, ((uint32x2_t)value)[0]);
	else
		kavc_copy(to, &value, sizeof(value));
}

/* The same for 4, 8 or 16. */
static __always_inline void kavc_vstore(void *to, uint8x16_t value, int bytes)
{
	if (bytes < 16)
		kavc_vstore_half(to, vget_low_u8(value), bytes);
	else
		kavc_copy(to, &value, sizeof(value));
}

static __always_inline int16x8_t kavc_vload_words(const void *from)
{
	return (int16x8_t)kavc_vload(from, 16);
}

static __always_inline void kavc_vstore_words(void *to, int16x8_t words)
{
	kavc_vstore(to, (uint8x16_t)words, 16);
}

/* Eight bytes from each of two places. */
static __always_inline uint8x16_t kavc_vload_halves(const void *low,
						    const void *high)
{
	return vcombine_u8(kavc_vload_half(low, 8), kavc_vload_half(high, 8));
}

static __always_inline void kavc_vstore_halves(void *low, void *high,
					       uint8x16_t value)
{
	kavc_vstore(low, value, 8);
	kavc_store64(high, ((uint64x2_t)value)[1]);
}

/* Four bytes to each of four lines. */
static __always_inline void kavc_vstore_quarters(u8 *to, ptrdiff_t stride,
						 uint8x16_t value)
{
	int i;

#pragma GCC unroll 4
	for (i = 0; i < 4; i++)
		kavc_store32(to + i * stride, ((uint32x4_t)value)[i]);
}

/* A pair of bytes in every 16 bits. */
static __always_inline uint8x16_t kavc_byte_pairs(u8 first, u8 second)
{
	return (uint8x16_t)vdupq_n_u16(first | second << 8);
}

/* A pair of 16-bit values in every 32 bits. */
static __always_inline int16x8_t kavc_word_pairs(int first, int second)
{
	return (int16x8_t)vdupq_n_u32((u16)first | (u32)(u16)second << 16);
}

/* The even bytes, and then the odd ones. */
static __always_inline uint8x16_t kavc_split_pairs(uint8x16_t pairs)
{
	return vqtbl1q_u8(pairs, (uint8x16_t){ 0, 2, 4, 6, 8, 10, 12, 14, 1, 3,
					       5, 7, 9, 11, 13, 15 });
}

/* Sixteen samples as 16-bit values. A half that nobody uses costs nothing. */
struct kavc_wide {
	int16x8_t low;
	int16x8_t high;
};

static __always_inline struct kavc_wide kavc_widen(uint8x16_t a)
{
	return (struct kavc_wide){ (int16x8_t)vmovl_u8(vget_low_u8(a)),
				   (int16x8_t)vmovl_high_u8(a) };
}

static __always_inline struct kavc_wide kavc_wide_sum(uint8x16_t a,
						      uint8x16_t b)
{
	return (struct kavc_wide){
		(int16x8_t)vaddl_u8(vget_low_u8(a), vget_low_u8(b)),
		(int16x8_t)vaddl_high_u8(a, b),
	};
}

static __always_inline struct kavc_wide kavc_wide_difference(uint8x16_t a,
							     uint8x16_t b)
{
	return (struct kavc_wide){
		(int16x8_t)vsubl_u8(vget_low_u8(a), vget_low_u8(b)),
		(int16x8_t)vsubl_high_u8(a, b),
	};
}

static __always_inline struct kavc_wide kavc_wide_add(struct kavc_wide a,
						      struct kavc_wide b)
{
	return (struct kavc_wide){ a.low + b.low, a.high + b.high };
}

static __always_inline struct kavc_wide kavc_add_samples(struct kavc_wide a,
							 uint8x16_t b)
{
	return (struct kavc_wide){
		(int16x8_t)vaddw_u8((uint16x8_t)a.low, vget_low_u8(b)),
		(int16x8_t)vaddw_high_u8((uint16x8_t)a.high, b),
	};
}

/* Clips to samples. Below a @width of 16, the high half is left out. */
static __always_inline uint8x16_t kavc_pack(struct kavc_wide a, int width)
{
	uint8x8_t low = vqmovun_s16(a.low);

	return width == 16 ? vqmovun_high_s16(low, a.high) :
			     vcombine_u8(low, vdup_n_u8(0));
}

/* To the intrinsics a shift must be a literal, even in an inlined function. */
#define KAVC_ROUND_PACK(shift)                                                 \
	static __always_inline uint8x16_t                                      \
		kavc_round_pack##shift(struct kavc_wide a, int width)          \
	{                                                                      \
		uint8x8_t low = vqrshrun_n_s16(a.low, shift);                  \
		return width == 16 ? vqrshrun_high_n_s16(low, a.high, shift) : \
				     vcombine_u8(low, vdup_n_u8(0));           \
	}

/* kavc_round_pack2() and so on: kavc_pack() of (a + half) >> 2. */
KAVC_ROUND_PACK(2)
KAVC_ROUND_PACK(3)
KAVC_ROUND_PACK(5)
KAVC_ROUND_PACK(6)

/* Swaps the odd elements of @a with the even ones of @b. */
static __always_inline void kavc_exchange(int16x8_t *a, int16x8_t *b,
					  int element_bytes)
{
	int16x8_t x = *a, y = *b;

	if (element_bytes == 1) {
		*a = (int16x8_t)vtrn1q_s8((int8x16_t)x, (int8x16_t)y);
		*b = (int16x8_t)vtrn2q_s8((int8x16_t)x, (int8x16_t)y);
	} else if (element_bytes == 2) {
		*a = vtrn1q_s16(x, y);
		*b = vtrn2q_s16(x, y);
	} else if (element_bytes == 4) {
		*a = (int16x8_t)vtrn1q_s32((int32x4_t)x, (int32x4_t)y);
		*b = (int16x8_t)vtrn2q_s32((int32x4_t)x, (int32x4_t)y);
	} else {
		*a = (int16x8_t)vtrn1q_s64((int64x2_t)x, (int64x2_t)y);
		*b = (int16x8_t)vtrn2q_s64((int64x2_t)x, (int64x2_t)y);
	}
}

/* Transposes each of the 4x4 blocks that stand side by side in four lines. */
static __always_inline void kavc_transpose4(int16x8_t *v, int element_bytes)
{
	kavc_exchange(v, v + 1, element_bytes);
	kavc_exchange(v + 2, v + 3, element_bytes);
	kavc_exchange(v, v + 2, 2 * element_bytes);
	kavc_exchange(v + 1, v + 3, 2 * element_bytes);
}

/* The same for 8x8 blocks. */
static __always_inline void kavc_transpose8(int16x8_t *v, int element_bytes)
{
	kavc_transpose4(v, element_bytes);
	kavc_transpose4(v + 4, element_bytes);
	kavc_exchange(v, v + 4, 4 * element_bytes);
	kavc_exchange(v + 1, v + 5, 4 * element_bytes);
	kavc_exchange(v + 2, v + 6, 4 * element_bytes);
	kavc_exchange(v + 3, v + 7, 4 * element_bytes);
}

#endif
