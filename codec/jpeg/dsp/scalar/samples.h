/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The plain C form of samples.h. */

static __always_inline void kavc_jpeg_weave(u8 *to, const u8 *even,
					    const u8 *odd)
{
	int x;

	for (x = 0; x < KAVC_JPEG_RUN; x++)
		kavc_store16(to + 2 * x, even[x] | odd[x] << 8);
}

static __always_inline void kavc_jpeg_mean_of_two(u8 *to, const u8 *upper,
						  const u8 *lower)
{
	int x;

	for (x = 0; x < KAVC_JPEG_RUN; x++)
		to[x] = (upper[x] + lower[x] + 1) >> 1;
}

static __always_inline void kavc_jpeg_mean_of_four(u8 *to, const u8 *upper,
						   const u8 *lower)
{
	int x;

	for (x = 0; x < KAVC_JPEG_RUN; x++, upper += 2, lower += 2)
		to[x] = (upper[0] + upper[1] + lower[0] + lower[1] + 2) >> 2;
}

static __always_inline void kavc_jpeg_expand(u8 *to, const u8 *from,
					     ptrdiff_t stride, bool chroma)
{
	int origin = chroma ? KAVC_JPEG_CHROMA_ZERO : KAVC_JPEG_LUMA_BLACK;
	int gain = chroma ? KAVC_JPEG_CHROMA_GAIN : KAVC_JPEG_LUMA_GAIN;
	int base = chroma ? KAVC_JPEG_CHROMA_ZERO : 0;
	int x, y;

	for (y = 0; y < 8; y++, from += stride)
		for (x = 0; x < KAVC_JPEG_RUN; x++)
			*to++ = kavc_clip_pixel(
				base +
				(((from[x] - origin) * gain + 8192) >> 14));
}
