// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The look-ahead's work on samples, with AVX2. */
#include "codec/core/isa_avx2.h"

#include "codec/core/survey.h"

/* In small samples: at 1080p, about a line. */
#define PREFETCH_DISTANCE 1024

/* Writes up to eight more than @count. */
static __always_inline void halve_lines(u8 *even, u8 *odd, const u8 *upper,
					const u8 *lower, int count)
{
	const __m256i split = _mm256_broadcastsi128_si256(
		_mm_setr_epi8(0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13,
			      15));
	int x;

	for (x = 0; x < count; x += 16, upper += 32, lower += 32) {
		__m256i here = _mm256_avg_epu8(kavc_vload32(upper),
					       kavc_vload32(lower));
		__m256i next = _mm256_avg_epu8(kavc_vload32(upper + 1),
					       kavc_vload32(lower + 1));
		__m256i means = _mm256_shuffle_epi8(_mm256_avg_epu8(here, next),
						    split);

		kavc_claim_line(even + x + PREFETCH_DISTANCE);
		kavc_claim_line(odd + x + PREFETCH_DISTANCE);
		__builtin_prefetch(lower + 2 * PREFETCH_DISTANCE);
		kavc_vstore_lanes(even + x, odd + x,
				  _mm256_permute4x64_epi64(means, 0xd8), 16);
	}
}

static __always_inline void sum_samples(u32 *sums, u32 *squares,
					const u8 *first, ptrdiff_t stride,
					int lines)
{
	const __m256i ones = _mm256_set1_epi16(1);
	__m256i sum0 = _mm256_setzero_si256(), sum1 = sum0;
	__m256i square0 = sum0, square1 = sum0;
	__m128i all;
	int y;

#pragma GCC unroll 4
	for (y = 0; y < lines; y += 2) {
		__m256i both = kavc_vload_lines(first + y * stride, stride, 16);
		__m256i even = _mm256_and_si256(both, _mm256_set1_epi16(0xff));
		__m256i odd = _mm256_srli_epi16(both, 8);

		sum0 = _mm256_add_epi16(sum0, even);
		sum1 = _mm256_add_epi16(sum1, odd);
		square0 = _mm256_add_epi32(square0,
					   _mm256_madd_epi16(even, even));
		square1 = _mm256_add_epi32(square1,
					   _mm256_madd_epi16(odd, odd));
	}
	sum0 = _mm256_hadd_epi32(_mm256_madd_epi16(sum0, ones),
				 _mm256_madd_epi16(sum1, ones));
	square0 = _mm256_hadd_epi32(square0, square1);
	all = kavc_add_lanes(_mm256_hadd_epi32(sum0, square0), 16);
	sums[0] = _mm_cvtsi128_si32(all);
	sums[1] = _mm_extract_epi32(all, 1);
	squares[0] = _mm_extract_epi32(all, 2);
	squares[1] = _mm_extract_epi32(all, 3);
}

static __always_inline void fade_block(u8 *to, const u8 *from,
				       struct kavc_fade fade)
{
	const __m256i gain = _mm256_set1_epi16(16 * fade.gain);
	const __m256i offset = _mm256_set1_epi16((fade.offset >> 4) + 8);
	const __m256i zero = _mm256_setzero_si256();
	int y;

#pragma GCC unroll 4
	for (y = 0; y < 8 * KAVC_BLOCK_STRIDE; y += 2 * KAVC_BLOCK_STRIDE) {
		__m256i lines = kavc_vload_lanes(from + y,
						 from + y + KAVC_BLOCK_STRIDE,
						 8);

		lines = _mm256_mulhi_epu16(_mm256_unpacklo_epi8(zero, lines),
					   gain);
		lines = _mm256_srai_epi16(_mm256_add_epi16(lines, offset), 4);
		kavc_vstore32(to + y, _mm256_packus_epi16(lines, lines));
	}
}

#include "codec/core/survey_tmpl.c"
