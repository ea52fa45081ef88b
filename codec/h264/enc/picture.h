/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The picture being coded, as its tasks see it. */
#ifndef KAVC_H264_ENC_PICTURE_H
#define KAVC_H264_ENC_PICTURE_H

#include "codec/core/encoder_format.h"
#include "codec/h264/enc/effort.h"
#include "codec/h264/enc/frame.h"
#include "codec/h264/enc/mb_syntax.h"
#include "codec/h264/enc/prices.h"
#include "codec/h264/enc/qp_tables.h"

/*
 * A macroblock's blocks in coding order: luma, chroma AC, and the DC blocks.
 * Apart from the order of luma, these are the bits of kavc_mb.coded. An 8x8
 * block takes the place of four.
 */
#define KAVC_BLOCK_CHROMA_AC KAVC_CODED_CHROMA_AC_SHIFT
#define KAVC_BLOCK_CHROMA_DC KAVC_CODED_CHROMA_DC_SHIFT
#define KAVC_BLOCK_LUMA_DC KAVC_CODED_LUMA_DC_SHIFT
#define KAVC_MB_BLOCKS (KAVC_BLOCK_LUMA_DC + 1)

/*
 * Coded blocks reach the entropy coder in a queue, in the order of the syntax:
 * each is its mask, as in struct kavc_quantised, and then its levels.
 */
#define KAVC_QUEUED_MASK 4
#define KAVC_QUEUED_PER_MB (KAVC_MB_BLOCKS * (KAVC_QUEUED_MASK + 16))

/* What level_prefix 15 can always code (9.2.2.1). */
#define KAVC_CAVLC_MAX_LEVEL 2063

#define KAVC_EQUAL_WEIGHT 32

struct kavc_enc_ref {
	const struct kavc_enc_frame *frame;
	/* Pictures from this one to it. */
	int distance;
	/* In list 0 of a B picture: list 1's 64ths in a prediction from both. */
	int bi_weight;
	/* In a P picture. @unweight takes the source back, for searches. */
	bool weighted;
	struct kavc_weights luma;
	struct kavc_weights chroma;
	struct kavc_weights unweight;
};

/* Constant while the picture is coded, apart from what it points to. */
struct kavc_enc_picture {
	struct kavc_prices prices;
	struct kavc_effort effort;
	struct kavc_frame_geometry geometry;
	const struct kavc_qp_tables *qp_tables;
	struct kavc_mb *mbs;

	const struct kavc_source *source;
	struct kavc_quantisation quantisation;
	const struct kavc_enc_frame *recon;
	enum kavc_slice_type type;
	bool reference;
	/* List 1 has one entry at most. */
	struct kavc_enc_ref refs[2][KAVC_ENCODER_MAX_REFS];
	int ref_count[2];

	bool cabac;
	bool transform8;
	/* B pictures will ask which of its blocks are still. */
	bool colocated;
	u32 partitions;
	int search_range;
	/* The level's limits: in samples, and for one macroblock. */
	int max_vertical_mv;
	int max_vectors;
	/* A macroblock that looks larger than this becomes I_PCM. */
	int pcm_bits;

	/* Above 0. A limit in bytes may end a slice sooner. */
	u32 slice_mbs;
	u32 slice_bytes;
	/* The rows that intra refresh has done, and those that it does now. */
	int refreshed_rows;
	int refresh_end;
};

/* The slice of @mb has been set. */
static __always_inline void kavc_enc_neighbours(
	struct kavc_neighbours *around, const struct kavc_enc_picture *picture,
	const struct kavc_mb *mb, int x)
{
	int width = picture->geometry.width_mbs;
	int nth = mb - picture->mbs - mb->slice.id;

	kavc_find_neighbours(around, mb, width, 1,
			     kavc_available_in_slice(x, nth, width));
}

/* Below the High profiles, I_PCM may not hold a zero (A.2.1). */
static __always_inline u8 kavc_pcm_sample(u8 source)
{
	return source + !source;
}

static __always_inline bool
kavc_decides_for_cabac(const struct kavc_enc_picture *picture)
{
	const struct kavc_encoder_hooks *hooks = kavc_hooks_of(picture->source);

	return picture->cabac && !(hooks && hooks->same_decisions);
}

#endif
