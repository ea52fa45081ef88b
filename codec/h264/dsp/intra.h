/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Intra prediction (8.3). @at is the block's place in the picture; only the
 * neighbours named by @edges are read. The mode must be one that they allow.
 */
#ifndef KAVC_H264_DSP_INTRA_H
#define KAVC_H264_DSP_INTRA_H

#include "codec/h264/dsp/types.h"

static __always_inline void kavc_intra4_load(struct kavc_intra_edge *edge,
					     const u8 *at, ptrdiff_t stride,
					     unsigned int edges);

static __always_inline void
kavc_intra4_predict(u8 *dst, ptrdiff_t stride,
		    const struct kavc_intra_edge *edge, int mode);

static __always_inline void kavc_intra8_load(struct kavc_intra_edge *edge,
					     const u8 *at, ptrdiff_t stride,
					     unsigned int edges);

static __always_inline void
kavc_intra8_predict(u8 *dst, ptrdiff_t stride,
		    const struct kavc_intra_edge *edge, int mode);

static inline void kavc_intra16_predict(u8 *dst, ptrdiff_t dst_stride,
					const u8 *at, ptrdiff_t stride,
					int mode, unsigned int edges);

/* 8x8 CbCr pairs. */
static inline void kavc_chroma_predict(u8 *dst, ptrdiff_t dst_stride,
				       const u8 *at, ptrdiff_t stride, int mode,
				       unsigned int edges);

#include "codec/h264/dsp/intra_sums.h"
#ifdef KAVC_ISA_AVX2
#include "codec/h264/dsp/avx2/intra.h"
#elif defined(KAVC_ISA_NEON)
#include "codec/h264/dsp/neon/intra.h"
#else
#include "codec/h264/dsp/scalar/intra.h"
#endif

#endif
