// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Writes slice_data() and macroblock_layer() with CAVLC (7.3.4, 7.3.5). It has
 * no vector code, but gains from an instruction set's shifts and bit counts.
 */
#include "codec/h264/enc/cavlc_block.h"
#include "codec/h264/enc/entropy.h"

/* One macroblock, and where it goes. */
struct mb_syntax {
	struct kavc_entropy *entropy;
	const struct kavc_enc_picture *picture;
	const struct kavc_mb *mb;
	struct kavc_neighbours around;
	int x;
	int y;
};

static noinline void write_intra_modes(struct kavc_bit_writer *writer,
				       const struct mb_syntax *at)
{
	int size = at->mb->flags & KAVC_MB_INTRA8 ? 2 : 1;
	struct kavc_bit_writer w = *writer;
	struct kavc_edge_values modes;
	int nth;

	if (at->picture->transform8)
		kavc_put_flag(&w, size == 2);
	kavc_intra_modes(&modes, &at->around, false, false);
	for (nth = 0; nth < 16; nth += size * size) {
		int block = kavc_nested_block(nth);
		int x = block & 3, y = block >> 2;
		int predicted = kavc_predict_intra_mode(&modes, x, y);
		int mode = at->mb->intra_mode[block];
		bool same = mode == predicted;

		kavc_put_bits(&w, same ? 1 : 4,
			      same ? 1 : mode - (mode > predicted));
		kavc_set_edge_values(&modes, x, y, size, mode);
	}
	*writer = w;
}

static void write_motion(struct kavc_bit_writer *w, const struct mb_syntax *at,
			 bool has_refs)
{
	const struct kavc_enc_picture *picture = at->picture;
	const struct kavc_mb *mb = at->mb;
	struct kavc_partition parts[16];
	int count = kavc_coded_parts(parts, mb);
	int list, i;

	for (i = 0; mb->shape == KAVC_SHAPE_QUARTERS && i < 4; i++)
		kavc_put_ue(w, kavc_sub_type(mb, i));
	for (i = 0; has_refs && i < count; i++) {
		int ref_idx = mb->ref_idx[0][kavc_part_quadrant(parts[i])];

		if (ref_idx < 0 || !kavc_part_has_ref(parts[i]))
			continue;
		if (picture->ref_count[0] == 2)
			kavc_put_flag(w, !ref_idx);
		else
			kavc_put_ue(w, ref_idx);
	}
	for (list = 0; list <= picture->ref_count[1]; list++) {
		for (i = 0; i < count; i++) {
			union kavc_mv mvd;

			if (mb->ref_idx[list][kavc_part_quadrant(parts[i])] < 0)
				continue;
			mvd = kavc_part_mvd(&at->around, mb, list, parts[i]);
			kavc_put_se(w, mvd.x);
			kavc_put_se(w, mvd.y);
		}
	}
}

static void write_inter_prediction(struct kavc_bit_writer *w,
				   const struct mb_syntax *at)
{
	const struct kavc_mb *mb = at->mb;
	bool has_refs = at->picture->ref_count[0] > 1;

	if (has_refs && at->picture->type == KAVC_SLICE_P &&
	    mb->shape == KAVC_SHAPE_QUARTERS && !kavc_load32(mb->ref_idx[0])) {
		kavc_put_ue(w, KAVC_MB_TYPE_P_8X8_REF0);
		has_refs = false;
	} else {
		kavc_put_ue(w, kavc_inter_type(mb));
	}
	if (!(mb->flags & KAVC_MB_DIRECT))
		write_motion(w, at, has_refs);
}

static noinline void write_block(struct kavc_bit_writer *writer,
				 const struct kavc_cavlc_block *block,
				 int table, int size)
{
	struct kavc_bit_writer w = *writer;

	kavc_put_block(&w, block, table, size);
	*writer = w;
}

static __always_inline void write_queued_block(struct kavc_entropy *entropy,
					       int kind, int table)
{
	const struct kavc_block_syntax *syntax = &kavc_h264_block_syntax[kind];
	struct kavc_cavlc_block block = { .scan = syntax->scan, .step = 1 };
	u64 mask;

	block.levels = kavc_dequeue(entropy, &mask, 16);
	block.mask = mask;
	write_block(&entropy->bits, &block, table, syntax->end - syntax->first);
}

/* Two by two blocks from (@left, @top). @counts has a row every @stride. */
static __always_inline void write_four_blocks(struct kavc_entropy *entropy,
					      struct kavc_edge_values *totals,
					      const u8 *counts, int stride,
					      int left, int top, int kind)
{
	struct kavc_cavlc_block dealt = { .step = 4 };
	u64 mask = 0;
	int i;

	if (kind == KAVC_KIND_LUMA8)
		dealt.levels = kavc_dequeue(entropy, &mask, 64);
#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		int x = left + (i & 1), y = top + (i >> 1);
		int table =
			kavc_token_table_for(kavc_predict_total(totals, x, y));
		int total = counts[y * stride + x];

		if (!total) {
			kavc_put_empty_block(&entropy->bits, table);
		} else if (kind == KAVC_KIND_LUMA8) {
			dealt.scan = kavc_h264_scan8[0] + i;
			dealt.mask = kavc_dealt_mask(mask, i);
			write_block(&entropy->bits, &dealt, table, 16);
		} else {
			write_queued_block(entropy, kind, table);
		}
		kavc_set_edge_values(totals, x, y, 1, total);
	}
}

static void write_dc_block(const struct mb_syntax *at, int block, int kind,
			   int table)
{
	if (at->mb->coded & BIT(block))
		write_queued_block(at->entropy, kind, table);
	else
		kavc_put_empty_block(&at->entropy->bits, table);
}

static void write_luma(const struct mb_syntax *at)
{
	const struct kavc_mb *mb = at->mb;
	int kind = mb->flags & KAVC_MB_TRANSFORM8 ? KAVC_KIND_LUMA8 :
						    KAVC_KIND_LUMA4;
	struct kavc_edge_values totals;
	int quadrant;

	kavc_luma_totals(&totals, &at->around, false);
	if (mb->flags & KAVC_MB_INTRA16) {
		write_dc_block(at, KAVC_BLOCK_LUMA_DC, KAVC_KIND_LUMA_DC,
			       kavc_token_table_for(
				       kavc_predict_total(&totals, 0, 0)));
		kind = KAVC_KIND_LUMA_AC;
	}
	for (quadrant = 0; quadrant < 4; quadrant++) {
		int x = 2 * (quadrant & 1), y = quadrant & 2;

		if (mb->cbp & BIT(quadrant))
			write_four_blocks(at->entropy, &totals, mb->total_coeff,
					  4, x, y, kind);
		else
			kavc_set_edge_values(&totals, x, y, 2, 0);
	}
}

static void write_chroma(const struct mb_syntax *at)
{
	const struct kavc_mb *mb = at->mb;
	struct kavc_edge_values totals;
	int plane;

	for (plane = 0; plane < 2; plane++)
		write_dc_block(at, KAVC_BLOCK_CHROMA_DC + plane,
			       KAVC_KIND_CHROMA_DC, KAVC_TOKENS_CHROMA_DC);
	for (plane = 0; mb->cbp >> 4 == 2 && plane < 2; plane++) {
		kavc_chroma_totals(&totals, &at->around, plane, false);
		write_four_blocks(at->entropy, &totals,
				  mb->total_coeff + 16 + 4 * plane, 2, 0, 0,
				  KAVC_KIND_CHROMA_AC);
	}
}

static void write_mb(const struct mb_syntax *at, int qp_delta)
{
	struct kavc_bit_writer *w = &at->entropy->bits;
	const struct kavc_mb *mb = at->mb;
	bool intra = mb->flags & KAVC_MB_INTRA;

	if (intra) {
		kavc_put_ue(w, kavc_mb_type(mb));
		if (mb->flags & KAVC_MB_PCM) {
			kavc_put_alignment(w);
			w->next = kavc_put_pcm(w->next, at->picture->source,
					       at->x, at->y);
			return;
		}
		if (mb->flags & KAVC_MB_INTRA_NXN)
			write_intra_modes(w, at);
		kavc_put_ue(w, mb->chroma_mode);
	} else {
		write_inter_prediction(w, at);
	}

	if (!(mb->flags & KAVC_MB_INTRA16)) {
		kavc_put_ue(w, kavc_h264_code_of_cbp[intra][mb->cbp]);
		if (!mb->cbp)
			return;
		if (at->picture->transform8 && kavc_inter_has_size_flag(mb))
			kavc_put_flag(w, mb->flags & KAVC_MB_TRANSFORM8);
	}
	kavc_put_se(w, qp_delta);
	write_luma(at);
	if (mb->cbp >> 4)
		write_chroma(at);
}

void KAVC_ISA(kavc_h264_cavlc_write)(struct kavc_entropy *entropy,
				     const struct kavc_enc_picture *picture,
				     int row, int first, int end)
{
	struct kavc_mb *mbs = &picture->mbs[row * picture->geometry.width_mbs];
	struct mb_syntax at = { entropy, picture, .y = row };
	struct kavc_bit_writer *w = &entropy->bits;

	for (at.x = first; at.x < end; at.x++) {
		int qp_delta = kavc_settle_qp(entropy, &mbs[at.x]);
		const u8 *start = w->next;
		u32 before;

		at.mb = &mbs[at.x];
		if (at.mb->flags & KAVC_MB_SKIP) {
			entropy->skip_run++;
			continue;
		}
		if (unlikely(start > entropy->limit)) {
			entropy->out_of_room = true;
			return;
		}
		if (picture->type != KAVC_SLICE_I)
			kavc_put_ue(w, entropy->skip_run);
		entropy->skip_run = 0;
		before = kavc_bits_written(w, start);
		kavc_enc_neighbours(&at.around, picture, at.mb, at.x);
		write_mb(&at, qp_delta);
		entropy->oversized |= kavc_bits_written(w, start) >
				      before + KAVC_MAX_MB_BITS;
	}
}
