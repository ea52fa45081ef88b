/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The NEON form of samples.h. */

static __always_inline void kavc_jpeg_weave(u8 *to, const u8 *even,
					    const u8 *odd)
{
	uint8x16_t a = kavc_vload(even, 16), b = kavc_vload(odd, 16);

	kavc_vstore(to, vzip1q_u8(a, b), 16);
	kavc_vstore(to + 16, vzip2q_u8(a, b), 16);
}

static __always_inline void kavc_jpeg_mean_of_two(u8 *to, const u8 *upper,
						  const u8 *lower)
{
	kavc_vstore(to,
		    vrhaddq_u8(kavc_vload(upper, 16), kavc_vload(lower, 16)),
		    16);
}

static __always_inline int16x8_t kavc_jpeg_sums_of_four(const u8 *upper,
							const u8 *lower)
{
	return (int16x8_t)vpadalq_u8(vpaddlq_u8(kavc_vload(upper, 16)),
				     kavc_vload(lower, 16));
}

static __always_inline void kavc_jpeg_mean_of_four(u8 *to, const u8 *upper,
						   const u8 *lower)
{
	struct kavc_wide sums = { kavc_jpeg_sums_of_four(upper, lower),
				  kavc_jpeg_sums_of_four(upper + 16,
							 lower + 16) };

	kavc_vstore(to, kavc_round_pack2(sums, 16), 16);
}

static __always_inline int16x8_t kavc_jpeg_stretch(int16x8_t offsets,
						   bool chroma)
{
	if (chroma)
		return vqrdmulhq_n_s16(offsets + offsets,
				       KAVC_JPEG_CHROMA_GAIN) +
		       vdupq_n_s16(KAVC_JPEG_CHROMA_ZERO);
	return vqrdmulhq_n_s16(offsets + offsets, KAVC_JPEG_LUMA_GAIN);
}

static __always_inline void kavc_jpeg_expand(u8 *to, const u8 *from,
					     ptrdiff_t stride, bool chroma)
{
	uint8x16_t origin = vdupq_n_u8(chroma ? KAVC_JPEG_CHROMA_ZERO :
						KAVC_JPEG_LUMA_BLACK);
	int y;

	for (y = 0; y < 8; y++, from += stride) {
		struct kavc_wide run =
			kavc_wide_difference(kavc_vload(from, 16), origin);

		run.low = kavc_jpeg_stretch(run.low, chroma);
		run.high = kavc_jpeg_stretch(run.high, chroma);
		kavc_vstore(to + y * KAVC_JPEG_RUN, kavc_pack(run, 16), 16);
	}
}
