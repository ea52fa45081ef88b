/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Writes slice_data() from the macroblock records and the queue of levels. */
#ifndef KAVC_H264_ENC_ENTROPY_H
#define KAVC_H264_ENC_ENTROPY_H

#include "codec/core/bit_writer.h"
#include "codec/h264/enc/cabac_engine.h"
#include "codec/h264/enc/picture.h"

/* A.3.1: 128 more than the samples. */
#define KAVC_MAX_MB_BITS 3200

/*
 * No macroblock, however large, writes further than this: 160 bits for each
 * level and each component of a vector.
 */
#define KAVC_MB_OVERRUN (20 * (384 + 32) + 256)

struct kavc_entropy {
	/* Where CAVLC stands; under CABAC, only the slice header. */
	struct kavc_bit_writer bits;
	/* Nothing more is written once the stream has passed @limit. */
	const u8 *limit;
	bool out_of_room;
	/* A macroblock took more than KAVC_MAX_MB_BITS. */
	bool oversized;
	const s16 *levels;
	/* Skipped macroblocks that no mb_skip_run has counted yet. */
	u32 skip_run;
	/* The previous macroblock's QP, and whether that changed it. */
	int qp;
	bool qp_changed;
	struct kavc_cabac_writer cabac;
};

/* All that a macroblock changes, apart from the counts of bins. */
#define KAVC_ENTROPY_STATE_BYTES offsetof(struct kavc_entropy, cabac.counts)

/*
 * Write those of @row from column @first to before @end, which are in the slice
 * that is open, and settle their QPs.
 */
KAVC_DECLARE_ISA(void, kavc_h264_cavlc_write, struct kavc_entropy *entropy,
		 const struct kavc_enc_picture *picture, int row, int first,
		 int end);
KAVC_DECLARE_ISA(void, kavc_h264_cabac_write, struct kavc_entropy *entropy,
		 const struct kavc_enc_picture *picture, int row, int first,
		 int end);

/* A macroblock without levels has the QP before it, for deblocking too. */
static __always_inline int kavc_settle_qp(struct kavc_entropy *entropy,
					  struct kavc_mb *mb)
{
	int delta = mb->qp[0] - entropy->qp;

	if (mb->flags & KAVC_MB_PCM) {
		delta = 0;
	} else if (!mb->coded) {
		delta = 0;
		mb->qp[0] = entropy->qp;
		mb->qp[1] = kavc_h264_chroma_qp_table[entropy->qp];
		mb->qp[2] = mb->qp[1];
	}
	entropy->qp += delta;
	/* mb_qp_delta wraps (7.4.5). */
	return delta + 52 * ((delta < -26) - (delta > 25));
}

/* Takes the next block, which has @count coefficients, off the queue. */
static __always_inline const s16 *kavc_dequeue(struct kavc_entropy *entropy,
					       u64 *mask, int count)
{
	const s16 *entry = entropy->levels;

	*mask = kavc_load64(entry);
	entropy->levels = entry + KAVC_QUEUED_MASK + count;
	return entry + KAVC_QUEUED_MASK;
}

/* Returns the byte after the samples of macroblock (@x, @y). */
static inline u8 *kavc_put_pcm(u8 *out, const struct kavc_source *source, int x,
			       int y)
{
	ptrdiff_t stride = source->stride;
	const u8 *luma = source->luma + 16 * (y * stride + x);
	const u8 *chroma = source->chroma + 8 * y * stride + 16 * x;
	int i;

	for (i = 0; i < 256; i++)
		out[i] = kavc_pcm_sample(luma[(i >> 4) * stride + (i & 15)]);
	for (i = 0; i < 64; i++) {
		const u8 *pair = chroma + (i >> 3) * stride + 2 * (i & 7);

		out[256 + i] = kavc_pcm_sample(pair[0]);
		out[320 + i] = kavc_pcm_sample(pair[1]);
	}
	return out + 384;
}

#endif
