/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Quantisation by MF and qbits: level = (|coefficient| * MF + f) >> qbits. It
 * is done in two shifts, so that it fits 16 bits. A block has @count
 * coefficients, 16 or 64, and those of an 8x8 block are doubled.
 *
 * It also gives the "gain": by how much the levels lower the squared error, in
 * 64ths. For that, coefficients are brought to eighths of the orthonormal ones.
 */
#ifndef KAVC_H264_DSP_QUANTISER_H
#define KAVC_H264_DSP_QUANTISER_H

#include "codec/h264/common/tables.h"

#define KAVC_GAIN_SHIFT 6

/* A "price" is an estimate of bits, in sixteenths. */
#define KAVC_PRICE_SHIFT 4
#define KAVC_BIT 16

/*
 * Over 2^15, the first takes twice a coefficient to the gain's scale. The
 * second, plus one, does that for a scaled level. An 8x8 block's columns repeat
 * after four.
 */
struct kavc_norms {
	s16 forward[32];
	s16 inverse[32];
};

extern const struct kavc_norms kavc_h264_norms4, kavc_h264_norms8;

static __always_inline const struct kavc_norms *kavc_norms_of(int count)
{
	return count == 64 ? &kavc_h264_norms8 : &kavc_h264_norms4;
}

static __always_inline const u8 *kavc_scan_of(int count)
{
	return count == 64 ? kavc_h264_scan8[0] : kavc_h264_scan4[0];
}

/* How readily a coefficient is rounded up. */
enum kavc_dead_zone {
	KAVC_ZONE_INTER,
	KAVC_ZONE_INTRA,
	/* Nearly to the nearest level, which the trellis may then lower. */
	KAVC_ZONE_TRELLIS,
	KAVC_DEAD_ZONES,
};

/* The arrays are indexed like a block's coefficients. */
struct kavc_quantiser {
	/* 4 * MF, or 2 * MF in an 8x8 block. */
	u16 factor[64];
	/* f, for the second shift. */
	u16 rounding[64];
	/* A block with no magnitude above these is not worth its bits. */
	u16 threshold[64];
	/* A level of one, scaled: its whole part, and the rest over 2^15. */
	s16 scale[64];
	s16 fraction[64];
	/* The second shift. */
	int shift;
	int qp;
	/* No value in the inverse transform exceeds this times the levels. */
	int reach;
} __aligned(64);

#define KAVC_TRELLIS_STATES 4

/* What the levels of one kind of block add to the price of an empty one. */
struct kavc_level_prices {
	/* For each level that is not zero, by its place in the block. */
	s16 place[64];
	/* And by its magnitude, as an average over contexts. */
	u8 size[16];
	/* Once, by one more than the last level's scan position. */
	s16 end[65];
	/*
	 * In place of @size, for the trellis: a magnitude of one, of two, and
	 * each further step. By the levels coded before: none, a one, several
	 * ones, or a larger one.
	 */
	s16 one[KAVC_TRELLIS_STATES];
	s16 two[KAVC_TRELLIS_STATES];
	s16 step;
} __aligned(32);

struct kavc_quantised {
	/* Bit n is set if the level at scan position n is not zero. */
	u64 mask;
	s64 gain;
	int price;
};

static __always_inline int kavc_mask_length(u64 mask)
{
	return mask ? 64 - __builtin_clzll(mask) : 0;
}

/* 8.5.12.1 and 8.5.13.1 with the flat matrix. */
static __always_inline int kavc_scale_level(const struct kavc_quantiser *q,
					    int place, int level)
{
	return level * q->scale[place] +
	       ((level * q->fraction[place] + (1 << 14)) >> 15);
}

/* The gain of coding a coefficient of magnitude @size as @level. */
static __always_inline int kavc_level_gain(const struct kavc_quantiser *q,
					   int count, int place, int size,
					   int level)
{
	const struct kavc_norms *norms = kavc_norms_of(count);
	int twice = count == 64 ? size : 2 * size;
	int exact = (twice * norms->forward[place & 31] + (1 << 14)) >> 15;
	int coded = count == 64 ? kavc_scale_level(q, place, level) :
				  level * q->scale[place];

	coded += (coded * norms->inverse[place & 31] + (1 << 14)) >> 15;
	return coded * (2 * exact - coded);
}

void kavc_h264_init_quantiser(struct kavc_quantiser *quantiser, int count,
			      int qp, enum kavc_dead_zone zone);

/*
 * Transform and quantise the first coefficients of the sixteen luma blocks, or
 * the four of a chroma plane, at @coefs. Chroma levels are in scan order.
 */
void kavc_h264_quantise_luma_dc(struct kavc_quantised *result, s16 *levels,
				const s16 *coefs,
				const struct kavc_quantiser *quantiser,
				const struct kavc_level_prices *prices);
void kavc_h264_quantise_chroma_dc(struct kavc_quantised *result, s16 *levels,
				  const s16 *coefs,
				  const struct kavc_quantiser *quantiser,
				  const struct kavc_level_prices *prices);

/* Decoders may add the final rounding term before they transform. */
#define KAVC_TRANSFORM_LIMIT (S16_MAX - 32)

/*
 * Drops levels from the end of the scan until, with @dc added to the first
 * coefficient, the inverse transform stays within 16 bits (8.5.12, 8.5.13).
 * Returns the new @mask. Either @dc or one level fits alone, so a block can
 * lose all only if @dc is set.
 */
u64 kavc_h264_fit_levels(s16 *levels, u64 mask, int count, int dc,
			 const struct kavc_quantiser *quantiser);

/* A cheap test that nearly every block passes, from its sum of magnitudes. */
static __always_inline bool kavc_levels_surely_fit(
	u32 magnitude, int dc, const struct kavc_quantiser *quantiser)
{
	return kavc_abs(dc) + magnitude * quantiser->reach <=
	       KAVC_TRANSFORM_LIMIT;
}

#endif
