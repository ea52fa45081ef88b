// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Writes slice_data() and macroblock_layer() with CAVLC (7.3.4, 7.3.5). It has
 * no vector code, but gains from an instruction set's shifts and bit counts.
 */
#include "codec/h264/common/mv_predict.h"
#include "codec/h264/enc/cavlc.h"
#include "codec/h264/enc/cavlc_block.h"

/* One macroblock, and what it is written from. */
struct mb_syntax {
	const struct kavc_enc_picture *picture;
	const struct kavc_mb *mb;
	struct kavc_neighbours around;
	int x;
	int y;
};

static __always_inline void locate_mb(struct mb_syntax *at,
				      const struct kavc_enc_picture *picture,
				      int x, int y)
{
	at->picture = picture;
	at->mb = &picture->mbs[y * picture->geometry.width_mbs + x];
	at->x = x;
	at->y = y;
	kavc_enc_neighbours(&at->around, picture, x, y);
}

static noinline void write_pcm(struct kavc_bit_writer *w,
			       const struct mb_syntax *at)
{
	const struct kavc_enc_picture *picture = at->picture;
	const u8 *luma = picture->source->luma +
			 kavc_mb_offset(picture, at->x, at->y, false);
	const u8 *chroma = picture->source->chroma +
			   kavc_mb_offset(picture, at->x, at->y, true);
	ptrdiff_t stride = picture->geometry.stride;
	u8 *out;
	int i;

	kavc_put_alignment(w);
	out = w->next;
	for (i = 0; i < 256; i++)
		out[i] = kavc_pcm_sample(luma[(i >> 4) * stride + (i & 15)]);
	for (i = 0; i < 64; i++) {
		const u8 *pair = chroma + (i >> 3) * stride + 2 * (i & 7);

		out[256 + i] = kavc_pcm_sample(pair[0]);
		out[320 + i] = kavc_pcm_sample(pair[1]);
	}
	w->next += 384;
}

static noinline void write_intra4_modes(struct kavc_bit_writer *writer,
					const struct mb_syntax *at)
{
	struct kavc_bit_writer w = *writer;
	struct kavc_edge_values modes;
	int nth;

	kavc_intra_modes(&modes, &at->around, false, false);
	for (nth = 0; nth < 16; nth++) {
		int block = kavc_nested_block(nth), x = block & 3,
		    y = block >> 2;
		int predicted = kavc_predict_intra_mode(&modes, x, y);
		int mode = at->mb->intra_mode[block];
		bool same = mode == predicted;

		kavc_put_bits(&w, same ? 1 : 4,
			      same ? 1 : mode - (mode > predicted));
		modes.left[y] = mode;
		modes.top[x] = mode;
	}
	*writer = w;
}

/* Table 7-11. */
static int intra_mb_type(const struct kavc_mb *mb)
{
	if (mb->flags & KAVC_MB_PCM)
		return KAVC_MB_TYPE_I_PCM;
	if (mb->flags & KAVC_MB_INTRA_NXN)
		return KAVC_MB_TYPE_I_NXN;
	return 1 + mb->intra16_mode + 4 * (mb->cbp >> 4) +
	       (mb->cbp & 15 ? 12 : 0);
}

static __always_inline void write_mvd(struct kavc_bit_writer *w,
				      const struct mb_syntax *at, int x, int y,
				      int width, int height)
{
	const struct kavc_mb *mb = at->mb;
	int ref_idx = mb->ref_idx[0][kavc_quadrant_of(x, y)];
	union kavc_mv mv = mb->mv[0][4 * y + x];
	union kavc_mv predicted = kavc_predict_mv(&at->around, mb, 0, ref_idx,
						  x, y, width, height, false);

	kavc_put_se(w, mv.x - predicted.x);
	kavc_put_se(w, mv.y - predicted.y);
}

/* The partitions of the square of @size blocks at block (@left, @top). */
static noinline void write_mvds(struct kavc_bit_writer *w,
				const struct mb_syntax *at, int shape, int left,
				int top, int size)
{
	int width = kavc_shape_width(shape, size);
	int height = kavc_shape_height(shape, size);
	int x, y;

	for (y = top; y < top + size; y += height)
		for (x = left; x < left + size; x += width)
			write_mvd(w, at, x, y, width, height);
}

static void write_ref_indices(struct kavc_bit_writer *w,
			      const struct mb_syntax *at)
{
	const struct kavc_mb *mb = at->mb;
	int x, y;

	for (y = 0; y < 4; y += kavc_shape_height(mb->shape, 4)) {
		for (x = 0; x < 4; x += kavc_shape_width(mb->shape, 4)) {
			int ref_idx = mb->ref_idx[0][kavc_quadrant_of(x, y)];

			if (at->picture->ref_count == 2)
				kavc_put_flag(w, !ref_idx);
			else
				kavc_put_ue(w, ref_idx);
		}
	}
}

/*
 * The shapes are numbered like P mb_type and sub_mb_type (Tables 7-13, 7-17).
 */
static void write_inter_prediction(struct kavc_bit_writer *w,
				   const struct mb_syntax *at)
{
	const struct kavc_mb *mb = at->mb;
	bool quarters = mb->shape == KAVC_SHAPE_QUARTERS;
	bool has_refs = at->picture->ref_count > 1;
	int i;

	if (quarters && has_refs && !kavc_load32(mb->ref_idx[0])) {
		kavc_put_ue(w, KAVC_MB_TYPE_P_8X8_REF0);
		has_refs = false;
	} else {
		kavc_put_ue(w, mb->shape);
	}
	for (i = 0; quarters && i < 4; i++)
		kavc_put_ue(w, kavc_sub_shape(mb, i));
	if (has_refs)
		write_ref_indices(w, at);

	if (mb->shape == KAVC_SHAPE_WHOLE)
		write_mvd(w, at, 0, 0, 4, 4);
	else if (!quarters)
		write_mvds(w, at, mb->shape, 0, 0, 4);
	else
		for (i = 0; i < 4; i++)
			write_mvds(w, at, kavc_sub_shape(mb, i), 2 * (i & 1),
				   i & 2, 2);
}

static noinline void write_block(struct kavc_bit_writer *writer,
				 const struct kavc_levels *levels, int table,
				 bool ac_only)
{
	struct kavc_bit_writer w = *writer;

	kavc_put_block(&w, levels, table, ac_only ? 15 : 16);
	*writer = w;
}

/* Two by two blocks from (@left, @top). @counts has a row every @stride. */
static __always_inline const struct kavc_levels *
write_four_blocks(struct kavc_bit_writer *w, const struct kavc_levels *levels,
		  struct kavc_edge_values *totals, const u8 *counts, int stride,
		  int left, int top, bool ac_only)
{
	int i;

#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		int x = left + (i & 1), y = top + (i >> 1);
		int table =
			kavc_token_table_for(kavc_predict_total(totals, x, y));
		int total = counts[y * stride + x];

		if (total)
			write_block(w, levels++, table, ac_only);
		else
			kavc_put_empty_block(w, table);
		totals->left[y] = total;
		totals->top[x] = total;
	}
	return levels;
}

static const struct kavc_levels *write_luma(struct kavc_bit_writer *w,
					    const struct mb_syntax *at,
					    const struct kavc_levels *levels)
{
	const struct kavc_mb *mb = at->mb;
	bool intra16 = mb->flags & KAVC_MB_INTRA16;
	struct kavc_edge_values totals;
	int quadrant;

	kavc_luma_totals(&totals, &at->around, false);
	if (intra16) {
		int table =
			kavc_token_table_for(kavc_predict_total(&totals, 0, 0));

		if (mb->coded & BIT(KAVC_BLOCK_LUMA_DC))
			write_block(w, levels++, table, false);
		else
			kavc_put_empty_block(w, table);
	}
	for (quadrant = 0; quadrant < 4; quadrant++) {
		int x = 2 * (quadrant & 1), y = quadrant & 2;

		if (mb->cbp & BIT(quadrant)) {
			levels = write_four_blocks(w, levels, &totals,
						   mb->total_coeff, 4, x, y,
						   intra16);
		} else {
			kavc_store16(totals.left + y, 0);
			kavc_store16(totals.top + x, 0);
		}
	}
	return levels;
}

static const struct kavc_levels *write_chroma(struct kavc_bit_writer *w,
					      const struct mb_syntax *at,
					      const struct kavc_levels *levels)
{
	const struct kavc_mb *mb = at->mb;
	struct kavc_edge_values totals;
	int plane;

	for (plane = 0; plane < 2; plane++) {
		if (mb->coded & BIT(KAVC_BLOCK_CHROMA_DC + plane))
			kavc_put_block(w, levels++, KAVC_TOKENS_CHROMA_DC, 4);
		else
			kavc_put_empty_block(w, KAVC_TOKENS_CHROMA_DC);
	}
	for (plane = 0; mb->cbp >> 4 == 2 && plane < 2; plane++) {
		kavc_chroma_totals(&totals, &at->around, plane, false);
		levels = write_four_blocks(w, levels, &totals,
					   mb->total_coeff + 16 + 4 * plane, 2,
					   0, 0, true);
	}
	return levels;
}

/* Returns the levels of the next macroblock. */
static const struct kavc_levels *write_mb(struct kavc_bit_writer *w,
					  const struct mb_syntax *at,
					  const struct kavc_levels *levels)
{
	const struct kavc_mb *mb = at->mb;
	bool intra = mb->flags & KAVC_MB_INTRA;

	if (intra) {
		int first = at->picture->ref_count ? KAVC_MB_TYPE_P_INTRA : 0;

		kavc_put_ue(w, first + intra_mb_type(mb));
		if (mb->flags & KAVC_MB_PCM) {
			write_pcm(w, at);
			return levels;
		}
		if (mb->flags & KAVC_MB_INTRA4)
			write_intra4_modes(w, at);
		kavc_put_ue(w, mb->chroma_mode);
	} else {
		write_inter_prediction(w, at);
	}

	if (!(mb->flags & KAVC_MB_INTRA16)) {
		kavc_put_ue(w, kavc_h264_code_of_cbp[intra][mb->cbp]);
		if (!mb->cbp)
			return levels;
	}
	kavc_put_se(w, 0); /* mb_qp_delta */
	levels = write_luma(w, at, levels);
	return mb->cbp >> 4 ? write_chroma(w, at, levels) : levels;
}

static bool levels_in_range(const struct kavc_levels *levels,
			    const struct kavc_levels *end)
{
	int i;

	for (; levels < end; levels++)
		for (i = 0; levels->magnitude > KAVC_CAVLC_MAX_LEVEL && i < 16;
		     i++)
			if (kavc_abs(levels->level[i]) > KAVC_CAVLC_MAX_LEVEL)
				return false;
	return true;
}

bool KAVC_ISA(kavc_h264_cavlc_fits)(const struct kavc_enc_picture *picture,
				    int x, int y,
				    const struct kavc_levels *levels, u8 *trial)
{
	struct kavc_bit_writer w;
	struct mb_syntax at;

	locate_mb(&at, picture, x, y);
	kavc_writer_init(&w, trial);
	return levels_in_range(levels, write_mb(&w, &at, levels)) &&
	       kavc_bits_written(&w, trial) <= KAVC_MAX_MB_BITS;
}

void KAVC_ISA(kavc_h264_cavlc_write)(struct kavc_cavlc *cavlc,
				     const struct kavc_enc_picture *picture,
				     int row, int first, int end)
{
	const struct kavc_mb *mbs =
		&picture->mbs[row * picture->geometry.width_mbs];
	struct mb_syntax at;
	int x;

	for (x = first; x < end; x++) {
		if (mbs[x].flags & KAVC_MB_SKIP) {
			cavlc->skip_run++;
			continue;
		}
		if (picture->ref_count)
			kavc_put_ue(cavlc->writer, cavlc->skip_run);
		cavlc->skip_run = 0;
		locate_mb(&at, picture, x, row);
		cavlc->levels = write_mb(cavlc->writer, &at, cavlc->levels);
	}
}
