/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Quantisation by MF and qbits: level = (|coefficient| * MF + f) >> qbits. It
 * is done in two shifts, of 12 and of the rest, so that it fits 16 bits.
 *
 * It also gives the "gain": by how much the levels lower the squared error, in
 * 64ths. For that, coefficients are brought to eighths of the orthonormal ones.
 */
#ifndef KAVC_H264_DSP_QUANTISER_H
#define KAVC_H264_DSP_QUANTISER_H

#include "codec/core/base.h"

#define KAVC_GAIN_SHIFT 6

/*
 * Over 2^15, these take twice a coefficient, and a scaled level, to that scale.
 * They are 4 * PF, and an eighth of the norms of the inverse transform's bases.
 */
extern const s16 kavc_h264_forward_norms[16];
extern const s16 kavc_h264_inverse_norms[16];

/* The arrays are indexed like a block's coefficients. */
struct kavc_quantiser {
	/* 4 * MF */
	u16 factor[16];
	/* f >> 12 */
	u16 rounding[16];
	/* A block with no magnitude above these is not worth its bits. */
	u16 threshold[16];
	/* normAdjust << QP / 6 */
	s16 scale[16];
	/* qbits - 12 */
	int shift;
	int qp;
	/* The largest of @scale. */
	int max_scale;
} __aligned(32);

/* One quantised block. */
struct kavc_levels {
	s16 level[16];
	/* Bit n is set if the level at scan position n is not zero. */
	u16 mask;
	u16 total;
	/* The sum of the levels' absolute values. */
	u32 magnitude;
};

void kavc_h264_init_quantiser(struct kavc_quantiser *quantiser, int qp,
			      bool intra);

/*
 * Transform and quantise the first coefficients of the sixteen luma blocks, or
 * the four of a chroma plane, at @coefs. Chroma levels are in scan order. Both
 * return the gain.
 */
s64 kavc_h264_quantise_luma_dc(struct kavc_levels *levels, const s16 *coefs,
			       const struct kavc_quantiser *quantiser);
s64 kavc_h264_quantise_chroma_dc(struct kavc_levels *levels, const s16 *coefs,
				 const struct kavc_quantiser *quantiser);

/*
 * Drops levels from the end of the scan until, with @dc added to the first
 * coefficient, the inverse transform stays within 16 bits (8.5.12). Either
 * @dc or one level fits alone, so a block can lose all only if @dc is set.
 */
void kavc_h264_fit_levels(struct kavc_levels *levels, int dc,
			  const struct kavc_quantiser *quantiser);

/* Decoders may add the final rounding term before they transform. */
#define KAVC_TRANSFORM_LIMIT (S16_MAX - 32)

/* A cheap test that nearly every block passes: no weight is above one. */
static __always_inline bool
kavc_levels_surely_fit(const struct kavc_levels *levels, int dc,
		       const struct kavc_quantiser *quantiser)
{
	return kavc_abs(dc) + levels->magnitude * quantiser->max_scale <=
	       KAVC_TRANSFORM_LIMIT;
}

#endif
