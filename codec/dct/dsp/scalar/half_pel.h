/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Half-sample prediction in plain C, on eight samples in a word. */
#ifndef KAVC_DCT_SCALAR_HALF_PEL_H
#define KAVC_DCT_SCALAR_HALF_PEL_H

#define KAVC_EACH_BYTE 0x0101010101010101ULL

static __always_inline u64 kavc_mean_of_two(u64 a, u64 b, int rounding_type)
{
	u64 odd = (a ^ b) & KAVC_EACH_BYTE;

	return (a & b) + (((a ^ b) - odd) >> 1) + (rounding_type ? 0 : odd);
}

/* The two low bits of each byte are summed apart, so that none overflows. */
static __always_inline u64 kavc_mean_of_four(u64 a, u64 b, u64 c, u64 d,
					     int rounding_type)
{
	const u64 low = 3 * KAVC_EACH_BYTE;
	u64 rest = (a & low) + (b & low) + (c & low) + (d & low) +
		   (2 - rounding_type) * KAVC_EACH_BYTE;

	return ((a & ~low) >> 2) + ((b & ~low) >> 2) + ((c & ~low) >> 2) +
	       ((d & ~low) >> 2) + (rest >> 2 & low);
}

static __always_inline u64 kavc_half_pel_word(const u8 *at,
					      struct kavc_half_pel source,
					      int step)
{
	const u8 *below = at + source.stride;

	if (!source.fraction)
		return kavc_load64(at);
	if (source.fraction < 3)
		return kavc_mean_of_two(kavc_load64(at),
					kavc_load64(source.fraction == 1 ?
							    at + step :
							    below),
					source.rounding_type);
	return kavc_mean_of_four(kavc_load64(at), kavc_load64(at + step),
				 kavc_load64(below), kavc_load64(below + step),
				 source.rounding_type);
}

static __always_inline void
kavc_predict_half_pel(u8 *to, ptrdiff_t stride, struct kavc_half_pel source,
		      enum kavc_half_pel_shape shape, int height, bool blend)
{
	const u8 *from = source.from;
	int x;

	for (; height--; to += stride, from += source.stride) {
		for (x = 0; x < kavc_shape_bytes(shape); x += 8) {
			u64 word = kavc_half_pel_word(from + x, source,
						      kavc_shape_step(shape));

			if (blend)
				word = kavc_mean_of_two(word,
							kavc_load64(to + x), 0);
			kavc_store64(to + x, word);
		}
	}
}

static __always_inline void kavc_blend_overlap(u8 *to, ptrdiff_t stride,
					       const struct kavc_overlap *parts)
{
	int i;

	for (i = 0; i < 64; i++) {
		int own = parts->own[i];
		int side = i & 4 ? parts->right[i] : parts->left[i];
		int sum = kavc_overlap_vertical[i] *
				  (parts->vertical[i] - own) +
			  kavc_overlap_horizontal[i] * (side - own);

		to[(i >> 3) * stride + (i & 7)] = own + ((sum + 4) >> 3);
	}
}

#endif
