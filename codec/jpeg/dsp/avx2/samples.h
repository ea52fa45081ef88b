/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The AVX2 form of samples.h. */

static __always_inline void kavc_jpeg_weave(u8 *to, const u8 *even,
					    const u8 *odd)
{
	kavc_vstore32(to, kavc_vload_wide(even) |
				  _mm256_slli_epi16(kavc_vload_wide(odd), 8));
}

static __always_inline void kavc_jpeg_mean_of_two(u8 *to, const u8 *upper,
						  const u8 *lower)
{
	kavc_vstore(to,
		    _mm_avg_epu8(kavc_vload(upper, 16), kavc_vload(lower, 16)),
		    16);
}

static __always_inline void kavc_jpeg_mean_of_four(u8 *to, const u8 *upper,
						   const u8 *lower)
{
	__m256i ones = kavc_byte_pairs(1, 1);
	__m256i means = kavc_round_shift(
		_mm256_add_epi16(_mm256_maddubs_epi16(kavc_vload32(upper),
						      ones),
				 _mm256_maddubs_epi16(kavc_vload32(lower),
						      ones)),
		2);

	kavc_vstore(to,
		    _mm_packus_epi16(kavc_low_lane(means),
				     kavc_high_lane(means)),
		    16);
}

static __always_inline __m256i kavc_jpeg_expand_run(const u8 *from, bool chroma)
{
	__m256i origin = _mm256_set1_epi16(chroma ? KAVC_JPEG_CHROMA_ZERO :
						    KAVC_JPEG_LUMA_BLACK);
	__m256i gain = _mm256_set1_epi16(chroma ? KAVC_JPEG_CHROMA_GAIN :
						  KAVC_JPEG_LUMA_GAIN);
	__m256i run = _mm256_sub_epi16(kavc_vload_wide(from), origin);

	run = _mm256_mulhrs_epi16(_mm256_add_epi16(run, run), gain);
	return chroma ? _mm256_add_epi16(run, origin) : run;
}

static __always_inline void kavc_jpeg_expand(u8 *to, const u8 *from,
					     ptrdiff_t stride, bool chroma)
{
	int y;

#pragma GCC unroll 4
	for (y = 0; y < 8; y += 2, from += 2 * stride)
		kavc_vstore32(to + y * KAVC_JPEG_RUN,
			      kavc_pack_rows(kavc_jpeg_expand_run(from, chroma),
					     kavc_jpeg_expand_run(from + stride,
								  chroma)));
}
