/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The sample work of deblocking (8.7.2). @q0 is the first sample past the edge,
 * which is sixteen bytes or lines long in luma. All flags are constants in the
 * caller:
 *
 * @vertical: the edge is.
 * @strong: every bS is 4 or 0. Otherwise none is 4.
 * @per_line: @bs has a value for each line. Otherwise it has four.
 */
#ifndef KAVC_H264_DSP_FILTER_H
#define KAVC_H264_DSP_FILTER_H

#include "codec/h264/common/mb.h"
#include "codec/h264/dsp/types.h"

static __always_inline void kavc_filter_luma(u8 *q0, ptrdiff_t stride,
					     const u8 *bs,
					     struct kavc_edge_limits limits,
					     bool vertical, bool strong,
					     bool per_line);

/* The three inner vertical edges of the macroblock at @luma, in order. */
static __always_inline void kavc_filter_luma_columns(
	u8 *luma, ptrdiff_t stride, const union kavc_strengths *strengths,
	struct kavc_edge_limits limits);

/* Eight CbCr pairs. */
static __always_inline void kavc_filter_chroma(
	u8 *q0, ptrdiff_t stride, const u8 *bs, struct kavc_edge_limits cb,
	struct kavc_edge_limits cr, bool vertical, bool strong, bool per_line);

/*
 * Every bS of an inter macroblock, as if its neighbours were inter too, of the
 * same frame or field kind, and all transforms were 4x4 (8.7.2.1).
 */
static __always_inline void
kavc_inter_strengths(union kavc_strengths *strengths, const struct kavc_mb *mb,
		     const struct kavc_mb *left, const struct kavc_mb *top);

/* The vectors of list 1, which are zero outside B slices. */
static __always_inline const union kavc_mv *
kavc_list1_mvs(const struct kavc_mb *mb)
{
	static const union kavc_mv none[16];

	return mb->flags & KAVC_MB_LIST1 ? mb->mv[1] : none;
}

/* The blocks with coefficients on either side of their left or top edge. */
static __always_inline u32 kavc_coded_left_edges(const struct kavc_mb *mb,
						 const struct kavc_mb *left)
{
	return (mb->coded & KAVC_CODED_LUMA) | (mb->coded << 1 & 0xeeee) |
	       (left->coded >> 3 & 0x1111);
}

static __always_inline u32 kavc_coded_top_edges(const struct kavc_mb *mb,
						const struct kavc_mb *top)
{
	return ((mb->coded | mb->coded << 4) & KAVC_CODED_LUMA) |
	       (top->coded >> 12 & 0xf);
}

#ifdef KAVC_ISA_AVX2
#include "codec/h264/dsp/avx2/filter.h"
#elif defined(KAVC_ISA_NEON)
#include "codec/h264/dsp/neon/filter.h"
#else
#include "codec/h264/dsp/scalar/filter.h"
#endif

#endif
