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

/* The 8 levels from @first on, out of a block's two halves. */
static __always_inline uint16x8_t kavc_zigzag_eighth(uint8x16x4_t low,
						     uint8x16x4_t high,
						     int first)
{
	const u16 *p = kavc_zigzag_places + first;
	uint16x8_t place = { p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7] };
	uint8x16_t bytes = (uint8x16_t)(place * 0x0202 + 0x0100);

	return (uint16x8_t)vqtbx4q_u8(vqtbl4q_u8(low, bytes), high, bytes - 64);
}

/* Stores the 16 levels from @first on. Gives each its bit of a byte, or 0. */
static __always_inline uint8x16_t kavc_zigzag_quarter(s16 *ordered,
						      uint8x16x4_t low,
						      uint8x16x4_t high,
						      int first)
{
	uint16x8_t a = kavc_zigzag_eighth(low, high, first);
	uint16x8_t b = kavc_zigzag_eighth(low, high, first + 8);

	kavc_vstore_words(ordered + first, (int16x8_t)a);
	kavc_vstore_words(ordered + first + 8, (int16x8_t)b);
	return vuzp1q_u8((uint8x16_t)vtstq_u16(a, a),
			 (uint8x16_t)vtstq_u16(b, b)) &
	       (uint8x16_t)vdupq_n_u64(0x8040201008040201ULL);
}

static __always_inline uint8x16x4_t kavc_load_half_block(const s16 *from)
{
	return (uint8x16x4_t){ { kavc_vload(from, 16), kavc_vload(from + 8, 16),
				 kavc_vload(from + 16, 16),
				 kavc_vload(from + 24, 16) } };
}

static __always_inline u64 kavc_zigzag(s16 *ordered, const s16 *levels)
{
	uint8x16x4_t low = kavc_load_half_block(levels);
	uint8x16x4_t high = kavc_load_half_block(levels + 32);
	uint8x16_t sums =
		vpaddq_u8(vpaddq_u8(kavc_zigzag_quarter(ordered, low, high, 0),
				    kavc_zigzag_quarter(ordered, low, high,
							16)),
			  vpaddq_u8(kavc_zigzag_quarter(ordered, low, high, 32),
				    kavc_zigzag_quarter(ordered, low, high,
							48)));

	return ((uint64x2_t)vpaddq_u8(sums, sums))[0];
}
