/* SPDX-License-Identifier: GPL-2.0 */
/* The bodies of dsp_calls.h, built once for each instruction set. */
#include "codec/h264/dsp/filter.h"
#include "codec/h264/dsp/inter.h"
#include "codec/h264/dsp/intra.h"
#include "codec/h264/dsp/transform.h"
#include "kunit/codec/dsp_calls.h"

void KAVC_ISA(kavc_test_idct)(enum kavc_test_idct routine, u8 *dst,
			      ptrdiff_t stride, s16 *coefs)
{
	if (routine == KAVC_TEST_IDCT4)
		kavc_idct4_add(dst, stride, coefs);
	else if (routine == KAVC_TEST_IDCT4_QUADRANT)
		kavc_idct4_add_quadrant(dst, stride, coefs);
	else if (routine == KAVC_TEST_IDCT8)
		kavc_idct8_add(dst, stride, coefs);
	else if (routine == KAVC_TEST_IDCT4_CHROMA)
		kavc_idct4_add_chroma(dst, stride, coefs);
	else
		kavc_dc_add_chroma(dst, stride, coefs);
}

void KAVC_ISA(kavc_test_intra)(enum kavc_test_intra routine, u8 *at,
			       ptrdiff_t stride, int mode, unsigned int edges)
{
	struct kavc_intra_edge edge;

	if (routine == KAVC_TEST_INTRA4) {
		kavc_intra4_load(&edge, at, stride, edges);
		kavc_intra4_predict(at, stride, &edge, mode);
	} else if (routine == KAVC_TEST_INTRA8) {
		kavc_intra8_load(&edge, at, stride, edges);
		kavc_intra8_predict(at, stride, &edge, mode);
	} else if (routine == KAVC_TEST_INTRA16) {
		kavc_intra16_predict(at, stride, at, stride, mode, edges);
	} else {
		kavc_chroma_predict(at, stride, at, stride, mode, edges);
	}
}

static __always_inline void inter_of_width(u8 *dst,
					   const struct kavc_test_block *b,
					   int width)
{
	if (b->routine == KAVC_TEST_LUMA)
		kavc_inter_luma(dst, b->dst_stride, b->src, b->stride, width,
				b->height, b->frac_x, b->frac_y, b->average);
	else if (b->routine == KAVC_TEST_CHROMA)
		kavc_inter_chroma(dst, b->dst_stride, b->src, b->stride, width,
				  b->height, b->frac_x, b->frac_y, b->average);
	else if (b->routine == KAVC_TEST_WEIGHT_ONE)
		kavc_weight_one(dst, b->dst_stride, width, b->height,
				&b->weights);
	else if (b->routine == KAVC_TEST_WEIGHT_TWO)
		kavc_weight_two(dst, b->dst_stride, b->src, b->stride, width,
				b->height, &b->weights);
	else
		kavc_blend(dst, b->dst_stride, b->src, b->stride, width,
			   b->height, b->implicit_weight);
}

void KAVC_ISA(kavc_test_inter)(u8 *dst, const struct kavc_test_block *block)
{
	if (block->width == 4)
		inter_of_width(dst, block, 4);
	else if (block->width == 8)
		inter_of_width(dst, block, 8);
	else
		inter_of_width(dst, block, 16);
}

void KAVC_ISA(kavc_test_filter)(u8 *q0, ptrdiff_t stride,
				const struct kavc_test_edge *edge)
{
	if (edge->chroma)
		kavc_filter_chroma(q0, stride, edge->bs, edge->limits[0],
				   edge->limits[1], edge->vertical,
				   edge->strong, edge->per_line);
	else
		kavc_filter_luma(q0, stride, edge->bs, edge->limits[0],
				 edge->vertical, edge->strong, edge->per_line);
}

void KAVC_ISA(kavc_test_filter_columns)(u8 *luma, ptrdiff_t stride,
					const union kavc_strengths *strengths,
					const struct kavc_edge_limits *limits)
{
	kavc_filter_luma_columns(luma, stride, strengths, *limits);
}

void KAVC_ISA(kavc_test_strengths)(union kavc_strengths *strengths,
				   const struct kavc_mb *mb,
				   const struct kavc_mb *left,
				   const struct kavc_mb *top)
{
	kavc_inter_strengths(strengths, mb, left, top);
}
