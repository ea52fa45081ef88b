// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * From the chosen levels to samples, the record and the queue. Follows
 * residual_tmpl.c.
 */
#include "codec/h264/common/dequant.h"
#include "codec/h264/dsp/transform.h"
#include "codec/h264/enc/cavlc_block.h"

/* Fewer levels, from this QP up, are not near any limit on their bits. */
#define FEW_LEVELS 96
#define SMALL_LEVELS_QP 12
/* A macroblock of few levels is taken to have this many bits. */
#define FEW_LEVELS_BITS 2500

static __always_inline void store_samples(u8 *to, ptrdiff_t stride,
					  const u8 *from, int lines)
{
	kavc_store_prediction(to, stride,
			      kavc_samples_at(from, KAVC_BLOCK_STRIDE), 16,
			      lines);
}

/* With AC levels only, the block's DC is at @scaled already. */
static __always_inline void scale_block(const struct kavc_mb_coder *coder,
					s16 *scaled,
					struct kavc_residual *residual,
					int block, int kind)
{
	const struct kavc_quantiser *quantiser = quantiser_of(coder, kind, 0);
	bool ac_only = kind != KAVC_KIND_LUMA4 && kind != KAVC_KIND_LUMA8;
	int count = kind == KAVC_KIND_LUMA8 ? 64 : 16;
	s16 *levels = residual->levels[block];
	int dc = ac_only ? scaled[0] : 0;
	u32 magnitude = kavc_dequantise(scaled, levels, count, quantiser);

	if (unlikely(!kavc_levels_surely_fit(magnitude, dc, quantiser))) {
		residual->masks[block] =
			kavc_h264_fit_levels(levels, residual->masks[block],
					     count, dc, quantiser);
		if (!residual->masks[block])
			residual->coded &= ~((BIT(count / 16) - 1) << block);
		kavc_dequantise(scaled, levels, count, quantiser);
	}
	if (ac_only)
		scaled[0] = dc;
}

/* Those of @residual's blocks from @first on that @blocks names. */
static __always_inline void scale_blocks(struct kavc_mb_coder *coder,
					 struct kavc_residual *residual,
					 int first, u32 blocks, int kind)
{
	for (; blocks; blocks &= blocks - 1) {
		int block = __builtin_ctz(blocks);

		scale_block(coder, coder->scaled + 16 * block, residual,
			    first + block, kind);
	}
}

/* LevelScale4x4(qp % 6, 0, 0) with the flat matrix. */
static __always_inline u32 dc_scale(const struct kavc_quantiser *quantiser)
{
	return 16 * quantiser->scale[0] >> (quantiser->shift - 3);
}

static __always_inline u8 *quadrant_samples(const struct kavc_mb_coder *coder,
					    int quadrant)
{
	return coder->luma + 4 * (quadrant & 2) * coder->stride +
	       8 * (quadrant & 1);
}

static noinline void add_block8(struct kavc_mb_coder *coder,
				struct kavc_residual *residual, int quadrant)
{
	scale_block(coder, coder->scaled, residual, 4 * quadrant,
		    KAVC_KIND_LUMA8);
	kavc_idct8_add(quadrant_samples(coder, quadrant), coder->stride,
		       coder->scaled);
}

static void reconstruct_luma(struct kavc_mb_coder *coder,
			     struct kavc_residual *residual,
			     const u8 *prediction)
{
	u32 blocks = residual->coded & KAVC_CODED_LUMA;

	store_samples(coder->luma, coder->stride, prediction, 16);
	if (residual->transform8) {
		for (blocks &= 0x1111; blocks; blocks &= blocks - 1)
			add_block8(coder, residual, __builtin_ctz(blocks) / 4);
		return;
	}
	if (residual->coded & BIT(KAVC_BLOCK_LUMA_DC)) {
		kavc_dequant_luma_dc(coder->scaled,
				     residual->levels[KAVC_BLOCK_LUMA_DC],
				     dc_scale(coder->luma_qp->quantiser[0]),
				     coder->qp);
		scale_blocks(coder, residual, 0, blocks, KAVC_KIND_LUMA_AC);
		blocks = KAVC_CODED_LUMA;
	} else {
		scale_blocks(coder, residual, 0, blocks, KAVC_KIND_LUMA4);
	}
	while (blocks) {
		int first = __builtin_ctz(blocks) & 12;

		kavc_idct4_add_quadrant(quadrant_samples(coder, first / 4),
					coder->stride,
					coder->scaled + 16 * first);
		blocks &= ~(15 << first);
	}
}

static void reconstruct_chroma(struct kavc_mb_coder *coder,
			       struct kavc_residual *residual,
			       const u8 *prediction)
{
	const struct kavc_quantiser *quantiser = coder->chroma_qp->quantiser[0];
	u32 blocks = residual->coded >> KAVC_BLOCK_CHROMA_AC & 0xff;
	int plane;

	store_samples(coder->chroma, coder->stride, prediction, 8);
	if (!residual->coded)
		return;
	for (plane = 0; plane < 2; plane++) {
		int block = KAVC_BLOCK_CHROMA_DC + plane;

		if (residual->coded & BIT(block))
			kavc_dequant_chroma_dc(coder->scaled + 64 * plane,
					       residual->levels[block],
					       dc_scale(quantiser),
					       quantiser->qp);
	}
	if (!blocks) {
		kavc_dc_add_chroma(coder->chroma, coder->stride, coder->scaled);
		return;
	}
	scale_blocks(coder, residual, KAVC_BLOCK_CHROMA_AC, blocks,
		     KAVC_KIND_CHROMA_AC);
	kavc_idct4_add_chroma(coder->chroma, coder->stride, coder->scaled);
}

/* From coding order to raster order, which swaps the middle pairs of each 8. */
static __always_inline u32 raster_blocks(u32 coded)
{
	u32 swapped = (coded ^ coded >> 2) & 0x0c0c;

	return coded ^ swapped ^ swapped << 2;
}

static __always_inline int coded_block_pattern(u32 coded, bool intra16)
{
	int luma = !!(coded & 0x000f) + 2 * !!(coded & 0x00f0) +
		   4 * !!(coded & 0x0f00) + 8 * !!(coded & 0xf000);
	int chroma = coded & KAVC_CODED_CHROMA_AC ?
			     2 :
			     !!(coded & KAVC_CODED_CHROMA_DC);

	return (intra16 && luma ? 15 : luma) | chroma << 4;
}

/* Returns how many levels are not zero. */
static __always_inline int queue_blocks(struct kavc_mb_coder *coder,
					const struct kavc_residual *residual,
					u32 which, int count)
{
	s16 *queue = coder->levels;
	int total = 0, i;
	u32 blocks;

	for (blocks = residual->coded & which; blocks; blocks &= blocks - 1) {
		int block = __builtin_ctz(blocks);

		kavc_store64(queue, residual->masks[block]);
		total += kavc_count_bits(residual->masks[block]);
		queue += KAVC_QUEUED_MASK;
#pragma GCC unroll 4
		for (i = 0; i < count / 16; i++, queue += 16)
			kavc_copy(queue, residual->levels[block + i], 32);
	}
	coder->levels = queue;
	return total;
}

/* What CAVLC predicts its tokens from. */
static void count_totals(struct kavc_mb *mb, const struct kavc_residual *luma,
			 const struct kavc_residual *chroma)
{
	u32 blocks;

	for (blocks = luma->coded & KAVC_CODED_LUMA; blocks;
	     blocks &= blocks - 1) {
		int block = __builtin_ctz(blocks);
		u64 mask = luma->transform8 ?
				   kavc_dealt_mask(luma->masks[block & 12],
						   block & 3) :
				   luma->masks[block];

		mb->total_coeff[kavc_nested_block(block)] =
			kavc_count_bits(mask);
	}
	for (blocks = chroma->coded & KAVC_CODED_CHROMA_AC; blocks;
	     blocks &= blocks - 1) {
		int block = __builtin_ctz(blocks);

		mb->total_coeff[block] = kavc_count_bits(chroma->masks[block]);
	}
}

/* Roughly, for many large levels; or far more if one cannot be coded. */
static noinline int estimate_bits(const struct kavc_mb_coder *coder,
				  const struct kavc_residual *residual)
{
	int escape = kavc_decides_for_cabac(coder->picture) ?
			     14 :
			     KAVC_CAVLC_MAX_LEVEL;
	int bits = 0, i;
	u32 blocks;

	for (blocks = residual->coded; blocks; blocks &= blocks - 1) {
		int block = __builtin_ctz(blocks);
		bool small = BIT(block) & KAVC_CODED_CHROMA_DC;

		for (i = 0; i < (small ? 4 : 16); i++) {
			int size = kavc_abs(residual->levels[block][i]);

			if (size > KAVC_CAVLC_MAX_LEVEL)
				return S16_MAX;
			bits += size ? 4 + kavc_log2(size) : 1;
			if (size > escape)
				bits += 1 + kavc_log2(size - escape);
		}
	}
	return bits;
}

static void clear_motion(const struct kavc_mb_coder *coder)
{
	struct kavc_mb *mb = coder->mb;

	mb->shape = KAVC_SHAPE_WHOLE;
	mb->sub_shapes = 0;
	mb->direct = 0;
	kavc_mb_clear_motion(mb, 0);
	if (coder->picture->type == KAVC_SLICE_B)
		kavc_mb_clear_motion(mb, 1);
}

static __always_inline void set_flags(const struct kavc_mb_coder *coder,
				      int flags)
{
	coder->mb->flags = flags | (coder->picture->type == KAVC_SLICE_B ?
					    KAVC_MB_LIST1 :
					    0);
}

static void store_pcm_samples(u8 *to, ptrdiff_t stride, const u8 *from,
			      int lines)
{
	int x;

	for (; lines; lines--, to += stride, from += KAVC_BLOCK_STRIDE)
		for (x = 0; x < 16; x++)
			to[x] = kavc_pcm_sample(from[x]);
}

static noinline void commit_pcm(struct kavc_mb_coder *coder)
{
	struct kavc_mb *mb = coder->mb;

	store_pcm_samples(coder->luma, coder->stride, coder->source.luma, 16);
	store_pcm_samples(coder->chroma, coder->stride, coder->source.chroma,
			  8);
	set_flags(coder, KAVC_MB_PCM);
	mb->coded = KAVC_CODED_ALL;
	mb->cbp = coded_block_pattern(KAVC_CODED_ALL, false);
	mb->chroma_mode = 0;
	kavc_fill(mb->qp, 0, sizeof(mb->qp));
	kavc_fill(mb->total_coeff, 16, sizeof(mb->total_coeff));
	clear_motion(coder);
}

/*
 * Completes the record and queues the levels; or makes the macroblock I_PCM, if
 * it looks too large.
 */
static void commit_residual(struct kavc_mb_coder *coder,
			    const struct kavc_residual *luma,
			    const struct kavc_residual *chroma)
{
	int pcm_bits = coder->picture->pcm_bits, total;
	u32 coded = luma->coded | chroma->coded;
	struct kavc_mb *mb = coder->mb;
	s16 *first = coder->levels;

	if (!coded)
		return;
	mb->coded = raster_blocks(coded);
	mb->cbp = coded_block_pattern(coded, mb->flags & KAVC_MB_INTRA16);
	if (luma->transform8 && luma->coded) {
		mb->flags |= KAVC_MB_TRANSFORM8;
		total = queue_blocks(coder, luma, 0x1111, 64);
	} else {
		total = queue_blocks(coder, luma, BIT(KAVC_BLOCK_LUMA_DC), 16);
		total += queue_blocks(coder, luma, KAVC_CODED_LUMA, 16);
	}
	total += queue_blocks(coder, chroma, KAVC_CODED_CHROMA_DC, 16);
	total += queue_blocks(coder, chroma, KAVC_CODED_CHROMA_AC, 16);
	if (!coder->picture->cabac)
		count_totals(mb, luma, chroma);

	if (unlikely(total > FEW_LEVELS || coder->qp < SMALL_LEVELS_QP ||
		     pcm_bits < FEW_LEVELS_BITS) &&
	    estimate_bits(coder, luma) + estimate_bits(coder, chroma) >
		    pcm_bits) {
		coder->levels = first;
		commit_pcm(coder);
		return;
	}
	coder->last_qp = coder->qp;
}
