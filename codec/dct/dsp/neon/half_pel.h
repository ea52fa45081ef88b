/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Half-sample prediction with NEON. */
#ifndef KAVC_DCT_NEON_HALF_PEL_H
#define KAVC_DCT_NEON_HALF_PEL_H

static __always_inline void kavc_put_line(u8 *to, uint8x16_t line, int bytes,
					  bool blend)
{
	if (blend)
		line = vrhaddq_u8(line, kavc_vload(to, bytes));
	kavc_vstore(to, line, bytes);
}

static __always_inline struct kavc_wide kavc_sum_across(const u8 *at, int step,
							int bytes)
{
	return kavc_wide_sum(kavc_vload(at, bytes),
			     kavc_vload(at + step, bytes));
}

static __always_inline void kavc_predict_centre(u8 *to, ptrdiff_t stride,
						struct kavc_half_pel source,
						int step, int bytes, int height,
						bool blend)
{
	int16x8_t lost = vdupq_n_s16(-source.rounding_type);
	struct kavc_wide above = kavc_sum_across(source.from, step, bytes);
	const u8 *from = source.from + source.stride;

	for (; height--; to += stride, from += source.stride) {
		struct kavc_wide below = kavc_sum_across(from, step, bytes);
		struct kavc_wide sum = kavc_wide_add(above, below);

		sum = kavc_wide_add(sum, (struct kavc_wide){ lost, lost });
		kavc_put_line(to, kavc_round_pack2(sum, bytes), bytes, blend);
		above = below;
	}
}

static __always_inline void
kavc_predict_half_pel(u8 *to, ptrdiff_t stride, struct kavc_half_pel source,
		      enum kavc_half_pel_shape shape, int height, bool blend)
{
	int bytes = kavc_shape_bytes(shape), step = kavc_shape_step(shape);
	/* A sample's mean with itself is cheaper than a wrong branch. */
	ptrdiff_t other = (-(source.fraction & 1) & step) +
			  (-(source.fraction >> 1) & source.stride);
	uint8x16_t lost = vdupq_n_u8(source.rounding_type);
	const u8 *from = source.from;

	if (source.fraction == 3) {
		kavc_predict_centre(to, stride, source, step, bytes, height,
				    blend);
		return;
	}
#pragma GCC unroll 2
	for (; height--; to += stride, from += source.stride) {
		uint8x16_t a = kavc_vload(from, bytes);
		uint8x16_t b = kavc_vload(from + other, bytes);

		kavc_put_line(to, vrhaddq_u8(a, b) - ((a ^ b) & lost), bytes,
			      blend);
	}
}

static __always_inline void kavc_blend_overlap(u8 *to, ptrdiff_t stride,
					       const struct kavc_overlap *parts)
{
	const uint8x8_t left_half = vcreate_u8(U32_MAX);
	int i;

#pragma GCC unroll 8
	for (i = 0; i < 64; i += 8, to += stride) {
		uint8x8_t down = kavc_vload_half(kavc_overlap_vertical + i, 8);
		uint8x8_t across = kavc_vload_half(kavc_overlap_horizontal + i,
						   8);
		uint8x8_t side = vbsl_u8(left_half,
					 kavc_vload_half(parts->left + i, 8),
					 kavc_vload_half(parts->right + i, 8));
		uint16x8_t sum = vmull_u8(kavc_vload_half(parts->own + i, 8),
					  vdup_n_u8(8) - down - across);

		sum = vmlal_u8(sum, kavc_vload_half(parts->vertical + i, 8),
			       down);
		kavc_vstore_half(to,
				 vrshrn_n_u16(vmlal_u8(sum, side, across), 3),
				 8);
	}
}

#endif
