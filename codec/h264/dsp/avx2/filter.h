/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Deblocking with AVX2. A vector holds one sample, as 16 bits, from each of the
 * sixteen lines across an edge; vertical edges are transposed to that form.
 */
#ifndef KAVC_H264_DSP_AVX2_FILTER_H
#define KAVC_H264_DSP_AVX2_FILTER_H

struct kavc_line_limits {
	__m256i alpha;
	__m256i beta;
	__m256i tc0;
	/* All ones where bS is not zero. */
	__m256i active;
};

/* @even and @odd are the limits of Cb and Cr, or those of luma twice. */
static __always_inline struct kavc_line_limits
kavc_spread_limits(const u8 *bs, struct kavc_edge_limits even,
		   struct kavc_edge_limits odd, bool per_line, bool luma)
{
	/* Each index has its high byte set, which a shuffle turns into zero. */
	const __m256i planes = kavc_word_pairs(0x8000, 0x8004);
	const __m256i fourfold =
		_mm256_setr_epi64x(0x8000800080008000, 0x8001800180018001,
				   0x8002800280028002, 0x8003800380038003);
	__m256i strength, table;

	if (!per_line) {
		strength =
			_mm256_shuffle_epi8(_mm256_set1_epi32(kavc_load32(bs)),
					    fourfold);
	} else if (luma) {
		strength = kavc_vload_wide(bs);
	} else {
		__m128i lines = kavc_vload(bs, 8);

		strength =
			_mm256_cvtepu8_epi16(_mm_unpacklo_epi8(lines, lines));
	}
	table = luma ? _mm256_set1_epi32(even.tc0) :
		       _mm256_set1_epi64x(even.tc0 | (u64)odd.tc0 << 32);
	return (struct kavc_line_limits){
		.alpha = luma ? _mm256_set1_epi16(even.alpha) :
				kavc_word_pairs(even.alpha, odd.alpha),
		.beta = luma ? _mm256_set1_epi16(even.beta) :
			       kavc_word_pairs(even.beta, odd.beta),
		.tc0 = _mm256_shuffle_epi8(table,
					   _mm256_or_si256(strength, planes)),
		.active = _mm256_cmpgt_epi16(strength, _mm256_setzero_si256()),
	};
}

static __always_inline __m256i kavc_within(__m256i a, __m256i b, __m256i limit)
{
	return _mm256_cmpgt_epi16(limit,
				  _mm256_abs_epi16(_mm256_sub_epi16(a, b)));
}

static __always_inline __m256i kavc_clamp_to(__m256i value, __m256i limit)
{
	return _mm256_max_epi16(_mm256_min_epi16(value, limit),
				_mm256_sub_epi16(_mm256_setzero_si256(),
						 limit));
}

/* filterSamplesFlag. Here and below, @q[0] is q0 and @q[-1] is p0. */
static __always_inline __m256i
kavc_lines_to_filter(const __m256i *q, const struct kavc_line_limits *limits)
{
	return _mm256_and_si256(_mm256_and_si256(kavc_within(q[-1], q[0],
							     limits->alpha),
						 limits->active),
				_mm256_and_si256(kavc_within(q[-2], q[-1],
							     limits->beta),
						 kavc_within(q[1], q[0],
							     limits->beta)));
}

static __always_inline __m256i kavc_second_sample(__m256i second, __m256i third,
						  __m256i middle, __m256i tc0)
{
	__m256i wanted = _mm256_srli_epi16(_mm256_add_epi16(third, middle), 1);

	return _mm256_add_epi16(second,
				kavc_clamp_to(_mm256_sub_epi16(wanted, second),
					      tc0));
}

/* 8.7.2.3. p0 and q0 are left for the packing to clip. */
static __always_inline void
kavc_filter_normal(__m256i *q, const struct kavc_line_limits *limits, bool luma)
{
	__m256i wanted = kavc_lines_to_filter(q, limits);
	__m256i delta =
		_mm256_add_epi16(_mm256_slli_epi16(_mm256_sub_epi16(q[0],
								    q[-1]),
						   2),
				 _mm256_sub_epi16(q[-2], q[1]));
	__m256i tc0 = _mm256_and_si256(limits->tc0, wanted);
	__m256i tc = _mm256_sub_epi16(tc0, wanted);

	if (luma) {
		__m256i flat_p = kavc_within(q[-3], q[-1], limits->beta);
		__m256i flat_q = kavc_within(q[2], q[0], limits->beta);
		__m256i middle = _mm256_avg_epu16(q[-1], q[0]);

		tc = _mm256_sub_epi16(tc0,
				      _mm256_and_si256(_mm256_add_epi16(flat_p,
									flat_q),
						       wanted));
		q[-2] = kavc_second_sample(q[-2], q[-3], middle,
					   _mm256_and_si256(tc0, flat_p));
		q[1] = kavc_second_sample(q[1], q[2], middle,
					  _mm256_and_si256(tc0, flat_q));
	}
	delta = kavc_clamp_to(kavc_round_shift(delta, 3), tc);
	q[-1] = _mm256_add_epi16(q[-1], delta);
	q[0] = _mm256_sub_epi16(q[0], delta);
}

/* Not _mm256_blendv_epi8(), which gcc 12 folds away where char is unsigned. */
static __always_inline __m256i kavc_select(__m256i clear, __m256i set,
					   __m256i mask)
{
	return _mm256_or_si256(_mm256_andnot_si256(mask, clear),
			       _mm256_and_si256(mask, set));
}

/* One side of 8.7.2.4; @other0 and @other1 lie across the edge. */
static __always_inline void kavc_filter_side(__m256i *side, int step,
					     __m256i other0, __m256i other1,
					     __m256i wanted, __m256i close,
					     __m256i beta, bool luma)
{
	__m256i s0 = side[0], s1 = side[step];
	__m256i light = _mm256_add_epi16(_mm256_add_epi16(s1, s1),
					 _mm256_add_epi16(s0, other1));

	side[0] = kavc_select(s0, kavc_round_shift(light, 2), wanted);
	if (luma) {
		__m256i s2 = side[2 * step];
		__m256i deep = _mm256_and_si256(close,
						kavc_within(s2, s0, beta));
		__m256i three = _mm256_add_epi16(_mm256_add_epi16(s1, s0),
						 other0);
		__m256i four = _mm256_add_epi16(three, s2);
		__m256i inner = _mm256_add_epi16(_mm256_add_epi16(four, three),
						 other1);
		__m256i outer = _mm256_add_epi16(side[3 * step], s2);

		outer = _mm256_add_epi16(_mm256_add_epi16(outer, outer), four);
		side[0] = kavc_select(side[0], kavc_round_shift(inner, 3),
				      deep);
		side[step] = kavc_select(s1, kavc_round_shift(four, 2), deep);
		side[2 * step] = kavc_select(s2, kavc_round_shift(outer, 3),
					     deep);
	}
}

static __always_inline void
kavc_filter_lines(__m256i *q, const struct kavc_line_limits *limits,
		  bool strong, bool luma)
{
	__m256i p0 = q[-1], p1 = q[-2], wanted, close;

	if (!strong) {
		kavc_filter_normal(q, limits, luma);
		return;
	}
	wanted = kavc_lines_to_filter(q, limits);
	close = _mm256_add_epi16(_mm256_srli_epi16(limits->alpha, 2),
				 _mm256_set1_epi16(2));
	close = _mm256_and_si256(wanted, kavc_within(p0, q[0], close));
	kavc_filter_side(q - 1, -1, q[0], q[1], wanted, close, limits->beta,
			 luma);
	kavc_filter_side(q, 1, p0, p1, wanted, close, limits->beta, luma);
}

/* Two columns of bytes, from eight lines in each lane. */
static __always_inline void kavc_widen_columns(__m256i *columns, __m256i both)
{
	columns[0] = _mm256_unpacklo_epi8(both, _mm256_setzero_si256());
	columns[1] = _mm256_unpackhi_epi8(both, _mm256_setzero_si256());
}

/* Eight bytes of the lines 0 and 1, interleaved, and of the lines 8 and 9. */
static __always_inline __m256i kavc_mix_lines(const u8 *at, ptrdiff_t stride)
{
	return _mm256_unpacklo_epi8(kavc_vload_lanes(at, at + 8 * stride, 8),
				    kavc_vload_lanes(at + stride,
						     at + 9 * stride, 8));
}

static __always_inline void kavc_load_columns(__m256i *columns, const u8 *at,
					      ptrdiff_t stride)
{
	__m256i a = kavc_mix_lines(at, stride);
	__m256i b = kavc_mix_lines(at + 2 * stride, stride);
	__m256i c = kavc_mix_lines(at + 4 * stride, stride);
	__m256i d = kavc_mix_lines(at + 6 * stride, stride);
	__m256i upper0 = _mm256_unpacklo_epi16(a, b);
	__m256i upper1 = _mm256_unpackhi_epi16(a, b);
	__m256i lower0 = _mm256_unpacklo_epi16(c, d);
	__m256i lower1 = _mm256_unpackhi_epi16(c, d);

	kavc_widen_columns(columns, _mm256_unpacklo_epi32(upper0, lower0));
	kavc_widen_columns(columns + 2, _mm256_unpackhi_epi32(upper0, lower0));
	kavc_widen_columns(columns + 4, _mm256_unpacklo_epi32(upper1, lower1));
	kavc_widen_columns(columns + 6, _mm256_unpackhi_epi32(upper1, lower1));
}

/* Each lane holds eight bytes of two lines; the high one's are @apart lower. */
static __always_inline void kavc_store_line_pairs(u8 *at, ptrdiff_t stride,
						  int apart, __m256i lines)
{
	u8 *lower = at + apart * stride;

	kavc_vstore_lanes(at, lower, lines, 8);
	kavc_vstore_lanes(at + stride, lower + stride,
			  _mm256_unpackhi_epi64(lines, lines), 8);
}

/* Four columns as four bytes of each line: lines 0 to 3, and 4 to 7. */
static __always_inline void kavc_narrow_columns(__m256i *upper, __m256i *lower,
						const __m256i *columns)
{
	__m256i even = _mm256_packus_epi16(columns[0], columns[2]);
	__m256i odd = _mm256_packus_epi16(columns[1], columns[3]);
	__m256i first = _mm256_unpacklo_epi8(even, odd);
	__m256i second = _mm256_unpackhi_epi8(even, odd);

	*upper = _mm256_unpacklo_epi16(first, second);
	*lower = _mm256_unpackhi_epi16(first, second);
}

static __always_inline void kavc_store_columns(u8 *at, ptrdiff_t stride,
					       const __m256i *columns)
{
	__m256i upper0, lower0, upper1, lower1;

	kavc_narrow_columns(&upper0, &lower0, columns);
	kavc_narrow_columns(&upper1, &lower1, columns + 4);
	kavc_store_line_pairs(at, stride, 8,
			      _mm256_unpacklo_epi32(upper0, upper1));
	kavc_store_line_pairs(at + 2 * stride, stride, 8,
			      _mm256_unpackhi_epi32(upper0, upper1));
	kavc_store_line_pairs(at + 4 * stride, stride, 8,
			      _mm256_unpacklo_epi32(lower0, lower1));
	kavc_store_line_pairs(at + 6 * stride, stride, 8,
			      _mm256_unpackhi_epi32(lower0, lower1));
}

/* A horizontal edge. It writes only the lines that may change. */
static __always_inline void
kavc_filter_rows(u8 *q0, ptrdiff_t stride,
		 const struct kavc_line_limits *limits, bool strong, bool luma)
{
	int depth = luma ? 2 + strong : 1;
	__m256i lines[8] = { 0 }, *q = lines + 4;
	int i;

#pragma GCC unroll 8
	for (i = -depth - 1; i <= depth; i++)
		q[i] = kavc_vload_wide(q0 + i * stride);
	kavc_filter_lines(q, limits, strong, luma);
#pragma GCC unroll 3
	for (i = -depth; i < depth; i += 2)
		kavc_vstore_lanes(q0 + i * stride, q0 + (i + 1) * stride,
				  kavc_pack_rows(q[i], q[i + 1]), 16);
}

static __always_inline void kavc_filter_luma(u8 *q0, ptrdiff_t stride,
					     const u8 *bs,
					     struct kavc_edge_limits limits,
					     bool vertical, bool strong,
					     bool per_line)
{
	struct kavc_line_limits spread = kavc_spread_limits(bs, limits, limits,
							    per_line, true);

	if (vertical) {
		__m256i columns[8] = { 0 };

		kavc_load_columns(columns, q0 - 4, stride);
		kavc_filter_lines(columns + 4, &spread, strong, true);
		kavc_store_columns(q0 - 4, stride, columns);
	} else {
		kavc_filter_rows(q0, stride, &spread, strong, true);
	}
}

/* Leaves q0 unclipped: for the next edge that is p3, which it does not use. */
static __always_inline void kavc_filter_column(__m256i *q, const u8 *bs,
					       struct kavc_edge_limits limits)
{
	struct kavc_line_limits spread = kavc_spread_limits(bs, limits, limits,
							    false, true);

	kavc_filter_normal(q, &spread, true);
}

static __always_inline void kavc_filter_luma_columns(
	u8 *luma, ptrdiff_t stride, const union kavc_strengths *strengths,
	struct kavc_edge_limits limits)
{
	__m256i columns[16] = { 0 };

	if (!(strengths->edge[0][1] | strengths->edge[0][3])) {
		kavc_filter_luma(luma + 8, stride, strengths->bs[0][2], limits,
				 true, false, false);
		return;
	}
	kavc_load_columns(columns, luma, stride);
	kavc_filter_column(columns + 4, strengths->bs[0][1], limits);
	kavc_load_columns(columns + 8, luma + 8, stride);
	kavc_filter_column(columns + 8, strengths->bs[0][2], limits);
	kavc_store_columns(luma, stride, columns);
	kavc_filter_column(columns + 12, strengths->bs[0][3], limits);
	kavc_store_columns(luma + 8, stride, columns + 8);
}

/* p1, p0, q0 and q1 of a vertical edge: four CbCr pairs of eight lines. */
static __always_inline void
kavc_filter_chroma_columns(u8 *at, ptrdiff_t stride,
			   const struct kavc_line_limits *limits, bool strong)
{
	u8 *lower = at + 4 * stride;
	__m256i first = _mm256_unpacklo_epi16(kavc_vload_lanes(at, lower, 8),
					      kavc_vload_lanes(at + stride,
							       lower + stride,
							       8));
	__m256i second =
		_mm256_unpacklo_epi16(kavc_vload_lanes(at + 2 * stride,
						       lower + 2 * stride, 8),
				      kavc_vload_lanes(at + 3 * stride,
						       lower + 3 * stride, 8));
	__m256i columns[4] = { 0 }, even, odd;

	kavc_widen_columns(columns, _mm256_unpacklo_epi32(first, second));
	kavc_widen_columns(columns + 2, _mm256_unpackhi_epi32(first, second));
	kavc_filter_lines(columns + 2, limits, strong, false);

	even = _mm256_packus_epi16(columns[0], columns[2]);
	odd = _mm256_packus_epi16(columns[1], columns[3]);
	first = _mm256_unpacklo_epi16(even, odd);
	second = _mm256_unpackhi_epi16(even, odd);
	kavc_store_line_pairs(at, stride, 4,
			      _mm256_unpacklo_epi32(first, second));
	kavc_store_line_pairs(at + 2 * stride, stride, 4,
			      _mm256_unpackhi_epi32(first, second));
}

static __always_inline void kavc_filter_chroma(
	u8 *q0, ptrdiff_t stride, const u8 *bs, struct kavc_edge_limits cb,
	struct kavc_edge_limits cr, bool vertical, bool strong, bool per_line)
{
	struct kavc_line_limits spread = kavc_spread_limits(bs, cb, cr,
							    per_line, false);

	if (vertical)
		kavc_filter_chroma_columns(q0 - 4, stride, &spread, strong);
	else
		kavc_filter_rows(q0, stride, &spread, strong, false);
}

/* The vectors of a list: in the blocks, and to their left and above them. */
struct kavc_edge_mvs {
	__m256i own[2];
	__m256i left[2];
	__m256i above[2];
};

static __always_inline struct kavc_edge_mvs
kavc_edge_mvs(const union kavc_mv *own, const union kavc_mv *left,
	      const union kavc_mv *top)
{
	__m256i upper = kavc_vload32(own), lower = kavc_vload32(own + 8);

	return (struct kavc_edge_mvs){
		.own = { upper, lower },
		.left = { _mm256_alignr_epi8(upper, kavc_vload32(left), 12),
			  _mm256_alignr_epi8(lower, kavc_vload32(left + 8),
					     12) },
		.above = { kavc_vload_lanes(top + 12, own, 16),
			   kavc_vload32(own + 4) },
	};
}

/* Nonzero in the 16 bits of each block where the vectors are too far apart. */
static __always_inline __m256i kavc_mvs_apart(const __m256i *p,
					      const __m256i *q, __m256i limit)
{
	__m256i distance = _mm256_packs_epi16(_mm256_subs_epi16(p[0], q[0]),
					      _mm256_subs_epi16(p[1], q[1]));

	/* Not _mm256_abs_epi8(), which gcc 14 drops where char is unsigned. */
	return _mm256_subs_epu8(_mm256_sign_epi8(distance, distance), limit);
}

/* A byte for each block's left edge, in raster order, then for its top edge. */
static __always_inline __m256i kavc_edges_apart(const struct kavc_edge_mvs *p,
						const struct kavc_edge_mvs *q,
						__m256i limit)
{
	__m256i both =
		_mm256_packs_epi16(kavc_mvs_apart(p->left, q->own, limit),
				   kavc_mvs_apart(p->above, q->own, limit));

	return _mm256_permutevar8x32_epi32(both, _mm256_setr_epi32(0, 4, 1, 5,
								   2, 6, 3, 7));
}

static __always_inline void
kavc_inter_strengths(union kavc_strengths *strengths, const struct kavc_mb *mb,
		     const struct kavc_mb *left, const struct kavc_mb *top)
{
	/* Each lane of pictures: those of the macroblock, then the neighbour. */
	const __m256i own_quadrant = _mm256_broadcastsi128_si256(
		_mm_setr_epi8(0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3));
	const __m256i other_quadrant =
		_mm256_setr_epi8(9, 0, 0, 1, 9, 0, 0, 1, 11, 2, 2, 3, 11, 2, 2,
				 3, 10, 10, 11, 11, 0, 0, 1, 1, 0, 0, 1, 1, 2,
				 2, 3, 3);
	const __m256i mask_byte = _mm256_setr_epi64x(0, 0x0101010101010101,
						     0x0202020202020202,
						     0x0303030303030303);
	const __m256i mask_bit = _mm256_set1_epi64x(0x8040201008040201);
	const __m256i by_edge = _mm256_setr_epi8(0, 4, 8, 12, 1, 5, 9, 13, 2, 6,
						 10, 14, 3, 7, 11, 15, 0, 1, 2,
						 3, 4, 5, 6, 7, 8, 9, 10, 11,
						 12, 13, 14, 15);
	const __m256i one = _mm256_set1_epi8(1);
	__m256i limit = kavc_byte_pairs(3, mb->flags & KAVC_MB_FIELD ? 1 : 3);
	__m256i pictures =
		_mm256_unpacklo_epi64(_mm256_set1_epi64x(
					      kavc_load64(mb->ref_pic)),
				      kavc_vload_lanes(left->ref_pic,
						       top->ref_pic, 8));
	__m256i q0 = _mm256_shuffle_epi8(pictures, own_quadrant);
	__m256i p0 = _mm256_shuffle_epi8(pictures, other_quadrant);
	struct kavc_edge_mvs mvs0 = kavc_edge_mvs(mb->mv[0], left->mv[0],
						  top->mv[0]);
	__m256i differ = _mm256_or_si256(_mm256_xor_si256(p0, q0),
					 kavc_edges_apart(&mvs0, &mvs0, limit));
	__m256i coded;

	if ((mb->flags | left->flags | top->flags) & KAVC_MB_LIST1) {
		__m256i list1 = _mm256_srli_epi64(pictures, 32);
		__m256i q1 = _mm256_shuffle_epi8(list1, own_quadrant);
		__m256i p1 = _mm256_shuffle_epi8(list1, other_quadrant);
		struct kavc_edge_mvs mvs1 = kavc_edge_mvs(kavc_list1_mvs(mb),
							  kavc_list1_mvs(left),
							  kavc_list1_mvs(top));
		__m256i crossed = _mm256_or_si256(
			_mm256_or_si256(_mm256_xor_si256(p0, q1),
					kavc_edges_apart(&mvs0, &mvs1, limit)),
			_mm256_or_si256(_mm256_xor_si256(p1, q0),
					kavc_edges_apart(&mvs1, &mvs0, limit)));

		differ = _mm256_or_si256(_mm256_or_si256(differ,
							 _mm256_xor_si256(p1,
									  q1)),
					 kavc_edges_apart(&mvs1, &mvs1, limit));
		differ = _mm256_min_epu8(differ, crossed);
	}

	coded = _mm256_set1_epi32(kavc_coded_left_edges(mb, left) |
				  kavc_coded_top_edges(mb, top) << 16);
	coded = _mm256_and_si256(_mm256_shuffle_epi8(coded, mask_byte),
				 mask_bit);
	coded = _mm256_min_epu8(coded, one);
	differ = _mm256_max_epu8(_mm256_min_epu8(differ, one),
				 _mm256_add_epi8(coded, coded));
	kavc_vstore32(strengths, _mm256_shuffle_epi8(differ, by_edge));
}

#endif
