/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What JPEG does to samples outside the transform, a run of them at a time. */
#ifndef KAVC_JPEG_DSP_SAMPLES_H
#define KAVC_JPEG_DSP_SAMPLES_H

#include "codec/core/base.h"

#define KAVC_JPEG_RUN 16

/* From limited to full range. The gains are 255/219 and 255/224, in 16384ths. */
#define KAVC_JPEG_LUMA_BLACK 16
#define KAVC_JPEG_CHROMA_ZERO 128
#define KAVC_JPEG_LUMA_GAIN 19077
#define KAVC_JPEG_CHROMA_GAIN 18651

/* Makes two runs, with a sample of @even and one of @odd in turn. */
static __always_inline void kavc_jpeg_weave(u8 *to, const u8 *even,
					    const u8 *odd);

/* Makes a run of rounded means. */
static __always_inline void kavc_jpeg_mean_of_two(u8 *to, const u8 *upper,
						  const u8 *lower);

/* The same for each 2x2 samples, of two runs in each line. */
static __always_inline void kavc_jpeg_mean_of_four(u8 *to, const u8 *upper,
						   const u8 *lower);

/* Takes a run in each of 8 lines to full range. Those of @to follow each other. */
static __always_inline void kavc_jpeg_expand(u8 *to, const u8 *from,
					     ptrdiff_t stride, bool chroma);

#ifdef KAVC_ISA_AVX2
#include "codec/jpeg/dsp/avx2/samples.h"
#elif defined(KAVC_ISA_NEON)
#include "codec/jpeg/dsp/neon/samples.h"
#else
#include "codec/jpeg/dsp/scalar/samples.h"
#endif

#endif
