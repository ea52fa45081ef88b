/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The strengths of an inter macroblock's edges with NEON (8.7.2.1). A vector has
 * a byte for each block, in raster order, which stands for its left or top edge.
 */
#ifndef KAVC_H264_DSP_NEON_STRENGTHS_H
#define KAVC_H264_DSP_NEON_STRENGTHS_H

/* One list's motion in sixteen blocks. */
struct kavc_block_motion {
	int16x8_t mvs[4];
	uint8x16_t pictures;
};

static __always_inline const union kavc_mv *
kavc_mvs_of(const struct kavc_mb *mb, int list)
{
	return list ? kavc_list1_mvs(mb) : mb->mv[0];
}

static __always_inline struct kavc_block_motion
kavc_own_motion(const struct kavc_mb *mb, int list)
{
	const uint8x16_t quadrants = { 0, 0, 1, 1, 0, 0, 1, 1,
				       2, 2, 3, 3, 2, 2, 3, 3 };
	const union kavc_mv *mvs = kavc_mvs_of(mb, list);

	return (struct kavc_block_motion){
		{ kavc_vload_words(mvs), kavc_vload_words(mvs + 4),
		  kavc_vload_words(mvs + 8), kavc_vload_words(mvs + 12) },
		vqtbl1q_u8(kavc_vload(mb->ref_pic[list], 4), quadrants),
	};
}

/* That of the blocks across the edges; the outer ones are @other's. */
static __always_inline struct kavc_block_motion
kavc_motion_across(const struct kavc_block_motion *own,
		   const struct kavc_mb *other, int list, bool vertical)
{
	/* Sixteen and more keep the byte that is already there. */
	const uint8x16_t left = { 1, 16, 16, 16, 1, 16, 16, 16,
				  3, 16, 16, 16, 3, 16, 16, 16 };
	const uint8x16_t above = { 2,  2,  3,  3,  16, 16, 16, 16,
				   16, 16, 16, 16, 16, 16, 16, 16 };
	const union kavc_mv *mvs = kavc_mvs_of(other, list);
	uint8x16_t outer = kavc_vload(other->ref_pic[list], 4);
	uint8x16_t inner = own->pictures;

	if (!vertical)
		return (struct kavc_block_motion){
			{ kavc_vload_words(mvs + 12), own->mvs[0], own->mvs[1],
			  own->mvs[2] },
			vqtbx1q_u8(vextq_u8(inner, inner, 12), outer, above),
		};
	return (struct kavc_block_motion){
		{ vextq_s16(kavc_vload_words(mvs), own->mvs[0], 6),
		  vextq_s16(kavc_vload_words(mvs + 4), own->mvs[1], 6),
		  vextq_s16(kavc_vload_words(mvs + 8), own->mvs[2], 6),
		  vextq_s16(kavc_vload_words(mvs + 12), own->mvs[3], 6) },
		vqtbx1q_u8(vextq_u8(inner, inner, 15), outer, left),
	};
}

/* By how much each component passes its @limit, in two rows of blocks. */
static __always_inline uint8x16_t kavc_mvs_apart(const int16x8_t *p,
						 const int16x8_t *q,
						 uint8x16_t limit)
{
	uint8x8_t upper = vqmovn_u16((uint16x8_t)vabdq_s16(p[0], q[0]));

	return vqsubq_u8(vqmovn_high_u16(upper,
					 (uint16x8_t)vabdq_s16(p[1], q[1])),
			 limit);
}

/* Not zero where the blocks predict differently. */
static __always_inline uint8x16_t
kavc_motion_differs(const struct kavc_block_motion *p,
		    const struct kavc_block_motion *q, uint8x16_t limit)
{
	return (p->pictures ^ q->pictures) |
	       vpmaxq_u8(kavc_mvs_apart(p->mvs, q->mvs, limit),
			 kavc_mvs_apart(p->mvs + 2, q->mvs + 2, limit));
}

static __always_inline uint8x16_t kavc_edges_differ(const struct kavc_mb *mb,
						    const struct kavc_mb *other,
						    bool vertical)
{
	uint8x16_t limit = kavc_byte_pairs(3,
					   mb->flags & KAVC_MB_FIELD ? 1 : 3);
	struct kavc_block_motion q0 = kavc_own_motion(mb, 0);
	struct kavc_block_motion p0 = kavc_motion_across(&q0, other, 0,
							 vertical);
	uint8x16_t differ = kavc_motion_differs(&p0, &q0, limit);

	if ((mb->flags | other->flags) & KAVC_MB_LIST1) {
		struct kavc_block_motion q1 = kavc_own_motion(mb, 1);
		struct kavc_block_motion p1 = kavc_motion_across(&q1, other, 1,
								 vertical);

		differ = vminq_u8(differ | kavc_motion_differs(&p1, &q1, limit),
				  kavc_motion_differs(&p0, &q1, limit) |
					  kavc_motion_differs(&p1, &q0, limit));
	}
	return differ;
}

/* @coded has a bit for each edge with coefficients beside it. */
static __always_inline uint8x16_t kavc_edge_strengths(uint8x16_t differ,
						      u32 coded)
{
	const uint8x16_t bits = (uint8x16_t)vdupq_n_u64(0x8040201008040201);
	uint8x16_t bytes = vcombine_u8(vdup_n_u8(coded), vdup_n_u8(coded >> 8));

	return vbslq_u8(vtstq_u8(bytes, bits), vdupq_n_u8(2),
			vminq_u8(differ, vdupq_n_u8(1)));
}

static __always_inline void
kavc_inter_strengths(union kavc_strengths *strengths, const struct kavc_mb *mb,
		     const struct kavc_mb *left, const struct kavc_mb *top)
{
	const uint8x16_t by_column = { 0, 4, 8,	 12, 1, 5, 9,  13,
				       2, 6, 10, 14, 3, 7, 11, 15 };
	uint8x16_t vertical =
		kavc_edge_strengths(kavc_edges_differ(mb, left, true),
				    kavc_coded_left_edges(mb, left));
	uint8x16_t horizontal =
		kavc_edge_strengths(kavc_edges_differ(mb, top, false),
				    kavc_coded_top_edges(mb, top));

	kavc_vstore(strengths->bs[0], vqtbl1q_u8(vertical, by_column), 16);
	kavc_vstore(strengths->bs[1], horizontal, 16);
}

#endif
