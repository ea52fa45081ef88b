// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A macroblock's residual (7.3.5.3), scaled as it is read. The batch's buffer
 * gets 64 coefficients for each luma quadrant with a bit in kavc_mb.coded, or
 * for all four in Intra 16x16, and then 128 if chroma has any.
 */

static const u16 unit_scale[64] = { [0 ... 63] = KAVC_UNIT_SCALE };

/* @place is the quadrant of an 8x8 block, and otherwise as read_block() has it. */
static __always_inline bool
read_any_block(struct kavc_slice *slice, struct residual_context *context,
	       struct kavc_mb *mb, s16 *coefs,
	       const struct kavc_block_layout *layout, int kind, int place)
{
	if (kind == KAVC_BLOCK_LUMA8)
		return read_block8(slice, context, mb, coefs, layout, place);
	return read_block(slice, context, mb, coefs, layout, kind, place);
}

/* Reads the levels as they are, and scales them once the observer has them. */
static noinline bool read_observed_block(struct kavc_slice *slice,
					 struct residual_context *context,
					 struct kavc_mb *mb, s16 *coefs,
					 const struct kavc_block_layout *layout,
					 int kind, int place)
{
	const struct kavc_observer *observer = slice->picture->observer;
	struct kavc_block_layout plain = { layout->scan, unit_scale, 0,
					   layout->count };
	s16 stored[64] = { 0 }, levels[64];
	bool coded = read_any_block(slice, context, mb, stored, &plain, kind,
				    place);
	int i;

	for (i = 0; i < layout->count; i++) {
		levels[i] = stored[layout->scan[i]];
		if (levels[i])
			kavc_put_level(coefs, layout, i, levels[i]);
	}
	observer->levels(observer->context, levels, layout->count);
	return coded;
}

static __always_inline bool take_block(struct kavc_slice *slice,
				       struct residual_context *context,
				       struct kavc_mb *mb, s16 *coefs,
				       const struct kavc_block_layout *layout,
				       int kind, int place)
{
	if (kavc_is_observed(&slice->ledger) &&
	    slice->picture->observer->levels)
		return read_observed_block(slice, context, mb, coefs, layout,
					   kind, place);
	return read_any_block(slice, context, mb, coefs, layout, kind, place);
}

static __always_inline struct kavc_block_layout
layout4(const struct kavc_slice *slice, int list, int qp, bool field, bool ac)
{
	return (struct kavc_block_layout){
		.scan = kavc_h264_scan4[field] + ac,
		.scale = slice->level_scale.block4[list][qp % 6],
		.shift = qp / 6 + 2,
		.count = 16 - ac,
	};
}

static __always_inline u32 read_quadrant(struct kavc_slice *slice,
					 struct residual_context *context,
					 struct kavc_mb *mb, s16 *coefs,
					 const struct kavc_block_layout *layout,
					 int kind, int quadrant)
{
	int first = kavc_quadrant_block(quadrant), i;
	u32 coded = 0;

	for (i = 0; i < 4; i++) {
		int block = first + (i & 1) + 2 * (i & 2);

		if (take_block(slice, context, mb, coefs + 16 * i, layout, kind,
			       block))
			coded |= 1U << block;
	}
	return coded;
}

static __always_inline u32 read_intra16_luma(struct kavc_slice *slice,
					     struct residual_context *context,
					     struct kavc_mb *mb)
{
	struct kavc_block_layout ac = layout4(slice, KAVC_LIST_INTRA4,
					      mb->qp[0], context->field, true);
	struct kavc_block_layout dc = { ac.scan - 1, unit_scale, 0, 16 };
	s16 *coefs = slice->batch.coefs;
	u32 coded = 0;
	int quadrant;

	kavc_fill(slice->dc_levels, 0, sizeof(slice->dc_levels));
	if (take_block(slice, context, mb, slice->dc_levels, &dc,
		       KAVC_BLOCK_LUMA_DC, KAVC_CODED_LUMA_DC_SHIFT)) {
		kavc_dequant_luma_dc(coefs, slice->dc_levels, ac.scale[0],
				     mb->qp[0]);
		coded = 1U << KAVC_CODED_LUMA_DC_SHIFT;
	}
	for (quadrant = 0; mb->cbp & 15 && quadrant < 4; quadrant++)
		coded |= read_quadrant(slice, context, mb,
				       coefs + 64 * quadrant, &ac,
				       KAVC_BLOCK_LUMA_AC, quadrant);
	slice->batch.coefs += 256;
	return coded;
}

static __always_inline u32 read_luma(struct kavc_slice *slice,
				     struct residual_context *context,
				     struct kavc_mb *mb)
{
	bool inter = !(mb->flags & KAVC_MB_INTRA);
	bool transform8 = mb->flags & KAVC_MB_TRANSFORM8;
	int qp = mb->qp[0], quadrants = mb->cbp & 15, next = 0;
	struct kavc_block_layout layout = layout4(slice,
						  inter * KAVC_LIST_INTER4, qp,
						  context->field, false);
	u32 coded = 0;

	if (transform8)
		layout = (struct kavc_block_layout){
			kavc_h264_scan8[context->field],
			slice->level_scale.block8[inter][qp % 6], qp / 6, 64
		};
	for (; quadrants; quadrants &= quadrants - 1, next++) {
		int quadrant = __builtin_ctz(quadrants);
		s16 *coefs = slice->batch.coefs;
		u32 blocks;

		for (; next < quadrant; next++)
			skip_quadrant(context, next);
		if (!transform8)
			blocks = read_quadrant(slice, context, mb, coefs,
					       &layout, KAVC_BLOCK_LUMA,
					       quadrant);
		else if (take_block(slice, context, mb, coefs, &layout,
				    KAVC_BLOCK_LUMA8, quadrant))
			blocks = kavc_quadrant_mask(quadrant);
		else
			blocks = 0;
		slice->batch.coefs += blocks ? 64 : 0;
		coded |= blocks;
	}
	return coded;
}

static __always_inline u32 read_chroma(struct kavc_slice *slice,
				       struct residual_context *context,
				       struct kavc_mb *mb, bool mbaff)
{
	static const u8 in_order[4] = { 0, 1, 2, 3 };
	static const struct kavc_block_layout dc = { in_order, unit_scale, 0,
						     4 };
	int list = (mb->flags & KAVC_MB_INTRA ? KAVC_LIST_INTRA4 :
						KAVC_LIST_INTER4) +
		   1;
	s16 *coefs = slice->batch.coefs;
	u32 coded = 0;
	int plane, i;

	for (plane = 0; plane < 2; plane++) {
		int bit = KAVC_CODED_CHROMA_DC_SHIFT + plane,
		    qp = mb->qp[1 + plane];

		kavc_store64(slice->dc_levels, 0);
		if (!take_block(slice, context, mb, slice->dc_levels, &dc,
				KAVC_BLOCK_CHROMA_DC, bit))
			continue;
		kavc_dequant_chroma_dc(coefs + 64 * plane, slice->dc_levels,
				       slice->level_scale
					       .block4[list + plane][qp % 6][0],
				       qp);
		coded |= 1U << bit;
	}
	for (plane = 0; mb->cbp & 32 && plane < 2; plane++) {
		struct kavc_block_layout ac = layout4(slice, list + plane,
						      mb->qp[1 + plane],
						      context->field, true);

		begin_chroma_plane(context, slice, plane, mbaff);
		for (i = 4 * plane; i < 4 * plane + 4; i++)
			if (take_block(slice, context, mb, coefs + 16 * i, &ac,
				       KAVC_BLOCK_CHROMA_AC,
				       KAVC_CODED_CHROMA_AC_SHIFT + i))
				coded |= 1U << (KAVC_CODED_CHROMA_AC_SHIFT + i);
	}
	slice->batch.coefs += coded ? 128 : 0;
	return coded;
}

/* From mb_qp_delta on. */
static __always_inline void read_residual_with(struct kavc_slice *slice,
					       struct kavc_mb *mb, bool mbaff)
{
	const int qps = KAVC_H264_MAX_QP + 1;
	int delta = read_qp_delta(slice);
	struct residual_context context;
	u32 coded;

	kavc_slice_book(slice, mb, KAVC_BITS_MODE);
	slice->cursor.qp_changed = delta;
	if (delta) {
		kavc_set_qp(slice,
			    (u32)(slice->cursor.qp[0] + delta + qps) % qps);
		kavc_copy(mb->qp, slice->cursor.qp, sizeof(mb->qp));
	}
	begin_residual(&context, slice, mb, mbaff);
	if (mb->flags & KAVC_MB_INTRA16)
		coded = read_intra16_luma(slice, &context, mb);
	else
		coded = read_luma(slice, &context, mb);
	if (mb->cbp >> 4)
		coded |= read_chroma(slice, &context, mb, mbaff);
	mb->coded = coded;
	kavc_slice_book(slice, mb, KAVC_BITS_RESIDUAL);
}

static noinline void read_residual(struct kavc_slice *slice, struct kavc_mb *mb)
{
	read_residual_with(slice, mb, MBAFF);
}
