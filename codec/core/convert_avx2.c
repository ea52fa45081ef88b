// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Line copies with AVX2. */
#include "codec/core/isa_avx2.h"

#define RUN 16
/* In bytes. Other threads have read what is overwritten. */
#define CLAIM_DISTANCE 1024

static __always_inline void copy_line(u8 *to, const u8 *from, int count)
{
	int x;

	if (count < 32) {
		memcpy(to, from, count);
		return;
	}
	for (x = 0; x < count - 32; x += 32) {
		kavc_claim_line(to + x + CLAIM_DISTANCE);
		kavc_vstore32(to + x, kavc_vload32(from + x));
	}
	kavc_vstore32(to + count - 32, kavc_vload32(from + count - 32));
}

static __always_inline void split_run(u8 *cb, u8 *cr, const u8 *pairs)
{
	__m256i both = kavc_vload32(pairs);
	__m256i even = _mm256_and_si256(both, _mm256_set1_epi16(0xff));

	kavc_vstore_lanes(cb, cr,
			  kavc_pack_rows(even, _mm256_srli_epi16(both, 8)), 16);
}

static __always_inline void merge_run(u8 *pairs, const u8 *cb, const u8 *cr)
{
	__m256i odd = _mm256_slli_epi16(kavc_vload_wide(cr), 8);

	kavc_vstore32(pairs, _mm256_or_si256(kavc_vload_wide(cb), odd));
}

static __always_inline void swap_run(u8 *to, const u8 *from)
{
	__m256i pairs = kavc_vload32(from);

	kavc_vstore32(to, _mm256_or_si256(_mm256_slli_epi16(pairs, 8),
					  _mm256_srli_epi16(pairs, 8)));
}

#include "codec/core/convert_tmpl.c"
