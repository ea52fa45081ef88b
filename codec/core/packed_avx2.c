// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Packed lines with AVX2. */
#include "codec/core/isa_avx2.h"
#include "codec/core/packed.h"

#define RUN_422 32
#define RUN_RGB 16

/* Byte @at of every two, in 16 bits. */
static __always_inline __m256i widen_byte(__m256i bytes, int at)
{
	return at ? _mm256_srli_epi16(bytes, 8) :
		    _mm256_and_si256(bytes, _mm256_set1_epi16(0xff));
}

static __always_inline void store_byte(u8 *to, __m256i left, __m256i right,
				       int at)
{
	kavc_vstore32(to, kavc_pack_rows(widen_byte(left, at),
					 widen_byte(right, at)));
}

static __always_inline void unpack_422_run(const struct kavc_line_pair *lines,
					   int x, int luma_at)
{
	__m256i top_left = kavc_vload32(lines->from[0] + 2 * x);
	__m256i top_right = kavc_vload32(lines->from[0] + 2 * x + 32);
	__m256i bottom_left = kavc_vload32(lines->from[1] + 2 * x);
	__m256i bottom_right = kavc_vload32(lines->from[1] + 2 * x + 32);

	store_byte(lines->luma[0] + x, top_left, top_right, luma_at);
	store_byte(lines->luma[1] + x, bottom_left, bottom_right, luma_at);
	store_byte(lines->chroma + x, _mm256_avg_epu8(top_left, bottom_left),
		   _mm256_avg_epu8(top_right, bottom_right), !luma_at);
}

/* Eight pixels: bytes 0 and 2 of each, and bytes 1 and 3. */
struct pixels {
	__m256i even;
	__m256i odd;
};

/* Eight samples of 32 bits for each line. */
struct samples {
	__m256i luma[2];
	__m256i chroma;
};

static __always_inline struct pixels load_pixels(const u8 *from,
						 int pixel_bytes)
{
	/* The high lane is loaded to end with the last pixel. */
	const __m256i spread = _mm256_setr_epi8(0, 1, 2, -1, 3, 4, 5, -1, 6, 7,
						8, -1, 9, 10, 11, -1, 4, 5, 6,
						-1, 7, 8, 9, -1, 10, 11, 12, -1,
						13, 14, 15, -1);
	__m256i bytes;

	if (pixel_bytes == 4)
		bytes = kavc_vload32(from);
	else
		bytes = _mm256_shuffle_epi8(kavc_vload_lanes(from, from + 8,
							     16),
					    spread);
	return (struct pixels){ widen_byte(bytes, 0), widen_byte(bytes, 1) };
}

/* Bytes @at and two further on, for the left and the right pixel of a square. */
static __always_inline __m256i spread_weights(const s16 *left, const s16 *right,
					      int at)
{
	return _mm256_blend_epi32(kavc_word_pairs(left[at], left[at + 2]),
				  kavc_word_pairs(right[at], right[at + 2]),
				  0xaa);
}

static __always_inline __m256i weigh(struct pixels pixels, const s16 *left,
				     const s16 *right, int bias, int shift)
{
	__m256i even = _mm256_madd_epi16(pixels.even,
					 spread_weights(left, right, 0));
	__m256i odd = _mm256_madd_epi16(pixels.odd,
					spread_weights(left, right, 1));
	__m256i sum = _mm256_add_epi32(even, odd);

	return _mm256_srai_epi32(_mm256_add_epi32(sum, _mm256_set1_epi32(bias)),
				 shift);
}

/* Both pixels of a square get its sum: one for Cb, and one for Cr. */
static __always_inline __m256i sum_squares(__m256i top, __m256i bottom)
{
	__m256i columns = _mm256_add_epi16(top, bottom);

	return _mm256_add_epi16(columns, _mm256_shuffle_epi32(columns, 0xb1));
}

static __always_inline struct samples
convert_eight(const struct kavc_line_pair *lines, int x,
	      const struct kavc_rgb_weights *weights, int pixel_bytes)
{
	int at = pixel_bytes * x;
	struct pixels top = load_pixels(lines->from[0] + at, pixel_bytes);
	struct pixels bottom = load_pixels(lines->from[1] + at, pixel_bytes);
	struct pixels sums = { sum_squares(top.even, bottom.even),
			       sum_squares(top.odd, bottom.odd) };

	return (struct samples){
		.luma[0] = weigh(top, weights->y, weights->y,
				 weights->luma_bias, KAVC_WEIGHT_BITS),
		.luma[1] = weigh(bottom, weights->y, weights->y,
				 weights->luma_bias, KAVC_WEIGHT_BITS),
		.chroma = weigh(sums, weights->cb, weights->cr,
				KAVC_CHROMA_BIAS, KAVC_CHROMA_SHIFT),
	};
}

/* Takes two lines as _mm256_packs_epi32() leaves them, each to a lane. */
static __always_inline __m256i pack_lines(__m256i first, __m256i second)
{
	const __m256i order = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);

	return _mm256_permutevar8x32_epi32(_mm256_packus_epi16(first, second),
					   order);
}

static __always_inline void
unpack_rgb_run(const struct kavc_line_pair *lines, int x,
	       const struct kavc_rgb_weights *weights, int pixel_bytes)
{
	struct samples left = convert_eight(lines, x, weights, pixel_bytes);
	struct samples right = convert_eight(lines, x + 8, weights,
					     pixel_bytes);
	__m256i top = _mm256_packs_epi32(left.luma[0], right.luma[0]);
	__m256i bottom = _mm256_packs_epi32(left.luma[1], right.luma[1]);
	__m256i chroma = _mm256_packs_epi32(left.chroma, right.chroma);

	kavc_vstore_lanes(lines->luma[0] + x, lines->luma[1] + x,
			  pack_lines(top, bottom), 16);
	kavc_vstore(lines->chroma + x,
		    kavc_low_lane(pack_lines(chroma, chroma)), 16);
}

#include "codec/core/packed_tmpl.c"
