// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Packed lines, two at a time. The including unit supplies unpack_422_run() for
 * RUN_422 pixels, and unpack_rgb_run() for RUN_RGB. A run touches only its own
 * pixels, since a line may end where its mapping does.
 */

static __always_inline void unpack_422(const struct kavc_line_pair *lines,
				       int width, int luma_at)
{
	int x;

	for (x = 0; x + RUN_422 <= width; x += RUN_422)
		unpack_422_run(lines, x, luma_at);
	for (; x < width; x += 2)
		kavc_unpack_422_square(lines, x, luma_at);
}

static __always_inline void unpack_rgb(const struct kavc_line_pair *lines,
				       int width,
				       const struct kavc_rgb_weights *weights,
				       int pixel_bytes)
{
	int x;

	for (x = 0; x + RUN_RGB <= width; x += RUN_RGB)
		unpack_rgb_run(lines, x, weights, pixel_bytes);
	for (; x < width; x += 2)
		kavc_unpack_rgb_square(lines, x, weights, pixel_bytes);
}

void KAVC_ISA(kavc_unpack_lines)(const struct kavc_picture *to,
				 const struct kavc_picture *from,
				 const struct kavc_rgb_weights *weights,
				 u32 first, u32 end)
{
	/* No store can reach a copy, so it may stay in registers. */
	const struct kavc_rgb_weights own = *weights;
	u32 y;

	for (y = first; y < end; y += 2) {
		const struct kavc_line_pair lines = {
			.from = { kavc_line_of(from, 0, y),
				  kavc_line_of(from, 0, y + 1) },
			.luma = { kavc_line_of(to, 0, y),
				  kavc_line_of(to, 0, y + 1) },
			.chroma = kavc_line_of(to, 1, y / 2),
		};

		if (from->layout == KAVC_LAYOUT_YUYV)
			unpack_422(&lines, from->width, 0);
		else if (from->layout == KAVC_LAYOUT_UYVY)
			unpack_422(&lines, from->width, 1);
		else if (kavc_layout_pixel_bytes(from->layout) == 3)
			unpack_rgb(&lines, from->width, &own, 3);
		else
			unpack_rgb(&lines, from->width, &own, 4);
	}
}
