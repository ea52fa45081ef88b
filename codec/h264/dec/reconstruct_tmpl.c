// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Makes the samples of a parsed batch: prediction plus residual. It takes the
 * coefficients in the order that residual_tmpl.c gives.
 */
#include "codec/h264/dec/predict_tmpl.c"
#include "codec/h264/dsp/intra.h"
#include "codec/h264/dsp/transform.h"

static __always_inline u8 *quadrant_at(const struct target *at, int quadrant)
{
	return at->luma + 4 * (quadrant & 2) * at->stride + 8 * (quadrant & 1);
}

static noinline void add_quadrant(u8 *dst, ptrdiff_t stride, s16 *coefs)
{
	kavc_idct4_add_quadrant(dst, stride, coefs);
}

static noinline void add_block8(u8 *dst, ptrdiff_t stride, s16 *coefs)
{
	kavc_idct8_add(dst, stride, coefs);
}

/* A bit for each quadrant with coefficients, at that of its first block. */
static __always_inline u32 coded_quadrants(const struct kavc_mb *mb)
{
	u32 coded = mb->coded | mb->coded >> 1;

	return (coded | coded >> 4) & 0x0505;
}

static __always_inline s16 *add_luma(const struct site *site, s16 *coefs)
{
	ptrdiff_t stride = site->at.stride;
	u32 coded;

	for (coded = coded_quadrants(site->mb); coded;
	     coded &= coded - 1, coefs += 64) {
		int block = __builtin_ctz(coded);
		u8 *dst = site->at.luma + (block & 8) * stride +
			  4 * (block & 2);

		if (site->mb->flags & KAVC_MB_TRANSFORM8)
			add_block8(dst, stride, coefs);
		else
			add_quadrant(dst, stride, coefs);
	}
	return coefs;
}

static noinline void add_chroma(const struct site *site, s16 *coefs)
{
	if (site->mb->coded & KAVC_CODED_CHROMA_AC)
		kavc_idct4_add_chroma(site->at.chroma, site->at.stride, coefs);
	else
		kavc_dc_add_chroma(site->at.chroma, site->at.stride, coefs);
}

static __always_inline s16 *make_intra4(const struct site *site, s16 *coefs)
{
	struct kavc_intra_edge *edge = &site->slice->intra_edge;
	const struct kavc_mb *mb = site->mb;
	u64 edges = kavc_intra4_edges(mb->edges);
	ptrdiff_t stride = site->at.stride;
	int quadrant, i;

	for (quadrant = 0; quadrant < 4; quadrant++) {
		bool coded = mb->coded & kavc_quadrant_mask(quadrant);

		for (i = 0; i < 4; i++) {
			int block = kavc_quadrant_block(quadrant) + (i & 1) +
				    2 * (i & 2);
			u8 *dst = site->at.luma + (block & 12) * stride +
				  4 * (block & 3);

			kavc_intra4_load(edge, dst, stride,
					 edges >> 4 * block & 15);
			kavc_intra4_predict(dst, stride, edge,
					    mb->intra_mode[block]);
			if (mb->coded >> block & 1)
				kavc_idct4_add(dst, stride, coefs + 16 * i);
		}
		coefs += coded ? 64 : 0;
	}
	return coefs;
}

static __always_inline s16 *make_intra8(const struct site *site, s16 *coefs)
{
	struct kavc_intra_edge *edge = &site->slice->intra_edge;
	const struct kavc_mb *mb = site->mb;
	u32 edges = kavc_intra8_edges(mb->edges);
	ptrdiff_t stride = site->at.stride;
	int quadrant;

	for (quadrant = 0; quadrant < 4; quadrant++, edges >>= 4) {
		int block = kavc_quadrant_block(quadrant);
		u8 *dst = quadrant_at(&site->at, quadrant);

		kavc_intra8_load(edge, dst, stride, edges & 15);
		kavc_intra8_predict(dst, stride, edge, mb->intra_mode[block]);
		if (mb->coded >> block & 1) {
			add_block8(dst, stride, coefs);
			coefs += 64;
		}
	}
	return coefs;
}

static __always_inline s16 *make_intra16(const struct site *site, s16 *coefs)
{
	const struct kavc_mb *mb = site->mb;
	const struct target *at = &site->at;
	int quadrant;

	kavc_intra16_predict(at->luma, at->stride, at->luma, at->stride,
			     mb->intra16_mode, kavc_intra16_edges(mb->edges));
	if (mb->coded & (KAVC_CODED_LUMA | 1U << KAVC_CODED_LUMA_DC_SHIFT))
		for (quadrant = 0; quadrant < 4; quadrant++)
			add_quadrant(quadrant_at(at, quadrant), at->stride,
				     coefs + 64 * quadrant);
	return coefs + 256;
}

static noinline s16 *make_intra(const struct site *site, s16 *coefs)
{
	const struct kavc_mb *mb = site->mb;
	const struct target *at = &site->at;

	if (!site->monochrome)
		kavc_chroma_predict(at->chroma, at->stride, at->chroma,
				    at->stride, mb->chroma_mode, mb->edges);
	if (mb->flags & KAVC_MB_INTRA4)
		return make_intra4(site, coefs);
	if (mb->flags & KAVC_MB_INTRA8)
		return make_intra8(site, coefs);
	return make_intra16(site, coefs);
}

static noinline s16 *make_pcm(const struct site *site, s16 *coefs)
{
	const u8 *samples = (const u8 *)coefs;
	const struct target *at = &site->at;
	int x, y;

	for (y = 0; y < 16; y++)
		kavc_copy(at->luma + y * at->stride, samples + 16 * y, 16);
	for (y = 0; !site->monochrome && y < 8; y++)
		for (x = 0; x < 16; x++)
			at->chroma[y * at->stride + x] =
				samples[256 + 64 * (x & 1) + 8 * y + x / 2];
	memset(coefs, 0, 384);
	return coefs + 384 / sizeof(*coefs);
}

/* The frame is recycled memory, and seldom still in the cache. */
static __always_inline void prefetch_target(const struct site *site)
{
	const struct target *at = &site->at;
	ptrdiff_t pair = 2 * (site->x >> 4 & 3) * at->stride;
	int i;

#pragma GCC unroll 4
	for (i = 0; i < 4; i++)
		__builtin_prefetch(at->luma + 2 * pair + i * at->stride +
				   PREFETCH_BYTES);
	__builtin_prefetch(at->chroma + pair + PREFETCH_BYTES);
	__builtin_prefetch(at->chroma + pair + at->stride + PREFETCH_BYTES);
}

static __always_inline s16 *make_mb(const struct site *site, s16 *coefs)
{
	const struct kavc_mb *mb = site->mb;

	if (unlikely(mb->flags & KAVC_MB_PCM))
		return make_pcm(site, coefs);
	if (mb->flags & KAVC_MB_INTRA) {
		coefs = make_intra(site, coefs);
	} else {
		predict_inter(site);
		coefs = add_luma(site, coefs);
	}
	if (!(mb->coded & (KAVC_CODED_CHROMA_AC | KAVC_CODED_CHROMA_DC)))
		return coefs;
	add_chroma(site, coefs);
	return coefs + 128;
}

/* Keeps list 0's motion, or list 1's where there is none (8.4.1.2.1). */
static __always_inline void keep_motion(struct kavc_col_mb *col,
					const struct kavc_mb *mb, int col_mvs)
{
	int quadrant, first_ref = 0;

	if (mb->flags & KAVC_MB_INTRA) {
		kavc_fill(col, 0, kavc_col_size(col_mvs));
		kavc_fill(col->ref_pic, KAVC_NO_PIC, sizeof(col->ref_pic));
		col->field = mb->flags & KAVC_MB_FIELD;
		return;
	}
#pragma GCC unroll 4
	for (quadrant = 0; quadrant < 4; quadrant++) {
		int list = mb->ref_idx[0][quadrant] < 0;
		int block = kavc_quadrant_block(quadrant);
		const union kavc_mv *mv = mb->mv[list];

		col->ref_pic[quadrant] = mb->ref_pic[list][quadrant];
		first_ref |= !mb->ref_idx[list][quadrant] << quadrant;
		if (col_mvs == 4) {
			col->mv[quadrant] = mv[kavc_nested_block(5 * quadrant)];
		} else {
			kavc_copy(&col->mv[block], &mv[block], 8);
			kavc_copy(&col->mv[block + 4], &mv[block + 4], 8);
		}
	}
	col->first_ref = first_ref;
	col->field = mb->flags & KAVC_MB_FIELD;
}

static noinline void keep_batch_motion(const struct kavc_dec_picture *picture,
				       int first, int end)
{
	for (; first < end; first++) {
		const struct kavc_mb *mb = &picture->canvas.mbs[first];

		if (picture->geometry.col_mvs == 4)
			keep_motion(kavc_col_at(picture->col, 4, first), mb, 4);
		else
			keep_motion(kavc_col_at(picture->col, 16, first), mb,
				    16);
	}
}

/* Places @site at a macroblock of a row; @y is the row's first luma line. */
static __always_inline void place(struct site *site,
				  const struct kavc_canvas *canvas, int y,
				  bool bottom, bool field)
{
	ptrdiff_t stride = canvas->stride;
	int line = y + (field ? bottom : 16 * bottom);
	int chroma_line = y / 2 + (field ? bottom : 8 * bottom);

	site->view = &site->slice->views[field ? 1 + bottom : 0];
	site->at.luma = canvas->luma + line * stride + site->x;
	site->at.chroma = canvas->chroma + chroma_line * stride + site->x;
	site->at.stride = stride << field;
	site->y = line >> field;
	site->picture_height = 16 * canvas->height_mbs >> field;
	site->weight_shift = field;
}

void KAVC_ISA(kavc_h264_reconstruct)(struct kavc_slice *slice)
{
	const struct kavc_dec_picture *picture = slice->picture;
	const struct kavc_canvas *canvas = &picture->canvas;
	const struct kavc_batch *batch = &slice->batch;
	bool mbaff = canvas->mbaff;
	int first = batch->first << mbaff,
	    end = first + (batch->count << mbaff);
	int y = 16 * (batch->first / canvas->width_mbs) << mbaff;
	struct site site = {
		.slice = slice,
		.x = 16 * (batch->first % canvas->width_mbs),
		.picture_width = 16 * canvas->width_mbs,
		.monochrome = canvas->monochrome,
	};
	s16 *coefs = slice->coefs;
	int address;

	place(&site, canvas, y, false, false);
	for (address = first; address < end; address++) {
		site.mb = &canvas->mbs[address];
		if (mbaff)
			place(&site, canvas, y, address & 1,
			      site.mb->flags & KAVC_MB_FIELD);
		prefetch_target(&site);
		coefs = make_mb(&site, coefs);
		site.x += mbaff && !(address & 1) ? 0 : 16;
		site.at.luma += 16;
		site.at.chroma += 16;
	}
	if (picture->col)
		keep_batch_motion(picture, first, end);
}

int KAVC_ISA(kavc_h264_lowest_mv)(const struct kavc_slice *slice)
{
	const struct kavc_canvas *canvas = &slice->picture->canvas;
	const struct kavc_mb *mb = canvas->mbs +
				   (slice->batch.first << canvas->mbaff);
	const struct kavc_mb *end = mb + (slice->batch.count << canvas->mbaff);
	int lists = slice->tag.type == KAVC_SLICE_B ? 2 : 1;
	/* As a signed word, a vector is ordered by its y. */
	s32 lowest[8] = { 0 };
	int list, i;

	for (; mb < end; mb++)
		for (list = 0; list < lists; list++)
			for (i = 0; i < 8; i++)
				lowest[i] =
					kavc_max(lowest[i],
						 kavc_max(mb->mv[list][i].word,
							  mb->mv[list][i + 8]
								  .word));
	for (i = 1; i < 8; i++)
		lowest[0] = kavc_max(lowest[0], lowest[i]);
	return lowest[0] >> 16;
}
