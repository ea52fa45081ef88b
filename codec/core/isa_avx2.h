/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Included first by each *_avx2.c unit: the intrinsics, loads and stores. */
#ifndef KAVC_CORE_ISA_AVX2_H
#define KAVC_CORE_ISA_AVX2_H

#include "codec/core/isa.h"

/* Keeps gcc's and clang's headers from asking for stdlib.h. */
#define _MM_MALLOC_H_INCLUDED
#define __MM_MALLOC_H
#include <immintrin.h>

#define KAVC_ISA_AVX2 1
#define KAVC_ISA(name) name##_avx2

/* Loads 4, 8 or 16 bytes; the rest of the vector is zero. */
static __always_inline __m128i kavc_vload(const void *from, int bytes)
{
	if (bytes == 4)
		return _mm_cvtsi32_si128(kavc_load32(from));
	if (bytes == 8)
		return _mm_loadl_epi64((const __m128i_u *)from);
	return _mm_loadu_si128((const __m128i_u *)from);
}

/* Stores the low 4, 8 or 16 bytes. */
static __always_inline void kavc_vstore(void *to, __m128i value, int bytes)
{
	if (bytes == 4)
		kavc_store32(to, _mm_cvtsi128_si32(value));
	else if (bytes == 8)
		_mm_storel_epi64((__m128i_u *)to, value);
	else
		_mm_storeu_si128((__m128i_u *)to, value);
}

static __always_inline __m256i kavc_vload32(const void *from)
{
	return _mm256_loadu_si256((const __m256i_u *)from);
}

static __always_inline void kavc_vstore32(void *to, __m256i value)
{
	_mm256_storeu_si256((__m256i_u *)to, value);
}

static __always_inline __m128i kavc_low_lane(__m256i value)
{
	return _mm256_castsi256_si128(value);
}

static __always_inline __m128i kavc_high_lane(__m256i value)
{
	return _mm256_extracti128_si256(value, 1);
}

static __always_inline __m256i kavc_join_lanes(__m128i low, __m128i high)
{
	return _mm256_inserti128_si256(_mm256_castsi128_si256(low), high, 1);
}

/* The same 16 bytes in both lanes. */
static __always_inline __m256i kavc_vload_twice(const void *from)
{
	return _mm256_broadcastsi128_si256(kavc_vload(from, 16));
}

/* Loads 4, 8 or 16 bytes into the low end of each lane; the rest is junk. */
static __always_inline __m256i kavc_vload_lanes(const void *low,
						const void *high, int bytes)
{
	if (bytes == 16)
		return kavc_join_lanes(kavc_vload(low, 16),
				       kavc_vload(high, 16));
	return _mm256_blend_epi32(_mm256_castsi128_si256(
					  kavc_vload(low, bytes)),
				  bytes == 8 ?
					  _mm256_set1_epi64x(
						  kavc_load64(high)) :
					  _mm256_set1_epi32(kavc_load32(high)),
				  0xf0);
}

static __always_inline void kavc_vstore_lanes(void *low, void *high,
					      __m256i value, int bytes)
{
	kavc_vstore(low, kavc_low_lane(value), bytes);
	kavc_vstore(high, kavc_high_lane(value), bytes);
}

/* Sixteen samples as 16-bit values. */
static __always_inline __m256i kavc_vload_wide(const u8 *from)
{
	return _mm256_cvtepu8_epi16(kavc_vload(from, 16));
}

/* Two such rows, clipped to samples again: one in each lane. */
static __always_inline __m256i kavc_pack_rows(__m256i first, __m256i second)
{
	return _mm256_permute4x64_epi64(_mm256_packus_epi16(first, second),
					0xd8);
}

/* A pair of signed bytes in every 16 bits, for _mm256_maddubs_epi16(). */
static __always_inline __m256i kavc_byte_pairs(int first, int second)
{
	return _mm256_set1_epi16((s16)((u8)first | (u8)second << 8));
}

/* A pair of 16-bit values in every 32 bits. */
static __always_inline __m256i kavc_word_pairs(int first, int second)
{
	return _mm256_set1_epi32((u16)first | (u32)(u16)second << 16);
}

/* (value + half) >> shift on 16-bit values, without overflow. */
static __always_inline __m256i kavc_round_shift(__m256i value, int shift)
{
	return _mm256_mulhrs_epi16(value, _mm256_set1_epi16(1 << (15 - shift)));
}

#endif
