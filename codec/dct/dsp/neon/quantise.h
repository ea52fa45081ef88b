/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The NEON form of quantise.h. */

static __always_inline uint16x8_t kavc_high_products(uint16x8_t a,
						     const u16 *factors)
{
	uint16x8_t b = (uint16x8_t)kavc_vload_words(factors);

	return vuzp2q_u16((uint16x8_t)vmull_u16(vget_low_u16(a),
						vget_low_u16(b)),
			  (uint16x8_t)vmull_high_u16(a, b));
}

static __always_inline bool
kavc_dct_quantise(s16 *levels, const s16 *coefs,
		  const struct kavc_dct_quantiser *quantiser, int largest)
{
	uint16x8_t any = vdupq_n_u16(0);
	int i;

#pragma GCC unroll 8
	for (i = 0; i < KAVC_COEFFICIENTS; i += 8) {
		int16x8_t coef = kavc_vload_words(coefs + i);
		int16x8_t sign = coef >> 15;
		uint16x8_t level = (uint16x8_t)
			vmaxq_s16(vabsq_s16(coef) +
					  kavc_vload_words(quantiser->bias + i),
				  vdupq_n_s16(0));

		level = kavc_high_products(level, quantiser->reciprocal + i);
		level = kavc_high_products(level, quantiser->scale + i);
		level = vminq_u16(level, vdupq_n_u16(largest));
		any |= level;
		kavc_vstore_words(levels + i, ((int16x8_t)level ^ sign) - sign);
	}
	return vmaxvq_u16(any);
}

/*
 * The 8 levels from @first on, a row at a time: gcc passes tables of several
 * registers through the stack.
 */
static __always_inline uint16x8_t kavc_zigzag_eighth(const s16 *levels,
						     int first)
{
	const u16 *p = kavc_zigzag_places + first;
	uint16x8_t place = { p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7] };
	uint8x16_t bytes = (uint8x16_t)(place * 0x0202 + 0x0100);
	uint8x16_t ordered = vdupq_n_u8(0);
	int row;

#pragma GCC unroll 8
	for (row = 0; row < 8; row++)
		if (kavc_zigzag_rows(first) & BIT(row))
			ordered = vqtbx1q_u8(ordered,
					     kavc_vload(levels + 8 * row, 16),
					     bytes - (u8)(16 * row));
	return (uint16x8_t)ordered;
}

/* Stores the 16 levels from @first on. Gives each its bit of a byte, or 0. */
static __always_inline uint8x16_t kavc_zigzag_quarter(s16 *ordered,
						      const s16 *levels,
						      int first)
{
	uint16x8_t a = kavc_zigzag_eighth(levels, first);
	uint16x8_t b = kavc_zigzag_eighth(levels, first + 8);

	kavc_vstore_words(ordered + first, (int16x8_t)a);
	kavc_vstore_words(ordered + first + 8, (int16x8_t)b);
	return vuzp1q_u8((uint8x16_t)vtstq_u16(a, a),
			 (uint8x16_t)vtstq_u16(b, b)) &
	       (uint8x16_t)vdupq_n_u64(0x8040201008040201ULL);
}

/* Inlined in a loop, its shuffles would be kept on the stack. */
static noinline __maybe_unused u64 kavc_zigzag_block(s16 *ordered,
						     const s16 *levels)
{
	uint8x16_t sums =
		vpaddq_u8(vpaddq_u8(kavc_zigzag_quarter(ordered, levels, 0),
				    kavc_zigzag_quarter(ordered, levels, 16)),
			  vpaddq_u8(kavc_zigzag_quarter(ordered, levels, 32),
				    kavc_zigzag_quarter(ordered, levels, 48)));

	return ((uint64x2_t)vpaddq_u8(sums, sums))[0];
}

static __always_inline u64 kavc_zigzag(s16 *ordered, const s16 *levels)
{
	return kavc_zigzag_block(ordered, levels);
}
