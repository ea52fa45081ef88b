/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Intra prediction in plain C. */
#ifndef KAVC_H264_DSP_SCALAR_INTRA_H
#define KAVC_H264_DSP_SCALAR_INTRA_H

static __always_inline int kavc_three_tap(int before, int middle, int after)
{
	return (before + 2 * middle + after + 2) >> 2;
}

/* @corner[1 + x] becomes the sample above column x, @corner[-1 - y] left. */
static __always_inline void kavc_intra_gather(u8 *corner, const u8 *at,
					      ptrdiff_t stride,
					      unsigned int edges, int size)
{
	int i;

	for (i = 0; i < size; i++) {
		corner[-1 - i] = edges & KAVC_EDGE_LEFT ? at[i * stride - 1] :
							  0;
		corner[1 + i] = edges & KAVC_EDGE_TOP ? at[i - stride] : 0;
	}
	for (i = size; i < 2 * size; i++)
		corner[1 + i] = edges & KAVC_EDGE_TOP_RIGHT ? at[i - stride] :
							      corner[size];
	corner[0] = edges & KAVC_EDGE_TOP_LEFT ? at[-stride - 1] : 0;
	corner[-1 - size] = corner[-size];
	corner[2 * size + 1] = corner[2 * size];
}

static __always_inline void kavc_intra_finish(struct kavc_intra_edge *edge,
					      unsigned int edges, int size)
{
	u8 *samples = edge->samples;
	int last = 3 * size + 1;
	int i;

	samples[0] = samples[1];
	samples[last + 1] = samples[last];
	samples[last + 2] =
		kavc_edge_mean(kavc_sum_samples(samples + 1, 1, size),
			       kavc_sum_samples(samples + size + 2, 1, size),
			       edges, kavc_log2(size));
	for (i = 1; i <= last; i++) {
		edge->two_tap[i - 1] = (samples[i - 1] + samples[i] + 1) >> 1;
		edge->three_tap[i] = kavc_three_tap(samples[i - 1], samples[i],
						    samples[i + 1]);
	}
}

static __always_inline u8 kavc_intra_sample(const struct kavc_intra_edge *edge,
					    int size, int mode, int x, int y)
{
	const u8 *samples = edge->samples + size + 1;
	const u8 *two = edge->two_tap + size + 1;
	const u8 *three = edge->three_tap + size + 1;

	switch (mode) {
	case KAVC_INTRA_VERTICAL:
		return samples[1 + x];
	case KAVC_INTRA_HORIZONTAL:
		return samples[-1 - y];
	case KAVC_INTRA_DC:
		return samples[2 * size + 2];
	case KAVC_INTRA_DOWN_LEFT:
		return three[2 + x + y];
	case KAVC_INTRA_DOWN_RIGHT:
		return three[x - y];
	case KAVC_INTRA_VERTICAL_RIGHT:
		if (2 * x < y)
			return three[2 * x - y + 1];
		return (y & 1 ? three : two)[x - y / 2];
	case KAVC_INTRA_HORIZONTAL_DOWN:
		if (2 * y < x)
			return three[x - 2 * y - 1];
		return x & 1 ? three[x / 2 - y] : two[x / 2 - y - 1];
	case KAVC_INTRA_VERTICAL_LEFT:
		return y & 1 ? three[2 + x + y / 2] : two[1 + x + y / 2];
	default:
		if (x + 2 * y > 2 * size - 3)
			return samples[-size];
		return (x & 1 ? three : two)[-2 - y - x / 2];
	}
}

static inline void kavc_intra_fill(u8 *dst, ptrdiff_t stride,
				   const struct kavc_intra_edge *edge, int size,
				   int mode)
{
	int x, y;

	for (y = 0; y < size; y++, dst += stride)
		for (x = 0; x < size; x++)
			dst[x] = kavc_intra_sample(edge, size, mode, x, y);
}

static __always_inline void kavc_intra4_load(struct kavc_intra_edge *edge,
					     const u8 *at, ptrdiff_t stride,
					     unsigned int edges)
{
	kavc_intra_gather(edge->samples + 5, at, stride, edges, 4);
	kavc_intra_finish(edge, edges, 4);
}

static __always_inline void kavc_intra4_predict(
	u8 *dst, ptrdiff_t stride, const struct kavc_intra_edge *edge, int mode)
{
	kavc_intra_fill(dst, stride, edge, 4, mode);
}

static __always_inline void kavc_intra8_load(struct kavc_intra_edge *edge,
					     const u8 *at, ptrdiff_t stride,
					     unsigned int edges)
{
	/* 8.3.2.2.1 smooths the samples first; two_tap is free until then. */
	u8 *raw = edge->two_tap + 9, *smooth = edge->samples + 9;
	int i;

	kavc_intra_gather(raw, at, stride, edges, 8);
	for (i = -8; i <= 16; i++)
		smooth[i] = kavc_three_tap(raw[i - 1], raw[i], raw[i + 1]);
	if (!(edges & KAVC_EDGE_TOP_LEFT)) {
		smooth[1] = kavc_three_tap(raw[1], raw[1], raw[2]);
		smooth[-1] = kavc_three_tap(raw[-1], raw[-1], raw[-2]);
	}
	kavc_intra_finish(edge, edges, 8);
}

static __always_inline void kavc_intra8_predict(
	u8 *dst, ptrdiff_t stride, const struct kavc_intra_edge *edge, int mode)
{
	kavc_intra_fill(dst, stride, edge, 8, mode);
}

static __always_inline void kavc_plane_fill(u8 *dst, ptrdiff_t dst_stride,
					    const u8 *at, ptrdiff_t stride,
					    int step)
{
	struct kavc_intra_plane plane = kavc_intra_plane(at, stride, step);
	int x, y;

	for (y = 0; y < 16 / step; y++, dst += dst_stride)
		for (x = 0; x < 16 / step; x++)
			dst[x * step] = kavc_clip_pixel((plane.origin +
							 x * plane.across +
							 y * plane.down) >>
							5);
}

static inline void kavc_intra16_predict(u8 *dst, ptrdiff_t dst_stride,
					const u8 *at, ptrdiff_t stride,
					int mode, unsigned int edges)
{
	int dc = mode == KAVC_INTRA16_DC ? kavc_intra16_dc(at, stride, edges) :
					   0;
	int y;

	if (mode == KAVC_INTRA16_PLANE) {
		kavc_plane_fill(dst, dst_stride, at, stride, 1);
		return;
	}
	for (y = 0; y < 16; y++, dst += dst_stride) {
		if (mode == KAVC_INTRA16_VERTICAL)
			kavc_copy(dst, at - stride, 16);
		else if (mode == KAVC_INTRA16_HORIZONTAL)
			kavc_fill(dst, at[y * stride - 1], 16);
		else
			kavc_fill(dst, dc, 16);
	}
}

static inline void kavc_chroma_predict(u8 *dst, ptrdiff_t dst_stride,
				       const u8 *at, ptrdiff_t stride, int mode,
				       unsigned int edges)
{
	u64 dc = 0;
	int x, y;

	if (mode == KAVC_CHROMA_PLANE) {
		kavc_plane_fill(dst, dst_stride, at, stride, 2);
		kavc_plane_fill(dst + 1, dst_stride, at + 1, stride, 2);
		return;
	}
	if (mode == KAVC_CHROMA_DC)
		dc = kavc_chroma_dc(at, stride, edges) |
		     kavc_chroma_dc(at + 1, stride, edges) << 8;
	for (y = 0; y < 8; y++, dst += dst_stride) {
		for (x = 0; x < 8; x++) {
			u16 pair = dc >> 16 * (y / 4 * 2 + x / 4);

			if (mode == KAVC_CHROMA_VERTICAL)
				pair = kavc_load16(at - stride + 2 * x);
			else if (mode == KAVC_CHROMA_HORIZONTAL)
				pair = kavc_load16(at + y * stride - 2);
			kavc_store16(dst + 2 * x, pair);
		}
	}
}

#endif
