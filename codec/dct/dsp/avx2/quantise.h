/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The AVX2 form of quantise.h. */

static __always_inline bool
kavc_dct_quantise(s16 *levels, const s16 *coefs,
		  const struct kavc_dct_quantiser *quantiser, int largest)
{
	__m256i any = _mm256_setzero_si256();
	int i;

#pragma GCC unroll 4
	for (i = 0; i < KAVC_COEFFICIENTS; i += 16) {
		__m256i coef = kavc_vload32(coefs + i);
		__m256i level =
			_mm256_add_epi16(_mm256_abs_epi16(coef),
					 kavc_vload32(quantiser->bias + i));

		level = _mm256_max_epi16(level, _mm256_setzero_si256());
		level = _mm256_mulhi_epu16(level,
					   kavc_vload32(quantiser->reciprocal +
							i));
		level = _mm256_mulhi_epu16(level,
					   kavc_vload32(quantiser->scale + i));
		level = _mm256_min_epi16(level, _mm256_set1_epi16(largest));
		any |= level;
		kavc_vstore32(levels + i, _mm256_sign_epi16(level, coef));
	}
	return !_mm256_testz_si256(any, any);
}

/* Picks out of @row those of the 16 levels from @first on that lie in it. */
static __always_inline __m256i kavc_zigzag_shuffle(int first, int row)
{
	const u16 *p = kavc_zigzag_places + first;
	__v16hu place = {
		p[0], p[1], p[2],  p[3],  p[4],	 p[5],	p[6],  p[7],
		p[8], p[9], p[10], p[11], p[12], p[13], p[14], p[15]
	};

	return (__m256i)(((place & 7) * 0x0202 + 0x0100) |
			 (__v16hu)(place >> 3 != (u16)row));
}

static __always_inline __m256i kavc_zigzag_quarter(const s16 *levels, int first)
{
	u32 rows = kavc_zigzag_rows(first) | kavc_zigzag_rows(first + 8);
	__m256i ordered = _mm256_setzero_si256();
	int row;

#pragma GCC unroll 8
	for (row = 0; row < 8; row++)
		if (rows & BIT(row))
			ordered |=
				_mm256_shuffle_epi8(kavc_vload_twice(levels +
								     8 * row),
						    kavc_zigzag_shuffle(first,
									row));
	return ordered;
}

static __always_inline u64 kavc_zigzag(s16 *ordered, const s16 *levels)
{
	__m256i first = kavc_zigzag_quarter(levels, 0);
	__m256i second = kavc_zigzag_quarter(levels, 16);
	__m256i third = kavc_zigzag_quarter(levels, 32);
	__m256i fourth = kavc_zigzag_quarter(levels, 48);
	__m256i low = _mm256_packs_epi16(first, second);
	__m256i high = _mm256_packs_epi16(third, fourth);

	kavc_vstore32(ordered, first);
	kavc_vstore32(ordered + 16, second);
	kavc_vstore32(ordered + 32, third);
	kavc_vstore32(ordered + 48, fourth);
	low = _mm256_cmpeq_epi8(_mm256_permute4x64_epi64(low, 0xd8),
				_mm256_setzero_si256());
	high = _mm256_cmpeq_epi8(_mm256_permute4x64_epi64(high, 0xd8),
				 _mm256_setzero_si256());
	return ~((u32)_mm256_movemask_epi8(low) |
		 (u64)_mm256_movemask_epi8(high) << 32);
}
