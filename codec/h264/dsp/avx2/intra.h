/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Intra prediction with AVX2. The nine modes run without a branch. */
#ifndef KAVC_H264_DSP_AVX2_INTRA_H
#define KAVC_H264_DSP_AVX2_INTRA_H

#include "codec/h264/dsp/intra_tables.h"

/* (before + 2 * middle + after + 2) >> 2, without leaving bytes. */
static __always_inline __m256i kavc_three_tap(__m256i before, __m256i middle,
					      __m256i after)
{
	__m256i odd = _mm256_and_si256(_mm256_xor_si256(before, after),
				       _mm256_set1_epi8(1));

	return _mm256_avg_epu8(_mm256_sub_epi8(_mm256_avg_epu8(before, after),
					       odd),
			       middle);
}

/* The DC value, from the samples of both edges; an absent one is zero. */
static __always_inline int kavc_edge_dc(__m128i samples, unsigned int edges,
					int log2_size)
{
	__m128i sums = _mm_sad_epu8(samples, _mm_setzero_si128());

	return kavc_edge_mean(_mm_cvtsi128_si32(sums),
			      _mm_extract_epi16(sums, 4), edges, log2_size);
}

static __always_inline void kavc_intra4_load(struct kavc_intra_edge *edge,
					     const u8 *at, ptrdiff_t stride,
					     unsigned int edges)
{
	const __m128i order = _mm_setr_epi8(0, 0, 1, 2, 3, 4, 8, 9, 10, 11, 12,
					    13, 14, 15, 15, 15);
	u32 left = edges & KAVC_EDGE_LEFT ? kavc_left_samples(at, stride) : 0;
	u32 top = edges & KAVC_EDGE_TOP ? kavc_load32(at - stride) : 0;
	u32 corner = edges & KAVC_EDGE_TOP_LEFT ? at[-stride - 1] : 0;
	u32 right = edges & KAVC_EDGE_TOP_RIGHT ? kavc_load32(at - stride + 4) :
						  (top >> 24) * 0x01010101;
	__m128i all = _mm_set_epi64x(top | (u64)right << 32,
				     left | (u64)corner << 32);
	int dc = kavc_edge_dc(_mm_slli_epi64(all, 32), edges, 2);
	__m128i samples = _mm_shuffle_epi8(all, order);
	__m128i after = _mm_srli_si128(samples, 1);
	__m256i smooth = kavc_three_tap(_mm256_castsi128_si256(
						_mm_slli_si128(samples, 1)),
					_mm256_castsi128_si256(samples),
					_mm256_castsi128_si256(after));

	kavc_vstore32(edge->samples,
		      _mm256_zextsi128_si256(_mm_insert_epi8(samples, dc, 15)));
	kavc_vstore32(edge->two_tap,
		      _mm256_zextsi128_si256(_mm_avg_epu8(samples, after)));
	kavc_vstore32(edge->three_tap,
		      _mm256_zextsi128_si256(kavc_low_lane(smooth)));
}

static __always_inline __m256i kavc_intra_pick(
	const struct kavc_intra_edge *edge, const u8 *windows, __m256i picks)
{
	__m256i first = kavc_vload_twice((const u8 *)edge + windows[0]);
	__m256i second = kavc_vload_twice((const u8 *)edge + windows[1]);

	/* A shuffle gives zero where the index has its top bit set. */
	return _mm256_or_si256(
		_mm256_shuffle_epi8(first,
				    _mm256_add_epi8(picks,
						    _mm256_set1_epi8(0x70))),
		_mm256_shuffle_epi8(second,
				    _mm256_sub_epi8(picks,
						    _mm256_set1_epi8(16))));
}

static __always_inline void kavc_intra4_predict(
	u8 *dst, ptrdiff_t stride, const struct kavc_intra_edge *edge, int mode)
{
	__m128i block = kavc_low_lane(
		kavc_intra_pick(edge, kavc_intra4_windows[mode],
				kavc_vload_twice(kavc_intra4_picks[mode])));

	kavc_store32(dst, _mm_cvtsi128_si32(block));
	kavc_store32(dst + stride, _mm_extract_epi32(block, 1));
	kavc_store32(dst + 2 * stride, _mm_extract_epi32(block, 2));
	kavc_store32(dst + 3 * stride, _mm_extract_epi32(block, 3));
}

static __always_inline void kavc_intra8_load(struct kavc_intra_edge *edge,
					     const u8 *at, ptrdiff_t stride,
					     unsigned int edges)
{
	/* The low lane has the left samples and the corner, the high the top. */
	const __m256i previous = _mm256_setr_epi8(0, 0, 0, 1, 2, 3, 4, 5, 6, 7,
						  -1, -1, -1, -1, -1, -1, -1, 0,
						  1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
						  11, 12, 13, 14);
	const __m256i own = _mm256_setr_epi8(0, 0, 1, 2, 3, 4, 5, 6, 7, 8, -1,
					     -1, -1, -1, -1, -1, 0, 1, 2, 3, 4,
					     5, 6, 7, 8, 9, 10, 11, 12, 13, 14,
					     15);
	const __m256i next = _mm256_setr_epi8(1, 1, 2, 3, 4, 5, 6, 7, 8, 9, -1,
					      -1, -1, -1, -1, -1, 1, 2, 3, 4, 5,
					      6, 7, 8, 9, 10, 11, 12, 13, 14,
					      15, 15);
	const __m128i last_top = _mm_setr_epi8(6, 7, 8, 9, 10, 11, 12, 13, 14,
					       15, 15, -1, -1, -1, -1, -1);
	u64 left = 0, top = 0, right, corner;
	__m256i raw, before, smooth, after;
	__m128i low, high;
	int dc;

	if (edges & KAVC_EDGE_LEFT)
		left = kavc_left_samples(at + 4 * stride, stride) |
		       (u64)kavc_left_samples(at, stride) << 32;
	if (edges & KAVC_EDGE_TOP)
		top = kavc_load64(at - stride);
	right = edges & KAVC_EDGE_TOP_RIGHT ? kavc_load64(at - stride + 8) :
					      (top >> 56) * 0x0101010101010101;
	/* Without the corner, each edge takes its own first sample for it. */
	corner = edges & KAVC_EDGE_TOP_LEFT ? at[-stride - 1] : left >> 56;
	raw = _mm256_set_epi64x(right, top, corner | (top & 0xff) << 8, left);
	corner = edges & KAVC_EDGE_TOP_LEFT ? corner : top & 0xff;
	before = _mm256_or_si256(_mm256_shuffle_epi8(raw, previous),
				 _mm256_set_epi64x(0, corner, 0, 0));
	smooth = kavc_three_tap(before, _mm256_shuffle_epi8(raw, own),
				_mm256_shuffle_epi8(raw, next));

	low = kavc_low_lane(smooth);
	high = kavc_high_lane(smooth);
	dc = kavc_edge_dc(_mm_unpacklo_epi64(_mm_srli_si128(low, 1), high),
			  edges, 3);
	low = _mm_or_si128(low, _mm_slli_si128(high, 10));
	high = _mm_insert_epi8(_mm_shuffle_epi8(high, last_top), dc, 11);

	smooth = kavc_join_lanes(low, high);
	before = _mm256_alignr_epi8(smooth, kavc_join_lanes(low, low), 15);
	after = _mm256_alignr_epi8(kavc_join_lanes(high, high), smooth, 1);
	kavc_vstore32(edge->samples, smooth);
	kavc_vstore32(edge->two_tap, _mm256_avg_epu8(smooth, after));
	kavc_vstore32(edge->three_tap, kavc_three_tap(before, smooth, after));
}

static __always_inline void kavc_intra8_predict(
	u8 *dst, ptrdiff_t stride, const struct kavc_intra_edge *edge, int mode)
{
	int half;

#pragma GCC unroll 2
	for (half = 0; half < 2; half++, dst += 4 * stride) {
		__m256i lines =
			kavc_intra_pick(edge, kavc_intra8_windows[mode],
					kavc_vload32(kavc_intra8_picks[mode] +
						     32 * half));

		kavc_vstore_lanes(dst, dst + 2 * stride, lines, 8);
		kavc_vstore_lanes(dst + stride, dst + 3 * stride,
				  _mm256_unpackhi_epi64(lines, lines), 8);
	}
}

static __always_inline void kavc_fill_lines(u8 *dst, ptrdiff_t stride,
					    __m128i line, int count)
{
#pragma GCC unroll 4
	for (; count; count--, dst += stride)
		kavc_vstore(dst, line, 16);
}

/* @columns has the x of each byte; @even and @odd are their planes. */
static __always_inline void kavc_plane_fill(u8 *dst, ptrdiff_t stride,
					    __m256i columns,
					    struct kavc_intra_plane even,
					    struct kavc_intra_plane odd,
					    int height)
{
	__m256i down = kavc_word_pairs(even.down, odd.down);
	__m256i line = _mm256_add_epi16(
		kavc_word_pairs(even.origin, odd.origin),
		_mm256_mullo_epi16(columns,
				   kavc_word_pairs(even.across, odd.across)));

	for (; height; height -= 2, dst += 2 * stride) {
		__m256i next = _mm256_add_epi16(line, down);

		kavc_vstore_lanes(dst, dst + stride,
				  kavc_pack_rows(_mm256_srai_epi16(line, 5),
						 _mm256_srai_epi16(next, 5)),
				  16);
		line = _mm256_add_epi16(next, down);
	}
}

static inline void kavc_intra16_predict(u8 *dst, ptrdiff_t dst_stride,
					const u8 *at, ptrdiff_t stride,
					int mode, unsigned int edges)
{
	int y;

	if (mode == KAVC_INTRA16_VERTICAL) {
		kavc_fill_lines(dst, dst_stride, kavc_vload(at - stride, 16),
				16);
	} else if (mode == KAVC_INTRA16_HORIZONTAL) {
#pragma GCC unroll 4
		for (y = 0; y < 16; y++, dst += dst_stride, at += stride)
			kavc_vstore(dst, _mm_set1_epi8(at[-1]), 16);
	} else if (mode == KAVC_INTRA16_DC) {
		kavc_fill_lines(dst, dst_stride,
				_mm_set1_epi8(
					kavc_intra16_dc(at, stride, edges)),
				16);
	} else {
		struct kavc_intra_plane plane = kavc_intra_plane(at, stride, 1);

		kavc_plane_fill(dst, dst_stride,
				_mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9,
						  10, 11, 12, 13, 14, 15),
				plane, plane, 16);
	}
}

static inline void kavc_chroma_predict(u8 *dst, ptrdiff_t dst_stride,
				       const u8 *at, ptrdiff_t stride, int mode,
				       unsigned int edges)
{
	int y;

	if (mode == KAVC_CHROMA_DC) {
		__m128i dc = _mm_cvtsi64_si128(
			kavc_chroma_dc(at, stride, edges) |
			kavc_chroma_dc(at + 1, stride, edges) << 8);

		dc = _mm_unpacklo_epi16(dc, dc);
		kavc_fill_lines(dst, dst_stride, _mm_unpacklo_epi32(dc, dc), 4);
		kavc_fill_lines(dst + 4 * dst_stride, dst_stride,
				_mm_unpackhi_epi32(dc, dc), 4);
	} else if (mode == KAVC_CHROMA_HORIZONTAL) {
#pragma GCC unroll 4
		for (y = 0; y < 8; y++, dst += dst_stride, at += stride)
			kavc_vstore(dst, _mm_set1_epi16(kavc_load16(at - 2)),
				    16);
	} else if (mode == KAVC_CHROMA_VERTICAL) {
		kavc_fill_lines(dst, dst_stride, kavc_vload(at - stride, 16),
				8);
	} else {
		kavc_plane_fill(dst, dst_stride,
				_mm256_setr_epi16(0, 0, 1, 1, 2, 2, 3, 3, 4, 4,
						  5, 5, 6, 6, 7, 7),
				kavc_intra_plane(at, stride, 2),
				kavc_intra_plane(at + 1, stride, 2), 8);
	}
}

#endif
