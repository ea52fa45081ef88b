// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Writes slice_data() and macroblock_layer() with CABAC (7.3.4, 7.3.5). It has
 * no vector code, but gains from an instruction set's shifts and bit counts.
 */
#include "codec/h264/enc/binarise.h"
#include "codec/h264/enc/entropy.h"

/* Beyond this, a neighbour's difference gives the last context (Table 9-41). */
#define MVD_CLIP 33

/* One macroblock, and where it goes. */
struct kavc_bin_sink {
	struct kavc_cabac_writer *cabac;
	struct kavc_entropy *entropy;
	const struct kavc_enc_picture *picture;
	struct kavc_mb *mb;
	struct kavc_neighbours around;
	int x;
	int y;
};

static noinline void put_bin(struct kavc_bin_sink *sink, int context, int bin)
{
	struct kavc_cabac_writer *cabac = sink->cabac;
	struct kavc_cabac_interval at = cabac->interval;

	kavc_cabac_put(cabac, &at, context, bin);
	cabac->interval = at;
}

static void put_bypass(struct kavc_bin_sink *sink, int count, u32 bins)
{
	kavc_cabac_put_bypass(sink->cabac, &sink->cabac->interval, count, bins);
}

static noinline void put_pcm_bin(struct kavc_bin_sink *sink, bool pcm)
{
	struct kavc_cabac_writer *cabac = sink->cabac;

	if (pcm)
		kavc_cabac_begin(cabac, kavc_put_pcm(kavc_cabac_end(cabac),
						     sink->picture->source,
						     sink->x, sink->y));
	else
		kavc_cabac_go_on(cabac);
}

static noinline void write_intra_modes(struct kavc_bin_sink *sink)
{
	const struct kavc_mb *mb = sink->mb;
	int size = mb->flags & KAVC_MB_INTRA8 ? 2 : 1;
	struct kavc_edge_values modes;
	int nth;

	kavc_intra_modes(&modes, &sink->around, false, false);
	for (nth = 0; nth < 16; nth += size * size) {
		int block = kavc_nested_block(nth);
		int x = block & 3, y = block >> 2, mode = mb->intra_mode[block];

		put_intra_mode(sink, mode,
			       kavc_predict_intra_mode(&modes, x, y));
		kavc_set_edge_values(&modes, x, y, size, mode);
	}
}

/* 9.3.3.1.1.6: whether a block's index was coded, and is above zero. */
static __always_inline bool ref_counts(const struct kavc_mb *mb, int x, int y)
{
	int quadrant = kavc_quadrant_of(x, y);

	return (mb->ref_idx[0][quadrant] > 0) > (mb->direct >> quadrant & 1);
}

static void write_ref_idx(struct kavc_bin_sink *sink,
			  struct kavc_partition part)
{
	const struct kavc_mb *mb = sink->mb;
	const struct kavc_mb *left = part.x ? mb : sink->around.left[0];
	const struct kavc_mb *top = part.y ? mb : sink->around.top;
	int ref_idx = mb->ref_idx[0][kavc_part_quadrant(part)];

	if (ref_idx >= 0 && kavc_part_has_ref(part))
		put_ref_idx(sink,
			    ref_counts(left, (part.x - 1) & 3, part.y) +
				    2 * ref_counts(top, part.x,
						   (part.y - 1) & 3),
			    ref_idx);
}

/* 9.3.3.1.1.7: a block's |mvd|, x in the low byte and y in the high. */
static __always_inline u32 mvd_of(const struct kavc_mb *mb, int list, int x,
				  int y)
{
	bool none = mb->flags & (KAVC_MB_INTRA | KAVC_MB_SKIP | KAVC_MB_DIRECT);

	return mb->mvd[list][4 * (y & 3) + (x & 3)] & ((u32)none - 1);
}

static __always_inline int mvd_context(u32 sum)
{
	return (sum > 2) + (sum > 32);
}

static void write_mvd(struct kavc_bin_sink *sink, int list,
		      struct kavc_partition part)
{
	struct kavc_mb *mb = sink->mb;
	union kavc_mv mvd = kavc_part_mvd(&sink->around, mb, list, part);
	u32 around = mvd_of(part.x ? mb : sink->around.left[0], list,
			    part.x - 1, part.y) +
		     mvd_of(part.y ? mb : sink->around.top, list, part.x,
			    part.y - 1);
	u16 sizes = kavc_min(kavc_abs(mvd.x), MVD_CLIP) |
		    kavc_min(kavc_abs(mvd.y), MVD_CLIP) << 8;
	u64 columns = ~0ULL >> (64 - 16 * part.width) << 16 * part.x;
	int y;

	put_mvd(sink, KAVC_CTX_MVD_X, mvd_context(around & 0xff), mvd.x);
	put_mvd(sink, KAVC_CTX_MVD_Y, mvd_context(around >> 8), mvd.y);
	for (y = part.y; y < part.y + part.height; y++) {
		u16 *row = &mb->mvd[list][4 * y];

		kavc_store64(row,
			     kavc_load64(row) |
				     (sizes * 0x0001000100010001ULL & columns));
	}
}

static void write_motion(struct kavc_bin_sink *sink)
{
	const struct kavc_enc_picture *picture = sink->picture;
	struct kavc_partition parts[16];
	struct kavc_mb *mb = sink->mb;
	int count = kavc_coded_parts(parts, mb);
	int list, i;

	for (i = 0; mb->shape == KAVC_SHAPE_QUARTERS && i < 4; i++)
		put_sub_type(sink, picture->type, kavc_sub_type(mb, i));
	for (i = 0; picture->ref_count[0] > 1 && i < count; i++)
		write_ref_idx(sink, parts[i]);
	for (list = 0; list <= picture->ref_count[1]; list++) {
		kavc_fill(mb->mvd[list], 0, sizeof(mb->mvd[list]));
		for (i = 0; i < count; i++)
			if (mb->ref_idx[list][kavc_part_quadrant(parts[i])] >=
			    0)
				write_mvd(sink, list, parts[i]);
	}
}

static void write_pattern(struct kavc_bin_sink *sink)
{
	struct kavc_cabac_writer *cabac = sink->cabac;
	const struct kavc_neighbours *around = &sink->around;
	struct kavc_cabac_interval at = cabac->interval;
	int cbp = sink->mb->cbp, quadrant;

#pragma GCC unroll 4
	for (quadrant = 0; quadrant < 4; quadrant++)
		kavc_cabac_put(cabac, &at,
			       KAVC_CTX_CBP_LUMA +
				       kavc_cbp_context(around, cbp, quadrant),
			       cbp >> quadrant & 1);
	cabac->interval = at;
	put_bin(sink,
		KAVC_CTX_CBP_CHROMA + kavc_chroma_cbp_context(around, false),
		cbp > 15);
	if (cbp > 15)
		put_bin(sink,
			KAVC_CTX_CBP_CHROMA + 4 +
				kavc_chroma_cbp_context(around, true),
			cbp >> 5);
}

/* @mask counts from the block's first scan position. */
static __always_inline void write_significance(
	struct kavc_cabac_writer *cabac, struct kavc_cabac_interval *at,
	const struct kavc_block_syntax *syntax, u64 mask, bool large)
{
	size_t significant = syntax->significant, last = syntax->last;
	size_t length = kavc_min(kavc_mask_length(mask),
				 syntax->end - syntax->first - 1);
	size_t i;

	for (i = 0; i < length; i++) {
		size_t context = significant +
				 (large ? kavc_h264_significant8[0][i] : i);
		bool level = mask & 1;

		mask >>= 1;
		kavc_cabac_put(cabac, at, context, level);
		if (level)
			kavc_cabac_put(cabac, at,
				       last + (large ? kavc_h264_last8[i] : i),
				       !mask);
	}
}

static __always_inline void write_levels(struct kavc_bin_sink *sink, int kind,
					 bool large)
{
	const struct kavc_block_syntax *syntax = &kavc_h264_block_syntax[kind];
	struct kavc_cabac_writer *cabac = sink->cabac;
	struct kavc_cabac_interval at = cabac->interval;
	size_t context = syntax->level;
	const u8 *scan = syntax->scan;
	/* The ctxIdxInc of the first bin, and of the later ones (9.3.3.1.3). */
	size_t first = 1, later = 5;
	const s16 *levels;
	u64 mask;

	levels = kavc_dequeue(sink->entropy, &mask, large ? 64 : 16);
	write_significance(cabac, &at, syntax, mask >> syntax->first, large);
	do {
		int position = 63 - __builtin_clzll(mask);
		int level = levels[scan[position]], size = kavc_abs(level), i;

		mask ^= BIT_ULL(position);
		kavc_cabac_put(cabac, &at, context + first, size > 1);
		first = size > 1 ? 0 : 0x44320 >> 4 * first & 7;
		if (size > 1) {
			for (i = 2; i <= kavc_min(size, 14); i++)
				kavc_cabac_put(cabac, &at, context + later,
					       i < size);
			/* Chroma DC has too few levels to reach its own cap. */
			later += later < 9;
			if (unlikely(size >= 15)) {
				cabac->interval = at;
				put_escape(sink, 0, size - 15);
				at = cabac->interval;
			}
		}
		kavc_cabac_put_bypass(cabac, &at, 1, level < 0);
	} while (mask);
	cabac->interval = at;
}

static noinline void write_levels4(struct kavc_bin_sink *sink, int kind)
{
	write_levels(sink, kind, false);
}

static noinline void write_levels8(struct kavc_bin_sink *sink)
{
	write_levels(sink, KAVC_KIND_LUMA8, true);
}

/* At each block's bit of kavc_mb.coded: its own, and its two neighbours'. */
struct coded_blocks {
	u32 own;
	u32 left;
	u32 top;
};

static __always_inline void write_block(struct kavc_bin_sink *sink,
					const struct coded_blocks *coded,
					int kind, int bit)
{
	put_bin(sink,
		KAVC_CTX_CODED_BLOCK + 4 * kind + (coded->left >> bit & 1) +
			2 * (coded->top >> bit & 1),
		coded->own >> bit & 1);
	if (coded->own & BIT(bit))
		write_levels4(sink, kind);
}

static void write_residual(struct kavc_bin_sink *sink)
{
	const struct kavc_mb *mb = sink->mb;
	u32 absent = mb->flags & KAVC_MB_INTRA ? KAVC_CODED_ALL : 0;
	bool intra16 = mb->flags & KAVC_MB_INTRA16;
	const struct coded_blocks coded = {
		mb->coded,
		kavc_left_coded(&sink->around, absent, false) |
			(mb->coded << 1 & 0xaaeeee),
		kavc_top_coded(&sink->around, absent) |
			(mb->coded << 4 & 0xfff0) | (mb->coded << 2 & 0xcc0000),
	};
	u32 quadrants;
	int i;

	if (intra16)
		write_block(sink, &coded, KAVC_KIND_LUMA_DC,
			    KAVC_BLOCK_LUMA_DC);
	for (quadrants = mb->cbp & 15; quadrants; quadrants &= quadrants - 1) {
		int first = kavc_quadrant_block(__builtin_ctz(quadrants));

		if (mb->flags & KAVC_MB_TRANSFORM8) {
			write_levels8(sink);
			continue;
		}
		for (i = 0; i < 4; i++)
			write_block(sink, &coded,
				    intra16 ? KAVC_KIND_LUMA_AC :
					      KAVC_KIND_LUMA4,
				    first + (i & 1) + 2 * (i & 2));
	}
	for (i = 0; mb->cbp >> 4 && i < 2; i++)
		write_block(sink, &coded, KAVC_KIND_CHROMA_DC,
			    KAVC_BLOCK_CHROMA_DC + i);
	for (i = 0; mb->cbp >> 5 && i < 8; i++)
		write_block(sink, &coded, KAVC_KIND_CHROMA_AC,
			    KAVC_BLOCK_CHROMA_AC + i);
}

static void write_size_flag(struct kavc_bin_sink *sink)
{
	if (sink->picture->transform8)
		put_bin(sink,
			KAVC_CTX_TRANSFORM8 +
				kavc_transform8_context(&sink->around),
			!!(sink->mb->flags & KAVC_MB_TRANSFORM8));
}

static noinline void write_mb(struct kavc_bin_sink *sink, int qp_delta)
{
	const struct kavc_neighbours *around = &sink->around;
	enum kavc_slice_type slice = sink->picture->type;
	const struct kavc_mb *mb = sink->mb;
	int usual = slice == KAVC_SLICE_B ? KAVC_MB_DIRECT :
					    KAVC_MB_INTRA_NXN | KAVC_MB_ABSENT;

	put_mb_type(sink, slice, kavc_neighbours_without(around, usual),
		    kavc_mb_type(mb));
	if (mb->flags & KAVC_MB_PCM)
		return;
	if (mb->flags & KAVC_MB_INTRA_NXN) {
		write_size_flag(sink);
		write_intra_modes(sink);
	}
	if (mb->flags & KAVC_MB_INTRA)
		put_chroma_mode(sink,
				!!around->left[0]->chroma_mode +
					!!around->top->chroma_mode,
				mb->chroma_mode);
	else if (!(mb->flags & KAVC_MB_DIRECT))
		write_motion(sink);

	if (!(mb->flags & KAVC_MB_INTRA16)) {
		write_pattern(sink);
		if (!mb->cbp)
			return;
		if (kavc_inter_has_size_flag(mb))
			write_size_flag(sink);
	}
	put_qp_delta(sink, sink->entropy->qp_changed, qp_delta);
	write_residual(sink);
}

void KAVC_ISA(kavc_h264_cabac_write)(struct kavc_entropy *entropy,
				     const struct kavc_enc_picture *picture,
				     int row, int first, int end)
{
	struct kavc_cabac_writer *cabac = &entropy->cabac;
	struct kavc_bin_sink sink = { cabac, entropy, picture, .y = row };
	int skip = picture->type == KAVC_SLICE_B ? KAVC_CTX_SKIP_B :
						   KAVC_CTX_SKIP_P;
	u32 address = row * picture->geometry.width_mbs + first;

	for (sink.x = first; sink.x < end; sink.x++, address++) {
		struct kavc_mb *mb = &picture->mbs[address];
		int qp_delta = kavc_settle_qp(entropy, mb);
		const u8 *start = cabac->output.next;
		u32 before;

		if (unlikely(start + 4 * cabac->output.held > entropy->limit)) {
			entropy->out_of_room = true;
			return;
		}
		__builtin_prefetch((mb + 4)->mvd);
		__builtin_prefetch((mb + 4 - picture->geometry.width_mbs)->mvd);
		sink.mb = mb;
		kavc_enc_neighbours(&sink.around, picture, mb, sink.x);
		if (address != mb->slice.id)
			kavc_cabac_go_on(cabac); /* end_of_slice_flag */
		if (picture->type != KAVC_SLICE_I)
			put_bin(&sink,
				skip + kavc_neighbours_without(&sink.around,
							       KAVC_MB_SKIP),
				!!(mb->flags & KAVC_MB_SKIP));
		if (!(mb->flags & KAVC_MB_SKIP)) {
			before = kavc_cabac_bits(cabac, start);
			write_mb(&sink, qp_delta);
			entropy->oversized |= !(mb->flags & KAVC_MB_PCM) &&
					      kavc_cabac_bits(cabac, start) >
						      before + KAVC_MAX_MB_BITS;
		}
		entropy->qp_changed = qp_delta;
	}
}
