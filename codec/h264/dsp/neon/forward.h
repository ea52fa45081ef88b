/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* forward.h with NEON. A vector is a line of two 4x4 blocks or of one 8x8. */
#ifndef KAVC_H264_DSP_NEON_FORWARD_H
#define KAVC_H264_DSP_NEON_FORWARD_H

static __always_inline void kavc_fdct4_pass(int16x8_t *v)
{
	int16x8_t sum0 = v[0] + v[3], sum1 = v[1] + v[2];
	int16x8_t diff0 = v[0] - v[3], diff1 = v[1] - v[2];

	v[0] = sum0 + sum1;
	v[1] = diff0 + diff0 + diff1;
	v[2] = sum0 - sum1;
	v[3] = diff0 - diff1 - diff1;
}

/* Transforms four lines of residual into one block or two. */
static __always_inline void kavc_fdct4_blocks(s16 *coefs, int16x8_t *v,
					      int blocks)
{
	kavc_fdct4_pass(v);
	kavc_transpose4(v, 2);
	kavc_fdct4_pass(v);
	kavc_exchange(v, v + 1, 8);
	kavc_exchange(v + 2, v + 3, 8);
	kavc_vstore_words(coefs, v[0]);
	kavc_vstore_words(coefs + 8, v[2]);
	if (blocks == 2) {
		kavc_vstore_words(coefs + 16, v[1]);
		kavc_vstore_words(coefs + 24, v[3]);
	}
}

/*
 * A row of blocks becomes block 0, or blocks 0, 1, 4 and 5, at @coefs. With
 * @pairs, the first two are Cb and the others Cr.
 */
static __always_inline void kavc_fdct4_row(s16 *coefs, const u8 *source,
					   const u8 *prediction,
					   ptrdiff_t stride, int width,
					   bool pairs)
{
	int16x8_t left[4] = {}, right[4] = {};
	int y;

#pragma GCC unroll 4
	for (y = 0; y < 4; y++) {
		struct kavc_wide line =
			kavc_wide_difference(kavc_source_line(source, y, width),
					     kavc_vload(prediction + y * stride,
							width));

		left[y] = pairs ? vuzp1q_s16(line.low, line.high) : line.low;
		right[y] = pairs ? vuzp2q_s16(line.low, line.high) : line.high;
	}
	kavc_fdct4_blocks(coefs, left, width == 16 ? 2 : 1);
	if (width == 16)
		kavc_fdct4_blocks(coefs + 64, right, 2);
}

static __always_inline void kavc_fdct4(s16 *coefs, const u8 *source,
				       const u8 *prediction, ptrdiff_t stride)
{
	kavc_fdct4_row(coefs, source, prediction, stride, 4, false);
}

static inline void kavc_fdct4_luma(s16 *coefs, const u8 *source,
				   const u8 *prediction)
{
	int y;

	for (y = 0; y < 16; y += 4)
		kavc_fdct4_row(coefs + 16 * kavc_nested_block(y),
			       source + y * KAVC_BLOCK_STRIDE,
			       prediction + y * KAVC_BLOCK_STRIDE,
			       KAVC_BLOCK_STRIDE, 16, false);
}

static inline void kavc_fdct4_chroma(s16 *coefs, const u8 *source,
				     const u8 *prediction)
{
	const int lower = 4 * KAVC_BLOCK_STRIDE;

	kavc_fdct4_row(coefs, source, prediction, KAVC_BLOCK_STRIDE, 16, true);
	kavc_fdct4_row(coefs + 32, source + lower, prediction + lower,
		       KAVC_BLOCK_STRIDE, 16, true);
}

static __always_inline void kavc_fdct8_pass(int16x8_t *v)
{
	int16x8_t sum0 = v[0] + v[7], sum1 = v[1] + v[6];
	int16x8_t sum2 = v[2] + v[5], sum3 = v[3] + v[4];
	int16x8_t diff0 = v[0] - v[7], diff1 = v[1] - v[6];
	int16x8_t diff2 = v[2] - v[5], diff3 = v[3] - v[4];
	int16x8_t even0 = sum0 + sum3, even1 = sum1 + sum2;
	int16x8_t even2 = sum0 - sum3, even3 = sum1 - sum2;
	int16x8_t odd0 = diff1 + diff2 + vsraq_n_s16(diff0, diff0, 1);
	int16x8_t odd1 = diff0 - diff3 - vsraq_n_s16(diff2, diff2, 1);
	int16x8_t odd2 = diff0 + diff3 - vsraq_n_s16(diff1, diff1, 1);
	int16x8_t odd3 = diff1 - diff2 + vsraq_n_s16(diff3, diff3, 1);

	v[0] = even0 + even1;
	v[1] = odd0 + (odd3 >> 2);
	v[2] = even2 + (even3 >> 1);
	v[3] = odd1 + (odd2 >> 2);
	v[4] = even0 - even1;
	v[5] = odd2 - (odd1 >> 2);
	v[6] = (even2 >> 1) - even3;
	v[7] = (odd0 >> 2) - odd3;
}

static inline void kavc_fdct8(s16 *coefs, const u8 *source,
			      const u8 *prediction, ptrdiff_t stride)
{
	int16x8_t v[8] = {};
	int i;

#pragma GCC unroll 8
	for (i = 0; i < 8; i++, prediction += stride) {
		v[i] = kavc_wide_difference(kavc_source_line(source, i, 8),
					    kavc_vload(prediction, 8))
			       .low;
		v[i] += v[i];
	}
	kavc_fdct8_pass(v);
	kavc_transpose8(v, 2);
	kavc_fdct8_pass(v);
#pragma GCC unroll 8
	for (i = 0; i < 8; i++)
		kavc_vstore_words(coefs + 8 * i, v[i]);
}

static inline void kavc_fdct8_luma(s16 *coefs, const u8 *source,
				   const u8 *prediction)
{
	int block;

	for (block = 0; block < 4; block++, coefs += 64) {
		int at = (block & 2) * 4 * KAVC_BLOCK_STRIDE + (block & 1) * 8;

		kavc_fdct8(coefs, source + at, prediction + at,
			   KAVC_BLOCK_STRIDE);
	}
}

static __always_inline uint16x8_t kavc_vload_u16(const u16 *from)
{
	return (uint16x8_t)kavc_vload(from, 16);
}

/* All ones for those of eight coefficients that are above their @limits. */
static __always_inline uint32x4_t kavc_above(const s16 *coefs,
					     uint16x8_t limits)
{
	return (uint32x4_t)vcgtq_u16((uint16x8_t)vabsq_s16(
					     kavc_vload_words(coefs)),
				     limits);
}

/* @blocks is a multiple of four. */
static __always_inline u32
kavc_significant_blocks(const s16 *coefs, int blocks,
			const struct kavc_quantiser *quantiser, bool ac_only)
{
	uint16x8_t first = kavc_vload_u16(quantiser->threshold);
	uint16x8_t second = kavc_vload_u16(quantiser->threshold + 8);
	uint32x4_t bits = { 1, 2, 4, 8 }, found = {}, any[4] = {};
	int i;

	if (ac_only)
		first[0] = U16_MAX;
	for (; blocks; blocks -= 4, bits <<= 4) {
#pragma GCC unroll 4
		for (i = 0; i < 4; i++, coefs += 16)
			any[i] = kavc_above(coefs, first) |
				 kavc_above(coefs + 8, second);
		any[0] = vpmaxq_u32(vpmaxq_u32(any[0], any[1]),
				    vpmaxq_u32(any[2], any[3]));
		found |= vtstq_u32(any[0], any[0]) & bits;
	}
	return vaddvq_u32(found);
}

static __always_inline bool kavc_significant_block8(
	const s16 *coefs, const struct kavc_quantiser *quantiser)
{
	uint32x4_t any = {};
	int i;

#pragma GCC unroll 8
	for (i = 0; i < 64; i += 8)
		any |= kavc_above(coefs + i,
				  kavc_vload_u16(quantiser->threshold + i));
	return vmaxvq_u32(any);
}

/* The eight levels from place @at. */
static __always_inline int16x8_t
kavc_scale_levels(int16x8_t level, const struct kavc_quantiser *quantiser,
		  int at, int count)
{
	int16x8_t whole = level * kavc_vload_words(quantiser->scale + at);

	if (count == 16)
		return whole;
	return whole +
	       vqrdmulhq_s16(level, kavc_vload_words(quantiser->fraction + at));
}

/* A block on its way through the quantiser, and its sums so far. */
struct kavc_quantising {
	s16 *levels;
	const s16 *coefs;
	int count;
	const struct kavc_quantiser *quantiser;
	const struct kavc_level_prices *prices;
	bool ac_only;
	int16x8_t shift;
	int32x4_t gains;
	int32x4_t place_prices;
	uint16x8_t size_prices;
};

/* @twice is twice the coefficients' magnitudes, which are at most 64 * 255. */
static __always_inline int16x8_t kavc_levels_of(const struct kavc_quantising *b,
						int16x8_t twice, int at)
{
	uint16x8_t factor = kavc_vload_u16(b->quantiser->factor + at);
	uint16x8_t size = (uint16x8_t)twice + (uint16x8_t)twice;
	uint16x8_t level =
		vuzp2q_u16((uint16x8_t)vmull_u16(vget_low_u16(size),
						 vget_low_u16(factor)),
			   (uint16x8_t)vmull_high_u16(size, factor));

	level += kavc_vload_u16(b->quantiser->rounding + at);
	return (int16x8_t)vshlq_u16(level, b->shift);
}

/* Returns the magnitudes of the eight levels from place @at. */
static __always_inline uint16x8_t kavc_quantise_eight(struct kavc_quantising *b,
						      int at)
{
	const struct kavc_norms *norms = kavc_norms_of(b->count);
	int16x8_t coefs = kavc_vload_words(b->coefs + at);
	int16x8_t twice, level, exact, coded, place;

	if (b->ac_only && !at)
		coefs[0] = 0;
	twice = vabsq_s16(coefs) << (b->count == 16);
	level = kavc_levels_of(b, twice, at);
	kavc_vstore_words(b->levels + at,
			  vbslq_s16(vcltzq_s16(coefs), -level, level));

	exact = vqrdmulhq_s16(twice,
			      kavc_vload_words(norms->forward + (at & 31)));
	coded = kavc_scale_levels(level, b->quantiser, at, b->count);
	coded += vqrdmulhq_s16(coded,
			       kavc_vload_words(norms->inverse + (at & 31)));
	exact += exact - coded;
	b->gains = vmlal_s16(b->gains, vget_low_s16(coded),
			     vget_low_s16(exact));
	b->gains = vmlal_high_s16(b->gains, coded, exact);

	place = kavc_vload_words(b->prices->place + at);
	b->place_prices =
		vpadalq_s16(b->place_prices,
			    place & (int16x8_t)vtstq_s16(level, level));
	return (uint16x8_t)level;
}

/* Returns all ones for each of sixteen levels that is not zero. */
static __always_inline uint8x16_t kavc_quantise_run(struct kavc_quantising *b,
						    int at)
{
	uint8x8_t first = vqmovn_u16(kavc_quantise_eight(b, at));
	uint8x16_t levels = vqmovn_high_u16(first,
					    kavc_quantise_eight(b, at + 8));
	uint8x16_t nonzero = vtstq_u8(levels, levels);
	uint8x16_t prices = vqtbl1q_u8(kavc_vload(b->prices->size, 16),
				       vminq_u8(levels, vdupq_n_u8(15)));

	b->size_prices = vpadalq_u8(b->size_prices, prices & nonzero);
	return nonzero;
}

/* From a byte for each place to a bit for each scan position. */
static __always_inline u64 kavc_scan_mask(uint8x16x4_t nonzero, int count)
{
	const uint8x16_t bits = (uint8x16_t)vdupq_n_u64(0x8040201008040201);
	uint8x16_t v[4] = {};
	int i;

#pragma GCC unroll 4
	for (i = 0; i < count / 16; i++) {
		uint8x16_t scan = kavc_vload(kavc_scan_of(count) + 16 * i, 16);

		v[i] = bits & (count == 64 ? vqtbl4q_u8(nonzero, scan) :
					     vqtbl1q_u8(nonzero.val[0], scan));
	}
	v[0] = vpaddq_u8(vpaddq_u8(v[0], v[1]),
			 count == 64 ? vpaddq_u8(v[2], v[3]) : v[2]);
	return ((uint64x2_t)vpaddq_u8(v[0], v[0]))[0];
}

static __always_inline struct kavc_quantised
kavc_quantise(s16 *levels, const s16 *coefs, int count,
	      const struct kavc_quantiser *quantiser,
	      const struct kavc_level_prices *prices, bool ac_only)
{
	struct kavc_quantising b = {
		levels,
		coefs,
		count,
		quantiser,
		prices,
		ac_only,
		vdupq_n_s16(-quantiser->shift),
	};
	uint8x16x4_t nonzero = { { kavc_quantise_run(&b, 0) } };
	u64 mask;

	if (count == 64) {
		nonzero.val[1] = kavc_quantise_run(&b, 16);
		nonzero.val[2] = kavc_quantise_run(&b, 32);
		nonzero.val[3] = kavc_quantise_run(&b, 48);
	}
	mask = kavc_scan_mask(nonzero, count);
	return (struct kavc_quantised){
		.mask = mask,
		.gain = vaddvq_s32(b.gains),
		.price = vaddvq_s32(vpadalq_s16(b.place_prices,
						(int16x8_t)b.size_prices)) +
			 prices->end[kavc_mask_length(mask)],
	};
}

static __always_inline u32
kavc_dequantise(s16 *coefs, const s16 *levels, int count,
		const struct kavc_quantiser *quantiser)
{
	uint32x4_t sizes = {};
	int at;

#pragma GCC unroll 8
	for (at = 0; at < count; at += 8) {
		int16x8_t level = kavc_vload_words(levels + at);

		kavc_vstore_words(coefs + at,
				  kavc_scale_levels(level, quantiser, at,
						    count));
		sizes = vpadalq_u16(sizes, (uint16x8_t)vabsq_s16(level));
	}
	return vaddvq_u32(sizes);
}

#endif
