// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The macroblock layer's syntax elements without CABAC (7.3.5, 9.1, 9.2). This
 * and cabac_syntax_tmpl.c define the same functions for mb_layer_tmpl.c.
 * Whatever the bits, each returns a value in range; a fault only sets a flag.
 */
#include "codec/h264/dec/observe.h"

#define USES_CABAC 0

static __always_inline void begin_batch(struct kavc_slice *slice)
{
}

/* Returns whether the slice ends here. Past the end of a run comes no run. */
static __always_inline bool read_end_of_unit(struct kavc_slice *slice)
{
	return slice->cursor.skip_run <= 0 &&
	       slice->bits.position >= slice->bits.end;
}

static __always_inline void begin_pcm(struct kavc_slice *slice)
{
}

static __always_inline void end_pcm(struct kavc_slice *slice)
{
}

static __always_inline bool read_skip(struct kavc_slice *slice, bool b_slice)
{
	struct kavc_cursor *cursor = &slice->cursor;

	if (cursor->skip_run < 0)
		cursor->skip_run =
			kavc_read_ue_max(&slice->bits,
					 KAVC_DECODER_MAX_PIXELS / 256);
	return cursor->skip_run--;
}

static __always_inline bool read_field_flag(struct kavc_slice *slice,
					    const struct kavc_neighbours *pair)
{
	return kavc_read_flag(&slice->bits);
}

static __always_inline int read_i_type(struct kavc_slice *slice)
{
	return kavc_read_ue_max(&slice->bits, KAVC_MB_TYPE_I_PCM);
}

static __always_inline int read_p_type(struct kavc_slice *slice)
{
	return kavc_read_ue_max(&slice->bits,
				KAVC_MB_TYPE_P_INTRA + KAVC_MB_TYPE_I_PCM);
}

static __always_inline int read_b_type(struct kavc_slice *slice)
{
	return kavc_read_ue_max(&slice->bits,
				KAVC_MB_TYPE_B_INTRA + KAVC_MB_TYPE_I_PCM);
}

static __always_inline int read_p_sub_type(struct kavc_slice *slice)
{
	return kavc_read_ue_max(&slice->bits, 3);
}

static __always_inline int read_b_sub_type(struct kavc_slice *slice)
{
	return kavc_read_ue_max(&slice->bits, 12);
}

static __always_inline bool read_transform8(struct kavc_slice *slice)
{
	return kavc_read_flag(&slice->bits);
}

static __always_inline int read_intra_mode(struct kavc_slice *slice,
					   int predicted)
{
	int code = kavc_top_bits(kavc_peek(&slice->bits), 4);
	int is_predicted = -(code >> 3);

	slice->bits.position += 4 - (3 & is_predicted);
	code += code >= predicted;
	return code ^ ((code ^ predicted) & is_predicted);
}

static __always_inline int read_chroma_mode(struct kavc_slice *slice)
{
	return kavc_read_ue_max(&slice->bits, KAVC_CHROMA_PLANE);
}

/* @count is at least 2. */
static __always_inline int read_ref_idx(struct kavc_slice *slice,
					const struct kavc_mb *mb, int list,
					int x, int y, int count, bool mbaff)
{
	if (count == 2)
		return !kavc_read_flag(&slice->bits);
	return kavc_read_ue_max(&slice->bits, count - 1);
}

static noinline union kavc_mv read_mvd_parts(struct kavc_slice *slice)
{
	union kavc_mv mvd;

	mvd.x = kavc_read_se_range(&slice->bits, S16_MIN, S16_MAX);
	mvd.y = kavc_read_se_range(&slice->bits, S16_MIN, S16_MAX);
	return mvd;
}

static __always_inline union kavc_mv read_mvd(struct kavc_slice *slice,
					      struct kavc_mb *mb, int list,
					      int x, int y, int width,
					      int height, bool mbaff)
{
	return read_mvd_parts(slice);
}

static __always_inline void clear_mvds(struct kavc_mb *mb)
{
}

static __always_inline int read_cbp(struct kavc_slice *slice, bool intra,
				    bool mbaff)
{
	if (slice->picture->canvas.monochrome)
		return kavc_h264_monochrome_cbp_of_code
			[intra][kavc_read_ue_max(&slice->bits, 15)];
	return kavc_h264_cbp_of_code[intra][kavc_read_ue_max(&slice->bits, 47)];
}

static __always_inline int read_qp_delta(struct kavc_slice *slice)
{
	return kavc_read_se_range(&slice->bits, -26, 25);
}

/* What the blocks of one macroblock take their contexts from. */
struct residual_context {
	struct kavc_edge_values totals;
	bool field;
};

static __always_inline void set_totals(struct kavc_mb *mb, int total)
{
	kavc_fill(mb->total_coeff, total, sizeof(mb->total_coeff));
}

static __always_inline void begin_residual(struct residual_context *context,
					   const struct kavc_slice *slice,
					   struct kavc_mb *mb, bool mbaff)
{
	kavc_luma_totals(&context->totals, &slice->around, mbaff);
	context->field = mb->flags & KAVC_MB_FIELD;
}

static __always_inline void begin_chroma_plane(struct residual_context *context,
					       const struct kavc_slice *slice,
					       int plane, bool mbaff)
{
	kavc_chroma_totals(&context->totals, &slice->around, plane, mbaff);
}

static __always_inline void skip_quadrant(struct residual_context *context,
					  int quadrant)
{
	kavc_store16(&context->totals.left[quadrant & 2], 0);
	kavc_store16(&context->totals.top[2 * (quadrant & 1)], 0);
}

static noinline void read_levels(struct kavc_slice *slice, s16 *coefs,
				 const struct kavc_block_layout *layout,
				 int token)
{
	kavc_read_cavlc_block(&slice->bits, slice->cavlc, slice->levels, coefs,
			      layout, token);
}

/* The block whose bit in kavc_mb.coded is @bit. Returns whether it has levels. */
static __always_inline bool read_block(struct kavc_slice *slice,
				       struct residual_context *context,
				       struct kavc_mb *mb, s16 *coefs,
				       const struct kavc_block_layout *layout,
				       int kind, int bit)
{
	bool dc = kind == KAVC_BLOCK_LUMA_DC || kind == KAVC_BLOCK_CHROMA_DC;
	bool chroma = kind == KAVC_BLOCK_CHROMA_AC;
	int x = dc ? 0 : bit & (chroma ? 1 : 3);
	int y = dc ? 0 : chroma ? bit >> 1 & 1 : bit >> 2;
	int table = KAVC_TOKENS_CHROMA_DC, total;
	struct kavc_symbol token;

	if (kind != KAVC_BLOCK_CHROMA_DC)
		table = kavc_token_table(
			kavc_predict_total(&context->totals, x, y));
	token = kavc_peek_token(slice->cavlc, table, kavc_peek(&slice->bits));
	slice->bits.position += token.length;
	if (unlikely(!token.length))
		slice->bits.failed = true;
	total = token.value >> 2;
	if (!dc) {
		context->totals.left[y] = total;
		context->totals.top[x] = total;
		mb->total_coeff[bit] = total;
	}
	if (total)
		read_levels(slice, coefs, layout, token.value);
	return total;
}

/* Four blocks, each with every fourth level (7.3.5.3.1). */
static noinline bool read_block8(struct kavc_slice *slice,
				 struct residual_context *context,
				 struct kavc_mb *mb, s16 *coefs,
				 const struct kavc_block_layout *layout,
				 int quadrant)
{
	struct kavc_block_layout part = *layout;
	bool coded = false;
	int i;

	part.count = 16;
	for (i = 0; i < 4; i++) {
		part.scan = slice->cavlc->scan8[context->field][i];
		coded |= read_block(slice, context, mb, coefs, &part,
				    KAVC_BLOCK_LUMA,
				    kavc_nested_block(4 * quadrant + i));
	}
	return coded;
}
